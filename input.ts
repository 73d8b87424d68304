/**
 * Keys, the mouse, pastes and a terminal's replies.
 *
 * ```ts
 * import { matches, readInput } from "@konsoru/core/input";
 * for await (const event of readInput()) if (matches(event, "escape")) break;
 * ```
 *
 * @module
 */

export type { InputEvent, KeyEvent, ModeState, MouseEvent } from "./input/events.ts";
export { matches } from "./input/keys.ts";
export {
  disableBracketedPaste,
  disableFocusTracking,
  disableKittyKeyboard,
  disableMouse,
  enableApplicationKeys,
  enableBracketedPaste,
  enableFocusTracking,
  enableKittyKeyboard,
  enableMouse,
  enableNormalKeys,
  type MouseTracking,
} from "./input/modes.ts";
export { InputParser, InputStream, parseSequence } from "./input/parser.ts";
export {
  queryBackgroundColor,
  queryCursorPosition,
  queryMode,
  type QueryOptions,
  queryPaletteColor,
  querySize,
} from "./input/query.ts";
export { readInput, type ReadInputOptions } from "./input/read.ts";
