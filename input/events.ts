import type { Rgb } from "../style/colors.ts";

/** A key. */
export interface KeyEvent {
  /** The kind of event. */
  type: "key";
  /** As in the web's `KeyboardEvent.key`: `"a"`, `"A"`, `" "`, `"Enter"`, `"ArrowUp"`, `"F5"`. */
  key: string;
  /** What it types, or `""`. */
  text: string;
  /** Control is held. */
  ctrl: boolean;
  /** Alt or Option is held. */
  alt: boolean;
  /** Shift is held. Older protocols show this only for capital letters and for keys that type nothing. */
  shift: boolean;
  /** Command, Windows, Meta or Hyper is held. */
  meta: boolean;
  /** Only the kitty protocol reports a repeat or a release. */
  action: "press" | "repeat" | "release";
  /** Set if the terminal says that the key is on the keypad. */
  keypad?: true;
  /** kitty protocol: set while Caps Lock is on. */
  capsLock?: true;
  /** kitty protocol: set while Num Lock is on. */
  numLock?: true;
  /** kitty protocol: the key without Shift, where that is more than a change of case. */
  unshiftedKey?: string;
  /** The key in the same place on a US keyboard, where it differs and the terminal says so. */
  baseKey?: string;
}

/** A mouse report. A drag is a `"move"` with a button. */
export interface MouseEvent {
  /** The kind of event. */
  type: "mouse";
  /** What happened. */
  action: "press" | "release" | "move" | "wheel";
  /** The button, or the wheel's direction. The legacy encoding does not say which button was released. */
  button: "left" | "middle" | "right" | "back" | "forward" | "none" | "up" | "down";
  /** From 1. */
  row: number;
  /** From 1. */
  column: number;
  /** Control is held. */
  ctrl: boolean;
  /** Alt is held. */
  alt: boolean;
  /** Shift is held. */
  shift: boolean;
}

/** The state of a mode, in a terminal's answer. */
export type ModeState = "unknown" | "set" | "reset" | "permanentlySet" | "permanentlyReset";

/** Anything that a terminal sends. */
export type InputEvent =
  | KeyEvent
  | MouseEvent
  | { type: "paste"; text: string }
  | { type: "focus"; focused: boolean }
  | { type: "resize"; columns: number; rows: number }
  | { type: "cursor"; row: number; column: number }
  | { type: "color"; target: "foreground" | "background" | "cursor" | "palette"; index?: number; color: Rgb }
  | { type: "mode"; mode: number; state: ModeState; private: boolean }
  | { type: "attributes"; kind: "primary" | "secondary" | "keyboard"; values: number[] }
  | { type: "unknown"; bytes: Uint8Array };
