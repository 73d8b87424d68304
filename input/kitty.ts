// The kitty keyboard protocol, `CSI code:shifted:base ; modifiers:action ; text u`, whose short form is also how
// xterm's modifyOtherKeys is read.

import type { KeyEvent } from "./events.ts";
import { CAPS_LOCK, controlKeyName, keyEvent, readModifiers, SHIFT, types } from "./keys.ts";

const FIRST_LOCK = 57358;
const FIRST_F13 = 57376;
const FIRST_KEYPAD = 57399;
const FIRST_MEDIA = 57428;
const MODIFIER_KEYS = ["Shift", "Control", "Alt", "Meta", "Hyper", "Meta"];

// deno-fmt-ignore
const FUNCTIONAL: readonly (readonly [first: number, names: readonly string[]])[] = [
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

export function kittyKeyNames(): string[] {
  return FUNCTIONAL.flatMap(([, names]) => names);
}

function functionalName(code: number): string | undefined {
  const [first, names] = FUNCTIONAL.findLast(([first]) => code >= first) ?? [0, []];
  return names[code - first] ?? controlKeyName(code);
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
  const text = action === "release" ? "" : sent || (isCharacter && types(modifiers) ? key : "");
  const event = keyEvent(key, modifiers, text, action);
  if (code >= FIRST_KEYPAD && code < FIRST_MEDIA) event.keypad = true;
  if (unshifted && unshifted.toLowerCase() !== key.toLowerCase()) event.unshiftedKey = unshifted;
  if (!name && characterOf(base)) event.baseKey = characterOf(base);
  return event;
}
