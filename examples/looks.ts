// Templates, themes and columns of your own.

import { type BarOptions, type Column, columns, Progress, style } from "@konsoru/core";
import { sleep } from "./sleep.ts";

const dots: Column = { flexible: true, render: (_, width) => ".".repeat(width), style: "faint" };
const looks: BarOptions[] = [
  { label: "default" },
  { label: "preset", theme: "braille" },
  { label: "own parts", theme: { filled: style.create("magenta")("~"), empty: " ", tip: "🐟", left: "|", right: "|" } },
  { label: "reverse", theme: { reverse: true }, below: ({ current }) => [`  an extra row, at step ${current}`] },
  { template: "{spinner} {host:cyan.bold} [{bar}] {current}/{total}", data: { host: "own field" }, theme: "line" },
  { label: "own filler", template: ["{label} ", dots, " ", columns.onDone(columns.percent({ decimals: 0 }), "ok")] },
  { label: "left", template: "{label} {bar}", inline: true },
  { label: "right", template: "{label} {bar}", whenDone: { template: "{label} took {elapsed}" } },
];

const progress = new Progress({ defaults: { total: 60 } });
const title = progress.add({ label: "A text line", template: "{label:underline}" });
const bars = looks.map((look) => progress.add(look));
for (let step = 0; step < 60; step++, await sleep(40)) for (const bar of bars) bar.advance();
title.finish();
