// What the table holds for a code point, in one byte: its width, its part in grapheme clusters, and whether it is an
// emoji.

// Bits 0 and 1: the width.
export const ZERO = 0;
export const NARROW = 1;
export const WIDE = 2;
/** Narrow or wide as the terminal is set; also the mask for the width. */
export const AMBIGUOUS = 3;

// Bits 2 to 5: the classes of UAX #29. Those from `EXTEND` up join whatever is before them.
export const OTHER = 0;
export const SYLLABLE = 4;
export const PICTOGRAPH = 8;
export const CONSONANT = 12;
export const CONTROL = 16;
export const PREPEND = 20;
export const REGIONAL = 24;
export const LEADING_JAMO = 28;
export const VOWEL_JAMO = 32;
export const TRAILING_JAMO = 36;
export const EXTEND = 40;
export const LINKER = 44;
/** Extends a cluster, but ends an Indic conjunct. */
export const NON_JOINER = 48;
export const JOINER = 52;
export const SPACING_MARK = 56;
export const MASK = 60;

/** Bit 6: U+FE0F or a skin tone turns it into a wide picture. */
export const EMOJI = 64;
