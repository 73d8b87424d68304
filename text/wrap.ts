import { checkBoolean, checkLimit, checkOptions, checkString } from "../internal/check.ts";
import { walk } from "../ansi/scanner.ts";
import { Clusters } from "./clusters.ts";
import { StyledText } from "./styled_text.ts";
import { visibleLength } from "./width.ts";

/** Options for {@linkcode wrapAnsi}. */
export interface WrapOptions {
  /** Break a word that is wider than a line. True by default. */
  hard?: boolean;
  /** Drop the spaces at both ends of each line. True by default. */
  trim?: boolean;
}

const CHECKS = { hard: checkBoolean, trim: checkBoolean };
const NOT_ASCII = /[^ -~]/g;
const TAB_STOP = 8;

/** The cells from a column, counted from 0, to the next tab stop. */
export function cellsToTabStop(column: number): number {
  return TAB_STOP - column % TAB_STOP;
}

/** A tab's width depends on where it stands, which wrapping changes. */
function expandTabs(text: string): string {
  let expanded = "";
  let column = 0;
  walk(text, (run) => {
    for (const piece of run.split(/([\t\n])/)) {
      const spaced = piece === "\t" ? " ".repeat(cellsToTabStop(column)) : piece;
      column = piece === "\n" ? 0 : column + visibleLength(spaced);
      expanded += spaced;
    }
  }, (sequence) => expanded += sequence);
  return expanded;
}

function endOfAscii(text: string, from: number): number {
  NOT_ASCII.lastIndex = from;
  return NOT_ASCII.test(text) ? NOT_ASCII.lastIndex - 1 : text.length;
}

/** Calls `onLine` with the bounds of each line of a text that holds no sequence. */
function breakLines(
  text: string,
  width: number,
  { hard = true, trim = true }: WrapOptions,
  onLine: (from: number, to: number) => void,
): void {
  const clusters = new Clusters(text);
  let lineStart = 0;
  let lineEnd = 0;
  let column = 0;
  let wordStart = 0;
  let wordWidth = 0;
  let asciiEnd = 0;

  function startLine(at: number): void {
    onLine(lineStart, lineEnd);
    lineStart = lineEnd = at;
    column = 0;
  }

  function splitWord(wordEnd: number): void {
    // It starts on this line, unless that takes one more break.
    const breaksFromHere = Math.floor((column + wordWidth - 1) / width);
    if (column > 0 && Math.floor((wordWidth - 1) / width) < breaksFromHere) startLine(wordStart);
    const letters = new Clusters(text);
    for (letters.end = wordStart; letters.end < wordEnd && letters.next(); lineEnd = letters.end) {
      if (column > 0 && column + letters.width > width) startLine(letters.start);
      column += letters.width;
    }
  }

  function placeWord(wordEnd: number): void {
    if (wordEnd === wordStart) return;
    if (hard && wordWidth > width) return splitWord(wordEnd);
    if (column > 0 && column + wordWidth > width) startLine(wordStart);
    column += wordWidth;
    lineEnd = wordEnd;
  }

  /** Takes in one step the ASCII words that fit on the line, since their length is their width. */
  function skipWords(): void {
    const from = clusters.end;
    if (asciiEnd < from) asciiEnd = endOfAscii(text, from);
    let to = Math.min(from + width - column, asciiEnd - 2);
    while (to > from && (text.charCodeAt(to) !== 0x20 || text.charCodeAt(to - 1) === 0x20)) to--;
    if (to <= from) return;
    column += to - from;
    clusters.end = wordStart = lineEnd = to;
  }

  while (clusters.next()) {
    const { start, end } = clusters;
    const isBreak = text.charCodeAt(end - 1) === 0x0a;
    if (!isBreak && (text.charCodeAt(start) !== 0x20 || end > start + 1)) {
      wordWidth += clusters.width;
      continue;
    }
    const followsWord = start > wordStart;
    placeWord(start);
    wordStart = end;
    wordWidth = 0;
    if (isBreak) {
      startLine(end);
    } else if (!trim) {
      if (column >= width) startLine(start);
      column++;
      lineEnd = end;
    } else if (lineEnd === lineStart) {
      lineStart = lineEnd = end;
    } else {
      column++;
    }
    if (followsWord && !isBreak) skipWords();
  }
  placeWord(text.length);
  onLine(lineStart, lineEnd);
}

/**
 * Breaks text at spaces into lines of at most `width` cells. Styles and links close at the end of each line and reopen
 * on the next. Tabs become spaces, and CRLF becomes LF. A character that is wider than `width` gets a line to itself.
 *
 * ```ts
 * import { wrapAnsi } from "@konsoru/core";
 * wrapAnsi("\x1b[31mone two\x1b[39m", 5); // "\x1b[31mone\x1b[39m\n\x1b[31mtwo\x1b[39m"
 * ```
 */
export function wrapAnsi(text: string, width: number, options: WrapOptions = {}): string {
  checkString("wrap text", "text", text);
  checkLimit("wrap text", "width", width, 1);
  checkOptions("wrap text", options, CHECKS);
  const styled = new StyledText(text.includes("\t") ? expandTabs(text) : text);
  let wrapped = "";
  let separator = "";
  breakLines(styled.plain, width, options, (from, to) => {
    wrapped += styled.skipTo(from) + separator + styled.cut(from, to);
    separator = "\n";
  });
  return wrapped + styled.skipTo(Infinity);
}
