// Runs the tests on Deno, Bun and Node, and ends with one line of totals. Arguments narrow the run: a runtime's name,
// or a part of a test file's path. With no runtime named, the run is quick: it has every test, but does not repeat some
// of the longest on each runtime.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import process from "node:process";
import { binaries } from "./binaries.ts";

interface Counts {
  passed: number;
  failed: number;
  skipped: number;
}

/** The files that one process runs. Jobs of a lower rank start earlier. */
interface Job {
  runtime: string;
  name: string;
  files: string[];
  rank: number;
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
    command: (file) => [binaries.bun, "test", `--timeout=${FILE_TIMEOUT}`, file],
    summary: { passed: /^ *(\d+) pass$/m, failed: /^ *(\d+) fail$/m, skipped: /^ *(\d+) skip$/m },
  },
  node: {
    command: (file) => [binaries.node, "--test-reporter=spec", file],
    summary: { passed: /^ℹ pass (\d+)/m, failed: /^ℹ fail (\d+)/m, skipped: /^ℹ skipped (\d+)/m },
  },
};

/** Milliseconds after which a test file counts as hung. */
const FILE_TIMEOUT = 400_000;
/** Files that choose the runtimes of their programs themselves, so that a second run would only repeat the first. */
const RUN_ONCE = /^tests\/(package\/|runtime\/deno\.|live\/signal_timing\.)/;
/**
 * Long tests of code that is the same on every runtime. In a quick run each has one runtime: Deno where V8's small stack
 * is the risk, and otherwise Bun, which starts and computes fastest.
 */
const ONE_IS_ENOUGH: Record<string, string[]> = {
  deno: ["bar/parents", "layout/limits"],
  bun: [
    ...["bar/display", "bar/follow", "bar/life", "bar/looks", "bar/numbers", "bar/steady_line", "bar/trees"],
    ...["download/page", "download/secrets", "examples/examples"],
    ...["escapes/ansi", "fullscreen/property", "layout/property", "text/cut", "text/scanner"],
    ...["megamaid/fetch", "megamaid/filter", "megamaid/list", "megamaid/nginx", "megamaid/progress", "megamaid/walk"],
  ],
};
/** These start first, in this order, so that no core is idle at the end. Each file has a process to itself. */
const LONGEST = [
  ...["package/install", "live/guest", "download/process", "package/recipes", "live/", "download/resume"],
  ...["upload/", "examples/", "bar/parents", "terminal", "package/megamaid", "package/examples"],
];
/** A test on a terminal mostly waits. */
const WORKERS = Math.min(12, 3 * availableParallelism());

const given = process.argv.slice(2);
const chosen = given.filter((word) => word in RUNNERS);
const isQuick = chosen.length === 0;
const filters = given.filter((word) => !(word in RUNNERS));
const files = readdirSync("tests", { recursive: true, encoding: "utf8" }).map((name) => `tests/${name}`).sort()
  // These need JSR, other runtimes or Wine, and have scripts of their own.
  .filter((file) => file.endsWith(".test.ts") && !/^tests\/(std|versions|wine)\//.test(file))
  .filter((file) => filters.length === 0 || filters.some((part) => file.includes(part)));
const entries = mkdtempSync(join(tmpdir(), "konsoru-tests-"));
const totals: Counts = { passed: 0, failed: 0, skipped: 0 };

function runtimesFor(file: string): string[] {
  if (RUN_ONCE.test(file)) return ["node"];
  if (!isQuick) return chosen;
  const name = file.slice("tests/".length, -".test.ts".length);
  const only = Object.keys(ONE_IS_ENOUGH).find((runtime) => ONE_IS_ENOUGH[runtime]!.includes(name));
  return only ? [only] : Object.keys(RUNNERS);
}

/** In a quick run the short files of a folder share a process, which loads the package and the emulator once. */
function planJobs(): Job[] {
  const jobs = new Map<string, Job>();
  for (const file of files) {
    const index = LONGEST.findIndex((part) => file.includes(part));
    const rank = index === -1 ? LONGEST.length : index;
    const name = isQuick && index === -1 ? `${dirname(file)}/` : file;
    for (const runtime of runtimesFor(file)) {
      const job = jobs.get(runtime + name) ?? { runtime, name, files: [], rank };
      jobs.set(runtime + name, job);
      job.files.push(runtime === "node" ? `build/${file.replace(/ts$/, "js")}` : file);
    }
  }
  return [...jobs.values()].sort((a, b) => a.rank - b.rank);
}

/** A file that imports those of the job. */
function entryOf({ runtime, name, files }: Job): string {
  if (files.length === 1) return resolve(files[0]!);
  const entry = join(entries, `${runtime}-${basename(name)}.test.mjs`);
  writeFileSync(entry, files.map((file) => `import ${JSON.stringify(resolve(file))};\n`).join(""));
  return entry;
}

async function runJob(job: Job): Promise<void> {
  const { runtime, name } = job;
  const { command, summary } = RUNNERS[runtime]!;
  const [program, ...values] = command(entryOf(job));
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
  const count = (kind: keyof Counts) => Number(summary[kind].exec(output)?.[1] ?? 0);
  const [passed, skipped] = [count("passed"), count("skipped")];
  // A file that crashes, or that runs nothing, has failed even if it counts no failure.
  const failed = count("failed") || (status !== 0 || passed + skipped === 0 ? 1 : 0);
  if (failed > 0) console.log(output);
  const skips = skipped > 0 ? `; ${skipped} skipped, for lack of a system tool` : "";
  const seconds = ((performance.now() - start) / 1000).toFixed(1);
  console.log(`${failed > 0 ? "FAIL" : "ok  "} ${runtime.padEnd(4)} ${name} (${passed} in ${seconds} s${skips})`);
  totals.passed += passed;
  totals.failed += failed;
  totals.skipped += skipped;
}

const queue = planJobs();
await Promise.all(Array.from({ length: WORKERS }, async () => {
  for (let next; (next = queue.shift());) await runJob(next);
}));
rmSync(entries, { recursive: true });
console.log(`${totals.passed} passed, ${totals.failed} failed`);
process.exitCode = totals.failed > 0 || totals.passed === 0 ? 1 : 0;
