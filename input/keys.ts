// Keys: how each protocol encodes them, and how they match a shortcut.

import { checkString, lookUp, reject } from "../internal/check.ts";
import type { InputEvent, KeyEvent } from "./events.ts";

// A sequence carries 1 plus the sum of these. xterm's Meta is kitty's Super.
export const SHIFT = 1;
const ALT = 2;
const CTRL = 4;
const META = 0b111_000;
export const CAPS_LOCK = 64;
export const NUM_LOCK = 128;
/** The highest value of xterm's modifier parameter. */
export const ALL_MODIFIERS = 16;

const ACTIONS = [undefined, "press", "repeat", "release"] as const;

// The encodings from before the kitty protocol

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
const BY_ENDING: Readonly<Record<string, number>> =
  /* @__PURE__ */ (() => ({ "~": 0, "$": SHIFT, "^": CTRL, "@": CTRL | SHIFT }))();

function legacyKeyNames(): string[] {
  return [...BY_LETTER.filter(Boolean), ...Object.values(BY_NUMBER)];
}

function keyEvent(key: string, modifiers = 0, text = "", action: KeyEvent["action"] = "press"): KeyEvent {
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
function typesText(modifiers: number): boolean {
  return (modifiers & (ALT | CTRL | META)) === 0;
}

/** Reads the parameter `modifiers:action`, whose parts are 0 where they are left out. */
function readModifiers(
  parts?: readonly number[],
): { modifiers: number; action: KeyEvent["action"] | undefined } {
  return { modifiers: Math.max(0, (parts?.[0] ?? 0) - 1), action: ACTIONS[parts?.[1] || 1] };
}

function controlKeyName(code: number): string | undefined {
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
  return { ...keyEvent(name, modifiers, typesText(modifiers) ? typed : ""), keypad: true };
}

// The kitty keyboard protocol, `CSI code:shifted:base ; modifiers:action ; text u`, and xterm's modifyOtherKeys.

const FIRST_LOCK = 57358;
const FIRST_F13 = 57376;
const FIRST_KEYPAD = 57399;
const FIRST_MEDIA = 57428;
const MODIFIER_KEYS = ["Shift", "Control", "Alt", "Meta", "Hyper", "Meta"];

/** The Private Use Area, which the protocol keeps for keys that are no character. */
const FIRST_FUNCTIONAL = 57344;
const LAST_FUNCTIONAL = 63743;

let functionalNames: Map<number, string> | undefined;

function createFunctionalNames(): Map<number, string> {
  // deno-fmt-ignore
  const runs: [first: number, names: string[]][] = [
    [FIRST_LOCK, ["CapsLock", "ScrollLock", "NumLock", "PrintScreen", "Pause", "ContextMenu"]],
    [FIRST_F13, Array.from({ length: 23 }, (_, index) => `F${13 + index}`)],
    [FIRST_KEYPAD, [
      ..."0123456789./*-+", "Enter", "=", ",", "ArrowLeft", "ArrowRight", "ArrowUp", "ArrowDown", "PageUp", "PageDown",
      "Home", "End", "Insert", "Delete", "Clear",
    ]],
    [FIRST_MEDIA, [
      "MediaPlay", "MediaPause", "MediaPlayPause", "MediaReverse", "MediaStop", "MediaFastForward", "MediaRewind",
      "MediaTrackNext", "MediaTrackPrevious", "MediaRecord", "AudioVolumeDown", "AudioVolumeUp", "AudioVolumeMute",
      ...MODIFIER_KEYS, ...MODIFIER_KEYS, "AltGraph", "Level5Shift",
    ]],
  ];
  return new Map(runs.flatMap(([first, names]) => names.map((name, index) => [first + index, name] as const)));
}

function kittyKeyNames(): string[] {
  return [...createFunctionalNames().values()];
}

/** Whether the key only changes what other keys do. */
export function isModifierKey(name: string): boolean {
  return MODIFIER_KEYS.includes(name) || /^(AltGraph|Level5Shift|\w+Lock)$/.test(name);
}

function functionalName(code: number): string | undefined {
  if (code < FIRST_FUNCTIONAL || code > LAST_FUNCTIONAL) return controlKeyName(code);
  return (functionalNames ??= createFunctionalNames()).get(code) ?? "Unidentified";
}

/** `""` for a code that is no printable character. */
function characterOf(code = 0): string {
  const isPrintable = (code >= 0x20 && code < 0x7f) || (code >= 0xa0 && code < 0xd800) ||
    (code >= 0xe000 && code <= 0x10ffff);
  return isPrintable ? String.fromCodePoint(code) : "";
}

/** What Shift and Caps Lock make of a character. */
function withCase(character: string, shifted: string, modifiers: number): string {
  const capital = character.toUpperCase();
  if (capital === character || capital.length !== character.length) {
    return modifiers & SHIFT && shifted ? shifted : character;
  }
  return Boolean(modifiers & SHIFT) !== Boolean(modifiers & CAPS_LOCK) ? shifted || capital : character;
}

export function kittyKey(
  [codes = [], modifierPart, textPart = []]: readonly (readonly number[])[],
): KeyEvent | undefined {
  const [code = 0, shifted, base] = codes;
  const { modifiers, action } = readModifiers(modifierPart);
  const sent = textPart.map((each) => characterOf(each)).join("");
  const name = functionalName(code);
  const unshifted = name ? "" : characterOf(code);
  const key = name ?? (sent || withCase(unshifted, characterOf(shifted), modifiers));
  if (!action || !key) return undefined;

  const isCharacter = !name || name.length === 1;
  const text = action === "release" ? "" : sent || (isCharacter && typesText(modifiers) ? key : "");
  const event = keyEvent(key, modifiers, text, action);
  if (code >= FIRST_KEYPAD && code < FIRST_MEDIA) event.keypad = true;
  if (unshifted && unshifted.toLowerCase() !== key.toLowerCase()) event.unshiftedKey = unshifted;
  if (!name && characterOf(base)) event.baseKey = characterOf(base);
  return event;
}

/** `CSI 27 ; modifiers ; code ~`, whose code is the character after Shift and Caps Lock have had their effect. */
export function modifyOtherKeysKey(code: number, modifierPart: readonly number[] | undefined): KeyEvent | undefined {
  const { modifiers, action } = readModifiers(modifierPart);
  const character = characterOf(code);
  const key = controlKeyName(code) ?? character;
  if (!action || !key) return undefined;
  return keyEvent(key, modifiers, action !== "release" && typesText(modifiers) ? character : "", action);
}

// Shortcuts

type Modifier = "ctrl" | "alt" | "shift" | "meta";
type Shortcut = Record<Modifier, boolean> & { key: string };

const ACTION = "match key";
// deno-fmt-ignore
const MODIFIERS: Readonly<Record<string, Modifier>> = {
  ctrl: "ctrl", control: "ctrl", alt: "alt", option: "alt", shift: "shift", meta: "meta", cmd: "meta", super: "meta",
};
// deno-fmt-ignore
const SYNONYMS: Readonly<Record<string, string>> = {
  up: "arrowup", down: "arrowdown", left: "arrowleft", right: "arrowright", esc: "escape", return: "enter",
  del: "delete", space: " ", plus: "+", minus: "-",
};
/** One character of a Latin layout: ASCII, the Latin letters with their accents, punctuation and currency signs. */
const LATIN = /^[ -\u036f\u1e00-\u1eff\u2000-\u20cf]$/;
let keyNames: Set<string> | undefined;

function isKeyName(key: string): boolean {
  const all = () => ["Enter", "Tab", "Backspace", "Escape", ...legacyKeyNames(), ...kittyKeyNames()];
  return (keyNames ??= new Set(all().map((name) => name.toLowerCase()))).has(key);
}

function parseShortcut(shortcut: string): Shortcut {
  const words = checkString(ACTION, "shortcut", shortcut).split(/\+(?=[^])/);
  const written = words.pop()!;
  const key = lookUp(SYNONYMS, written.toLowerCase()) ?? written.toLowerCase();
  const isCharacter = [...written].length === 1;
  if (!isCharacter && key.length !== 1 && !isKeyName(key)) {
    reject(ACTION, "the key", "a character, or a name such as enter, up or f5", written, SyntaxError);
  }
  // "A" is Shift+a, but "Ctrl+S" is how people write Ctrl+s.
  const parsed = {
    key,
    ctrl: false,
    alt: false,
    meta: false,
    shift: isCharacter && written !== key && words.length === 0,
  };
  for (const word of words) {
    const modifier = lookUp(MODIFIERS, word.toLowerCase());
    parsed[modifier ?? reject(ACTION, "each modifier", "ctrl, alt, shift or meta", word, SyntaxError)] = true;
  }
  return parsed;
}

function isSameKey(event: KeyEvent, { key, shift }: Shortcut): boolean {
  const pressed = event.key.toLowerCase();
  // Which symbols need Shift depends on the layout, so "?" matches with or without.
  const isSymbol = pressed.length === 1 && pressed !== " " && pressed === event.key.toUpperCase();
  if (pressed === key) return shift === event.shift || (isSymbol && !shift);
  if (shift !== event.shift) return false;
  // "+" is also Shift+=, but the "@" that AltGr+q types is not "q", and "É" is not Shift+e.
  const isOnlyShifted = event.text === "" || (shift && isSymbol);
  if (event.unshiftedKey === key) return isOnlyShifted;
  // On a Latin layout the key's own letter counts, or one key would fire two shortcuts.
  return event.baseKey?.toLowerCase() === key && !LATIN.test(event.unshiftedKey ?? event.key);
}

/**
 * Whether an event is a press or repeat of any of the shortcuts, such as `"q"`, `"ctrl+s"`, `"shift+tab"` or `"alt+up"`.
 * Lock keys make no difference. On a layout that is not Latin, the key in the same place counts, where the terminal
 * says so.
 *
 * ```ts
 * import { matches, parseSequence } from "@konsoru/core";
 * matches(parseSequence("\x13")!.event, "ctrl+s", "f2"); // true
 * ```
 */
export function matches(event: InputEvent, ...shortcuts: string[]): boolean {
  if (shortcuts.length === 0) reject(ACTION, "shortcut", "a string", undefined);
  return shortcuts.map(parseShortcut).some((wanted) =>
    event?.type === "key" && event.action !== "release" && event.ctrl === wanted.ctrl &&
    event.alt === wanted.alt && event.meta === wanted.meta && isSameKey(event, wanted)
  );
}
