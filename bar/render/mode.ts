// Chooses how bars and lines reach an output.

import { runtime } from "../../runtime/current.ts";
import { destinationOf, obeysEscapes, safeOutput } from "../../terminal/adapt.ts";
import type { Output } from "../../terminal/output.ts";
import { streamNameOf } from "../../terminal/standard.ts";
import { withoutCommands } from "../format/ci_commands.ts";
import { asOutput, JsonRenderer } from "./json.ts";
import { liveRendererOf } from "./live.ts";
import { PlainRenderer } from "./plain.ts";
import type { Renderer } from "./renderer.ts";

/**
 * How bars are shown: `"live"` under the other output, `"pinned"` at the foot of the window, as `"plain"` lines, as
 * `"json"` lines for another program, or not at all. `"auto"` is plain off a terminal. On one, it is live until another
 * writer shares it, and then pinned.
 */
export type ProgressMode = "auto" | "live" | "pinned" | "plain" | "json" | "silent";

export const MODES: readonly ProgressMode[] = ["auto", "live", "pinned", "plain", "json", "silent"];

/** Whether the process's own terminal is recorded or read aloud, so that each frame would be kept. */
function wantsPlainLines(output: Output): boolean {
  return streamNameOf(destinationOf(output)) !== undefined &&
    ["CI", "ACCESSIBLE"].some((name) => !/^(0|false|)$/i.test(runtime().env(name) ?? ""));
}

/** The mode in force. It stays `"auto"` only where bars are redrawn. */
export function resolveMode(output: Output, mode: ProgressMode = "auto"): ProgressMode {
  if (mode !== "auto") return mode;
  const variable = runtime().env("KONSORU_PROGRESS");
  const chosen = MODES.find((name) => name === variable) ?? "auto";
  return chosen !== "auto" || (obeysEscapes(output) && !wantsPlainLines(output)) ? chosen : "plain";
}

function isRedrawn(mode: ProgressMode): boolean {
  return mode === "auto" || mode === "live" || mode === "pinned";
}

/** Another group may be live on the same terminal. */
function print(output: Output, mode: ProgressMode, text: string): void {
  if (output.isTerminal || isRedrawn(mode)) liveRendererOf(output).print(output, text);
  else output.write(text);
}

const renderers = new WeakMap<Output, Partial<Record<ProgressMode, Renderer>>>();

/** Where bars go in a resolved mode, if anywhere. */
export function rendererFor(output: Output, mode: ProgressMode): Renderer | undefined {
  if (mode === "silent") return undefined;
  if (isRedrawn(mode)) return liveRendererOf(output);
  const destination = destinationOf(output);
  if (!renderers.has(destination)) renderers.set(destination, {});
  const Kind = mode === "json" ? JsonRenderer : PlainRenderer;
  return renderers.get(destination)![mode] ??= new Kind(output, (text) => print(output, mode, text));
}

function lowered(text: string, output: Output): string {
  let safe = "";
  const { colorLevel } = output;
  const isTerminal = obeysEscapes(output);
  safeOutput({ write: (part) => safe += part, size: () => undefined, isTerminal, colorLevel }).write(text);
  return safe;
}

/** Prints a line above the bars, with its colours lowered to what the output can show. */
export function printLine(output: Output, mode: ProgressMode, text: string, isUntrusted: boolean): void {
  if (isUntrusted && !isRedrawn(mode)) text = withoutCommands(text);
  const safe = /[\x1b\x80-\x9f]/.test(text) ? lowered(text, output) : text;
  print(output, mode, `${mode === "json" ? asOutput(safe) : safe}\n`);
}
