// A line of a URL list that needs no header to be read: `URL` or `URL,content-length`, and what spreadsheets make of it.

export interface Entry {
  readonly url: string;
  readonly size?: number | undefined;
  /** The other reading of a line such as `URL;2`, whose end could also belong to the name. */
  readonly literal?: Entry;
}

/** `URL` would drop a tab, as a spreadsheet leaves one, and join the size to the name. */
const STRICT_END = /[,\t]\s*(\d+)$/;
/** Such as 2.0, 1.2E+09 and 1 234. */
const NUMBER = String.raw`\d+(?:[.'\u00a0\u202f ]\d{3})*(?:\.\d+)?(?:e\+?\d+)?`;
/** Any separator, a size in any spelling or none, and empty cells. */
const LOOSE_END = new RegExp(String.raw`([,;|]) *(${NUMBER}|"[^"]*"|(?<=; *)\d+,0{1,2})? *(?:\1 *(?:"")?)*$`, "i");

export function formatEntry({ url, size }: Entry): string {
  const line = size === undefined ? url : `${url},${size}`;
  if (parseLoosely(line).url === url) return line;
  // The end of the URL must not read as a cell.
  return formatEntry({ url: url.replace(/[,;|](?=[^,;|]*$)/, encodeURIComponent), size });
}

/** The number in a cell. It is `undefined` if the cell is empty, or if its digits can be read in two ways. */
export function parseSize(cell: string): number | undefined {
  const text = cell.replace(/[\s"']/g, "").replace(/[.,]0{1,2}$/, "");
  if (/^\d{1,3}([.,]\d{3}){2,}$|^\d{1,3},\d{3}$/.test(text)) return Number(text.replace(/\D/g, ""));
  if (/^\d{1,15}$/.test(text)) return Number(text);
  // A spreadsheet has rounded these, or added a unit. A size only starts a bar off, so we can do without.
  if (/^(\d[\d.,]*(e\+?\d+)?([kmgt]i?b?|b|bytes)?)?$/i.test(text)) return undefined;
  throw new Error(`"${cell}" is not a size`);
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
