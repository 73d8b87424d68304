// Wraps text into lines. Where a line may break follows the part of UAX #14 that a terminal's text needs.

import { checkBoolean, checkChoice, checkLimit, checkOptions, type Checks, checkString } from "../internal/check.ts";
import { END_OF_LINK, linkParts, linkTo, readLink } from "../ansi/pen.ts";
import { walk } from "../ansi/scanner.ts";
import { stripAnsi } from "../ansi/sanitize.ts";
import { cellsToTabStop, Clusters, isAsciiText, visibleLength, WIDE } from "./width.ts";
import { StyledText } from "./slice.ts";

/** Closing punctuation of East Asian text, which stays with the text before it whatever lies between. */
const CLOSING = "、。〉》」』】〕〗〙〛〞〟！），．：；？］｝｠｡｣､︐︑︒︓︔︕︖︘︶︸︺︼︾﹀﹂﹄﹈﹐﹒﹔﹕﹖﹗﹚﹜﹞";
/** Small kana, and marks that repeat or lengthen the character before. */
const CONTINUING = "ぁぃぅぇぉっゃゅょゎゕゖァィゥェォッャュョヮヵヶｧｨｩｪｫｬｭｮｯーｰ々〻ゝゞヽヾ゛゜・･〜～゠％\u3000";
/** A quote that can open or close, and the characters that are there to forbid a break. */
const GLUE = "\"'\u00a0\u2007\u2011\u202f\u2060\ufeff";
const NEVER_FIRST = /* @__PURE__ */ (() => `${CLOSING}${CONTINUING}${GLUE})]},.:;!?%/-‐–—”’»›…‥‼⁇⁈⁉°′″℃‰`)();
const NEVER_LAST =
  /* @__PURE__ */ (() => `${GLUE}([{“‘«‹〈《「『【〔〖〘〚〝（［｛｟｢︗︵︷︹︻︽︿﹁﹃﹇﹙﹛﹝$£¥€＄￡￥`)();
const HYPHENS = "-‐‒–—";

/** No character below this is written without spaces. */
const FIRST_IDEOGRAPH = 0x2e80;

/** Han, kana, bopomofo, Yi and their punctuation. Korean has spaces between its words, and breaks there. */
function isIdeograph(code: number): boolean {
  if (code < FIRST_IDEOGRAPH) return false;
  return code < 0x3130 || (code >= 0x3190 && code < 0xa4d0) || (code >= 0xf900 && code < 0xfb00) ||
    (code >= 0xfe30 && code < 0xfe70) || (code > 0xff00 && code < 0xffa0) || (code >= 0x1aff0 && code < 0x1b300) ||
    (code >= 0x20000 && code < 0x40000);
}

function isOneOf(characters: string, text: string, index: number): boolean {
  return index < text.length && characters.includes(text[index]!);
}

function isClosing(text: string, index: number): boolean {
  return text.charCodeAt(index) >= FIRST_IDEOGRAPH && isOneOf(CLOSING, text, index);
}

/** The spaces other than U+0020 at which a line may break, the one with no width among them. */
function isUnicodeSpace(code: number): boolean {
  return code === 0x1680 || (code >= 0x2000 && code <= 0x200b && code !== 0x2007) || code === 0x205f || code === 0x3000;
}

/** Whether an ideograph lets a line break between the clusters that start at `before` and at `after`. */
function breaksAtIdeograph(text: string, before: number, after: number): boolean {
  return (isIdeograph(text.codePointAt(before)!) || isIdeograph(text.codePointAt(after)!)) &&
    !isOneOf(NEVER_FIRST, text, after) && !isOneOf(NEVER_LAST, text, before);
}

/** The same for a hyphen that is not the start of a word. `--flag`, `(-x)` and `utf-8` stay whole. */
function breaksAtHyphen(text: string, before: number, after: number): boolean {
  return isOneOf(HYPHENS, text, before) && !isOneOf(HYPHENS, text, before - 1) &&
    !isOneOf(NEVER_LAST, text, before - 1) && !isOneOf(NEVER_FIRST, text, after) && !isOneOf("0123456789", text, after);
}

