// The input parser against readline's, and on a huge paste.

import { Buffer } from "node:buffer";
import { EventEmitter } from "node:events";
import { emitKeypressEvents } from "node:readline";
import { InputParser } from "@konsoru/core";
import { race, report } from "./measure.ts";

const KEYS = [
  ..."git commit -m 'Café 日本'",
  "\x1b[D",
  "\x1b[1;5C",
  "\x7f",
  "\x1b[A",
  "\t",
  "\x01",
  "\x1bb",
  "\x1bOP",
  "\r",
];
const TIMES = 3000;

function inReads(bytes: Buffer): Buffer[] {
  return Array.from({ length: Math.ceil(bytes.length / 4096) }, (_, at) => bytes.subarray(at * 4096, (at + 1) * 4096));
}

function parse(reads: Buffer[]): number {
  const parser = new InputParser();
  return reads.reduce((events, read) => events + parser.feed(read).length, 0);
}

function parseByReadline(reads: Buffer[]): number {
  const stream = new EventEmitter();
  let events = 0;
  emitKeypressEvents(stream as NodeJS.ReadableStream);
  stream.on("keypress", () => events++);
  for (const read of reads) stream.emit("data", read);
  return events;
}

const typing = inReads(Buffer.from(KEYS.join("").repeat(TIMES)));
const keys = KEYS.length * TIMES;
if (parse(typing) !== keys || parseByReadline(typing) !== keys) throw new Error("The two parsers see different keys");
const time = await race({ ours: () => parse(typing), readline: () => parseByReadline(typing) }, 15);
report({
  name: "parsing mixed typing",
  peer: "node:readline",
  kind: "faster",
  ratio: time.readline / time.ours,
  detail: `${(time.ours * 1e6 / keys).toFixed(0)} ns a key; ${(time.readline * 1e6 / keys).toFixed(0)} ns`,
});

const pasteOf = (size: number) => inReads(Buffer.from(`\x1b[200~${"some text\n".repeat(size / 10)}\x1b[201~`));
const [short, long] = [pasteOf(5e6), pasteOf(2e7)];
const paste = await race({ short: () => parse(short), long: () => parse(long) }, 9);
report({
  name: "a 20 MB paste in 4 KB reads",
  peer: "5 MB; linear is 4",
  kind: "cost",
  ratio: paste.long / paste.short,
  detail: `${paste.long.toFixed(0)} ms; ${paste.short.toFixed(0)} ms`,
});
