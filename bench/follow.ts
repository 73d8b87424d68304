// What following other processes costs in time and in memory. Its stderr has to be a terminal.

import { Progress } from "@konsoru/core";
import { heldBytes, race, report, reportMemory } from "./measure.ts";

const LINES_IN_A_CHUNK = 500;

/** One child's stream: ten bars at a time, each of which ends after 100 lines. */
async function* child(lines: number, onLast?: () => void): AsyncGenerator<Uint8Array> {
  const encoder = new TextEncoder();
  for (let line = 0; line < lines;) {
    let text = "";
    for (const end = line + LINES_IN_A_CHUNK; line < end; line++) {
      const id = Math.floor(line / 1000) * 10 + line % 10;
      text += `{"konsoru":1,"id":${id},"label":"job ${id}","current":${
        Math.floor(line % 1000 / 10) + 1
      },"total":100}\n`;
    }
    yield encoder.encode(text);
  }
  onLast?.();
}

async function follow(children: number, lines: number): Promise<void> {
  const progress = new Progress();
  await Promise.all(Array.from({ length: children }, () => progress.follow(child(lines / children))));
}

const { tenSmall, many, spread } = await race({
  async tenSmall() {
    for (let round = 0; round < 10; round++) await follow(1, 100_000);
  },
  many: () => follow(1, 1_000_000),
  spread: () => follow(100, 1_000_000),
}, 2);
const milliseconds = (...times: number[]) => times.map((time) => `${time.toFixed(0)} ms`).join("; ");
report({
  name: "follow a million lines",
  peer: "100,000; linear is 10",
  kind: "cost",
  ratio: many / (tenSmall / 10),
  detail: milliseconds(many, tenSmall / 10),
});
report({
  name: "follow a million lines of 100 children, 10 bars each",
  peer: "one child",
  kind: "cost",
  ratio: spread / many,
  detail: milliseconds(spread, many),
});

async function heldAfter(lines: number): Promise<number> {
  let held = 0;
  await new Progress().follow(child(lines, () => held = heldBytes()));
  return held;
}
reportMemory(
  "memory held after following a million lines",
  "100,000",
  await heldAfter(100_000),
  await heldAfter(1_000_000),
);
