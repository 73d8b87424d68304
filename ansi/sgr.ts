// Reads SGR sequences. An "attribute" is the parameters of one change: "1", "4:3" or "38;2;255;128;0".

import { CSI } from "./controls.ts";

const SGR_SEQUENCE = /^(?:\x1b\[|\x9b)[\d;:]*m$/;

/** The attributes of an SGR sequence, or `undefined` for any other sequence. */
export function attributesOf(sequence: string): string[] | undefined {
  if (!SGR_SEQUENCE.test(sequence)) return undefined;
  const list = sequence.slice(sequence[0] === "\x9b" ? 1 : 2, -1);
  if (!list.includes(";")) return takesColor(Number(list)) ? [] : [list || "0"];

  const parameters = list.split(";");
  const attributes: string[] = [];
  for (let index = 0; index < parameters.length;) {
    if (!takesColor(Number(parameters[index]))) {
      attributes.push(parameters[index++] || "0");
      continue;
    }
    const form = Number(parameters[index + 1]);
    const end = index + (form === 5 ? 3 : form === 2 ? 5 : Infinity);
    // Terminals disagree on what follows a colour that is cut short, so none of it counts.
    if (end > parameters.length) break;
    attributes.push(parameters.slice(index, end).join(";"));
    index = end;
  }
  return attributes;
}

function takesColor(code: number): boolean {
  return code === 38 || code === 48 || code === 58;
}

/**
 * The usual case of {@linkcode attributesOf}, read in place: the code of a whole sequence that is `ESC [`, one
 * attribute with no colon, and `m`. For any other, -1.
 */
export function soleCode(text: string, start: number, end: number): number {
  if (text.charCodeAt(start + 1) !== 0x5b || text.charCodeAt(start) !== 0x1b || text.charCodeAt(--end) !== 0x6d) {
    return -1;
  }
  let code = 0;
  let more = 0;
  let form = 0;
  for (let index = start + 2; index < end; index++) {
    const digit = text.charCodeAt(index) - 0x30;
    if (digit === 0x3b - 0x30) more++;
    else if (digit < 0 || digit > 9 || code > 99 || form > 9) return -1;
    else if (more === 0) code = code * 10 + digit;
    else if (more === 1) form = form * 10 + digit;
  }
  return (takesColor(code) ? (form === 5 && more === 2) || (form === 2 && more === 4) : more === 0) ? code : -1;
}

/** The sequence for one attribute. */
export function sequenceOf(attribute: string | number): string {
  return `${CSI}${attribute}m`;
}

/** The first number of an attribute, which says what it changes. */
export function codeOf(attribute: string): number {
  return attribute === "4:0" ? 24 : parseInt(attribute) || 0;
}

/** The code that undoes `code`. A code that undoes others gives itself, and an unknown one gives 0, the full reset. */
export function resetOf(code: number): number {
  if ((code >= 30 && code <= 39) || (code >= 90 && code <= 97)) return 39;
  if ((code >= 40 && code <= 49) || (code >= 100 && code <= 107)) return 49;
  if (code === 1 || code === 2) return 22;
  if (code === 20) return 23;
  if (code === 21) return 24;
  if (code === 6) return 25;
  if (code >= 3 && code <= 9) return code + 20;
  if (code >= 10 && code <= 19) return 10;
  if (code === 26 || code === 50) return 50;
  if (code >= 22 && code <= 29) return code;
  if (code === 51 || code === 52 || code === 54) return 54;
  if (code === 53 || code === 55) return 55;
  if (code === 58 || code === 59) return 59;
  if (code >= 60 && code <= 65) return 65;
  return code >= 73 && code <= 75 ? 75 : 0;
}
