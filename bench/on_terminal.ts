// Runs a benchmark on a pseudo-terminal, which of the three runtimes only Bun can open, and passes on its results.
// What else it writes is dropped, but for the end of it if it fails. With --count, a last result gives its bytes,
// and the time at which its first percentage came.

import process from "node:process";

declare const Bun: {
  spawn(command: string[], options: object): { exited: Promise<number> };
};

const KEPT = 2000;
const counts = process.argv[2] === "--count";
let total = 0;
let tail = "";
let drawnAt: number | undefined;
const decoder = new TextDecoder();

function data(_: unknown, bytes: Uint8Array): void {
  total += bytes.length;
  if (drawnAt === undefined && bytes.includes("%".charCodeAt(0))) drawnAt = Date.now();
  tail = (tail + decoder.decode(bytes, { stream: true })).replace(/\{"\w+":.*?\}(?=\r)/g, (result) => {
    console.log(result);
    return "";
  }).slice(-KEPT);
}

const env = { ...process.env, TERM: "xterm-256color", NO_COLOR: "", CI: "", KONSORU_PROGRESS: "" };
const status = await new Promise<number>((resolve) => {
  // The terminal's exit comes after its last data.
  const terminal = { cols: 100, rows: 40, data, exit: () => resolve(child.exited) };
  const child = Bun.spawn(process.argv.slice(counts ? 3 : 2), { env, terminal });
});
if (counts) console.log(JSON.stringify({ bytes: total, drawnAt }));
if (status !== 0) console.error(tail);
process.exit(status);
