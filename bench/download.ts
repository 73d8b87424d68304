// `download` beside a bare copy from fetch to a file, and beside curl. It starts itself again for the server, and for
// each transfer.

import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, open, rm, stat } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { Readable } from "node:stream";
import { promisify } from "node:util";
import { Progress } from "../bar.ts";
import { download } from "../download.ts";
import { command, runtime } from "../scripts/binaries.ts";
import type { Output } from "../terminal.ts";
import { humanSize } from "../text.ts";
import { report } from "./measure.ts";

const MEGABYTE = 1e6;
const ROUNDS = 9;

interface Setting {
  readonly origin: string;
  readonly path: string;
}

interface Cost {
  readonly seconds: number;
  /** Resident bytes. */
  readonly peak: number;
}

const execute = promisify(execFile);
const self = (on = runtime): string[] => command("bench/download.ts", ["-A"], on);

/** Answers `/N` with N megabytes, until stdin closes. */
function serve(): void {
  const block = new Uint8Array(MEGABYTE).map((_, index) => index);
  const server = createServer((request, response) => {
    const blocks = Number(request.url!.slice(1));
    response.writeHead(200, { "content-length": blocks * MEGABYTE, etag: '"1"' });
    Readable.from(Array(blocks).fill(block)).pipe(response);
  }).listen(0, "127.0.0.1", () => console.log(`http://127.0.0.1:${(server.address() as AddressInfo).port}`));
  process.stdin.on("end", () => process.exit()).resume();
}

/** Bars on it are drawn in full. */
const TERMINAL: Output = { write() {}, isTerminal: true, colorLevel: 1, size: () => ({ columns: 80, rows: 24 }) };

async function copy(url: string, path: string): Promise<void> {
  const file = await open(path, "w");
  for await (const chunk of (await fetch(url)).body!) await file.write(chunk);
  await file.close();
}

const SAVERS: Record<string, (url: string, path: string) => Promise<unknown>> = {
  ours: (url, path) => download(url, path, { progress: new Progress({ output: TERMINAL }) }),
  copy,
};

/** Memory is sampled, because the system's own peak starts from that of the parent process. */
async function printCost(saver: string, url: string, path: string): Promise<void> {
  let peak = 0;
  const timer = setInterval(() => peak = Math.max(peak, process.memoryUsage.rss()), 10);
  const start = performance.now();
  await SAVERS[saver]!(url, path).finally(() => clearInterval(timer));
  console.log(JSON.stringify({ seconds: (performance.now() - start) / 1000, peak }));
}

/**
 * In a fresh process, since on Node the state in which one contender leaves the heap can halve the next one's speed.
 */
async function costOf(saver: string, megabytes: number, { origin, path }: Setting): Promise<Cost> {
  const curl = [
    "curl",
    "-sSf",
    "--noproxy",
    "*",
    "-w",
    '{"seconds":%{time_total}}',
    "-o",
    path,
    `${origin}/${megabytes}`,
  ];
  const [program, ...values] = saver === "curl" ? curl : [...self(), saver, `${origin}/${megabytes}`, path];
  const { stdout } = await execute(program!, values);
  if ((await stat(path)).size !== megabytes * MEGABYTE) throw new Error(`${saver} saved a file of the wrong size`);
  await rm(path);
  return JSON.parse(stdout);
}

function reportSpeed(peer: string, runs: { ours: Cost[]; theirs: Cost[] }): void {
  const best = (costs: Cost[]): number => 1e9 / Math.min(...costs.map((cost) => cost.seconds));
  const [ours, theirs] = [best(runs.ours), best(runs.theirs)];
  const detail = `${humanSize(ours)}/s against ${humanSize(theirs)}/s`;
  report({ name: "download, 1 GB on loopback", peer, kind: "faster", ratio: ours / theirs, detail });
}

function reportMemory(runs: { small: Cost[]; large: Cost[] }): void {
  const median = (costs: Cost[]): number => costs.map((cost) => cost.peak).sort((a, b) => a - b)[costs.length >> 1]!;
  const [small, large] = [median(runs.small), median(runs.large)];
  report({
    name: "download, peak memory at 1 GB",
    peer: "itself at 100 MB",
    kind: "cost",
    ratio: large / small,
    detail: `${humanSize(large)} against ${humanSize(small)}`,
  });
}

/** The contenders take turns, so that a busy moment hits them alike. */
async function measure(setting: Setting): Promise<void> {
  const hasCurl = await execute("curl", ["--version"]).then(() => true, () => false);
  const [small, ours, bare, curl]: [Cost[], Cost[], Cost[], Cost[]] = [[], [], [], []];
  for (let round = 0; round < ROUNDS; round++) {
    small.push(await costOf("ours", 100, setting));
    ours.push(await costOf("ours", 1000, setting));
    bare.push(await costOf("copy", 1000, setting));
    if (hasCurl) curl.push(await costOf("curl", 1000, setting));
  }
  reportSpeed("fetch to a file", { ours, theirs: bare });
  if (hasCurl) reportSpeed("curl", { ours, theirs: curl });
  else console.error("curl is not installed, so download is not compared with it");
  reportMemory({ small, large: ours });
}

async function compare(): Promise<void> {
  // The same server for every runtime.
  const [program, ...values] = [...self("node"), "serve"];
  const server = spawn(program!, values, { stdio: ["pipe", "pipe", "inherit"] });
  const folder = await mkdtemp(join(tmpdir(), "konsoru-"));
  try {
    const origin = String((await once(server.stdout, "data"))[0]).trim();
    await measure({ origin, path: join(folder, "file") });
  } finally {
    server.stdin.end();
    await rm(folder, { recursive: true });
  }
}

const [role, url = "", path = ""] = process.argv.slice(2);
if (role === "serve") serve();
else if (role) await printCost(role, url, path);
else await compare();
