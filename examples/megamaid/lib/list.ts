// A URL list as people and spreadsheets save it.

import { parse } from "csv-parse/sync";
import { parseAddress } from "./address.ts";
import { type Entry, parseLoosely, parseSize, parseStrictly } from "./entry.ts";

export interface Row extends Entry {
  /** Whether the line means the same in any list, so that it can be passed on as it is. */
  readonly standsAlone: boolean;
}

const SEPARATORS = ["\t", ";", ",", "|"];
const URL_HEADING = /^((file|download|source)[ _-]?)?(url|uri|link|href|add?resse?)s?$/i;
const SIZE_HEADING = /size|length|bytes|größe|taille|tamaño/i;
/** A comment, a row of empty cells, or the Ctrl-Z that ends a DOS file. A spreadsheet may have quoted the comment. */
const NO_DATA = /^"?#|^[\s,;|"\x1a]*$/;

function cellsOf(text: string, delimiter: string): string[] | undefined {
  try {
    return parse(text, { delimiter, trim: true })[0]?.map((cell) => cell.trim());
  } catch {
    return undefined;
  }
}

/** By the first separator that makes several cells of it. */
function split(text: string): { separator: string; cells: string[] } {
  const tries = SEPARATORS.flatMap((separator) => {
    const cells = cellsOf(text, separator);
    return cells ? [{ separator, cells }] : [];
  });
  const best = tries.find(({ cells }) => cells.length > 1) ?? tries[0];
  if (!best) throw new Error("its quotation marks do not pair up");
  return best;
}

function isAddress(text: string): boolean {
  return parseAddress(text) !== undefined;
}

function isHeader(cells: readonly string[]): boolean {
  const names = cells.filter(Boolean);
  if (names.some((name) => /[/\\]|\w\.\w|^\d+$/.test(name))) return false;
  return names.some((name) => URL_HEADING.test(name) || (names.length > 1 && SIZE_HEADING.test(name)));
}

function readAlone(text: string): Row {
  const [loose, strict] = [parseLoosely(text), parseStrictly(text)];
  return { ...loose, standsAlone: true, ...(loose.url !== strict.url && { literal: strict }) };
}

/** With no header to name them, there can be only a URL and a size. */
function readCells(cells: readonly string[]): Row {
  const [url = "", size = "", ...more] = cells.filter(Boolean);
  if (!cells.some(isAddress)) throw new Error("it is not an http: or https: address");
  if (!isAddress(url) || more.length > 0) {
    throw new Error('it has other columns; name them in a first row, as "url,size"');
  }
  // A spreadsheet that did not split the line keeps all of it in one cell.
  return { ...(cells.length === 1 ? readAlone(url) : { url, size: parseSize(size) }), standsAlone: false };
}

export class ListReader {
  #header: { readonly text: string; readonly separator: string; readonly cells: readonly string[] } | undefined;
  #hasData = false;

  /** Gives nothing for a line that lists no file, and throws for one that cannot be read. */
  read(line: string): Row | undefined {
    const text = line.trim().replace(/\x1a$/, "");
    if (text === this.#header?.text || /^"?sep=.?"?$/i.test(text)) return undefined;
    // A header may start with a column called "#".
    const isCounter = !this.#header && /^"?#"?[,;|\t]/.test(text) && /url|link/i.test(text);
    if (NO_DATA.test(text) && !isCounter) return undefined;
    if (!this.#hasData && !/https?:/i.test(text)) {
      const { separator, cells } = split(line);
      if (isHeader(cells) && !this.#header) return void (this.#header = { text, separator, cells });
    }
    const row = this.#readRow(line, text);
    this.#hasData = true;
    return row;
  }

  #readRow(line: string, text: string): Row {
    const header = this.#header;
    // Under `url,size`, the lines may still be mega-walk's, whose commas are not quoted.
    const isSimple = !header || header.cells.length === 1 ||
      (header.cells.length === 2 && header.separator === "," && SIZE_HEADING.test(header.cells[1]!));
    if (header && !isSimple) return readColumns(cellsOf(line, header.separator), header.cells);
    if (!/^https?:/i.test(text)) return readCells(split(text).cells);
    // No address has a space before its fragment.
    const bare = text.replace(/\s+#.*/, "");
    const row = bare.includes("\t")
      ? readCells(bare.split("\t").flatMap((cell) => cellsOf(cell, "\t") ?? cell))
      : readAlone(bare);
    if (!isAddress(row.url)) throw new Error("it is not an http: or https: address");
    return { ...row, standsAlone: true };
  }
}

function readColumns(cells: readonly string[] | undefined, headings: readonly string[]): Row {
  if (!cells) throw new Error("its quotation marks do not pair up");
  if (cells.slice(headings.length).some(Boolean)) throw new Error("it has more cells than the header; quote the URL");
  const named = headings.findIndex((heading) => URL_HEADING.test(heading));
  const found = named < 0 ? cells.filter(isAddress) : cells.slice(named, named + 1).filter(isAddress);
  if (found.length > 1) throw new Error('it has several addresses; call the right column "url"');
  if (!found[0]) throw new Error("it is not an http: or https: address");
  const size = cells[headings.findIndex((heading) => SIZE_HEADING.test(heading))];
  return { url: found[0], size: parseSize(size ?? ""), standsAlone: false };
}
