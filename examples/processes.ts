// Four children report to one display: a Deno, a Bun and a Node program, and a shell script. One is killed half way.

import { spawn } from "node:child_process";
import { join } from "node:path";
import process from "node:process";
import { Progress } from "@konsoru/core";
import { command, root } from "../scripts/binaries.ts";

const WORKER = "examples/processes/child.ts";
const CHILDREN = {
  deno: command(WORKER, ["--allow-env"], "deno"),
  bun: command(WORKER, [], "bun"),
  node: command(WORKER, [], "node"),
  shell: ["sh", join(root, "examples/processes/child.sh")],
};

const progress = new Progress();

await Promise.all(
  Object.entries(CHILDREN).map(async ([label, [file, ...values]]) => {
    const env = { ...process.env, KONSORU_PROGRESS: "json" };
    const child = spawn(file!, values, { env, stdio: ["ignore", "ignore", "pipe"] });
    const parent = progress.add({ label });
    const killer = setInterval(() => label === "bun" && parent.snapshot().ratio! >= 0.5 && child.kill("SIGKILL"), 20);
    await progress.follow(child.stderr, { parent });
    clearInterval(killer);
  }),
);