const SPACE = 0x20;
const DELETE = 0x7f;
const LINE_FEED = 0x0a;
const NOT_ASCII = /[^ -~]/g;

function endOfAscii(text: string, from: number): number {
  NOT_ASCII.lastIndex = from;
  return NOT_ASCII.test(text) ? NOT_ASCII.lastIndex - 1 : text.length;
}

/**
 * Chooses where the lines of a text start and end. The text holds no escape sequence and no tab. A word is what lies
 * between two places where a line may break.
 */
class LineBreaker {
  readonly #bounds: number[] = [];
  readonly #text: string;
  readonly #width: number;
  readonly #options: WrapOptions;
  readonly #clusters: Clusters;
  #lineStart = 0;
  #lineEnd = 0;
  #column = 0;
  #wordStart = 0;
  #wordWidth = 0;
  #asciiEnd = -1;

  constructor(text: string, width: number, options: WrapOptions) {
    this.#text = text;
    this.#width = width;
    this.#options = options;
    this.#clusters = new Clusters(text, options.ambiguousIsWide);
  }

  /** Gives the start and the end of each line, one after another. */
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

  /** A fast path over a run of ASCII letters. It stops before the last, which the next character may join. */
  #skipLetters(): void {
    const text = this.#text;
    const { start, end } = this.#clusters;
    let at = start;
    while (at < text.length && text.charCodeAt(at) > SPACE && text.charCodeAt(at) < DELETE) at++;
    if (at <= end + 1) return;
    this.#wordWidth += at - 1 - end;
    this.#clusters.end = at - 1;
  }

  /** A fast path over the ASCII words that fit on the line, since their length is their width. */
  #skipWords(): void {
    const text = this.#text;
    const from = this.#wordStart;
    if (this.#asciiEnd < from) this.#asciiEnd = endOfAscii(text, from);
    // Bun may hold a computed width as a float, and one such index slows every later read of a character.
    let to = Math.min(from + this.#width - this.#column, this.#asciiEnd - 2) | 0;
    while (to > from && (text.charCodeAt(to) !== SPACE || text.charCodeAt(to - 1) === SPACE)) to--;
    if (to <= from) return;
    this.#column += to - from;
    this.#clusters.end = this.#wordStart = this.#lineEnd = to;
  }
}

/** The start and the end of each row, one after another, for a text with no sequence and no tab. */
export function rowBounds(plain: string, width: number, options: WrapOptions): number[] {
  return new LineBreaker(plain, width, options).run();
}

/** FNV-1a. An id that comes from the text keeps wrapping pure, and differs between texts. */
function hashOf(text: string): string {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return (hash >>> 0).toString(36);
}

/** The start of a link with this id, unless it has one already. */
function withId(link: string, id: string): string {
  const [parameters, url] = linkParts(link)!;
  return /(^|:)id=[^:]/.test(parameters) ? link : linkTo(url, parameters ? `${parameters}:id=${id}` : `id=${id}`);
}

/**
 * Gives an id to each link that has text on two lines, because a terminal treats the parts as one link only if they
 * have the same id. `bounds` are those of the lines in the text without sequences.
 */
export function withLinkIds(text: string, bounds: readonly number[]): string {
  const hash = hashOf(text);
  const parts: string[] = [];
  let offset = 0;
  /** The index in `bounds` of the end of the line that the open link starts on. */
  let lineEnd = 1;
  let open: { link: string; part: number } | undefined;
  walk(text, (run) => {
    parts.push(run);
    offset += run.length;
    if (!open || offset <= (bounds[lineEnd + 1] ?? Infinity)) return;
    parts[open.part] = withId(open.link, `${hash}-${open.part}`);
    open = undefined;
  }, (sequence) => {
    const part = parts.push(sequence) - 1;
    const link = readLink(sequence);
    if (link === undefined) return;
    open = link === END_OF_LINK ? undefined : { link, part };
    while (offset >= (bounds[lineEnd] ?? Infinity)) lineEnd += 2;
  });
  return parts.join("");
}

