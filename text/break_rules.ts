// Where a line may break other than at an ASCII space: the part of UAX #14 that a terminal's text needs.

/** Closing punctuation of East Asian text, which stays with the text before it whatever lies between. */
const CLOSING = "、。〉》」』】〕〗〙〛〞〟！），．：；？］｝｠｡｣､︐︑︒︓︔︕︖︘︶︸︺︼︾﹀﹂﹄﹈﹐﹒﹔﹕﹖﹗﹚﹜﹞";
/** Small kana, and marks that repeat or lengthen the character before. */
const CONTINUING = "ぁぃぅぇぉっゃゅょゎゕゖァィゥェォッャュョヮヵヶｧｨｩｪｫｬｭｮｯーｰ々〻ゝゞヽヾ゛゜・･〜～゠％\u3000";
/** A quote that can open or close, and the characters that are there to forbid a break. */
const GLUE = "\"'\u00a0\u2007\u2011\u202f\u2060\ufeff";
const NEVER_FIRST = `${CLOSING}${CONTINUING}${GLUE})]},.:;!?%/-‐–—”’»›…‥‼⁇⁈⁉°′″℃‰`;
const NEVER_LAST = `${GLUE}([{“‘«‹〈《「『【〔〖〘〚〝（［｛｟｢︗︵︷︹︻︽︿﹁﹃﹇﹙﹛﹝$£¥€＄￡￥`;
const HYPHENS = "-‐‒–—";

/** No character below this is written without spaces. */
export const FIRST_IDEOGRAPH = 0x2e80;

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

export function isClosing(text: string, index: number): boolean {
  return text.charCodeAt(index) >= FIRST_IDEOGRAPH && isOneOf(CLOSING, text, index);
}

/** The spaces other than U+0020 at which a line may break, the one with no width among them. */
export function isUnicodeSpace(code: number): boolean {
  return code === 0x1680 || (code >= 0x2000 && code <= 0x200b && code !== 0x2007) || code === 0x205f || code === 0x3000;
}

/** Whether an ideograph lets a line break between the clusters that start at `before` and at `after`. */
export function breaksAtIdeograph(text: string, before: number, after: number): boolean {
  return (isIdeograph(text.codePointAt(before)!) || isIdeograph(text.codePointAt(after)!)) &&
    !isOneOf(NEVER_FIRST, text, after) && !isOneOf(NEVER_LAST, text, before);
}

/** The same for a hyphen that is not the start of a word. `--flag`, `(-x)` and `utf-8` stay whole. */
export function breaksAtHyphen(text: string, before: number, after: number): boolean {
  return isOneOf(HYPHENS, text, before) && !isOneOf(HYPHENS, text, before - 1) &&
    !isOneOf(NEVER_LAST, text, before - 1) && !isOneOf(NEVER_FIRST, text, after) && !isOneOf("0123456789", text, after);
}
