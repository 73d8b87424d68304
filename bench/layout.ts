// Boxes against boxen and tables against cli-table3, and how the time grows with the number of rows.

import boxen from "boxen";
import PeerTable from "cli-table3";
import { box, table } from "../layout.ts";
import { race, report, timeOf } from "./measure.ts";
import { ASCII, CJK, STYLED, WORDS } from "./samples.ts";

/** Milliseconds that one contender's turn should take. */
const TURN = 10;

/** Reading a character makes the engine join a string that it has only chained together. */
function repeated(draw: () => string, times: number): () => void {
  return () => {
    for (let count = 0; count < times; count++) draw().charCodeAt(1);
  };
}

function timesPerTurn(draw: () => string): number {
  let times = 1;
  while (timeOf(repeated(draw, times)) < TURN) times *= 2;
  return times;
}

async function compare(name: string, peer: string, ours: () => string, theirs: () => string): Promise<void> {
  const [ourTimes, theirTimes] = [timesPerTurn(ours), timesPerTurn(theirs)];
  const best = await race({ ours: repeated(ours, ourTimes), theirs: repeated(theirs, theirTimes) }, 25);
  const [ourTime, theirTime] = [best.ours * 1000 / ourTimes, best.theirs * 1000 / theirTimes];
  const detail = `${ourTime.toFixed(0)} µs; ${peer} ${theirTime.toFixed(0)} µs`;
  report({ name, peer, kind: "faster", ratio: theirTime / ourTime, detail });
}

function rowsOf(texts: readonly string[], count: number): (string | number)[][] {
  return Array.from({ length: count }, (_, row) => [WORDS[row % WORDS.length]!, texts[row % texts.length]!, row * 37]);
}

const header = ["Name", "Message", "Size"];

function peerTable(rows: (string | number)[][], options: PeerTable.TableConstructorOptions = {}): string {
  const peer = new PeerTable({ head: header, style: { head: [], border: [], compact: true }, ...options });
  peer.push(...rows);
  return peer.toString();
}

for (const [kind, texts] of Object.entries({ plain: ASCII, styled: STYLED, CJK })) {
  const content = texts.slice(0, 20).join("\n");
  await compare(
    `box of 20 lines, ${kind}`,
    "boxen",
    () => box(content, { title: "Build", width: 60 }),
    () => boxen(content, { title: "Build", width: 60, padding: { left: 1, right: 1 }, borderStyle: "round" }),
  );

  const rows = rowsOf(texts, 100);
  await compare(
    `table of 100 rows, ${kind}`,
    "cli-table3",
    () => table(rows, { header, border: "single" }),
    () => peerTable(rows),
  );
  await compare(
    `table of 100 rows that wrap, ${kind}`,
    "cli-table3",
    () => table(rows, { header, border: "single", columns: [{ width: 20 }, { width: 30 }] }),
    // Its widths include the padding. It can wrap text with no spaces only if it ignores words.
    () => peerTable(rows, { colWidths: [22, 32], wordWrap: true, wrapOnWordBoundary: kind !== "CJK" }),
  );
}

const [few, many] = [rowsOf(ASCII, 10_000), rowsOf(ASCII, 100_000)];
const { small, large } = await race({
  // Ten tables, so that both contenders make as much garbage and pay for collecting it.
  small: repeated(() => table(few, { header, width: 100 }), 10),
  large: repeated(() => table(many, { header, width: 100 }), 1),
}, 9);
report({
  name: "table, 10 times as many rows",
  peer: "itself",
  kind: "cost",
  ratio: large / (small / 10),
  detail: `${large.toFixed(0)} ms; ${(small / 10).toFixed(1)} ms`,
});
