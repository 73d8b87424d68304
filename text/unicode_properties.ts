// What the table holds for a code point, in one byte: its width, its part in grapheme clusters, and whether it is an
// emoji.

// Bits 0 and 1: the width.
export const ZERO = 0;
export const NARROW = 1;
export const WIDE = 2;
/** Narrow or wide as the terminal is set; also the mask for the width. */
export const AMBIGUOUS = 3;

/** Bits 2 to 5: the classes of UAX #29. Those from `EXTEND` up join whatever is before them. */
export const Break = {
  OTHER: 0,
  SYLLABLE: 4,
  PICTOGRAPH: 8,
  CONSONANT: 12,
  CONTROL: 16,
  PREPEND: 20,
  REGIONAL: 24,
  LEADING_JAMO: 28,
  VOWEL_JAMO: 32,
  TRAILING_JAMO: 36,
  EXTEND: 40,
  LINKER: 44,
  /** Extends a cluster, but ends an Indic conjunct. */
  NON_JOINER: 48,
  JOINER: 52,
  SPACING_MARK: 56,
  MASK: 60,
} as const;

/** Bit 6: U+FE0F or a skin tone turns it into a wide picture. */
export const EMOJI = 64;
