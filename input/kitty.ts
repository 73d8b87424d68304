// The kitty keyboard protocol, `CSI code:shifted:base ; modifiers:action ; text u`, and xterm's modifyOtherKeys.

import type { KeyEvent } from "./events.ts";
import { CAPS_LOCK, controlKeyName, keyEvent, readModifiers, SHIFT, types } from "./keys.ts";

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

export function kittyKeyNames(): string[] {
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
  const text = action === "release" ? "" : sent || (isCharacter && types(modifiers) ? key : "");
  const event = keyEvent(key, modifiers, text, action);
  if (code >= FIRST_KEYPAD && code < FIRST_MEDIA) event.keypad = true;
  if (unshifted && unshifted.toLowerCase() !== key.toLowerCase()) event.unshiftedKey = unshifted;
  if (!name && characterOf(base)) event.baseKey = characterOf(base);
  return event;
}

/** `CSI 27 ; modifiers ; code ~`, whose code is the character after Shift and Caps Lock have had their effect. */
export function otherKey(code: number, modifierPart: readonly number[] | undefined): KeyEvent | undefined {
  const { modifiers, action } = readModifiers(modifierPart);
  const character = characterOf(code);
  const key = controlKeyName(code) ?? character;
  if (!action || !key) return undefined;
  return keyEvent(key, modifiers, action !== "release" && types(modifiers) ? character : "", action);
}