/** Options for {@linkcode wrapAnsi}. */
export interface WrapOptions {
  /** Break a word that is wider than a line. True by default. */
  hard?: boolean;
  /** Drop the spaces at both ends of each line. True by default. */
  trim?: boolean;
  /** With `"keep"`, each line keeps its indentation, and the rows that it wraps onto get the same. */
  indent?: "keep";
  /** Also break after a hyphen or a dash inside a word. */
  breakAtHyphens?: boolean;
  /** Treat the other spaces of Unicode as spaces, except those that forbid a break. */
  breakAtUnicodeSpaces?: boolean;
  /** Count East Asian Ambiguous characters as two cells. */
  ambiguousIsWide?: boolean;
}

const CHECKS: Checks<WrapOptions> = {
  hard: checkBoolean,
  trim: checkBoolean,
  indent: (action, name, value) => checkChoice(action, name, value, ["keep"]),
  breakAtHyphens: checkBoolean,
  breakAtUnicodeSpaces: checkBoolean,
  ambiguousIsWide: checkBoolean,
};

/** A tab's width depends on where it stands, which wrapping changes. */
export function expandTabs(text: string, options: WrapOptions): string {
  // Measured without the sequences, since a cluster goes on across one.
  const spaces = stripAnsi(text).split("\t").map((before) =>
    " ".repeat(cellsToTabStop(visibleLength(before.slice(before.lastIndexOf("\n") + 1), options)))
  );
  let expanded = "";
  let tabs = 0;
  walk(text, (run) => expanded += run.replaceAll("\t", () => spaces[tabs++]!), (sequence) => expanded += sequence);
  return expanded;
}

/**
 * Breaks text into lines of at most `width` cells, at spaces and between Chinese or Japanese characters. Styles and
 * links close at the end of each line and reopen on the next. Tabs become spaces, and CRLF becomes LF. A character that
 * is wider than `width` gets a line to itself.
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
  return wrapLines(text.includes("\t") ? expandTabs(text, options) : text, width, options);
}

/** The bounds of each row as {@linkcode LineBreaker} gives them. The indentation of each is added to `indents`. */
function indentedBounds(text: string, width: number, options: WrapOptions, indents: string[]): number[] {
  const bounds: number[] = [];
  for (const { 1: spaces = "", 2: line = "", index } of text.matchAll(/(?<=^|\n)([ \u3000]*)([^\n]*?)(?=\r?\n|$)/g)) {
    // However deep the indentation, it leaves room for one character.
    const cells = Math.max(0, Math.min(visibleLength(spaces), width - (isAsciiText(line) ? 1 : WIDE)));
    const indent = line === "" && options.trim !== false ? "" : " ".repeat(cells);
    rowBounds(line, width - cells, options).forEach((bound, at) => {
      bounds.push(index + spaces.length + bound);
      if (at % 2 === 0) indents.push(indent);
    });
  }
  return bounds;
}

/** {@linkcode wrapAnsi} without the checks, for text with no tab. */
export function wrapLines(text: string, width: number, options: WrapOptions): string {
  let styled = new StyledText(text);
  const indents: string[] = [];
  const bounds = options.indent
    ? indentedBounds(styled.plain, width, options, indents)
    : rowBounds(styled.plain, width, options);
  if (bounds.length > 2 && styled.mayHaveLink) styled = new StyledText(withLinkIds(text, bounds));
  let wrapped = "";
  for (let index = 0; index < bounds.length; index += 2) {
    const from = bounds[index]!;
    wrapped += styled.skipTo(from) + (index > 0 ? "\n" : "") + (options.indent ? indents[index / 2] : "") +
      styled.cut(from, bounds[index + 1]!);
  }
  return wrapped + styled.skipTo(Infinity);
}
