/**
 * A terminal toolkit for Deno, Bun and Node: progress bars, escape sequences, ANSI-aware text and input. This module
 * has everything but the subpaths `download`, `upload`, `node` and `layout`.
 *
 * ```ts no-run
 * import { ProgressStream } from "@konsoru/core";
 * const response = await fetch("https://example.com/file.zip");
 * await response.body!.pipeThrough(new ProgressStream({ response })).pipeTo(new WritableStream());
 * ```
 *
 * @module
 */

/** The control functions of ECMA-48, by mnemonic. */
export * as ansi from "./ansi.ts";
/** Colours and the palette. */
export * as color from "./color.ts";
/** Moves, hides and shapes the cursor. */
export * as cursor from "./cursor.ts";
/** Clears and scrolls the screen, and sets the title, the clipboard and the taskbar. */
export * as screen from "./screen.ts";
/** Text attributes, links, and styles that nest. */
export * as style from "./style.ts";

export * from "./bar.ts";
export * from "./chain.ts";
export * from "./input.ts";
export * from "./terminal.ts";
export * from "./text.ts";
