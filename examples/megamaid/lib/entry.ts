// A line of a URL list: `URL` or `URL,content-length`.

export interface Entry {
  readonly url: string;
  readonly size?: number;
}

export function formatEntry({ url, size }: Entry): string {
  // The end of a bare URL must not read as a size.
  return size === undefined ? url.replace(/,(?=\d+$)/, "%2C") : `${url},${size}`;
}

export function parseEntry(line: string): Entry {
  const text = line.trim();
  // `URL` would drop a tab, as a spreadsheet leaves one, and join the size to the name.
  const match = /[,\t]\s*(\d+)$/.exec(text);
  return match ? { url: text.slice(0, match.index).trimEnd(), size: Number(match[1]) } : { url: text };
}
