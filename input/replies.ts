// What a terminal says of itself.

import type { InputEvent } from "./events.ts";

const MODE_STATES = ["unknown", "set", "reset", "permanentlySet", "permanentlyReset"] as const;
const COLOR_TARGETS = { 10: "foreground", 11: "background", 12: "cursor" } as const;
const COLOR = /^(?:4;(\d{1,3})|(1[0-2]));rgba?:([\da-f]{1,4})\/([\da-f]{1,4})\/([\da-f]{1,4})(?:\/[\da-f]{1,4})?$/i;

/** `name` is the sequence's private marker, intermediate bytes and final byte. */
export function csiReply(name: string, values: number[]): InputEvent | undefined {
  const [first = 0, second = 0, third = 0] = values;
  switch (name) {
    case "I":
    case "O":
      return values.length === 0 ? { type: "focus", focused: name === "I" } : undefined;
    case "R":
    case "?R":
      return values.length >= 2 ? { type: "cursor", row: first || 1, column: second || 1 } : undefined;
    case "t":
      // 8 answers a request; 48 is sent unasked under mode 2048.
      return (first === 8 || first === 48) && values.length >= 3
        ? { type: "resize", columns: third, rows: second }
        : undefined;
    case "$y":
    case "?$y": {
      const state = values.length >= 2 ? MODE_STATES[second] : undefined;
      return state && { type: "mode", mode: first, state, private: name === "?$y" };
    }
    case "?c":
      return { type: "attributes", kind: "primary", values };
    case ">c":
      return { type: "attributes", kind: "secondary", values };
    case "?u":
      return { type: "attributes", kind: "keyboard", values };
  }
}

export function oscReply(body: string): InputEvent | undefined {
  const [, index, target, ...channels] = COLOR.exec(body) ?? [];
  if (channels.length === 0) return undefined;
  const [r = 0, g = 0, b = 0] = channels.map((hex) => Math.round(parseInt(hex, 16) / (16 ** hex.length - 1) * 255));
  if (index) return { type: "color", target: "palette", index: Number(index), color: { r, g, b } };
  return { type: "color", target: COLOR_TARGETS[Number(target) as 10], color: { r, g, b } };
}
