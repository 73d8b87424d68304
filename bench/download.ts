// `download` beside a bare copy from fetch to a file, and beside curl. It starts itself again for the server, and for
// each measure of memory.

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
import { humanSize } from "../text.ts";
import { race, report } from "./measure.ts";

const MEGABYTE = 1e6;
const RACE_MEGABYTES = 200;
const ROUNDS = 7;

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

/** Its bar is drawn in full, for a terminal that shows nothing. */
async function save(url: string, path: string): Promise<void> {
  const size = () => ({ columns: 80, rows: 24 });
  await download(url, path, {
    progress: new Progress({ output: { write() {}, isTerminal: true, colorLevel: 1, size } }),
  });
}

async function copy(url: string, path: string): Promise<void> {
  const file = await open(path, "w");
  for await (const chunk of (await fetch(url)).body!) await file.write(chunk);
  await file.close();
}

async function compareSpeed(origin: string, folder: string): Promise<void> {
  const hasCurl = await execute("curl", ["--version"]).then(() => true, () => false);
  const curl = (url: string, path: string) => execute("curl", ["-sSf", "--noproxy", "*", "-o", path, url]);
  const timed = (saver: (url: string, path: string) => Promise<unknown>) => async () => {
    const path = join(folder, "file");
    await saver(`${origin}/${RACE_MEGABYTES}`, path);
    if ((await stat(path)).size !== RACE_MEGABYTES * MEGABYTE) throw new Error("A contender saved the wrong size");
    await rm(path);
  };
  const times = await race<string>(
    { ours: timed(save), bare: timed(copy), ...hasCurl && { curl: timed(curl) } },
    ROUNDS,
  );
  const speed = (time: number): string => `${humanSize(RACE_MEGABYTES * MEGABYTE / time * 1000)}/s`;
  const against = (peer: string, time: number, target?: number): void =>
    report({
      name: `download, ${RACE_MEGABYTES} MB on loopback`,
      peer,
      kind: "faster",
      ratio: time / times.ours,
      target,
      detail: `${speed(times.ours)} against ${speed(time)}`,
    });
  against("fetch to a file", times.bare, 0.9);
  if (hasCurl) against("curl", times.curl);
  else console.error("curl is not installed, so download is not compared with it");
}

/** Sampled, because the system's own figure starts from that of the parent process. */
async function printPeak(url: string, path: string): Promise<void> {
  let peak = 0;
  const timer = setInterval(() => peak = Math.max(peak, process.memoryUsage.rss()), 5);
  await save(url, path).finally(() => clearInterval(timer));
  console.log(String(peak));
}

async function compareMemory(origin: string, folder: string): Promise<void> {
  async function peak(megabytes: number): Promise<number> {
    const [program, ...values] = [...self(), "save", `${origin}/${megabytes}`, join(folder, `${megabytes}`)];
    return Number((await execute(program, values)).stdout);
  }
  const [small, large] = [await peak(100), await peak(1000)];
  report({
    name: "download, peak memory at 1 GB",
    peer: "itself at 100 MB",
    kind: "cost",
    ratio: large / small,
    target: 1.25,
    detail: `${humanSize(large)} against ${humanSize(small)}`,
  });
}

async function compare(): Promise<void> {
  // The same server for every runtime.
  const [program, ...values] = [...self("node"), "serve"];
  const server = spawn(program, values, { stdio: ["pipe", "pipe", "inherit"] });
  const folder = await mkdtemp(join(tmpdir(), "konsoru-"));
  try {
    const origin = String((await once(server.stdout, "data"))[0]).trim();
    await compareSpeed(origin, folder);
    await compareMemory(origin, folder);
  } finally {
    server.stdin.end();
    await rm(folder, { recursive: true });
  }
}

const [role, url, path] = process.argv.slice(2);
if (role === "serve") serve();
else if (role === "save") await printPeak(url, path);
else await compare();
