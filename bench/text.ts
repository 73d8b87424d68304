// Width, strip, wrap, slice and style, against the fastest JavaScript peer, and against Bun's native functions.

import { Ansis } from "ansis";
import { Chalk } from "chalk";
import fastStringWidth from "fast-string-width";
import peerSlice from "slice-ansi";
import stringWidth from "string-width";
import peerStrip from "strip-ansi";
import peerWrap from "wrap-ansi";
import { sliceAnsi, stripAnsi, style, visibleLength, wrapAnsi } from "@konsoru/core";
import { race, report, timeOf } from "./measure.ts";
import { ASCII, CJK, EMOJI, PARAGRAPHS, STYLED, WORDS } from "./samples.ts";

type Call = (text: string) => string | number;

interface Natives {
  stringWidth: Call;
  stripANSI: Call;
  wrapAnsi(text: string, width: number, options: { hard: boolean }): string;
  sliceAnsi(text: string, start: number, end: number): string;
}

const natives: Natives | undefined = Reflect.get(globalThis, "Bun");
/** Milliseconds that one contender's turn should take. */
const TURN = 15;
let loops = 0;

/** A loop of its own for each contender, so that none runs in code that was compiled for another. */
function loopOf(call: Call, texts: readonly string[]): (passes: number) => void {
  const loop = new Function(
    "call",
    "texts",
    "passes",
    `let sum = ${loops++};
    while (passes-- > 0) for (const text of texts) {
      const result = call(text);
      // Reading a character makes the engine join a string that it has only chained together.
      sum += typeof result === "number" ? result : result.charCodeAt(result.length >> 1) | 0;
    }
    return sum;`,
  );
  return (passes) => loop(call, texts, passes);
}

/** Nanoseconds for one text, by contender. */
async function nanoseconds(calls: Record<string, Call>, texts: readonly string[]): Promise<(name: string) => number> {
  const callsPerTurn: Record<string, number> = {};
  const turns = Object.entries(calls).map(([name, call]) => {
    const loop = loopOf(call, texts);
    let passes = 1;
    while (timeOf(() => loop(passes)) < TURN) passes *= 2;
    callsPerTurn[name] = passes * texts.length;
    return [name, () => loop(passes)] as const;
  });
  const best = await race(Object.fromEntries(turns), 9);
  return (name) => best[name]! * 1e6 / callsPerTurn[name]!;
}

async function compare(
  name: string,
  texts: string[],
  ours: Call,
  peers: Record<string, Call>,
  native?: Call,
) {
  const time = await nanoseconds({ ours, ...peers, ...natives && native && { native } }, texts);
  const fastest = Object.keys(peers).reduce((a, b) => time(a) <= time(b) ? a : b);
  const against = (key: string) => ({
    kind: "faster" as const,
    ratio: time(key) / time("ours"),
    detail: `${time("ours").toFixed(0)} ns; ${key} ${time(key).toFixed(0)} ns`,
  });
  report({ name, peer: Object.keys(peers).join(", "), ...against(fastest) });
  if (natives && native) report({ name, peer: "Bun's own", ...against("native") });
}

const widths = { "string-width": stringWidth, "fast-string-width": fastStringWidth };
await compare("width, ASCII", ASCII, visibleLength, widths, natives?.stringWidth);
await compare("width, styled", STYLED, visibleLength, widths, natives?.stringWidth);
await compare("width, emoji", EMOJI, visibleLength, widths, natives?.stringWidth);
await compare("width, CJK", CJK, visibleLength, widths, natives?.stringWidth);
await compare("strip", STYLED, stripAnsi, { "strip-ansi": peerStrip }, natives?.stripANSI);
await compare("wrap", PARAGRAPHS, (text) => wrapAnsi(text, 40), {
  "wrap-ansi": (text) => peerWrap(text, 40, { hard: true }),
}, (text) => natives!.wrapAnsi(text, 40, { hard: true }));
await compare("slice", STYLED, (text) => sliceAnsi(text, 5, 30), {
  "slice-ansi": (text) => peerSlice(text, 5, 30),
}, (text) => natives!.sliceAnsi(text, 5, 30));

const stylers = { chalk: new Chalk({ level: 3 }).red.bold, ansis: new Ansis(3).red.bold };
await compare("style", WORDS, style.create("red.bold"), stylers);
await compare("style, nested", STYLED, style.create("red.bold"), stylers);

const HOSTILE: ((length: number) => string)[] = [
  (length) => "\x1b[" + "1;".repeat(length / 2),
  (length) => "\x1b]8;;".repeat(length / 5),
  (length) => "a" + "\u0301".repeat(length),
  (length) => "\x1b[31ma\x1b[1m ".repeat(length / 10),
  (length) => "👨\u200d".repeat(length / 5),
  (length) => " ".repeat(length) + "x",
];
const everything = (texts: string[]) => () =>
  texts.map((text) => [visibleLength(text), stripAnsi(text), wrapAnsi(text, 40), sliceAnsi(text, 9)]);
const { small, large } = await race({
  small: everything(HOSTILE.map((make) => make(50_000))),
  large: everything(HOSTILE.map((make) => make(500_000))),
}, 3);
report({
  name: "hostile text, 10 times as long",
  peer: "itself",
  kind: "cost",
  ratio: large / small,
  detail: `${large.toFixed(0)} ms; ${small.toFixed(0)} ms`,
});
