// What one default bar adds to the wall time of a whole short program on a terminal, against what cli-progress adds.

import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { binaries, command, root, runtime } from "../scripts/binaries.ts";
import { report } from "./measure.ts";

const ROUNDS = 15;
/** How the package is loaded: the tarball has joined files for Bun and Node, and JSR serves a file for each module. */
const BUILDS = {
  deno: { "one bar": "mod.ts" },
  bun: { "one bar": "dist/mod.js" },
  node: { "one bar": "dist/mod.js", "one bar, a file for each module": "dist/modules/mod.js" },
}[runtime];

const loop = (step: string) => `for (let step = 0; step < 10; step++) bar.${step}();`;
const PROGRAMS: Record<string, string> = {
  bare: "",
  peer: `import progress from "cli-progress"; const bar = new progress.SingleBar({}); bar.start(10, 0);
    ${loop("increment")} bar.stop();`,
};
for (const [name, path] of Object.entries(BUILDS)) {
  PROGRAMS[name] = `import { Bar } from "../../${path}"; const bar = Bar.start({ total: 10 }); ${loop("advance")}`;
}

const folder = join(root, "build/start");
mkdirSync(folder, { recursive: true });
const commands = Object.values(PROGRAMS).map((code, index) => {
  const file = join(folder, `${index}.mjs`);
  writeFileSync(file, code);
  return [binaries[runtime], ...runtime === "deno" ? ["run", "-q", "-A"] : [], file];
});

const [bun, ...values] = [...command("bench/wall_time.ts", [], "bun"), `${ROUNDS}`, JSON.stringify(commands)];
const [bare = 0, peer = 0, ...ours]: number[] = JSON.parse(execFileSync(bun!, values, { encoding: "utf8" }));
Object.keys(BUILDS).forEach((name, index) => {
  const [added, theirs] = [ours[index]! - bare, peer - bare];
  const detail = `${added.toFixed(1)} ms; ${theirs.toFixed(1)} ms, over ${bare.toFixed(1)} ms`;
  report({ name: `${name}: wall time added`, peer: "cli-progress", kind: "cost", ratio: added / theirs, detail });
});
