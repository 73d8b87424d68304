// A line of a URL list that needs no header to be read: `URL` or `URL,content-length`, and what spreadsheets make of
// it.

export interface Entry {
  readonly url: string;
  readonly size?: number | undefined;
  /** The other reading of a line such as `URL;2`, whose end could also belong to the name. */
  readonly literal?: Entry;
}

/** `URL` would drop a tab, as a spreadsheet leaves one, and join the size to the name. */
const STRICT_END = /[,\t]\s*(\d+)$/;
/** A whole number such as 2.0, 1 234 or 1.2E+09. A point groups digits only where semicolons separate the cells. */
const NUMBER = String.raw`\p{Nd}+(?:['\s]\d{3})*(?:\.0{1,2})?|\d(?:\.\d+)?e\+\d+|(?<=; *)\d{1,3}(?:\.\d{3})+`;
/** What programs write where they have no number. */
const NO_NUMBER = String.raw`nan|n/?a|null|none|unknown|inf(?:inity)?|-1?|#[\w/]+[!?]?`;
const IS_NO_NUMBER = new RegExp(`^(${NO_NUMBER})?$`, "i");
/** Any separator, a size in any spelling or none, and empty cells. */
const LOOSE_END = new RegExp(
  String.raw`([,;|])\s*(${NUMBER}|${NO_NUMBER}|"[^"]*"|(?<=; *)\d+,0{1,2})?\s*(?:\1\s*(?:""\s*)?)*$`,
  "iu",
);

export function formatEntry({ url, size }: Entry): string {
  const line = size === undefined ? url : `${url},${size}`;
  if (parseLoosely(line).url === url) return line;
  // The end of the URL must not read as a cell.
  return formatEntry({ url: url.replace(/[,;|](?=[^,;|]*$)/, encodeURIComponent), size });
}

/** The number in a cell. It is `undefined` if the cell is empty, or if its digits can be read in two ways. */
export function parseSize(cell: string): number | undefined {
  const text = cell.normalize("NFKC").replace(/[\s"']/g, "").replace(/[.,]0{1,2}$/, "");
  if (IS_NO_NUMBER.test(text)) return undefined;
  if (/^\d{1,3}([.,]\d{3}){2,}$|^\d{1,3},\d{3}$/.test(text)) return Number(text.replace(/\D/g, ""));
  if (/^\d{1,15}$/.test(text)) return Number(text);
  // A spreadsheet has rounded these, or added a unit. A size only starts a bar off, so we can do without.
  if (/^\p{Nd}[\p{Nd}.,]*(e\+?\d+)?([kmgt]i?b?|b|bytes)?$/iu.test(text)) return undefined;
  throw new Error(`"${cell}" is not a size`);
}

/** The part of a URL before what looks like more cells: a number, or words. It could all be a name too. */
export function beforeCells(url: string): string {
  return url.replace(/[,;|](\d[\d.]*([kmgt]?i?b?)([,;|]|$)|[^,;|]*\s).*/i, "");
}

/** The line as mega-walk writes it. A URL may have commas and semicolons of its own. */
export function parseStrictly(line: string): Entry {
  const match = STRICT_END.exec(line);
  return match ? { url: line.slice(0, match.index).trimEnd(), size: Number(match[1]) } : { url: line };
}

export function parseLoosely(line: string): Entry {
  const match = LOOSE_END.exec(line);
  return match ? { url: line.slice(0, match.index).trimEnd(), size: parseSize(match[2] ?? "") } : { url: line };
}
