// Chooses how bars and lines reach an output.

import { runtime } from "../../runtime/current.ts";
import { obeysEscapes, safeOutput } from "../../terminal/adapt.ts";
import type { Output } from "../../terminal/output.ts";
import { liveRendererOf } from "./live.ts";
import { plainRendererOf } from "./plain.ts";
import type { Renderer } from "./renderer.ts";

/** How bars are shown: redrawn in place, as plain lines, or not at all. `"auto"` is live on a terminal. */
export type ProgressMode = "auto" | "live" | "plain" | "silent";

export const MODES: readonly ProgressMode[] = ["auto", "live", "plain", "silent"];

function resolveMode(output: Output, mode: ProgressMode = "auto"): Exclude<ProgressMode, "auto"> {
  if (mode !== "auto") return mode;
  const chosen = MODES.find((name) => name === runtime().env("KONSORU_PROGRESS")) ?? "auto";
  return chosen !== "auto" ? chosen : obeysEscapes(output) ? "live" : "plain";
}

/** Another group may be live on the same terminal. */
function print(output: Output, mode: ProgressMode | undefined, text: string): void {
  if (output.isTerminal || resolveMode(output, mode) === "live") liveRendererOf(output).print(output, text);
  else output.write(text);
}

/** Where bars go in this mode, if anywhere. */
export function rendererFor(output: Output, mode: ProgressMode | undefined): Renderer | undefined {
  const resolved = resolveMode(output, mode);
  if (resolved === "silent") return undefined;
  return resolved === "live" ? liveRendererOf(output) : plainRendererOf(output, (text) => print(output, mode, text));
}

/** Prints a line above the bars, with its colours lowered to what the output can show. */
export function printLine(output: Output, mode: ProgressMode | undefined, text: string): void {
  let safe = "";
  const { colorLevel } = output;
  const isTerminal = obeysEscapes(output);
  safeOutput({ write: (lowered) => safe += lowered, size: () => undefined, isTerminal, colorLevel }).write(text);
  print(output, mode, `${safe}\n`);
}
