// Chooses where the lines of a text start and end. The text holds no escape sequence and no tab.

import { breaksAtHyphen, breaksAtIdeograph, FIRST_IDEOGRAPH, isClosing, isUnicodeSpace } from "./break_rules.ts";
import { Clusters } from "./clusters.ts";
import { WIDE } from "./unicode_properties.ts";

export interface BreakOptions {
  readonly hard?: boolean;
  readonly trim?: boolean;
  readonly breakAtHyphens?: boolean;
  readonly breakAtUnicodeSpaces?: boolean;
  readonly ambiguousIsWide?: boolean;
}

const SPACE = 0x20;
const DELETE = 0x7f;
const LINE_FEED = 0x0a;
const NOT_ASCII = /[^ -~]/g;

function endOfAscii(text: string, from: number): number {
  NOT_ASCII.lastIndex = from;
  return NOT_ASCII.test(text) ? NOT_ASCII.lastIndex - 1 : text.length;
}

/** A word is what lies between two places where a line may break. */
class LineBreaker {
  readonly #bounds: number[] = [];
  readonly #text: string;
  readonly #width: number;
  readonly #options: BreakOptions;
  readonly #clusters: Clusters;
  #lineStart = 0;
  #lineEnd = 0;
  #column = 0;
  #wordStart = 0;
  #wordWidth = 0;
  #asciiEnd = -1;

  constructor(text: string, width: number, options: BreakOptions) {
    this.#text = text;
    this.#width = width;
    this.#options = options;
    this.#clusters = new Clusters(text, options.ambiguousIsWide);
  }

  run(): number[] {
    const text = this.#text;
    const clusters = this.#clusters;
    const { breakAtHyphens = false } = this.#options;
    for (let previous = 0; clusters.next(); previous = clusters.start) {
      const { start, end, width } = clusters;
      const isSpace = this.#isSpace(start, end);
      const followsWord = start > this.#wordStart;
      if (text.charCodeAt(end - 1) === LINE_FEED) {
        this.#placeWord(start);
        this.#startLine(this.#wordStart = end);
      } else if (isSpace && !(followsWord && this.#holdsClosing(end, width))) {
        this.#placeWord(start);
        this.#placeSpace(start, width);
        if (followsWord && !breakAtHyphens) this.#skipWords();
      } else {
        if (followsWord && !isSpace && this.#breaksBetween(previous, start, breakAtHyphens)) this.#placeWord(start);
        this.#wordWidth += width;
        if (!breakAtHyphens) this.#skipLetters();
      }
    }
    this.#placeWord(text.length);
    this.#startLine(text.length);
    return this.#bounds;
  }

  #isSpace(start: number, end: number): boolean {
    const code = this.#text.charCodeAt(start);
    return end === start + 1 &&
      (code === SPACE || (this.#options.breakAtUnicodeSpaces === true && isUnicodeSpace(code)));
  }

  /** Whether a space, which ends at `end`, is part of the word because closing punctuation comes next and fits. */
  #holdsClosing(end: number, width: number): boolean {
    return isClosing(this.#text, end) && this.#wordWidth + width + WIDE <= this.#width;
  }

  #breaksBetween(before: number, after: number, breakAtHyphens: boolean): boolean {
    const text = this.#text;
    if (breakAtHyphens && before > this.#wordStart && breaksAtHyphen(text, before, after)) return true;
    return (text.charCodeAt(before) | text.charCodeAt(after)) >= FIRST_IDEOGRAPH &&
      breaksAtIdeograph(text, before, after);
  }

  #startLine(at: number): void {
    this.#bounds.push(this.#lineStart, this.#lineEnd);
    this.#lineStart = this.#lineEnd = at;
    this.#column = 0;
  }

  #placeSpace(at: number, width: number): void {
    this.#wordStart = at + 1;
    if (this.#options.trim === false) {
      if (this.#column > 0 && this.#column + width > this.#width) this.#startLine(at);
      this.#column += width;
      this.#lineEnd = at + 1;
    } else if (this.#lineEnd === this.#lineStart) {
      this.#lineStart = this.#lineEnd = at + 1;
    } else {
      this.#column += width;
    }
  }

  #placeWord(wordEnd: number): void {
    if (wordEnd === this.#wordStart) return;
    if (this.#wordWidth > this.#width && this.#options.hard !== false) {
      this.#splitWord(wordEnd);
    } else {
      if (this.#column > 0 && this.#column + this.#wordWidth > this.#width) this.#startLine(this.#wordStart);
      this.#column += this.#wordWidth;
    }
    this.#lineEnd = this.#wordStart = wordEnd;
    this.#wordWidth = 0;
  }

  #splitWord(wordEnd: number): void {
    const width = this.#width;
    // It starts on this line, unless that takes one more break.
    const breaksFromHere = Math.floor((this.#column + this.#wordWidth - 1) / width);
    if (this.#column > 0 && Math.floor((this.#wordWidth - 1) / width) < breaksFromHere) {
      this.#startLine(this.#wordStart);
    }
    const letters = new Clusters(this.#text, this.#options.ambiguousIsWide);
    // The last letter that may start a line, and the cells from there on.
    let [first, cells] = [this.#wordStart, 0];
    for (letters.end = first; letters.end < wordEnd && letters.next();) {
      // Closing punctuation takes that letter with it to the next line, if they fit there.
      const isJoined = isClosing(this.#text, letters.start) || this.#isSpace(letters.start, letters.end);
      if (!isJoined || cells + letters.width > width) [first, cells] = [letters.start, 0];
      if (this.#column > 0 && this.#column + letters.width > width) {
        if (first > this.#wordStart) this.#lineEnd = first;
        this.#startLine(first);
        this.#column = cells;
      }
      cells += letters.width;
      this.#column += letters.width;
    }
  }

  /** Takes in one step the ASCII letters that follow one, but for the last, which the next character may join. */
  #skipLetters(): void {
    const text = this.#text;
    const { start, end } = this.#clusters;
    let at = start;
    while (at < text.length && text.charCodeAt(at) > SPACE && text.charCodeAt(at) < DELETE) at++;
    if (at <= end + 1) return;
    this.#wordWidth += at - 1 - end;
    this.#clusters.end = at - 1;
  }

  /** Takes in one step the ASCII words that fit on the line, since their length is their width. */
  #skipWords(): void {
    const text = this.#text;
    const from = this.#wordStart;
    if (this.#asciiEnd < from) this.#asciiEnd = endOfAscii(text, from);
    let to = Math.min(from + this.#width - this.#column, this.#asciiEnd - 2);
    while (to > from && (text.charCodeAt(to) !== SPACE || text.charCodeAt(to - 1) === SPACE)) to--;
    if (to <= from) return;
    this.#column += to - from;
    this.#clusters.end = this.#wordStart = this.#lineEnd = to;
  }
}

/** The start and the end of each line, one after another. */
export function lineBounds(text: string, width: number, options: BreakOptions): number[] {
  return new LineBreaker(text, width, options).run();
}
