import { checkString, lookUp, reject } from "../internal/check.ts";
import type { InputEvent, KeyEvent } from "./events.ts";
import { legacyKeyNames } from "./keys.ts";
import { kittyKeyNames } from "./kitty.ts";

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
let names: Set<string> | undefined;

function isName(key: string): boolean {
  const all = () => ["Enter", "Tab", "Backspace", "Escape", ...legacyKeyNames(), ...kittyKeyNames()];
  return (names ??= new Set(all().map((name) => name.toLowerCase()))).has(key);
}

function parse(shortcut: string): Shortcut {
  const words = checkString(ACTION, "shortcut", shortcut).split(/\+(?=[^])/);
  const written = words.pop()!;
  const key = lookUp(SYNONYMS, written.toLowerCase()) ?? written.toLowerCase();
  const isCharacter = [...written].length === 1;
  if (!isCharacter && key.length !== 1 && !isName(key)) {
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
 * Whether an event is a press or repeat of a shortcut such as `"q"`, `"ctrl+s"`, `"shift+tab"` or `"alt+up"`. Lock keys
 * make no difference, and on a layout that is not Latin the key in the same place counts, where the terminal says so.
 *
 * ```ts
 * import { matches, parseSequence } from "@konsoru/core";
 * matches(parseSequence("\x13")!.event, "ctrl+s"); // true
 * ```
 */
export function matches(event: InputEvent, shortcut: string): boolean {
  const wanted = parse(shortcut);
  return event?.type === "key" && event.action !== "release" && event.ctrl === wanted.ctrl &&
    event.alt === wanted.alt && event.meta === wanted.meta && isSameKey(event, wanted);
}
