// Runs the benchmarks, one process at a time, and prints one table of ratios. Arguments narrow the run: a runtime's or
// a benchmark's name. The figures behind each ratio go to stderr as they come.

import { spawn, spawnSync } from "node:child_process";
import process from "node:process";
import { createInterface } from "node:readline";
import { humanSize, pad } from "@konsoru/core";
import { binaries, command, root, type RuntimeName } from "../scripts/binaries.ts";
import { bundleSizes } from "./bundle.ts";
import type { Result } from "./measure.ts";
import { estimateErrors, JOBS, timeLeftErrors, TRACES } from "./traces.ts";

/** These count instructions under valgrind, which only Node does alike in every run. */
const COUNTS = ["one_bar", "frames"];
const BENCHMARKS = [
  ...COUNTS,
  "start",
  "programs",
  "bars",
  "stream",
  "follow",
  "text",
  "layout",
  "fullscreen",
  "input",
  "download",
  "import",
];
/** These are the same on every runtime. */
const TABLES = ["bundles", "estimators"];
const RUNTIMES = Object.keys(binaries) as RuntimeName[];

const given = process.argv.slice(2);
const known = [...BENCHMARKS, ...TABLES, ...RUNTIMES];
const unknown = given.find((word) => !known.includes(word));
if (unknown) throw new RangeError(`Cannot run ${unknown}: the choices are ${known.join(", ")}`);

function chosen<Name extends string>(names: Name[]): Name[] {
  return names.some((name) => given.includes(name)) ? names.filter((name) => given.includes(name)) : names;
}

async function* resultsOf(benchmark: string, runtime: RuntimeName): AsyncGenerator<Result> {
  const [bun, ...values] = [
    ...command("bench/on_terminal.ts", [], "bun"),
    ...command(`bench/${benchmark}.ts`, ["-A"], runtime),
  ];
  const child = spawn(bun!, values, { cwd: root, stdio: ["ignore", "pipe", "inherit"] });
  const status = new Promise((resolve) => child.on("close", resolve));
  for await (const line of createInterface({ input: child.stdout })) yield JSON.parse(line);
  if (await status !== 0) throw new Error(`The ${benchmark} benchmark failed on ${runtime}`);
}

function cellOf({ ratio }: Result): string {
  return ratio.toFixed(ratio < 9.995 ? 2 : 1);
}

function printTable(head: string[], rows: string[][]): void {
  const widths = head.map((_, column) => Math.max(...[head, ...rows].map((row) => row[column]!.length)));
  const line = (row: string[]) => `| ${row.map((cell, column) => pad(cell, widths[column]!)).join(" | ")} |`;
  console.log(`\n${[head, widths.map((width) => "-".repeat(width)), ...rows].map(line).join("\n")}`);
}

const runtimes = chosen(RUNTIMES);
const benchmarks = chosen([...BENCHMARKS, ...TABLES]);
const rows = new Map<string, string[]>();
for (const benchmark of benchmarks.filter((name) => BENCHMARKS.includes(name))) {
  if (COUNTS.includes(benchmark) && spawnSync("valgrind", ["--version"]).error) {
    console.error(`${benchmark} is left out, since valgrind is not installed`);
    continue;
  }
  const start = performance.now();
  for (const runtime of runtimes.filter((name) => name === "node" || !COUNTS.includes(benchmark))) {
    for await (const result of resultsOf(benchmark, runtime)) {
      const { name, peer, kind, detail } = result;
      console.error(`${runtime}: ${name}: ${cellOf(result)} (${detail})`);
      const row = rows.get(name + peer) ??
        [name, peer, kind === "faster" ? "speed" : "cost", ...runtimes.map(() => "")];
      rows.set(name + peer, row.with(3 + runtimes.indexOf(runtime), cellOf(result)));
    }
  }
  console.error(`${benchmark} took ${Math.round((performance.now() - start) / 1000)} s`);
}
if (rows.size > 0) printTable(["What", "Against", "Ratio of", ...runtimes], [...rows.values()]);

if (benchmarks.includes("bundles")) {
  const rowOf = async (name: string) => [name, ...(await bundleSizes(name)).map((size) => humanSize(size))];
  const sizes = await Promise.all(["humanSize", "style", "ProgressStream"].map(rowOf));
  printTable(["A bundle of", "From npm", "From JSR, with no sideEffects flag"], sizes);
}

if (benchmarks.includes("estimators")) {
  const percent = (error: number) => `${(error * 100).toFixed(1)}%`;
  const tables = {
    "Error in time left": Object.entries(JOBS).map(([name, job]) => ({ name, errors: timeLeftErrors(job) })),
    "Mean error in speed": Object.entries(TRACES).map(([name, trace]) => ({ name, errors: estimateErrors(trace) })),
  };
  for (const [title, traces] of Object.entries(tables)) {
    printTable(
      [title, ...Object.keys(traces[0]!.errors)],
      traces.map(({ name, errors }) => [name, ...Object.values(errors).map(percent)]),
    );
  }
}
