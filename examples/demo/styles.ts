import { color, pad, style, truncate, visibleLength, wrapAnsi } from "@konsoru/core";
import { page, pageWidth, print } from "./page.ts";

function strip(paint: (share: number) => string): void {
  const width = pageWidth();
  page.write(`${Array.from({ length: width }, (_, cell) => `${paint(cell / width)} `).join("")}${color.resetBg()}\n`);
}

export function showColors(): void {
  const wave = (turns: number) => Math.round(127.5 + 127.5 * Math.cos(2 * Math.PI * turns));
  print("16, 256 and 24-bit, each lowered to what this terminal has:");
  strip((share) => color.bg8(Math.floor(share * 16)));
  strip((share) => color.bg8(16 + Math.floor(share * 240)));
  strip((share) => color.bg24({ r: wave(share), g: wave(share - 1 / 3), b: wave(share - 2 / 3) }));
}

export function showStyles(): void {
  const names = [
    "bold",
    "faint",
    "italic",
    "underline",
    "curlyUnderline",
    "strike",
    "inverse",
    "#ff8800",
    "white.bgBlue",
  ];
  print(names.map((name) => style.create(name)(name)).join(" "));
  print(style.create("blue")(`Blue goes on after ${style.errorText("red inside it")}, as it should.`));
  print(style.link("A link", "https://jsr.io"));
}

export function showText(): void {
  const text = `${style.successText("Styled words")}, 日本語 and 🚀 all wrap by the cells that they take.`;
  const width = Math.max(2, Math.min(24, pageWidth() - 4));
  for (const line of wrapAnsi(text, width).split("\n")) page.write(`| ${pad(line, width)} |\n`);
  print(`${truncate(text, width, { position: "middle" })} is cut from ${visibleLength(text)} cells.`);
}
