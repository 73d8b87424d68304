// Keys in the encodings from before the kitty protocol.

import type { KeyEvent } from "./events.ts";

// A sequence carries 1 plus the sum of these. xterm's Meta is kitty's Super.
export const SHIFT = 1;
const ALT = 2;
const CTRL = 4;
const META = 8 | 16 | 32;
export const CAPS_LOCK = 64;
export const NUM_LOCK = 128;
/** The highest value of xterm's modifier parameter. */
export const ALL_MODIFIERS = 16;

const ACTIONS = [undefined, "press", "repeat", "release"] as const;

/** By the last byte of `CSI 1 ; modifiers letter` and of `SS3 letter`, from A on. */
// deno-fmt-ignore
const BY_LETTER: readonly string[] = [
  "ArrowUp", "ArrowDown", "ArrowRight", "ArrowLeft", "Clear", "End", "", "Home", "", "", "", "", "", "", "",
  "F1", "F2", "F3", "F4",
];

/** The number in `CSI number ~`. */
// deno-fmt-ignore
const BY_NUMBER: Readonly<Record<number, string>> = {
  1: "Home", 2: "Insert", 3: "Delete", 4: "End", 5: "PageUp", 6: "PageDown", 7: "Home", 8: "End",
  11: "F1", 12: "F2", 13: "F3", 14: "F4", 15: "F5", 17: "F6", 18: "F7", 19: "F8", 20: "F9", 21: "F10",
  23: "F11", 24: "F12", 25: "F13", 26: "F14", 28: "F15", 29: "F16", 31: "F17", 32: "F18", 33: "F19", 34: "F20",
  57427: "Clear",
};

/** F16, and also the Menu key of a PC. */
const MENU = 29;

/** rxvt puts the modifiers in the last byte, in place of `~`. */
const BY_ENDING: Readonly<Record<string, number>> = { "~": 0, "$": SHIFT, "^": CTRL, "@": CTRL | SHIFT };

export function legacyKeyNames(): string[] {
  return [...BY_LETTER.filter(Boolean), ...Object.values(BY_NUMBER)];
}

export function keyEvent(key: string, modifiers = 0, text = "", action: KeyEvent["action"] = "press"): KeyEvent {
  const event: KeyEvent = {
    type: "key",
    key,
    text,
    ctrl: (modifiers & CTRL) !== 0,
    alt: (modifiers & ALT) !== 0,
    shift: (modifiers & SHIFT) !== 0,
    meta: (modifiers & META) !== 0,
    action,
  };
  if (modifiers & CAPS_LOCK) event.capsLock = true;
  if (modifiers & NUM_LOCK) event.numLock = true;
  return event;
}

/** Whether a key with these modifiers types its character. */
export function types(modifiers: number): boolean {
  return (modifiers & (ALT | CTRL | META)) === 0;
}

/** Reads the parameter `modifiers:action`, whose parts are 0 where they are left out. */
export function readModifiers(
  parts?: readonly number[],
): { modifiers: number; action: KeyEvent["action"] | undefined } {
  return { modifiers: Math.max(0, (parts?.[0] ?? 0) - 1), action: ACTIONS[parts?.[1] || 1] };
}

export function controlKeyName(code: number): string | undefined {
  // A line feed is Ctrl+J, but it is also how Enter comes from a pipe, or from before raw mode began.
  if (code === 0x0d || code === 0x0a) return "Enter";
  if (code === 0x7f || code === 0x08) return "Backspace";
  return code === 0x09 ? "Tab" : code === 0x1b ? "Escape" : undefined;
}

export function characterKey(code: number): KeyEvent {
  if (code < 0x20 || code >= 0x7f) return code > 0x7f ? unicodeKey(code) : controlKey(code);
  const text = String.fromCharCode(code);
  const shift = code >= 0x41 && code <= 0x5a;
  return { type: "key", key: text, text, ctrl: false, alt: false, shift, meta: false, action: "press" };
}

function controlKey(code: number): KeyEvent {
  const name = controlKeyName(code);
  return name ? keyEvent(name) : keyEvent(" abcdefghijklmnopqrstuvwxyz[\\]^_".charAt(code), CTRL);
}

function unicodeKey(code: number): KeyEvent {
  const text = String.fromCodePoint(code);
  // Changing case is slow, and the East Asian scripts between these bounds have none.
  const isCapital = (code < 0x2d00 || code >= 0xa640) && text !== text.toLowerCase();
  return keyEvent(text, isCapital ? SHIFT : 0, text);
}

/** A key that came after ESC. */
export function withAlt(event: KeyEvent): KeyEvent {
  event.alt = true;
  event.text = "";
  return event;
}

/** rxvt sends an arrow in lower case for Shift after CSI, and for Ctrl after SS3. */
export function letterKey(
  final: number,
  modifiers: number,
  lowerCase: number,
  action?: KeyEvent["action"],
): KeyEvent | undefined {
  const isLowerArrow = final >= 0x61 && final <= 0x64;
  const index = final - (isLowerArrow ? 0x61 : 0x41);
  const name = index >= 0 && index < BY_LETTER.length && BY_LETTER[index];
  return name ? keyEvent(name, isLowerArrow ? modifiers | lowerCase : modifiers, "", action) : undefined;
}

export function csiKey(parameters: readonly (readonly number[])[], final: string): KeyEvent | undefined {
  const number = parameters[0]?.[0] ?? 0;
  const { modifiers, action } = readModifiers(parameters[1]);
  if (!action || parameters.length > 2) return undefined;
  const ending = BY_ENDING[final];
  if (ending !== undefined) {
    const name = BY_NUMBER[number];
    if (!name) return undefined;
    const event = keyEvent(name, modifiers | ending, "", action);
    if (number === MENU) event.baseKey = "ContextMenu";
    return event;
  }
  // Older xterms leave out the "1 ;" before the modifiers.
  const isModifier = number <= ALL_MODIFIERS && parameters.length === 1 && final <= "S";
  if (number > 1) return isModifier ? letterKey(final.charCodeAt(0), number - 1, 0) : undefined;
  if (final === "Z") return keyEvent("Tab", modifiers | SHIFT, "", action);
  // The middle of the keypad, on the Linux console.
  return letterKey((final === "G" ? "E" : final).charCodeAt(0), modifiers, SHIFT, action);
}

/** `CSI [ letter`, from the Linux console. */
export function consoleKey(final: string): KeyEvent | undefined {
  return final >= "A" && final <= "E" ? keyEvent(`F${final.charCodeAt(0) - 0x40}`) : undefined;
}

/** `SS3 letter`. Konsole and older xterms put the modifiers before the letter. */
export function ss3Key(modifierParameter: number, final: string): KeyEvent | undefined {
  const { modifiers } = readModifiers([modifierParameter]);
  const key = letterKey(final.charCodeAt(0), modifiers, CTRL);
  if (key) return key;
  // In application mode, the keypad sends each character 0x40 higher, but for space and "=".
  const typed = final >= "j" && final <= "y"
    ? String.fromCharCode(final.charCodeAt(0) - 0x40)
    : { X: "=", " ": " " }[final];
  const name = typed ?? { M: "Enter", I: "Tab" }[final];
  if (!name) return undefined;
  return { ...keyEvent(name, modifiers, types(modifiers) ? typed : ""), keypad: true };
}
