// Runs the tests on Deno, Bun and Node, and ends with one line of totals. Arguments narrow the run: a runtime's name,
// or a part of a test file's path. With no runtime named, the run is quick: it has every test, but does not repeat some
// of the longest on each runtime.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import process from "node:process";
import { binaries } from "./binaries.ts";

interface Counts {
  passed: number;
  failed: number;
  skipped: number;
}

interface Runner {
  command(file: string): [program: string, ...values: string[]];
  /** Patterns whose first group is that count. */
  summary: Record<keyof Counts, RegExp>;
}

const RUNNERS: Record<string, Runner> = {
  deno: {
    command: (file) => [binaries.deno, "test", "-A", "--no-check", file],
    summary: { passed: /\| (\d+) passed/, failed: /\| (\d+) failed/, skipped: /\| (\d+) ignored/ },
  },
  bun: {
    command: (file) => [binaries.bun, "test", `--timeout=${FILE_TIMEOUT}`, `./${file}`],
    summary: { passed: /^ *(\d+) pass$/m, failed: /^ *(\d+) fail$/m, skipped: /^ *(\d+) skip$/m },
  },
  node: {
    command: (file) => [binaries.node, "--test-reporter=spec", `build/${file.replace(/ts$/, "js")}`],
    summary: { passed: /^ℹ pass (\d+)/m, failed: /^ℹ fail (\d+)/m, skipped: /^ℹ skipped (\d+)/m },
  },
};

/** Milliseconds after which a test file counts as hung. */
const FILE_TIMEOUT = 400_000;
/** Files that choose the runtimes of their programs themselves, so that a second run would only repeat the first. */
const RUN_ONCE = /^tests\/(package\/|runtime\/deno\.|live\/signal_timing\.)/;
/**
 * Long tests in whose result the runtime has no part. In a quick run each has one runtime: Deno where V8's small stack
 * is the risk, and otherwise Bun, which starts and computes fastest.
 */
const ONE_IS_ENOUGH: Record<string, string[]> = {
  deno: ["bar/parents", "layout/limits"],
  bun: [
    ...["bar/display", "bar/life", "bar/looks", "bar/numbers", "bar/steady_line", "bar/trees"],
    ...["escapes/ansi", "layout/property", "text/cut", "text/scanner"],
    ...["megamaid/list", "megamaid/nginx", "megamaid/progress", "megamaid/walk"],
  ],
};
/** What takes longest starts first, so that no core is idle at the end. */
const ORDER = [
  "package/install",
  "live/guest",
  "package/recipes",
  "live/",
  "process",
  "examples/",
  "megamaid/",
  "parents",
];
/** A test on a terminal mostly waits. */
const WORKERS = Math.min(12, 3 * availableParallelism());

function rankOf(file: string): number {
  const index = ORDER.findIndex((part) => file.includes(part));
  return index === -1 ? ORDER.length : index;
}

const given = process.argv.slice(2);
const chosen = given.filter((word) => word in RUNNERS);
const isQuick = chosen.length === 0;
const filters = given.filter((word) => !(word in RUNNERS));
const files = readdirSync("tests", { recursive: true, encoding: "utf8" }).map((name) => `tests/${name}`).sort()
  // These need JSR, other runtimes or Wine, and have scripts of their own.
  .filter((file) => file.endsWith(".test.ts") && !/^tests\/(std|versions|wine)\//.test(file))
  .filter((file) => filters.length === 0 || filters.some((part) => file.includes(part)))
  .sort((a, b) => rankOf(a) - rankOf(b));
const queue = files.flatMap((file) => runtimesFor(file).map((runtime) => ({ file, runtime })));
const totals: Counts = { passed: 0, failed: 0, skipped: 0 };

function runtimesFor(file: string): string[] {
  if (RUN_ONCE.test(file)) return ["node"];
  if (!isQuick) return chosen;
  const name = file.slice("tests/".length, -".test.ts".length);
  const only = Object.keys(ONE_IS_ENOUGH).find((runtime) => ONE_IS_ENOUGH[runtime]!.includes(name));
  return only ? [only] : Object.keys(RUNNERS);
}

async function runFile(runtime: string, file: string): Promise<void> {
  const { command, summary } = RUNNERS[runtime]!;
  const [program, ...values] = command(file);
  const start = performance.now();
  const child = spawn(program, values, {
    env: { ...process.env, NO_COLOR: "1", QUICK_RUN: isQuick ? "1" : "" },
    stdio: ["ignore", "pipe", "pipe"],
    timeout: FILE_TIMEOUT,
    killSignal: "SIGKILL",
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding("utf8").on("data", (text) => output += text);
  const [status] = await once(child, "close");
  const count = (name: keyof Counts) => Number(summary[name].exec(output)?.[1] ?? 0);
  const [passed, skipped] = [count("passed"), count("skipped")];
  // A file that crashes, or that runs nothing, has failed even if it counts no failure.
  const failed = count("failed") || (status !== 0 || passed + skipped === 0 ? 1 : 0);
  if (failed > 0) console.log(output);
  const skips = skipped > 0 ? `; ${skipped} skipped, for lack of a system tool` : "";
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  console.log(`${failed > 0 ? "FAIL" : "ok  "} ${runtime.padEnd(4)} ${file} (${passed} in ${seconds} s${skips})`);
  totals.passed += passed;
  totals.failed += failed;
  totals.skipped += skipped;
}

await Promise.all(Array.from({ length: WORKERS }, async () => {
  for (let next; (next = queue.shift());) await runFile(next.runtime, next.file);
}));
console.log(`${totals.passed} passed, ${totals.failed} failed`);
process.exitCode = totals.failed > 0 || totals.passed === 0 ? 1 : 0;
