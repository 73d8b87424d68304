// A line of a URL list: `URL` or `URL,content-length`.

export interface Entry {
  readonly url: string;
  readonly size?: number;
}

export function formatEntry({ url, size }: Entry): string {
  return size === undefined ? url : `${url},${size}`;
}

export function parseEntry(line: string): Entry {
  const [, url, size] = /^(.*),\s*(\d+)$/s.exec(line.trim()) ?? [];
  return url === undefined ? { url: line.trim() } : { url: url.trimEnd(), size: Number(size) };
}
