// What a response's headers say about its body.

/** What Konsoru reads of a `Response`. */
export type ResponseInfo = Pick<Response, "headers" | "status" | "url">;

const PARAMETER = /;\s*([^\s=;]+)\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^;]*))/g;

function sizeOf(digits: string | undefined): number | undefined {
  return digits !== undefined && Number.isSafeInteger(Number(digits)) ? Number(digits) : undefined;
}

/** Where a body lies in the whole file. Only a range has an `end`, which may be short of the end of the file. */
export function extentOf(status: number, headers: Headers): { start: number; end?: number; total: number | undefined } {
  // If the body is compressed on the way, no length in the headers is that of the bytes we get.
  if (!/^(identity)?$/i.test(headers.get("content-encoding")?.trim() ?? "")) return { start: 0, total: undefined };
  const range = status === 206 &&
    /^bytes[ =]+(\d+)-(\d{1,15})\/(?:(\d+)|\*)$/i.exec(headers.get("content-range") ?? "");
  if (range) return { start: sizeOf(range[1]) ?? 0, end: Number(range[2]) + 1, total: sizeOf(range[3]) };
  // A header that is sent twice arrives joined by a comma.
  const length = /^(\d+)(?:, *\1)*$/.exec(headers.get("content-length") ?? "")?.[1];
  return { start: 0, total: headers.has("transfer-encoding") ? undefined : sizeOf(length) };
}

/** Headers hold a byte in each character. Most servers mean UTF-8 by them, and the rest Latin-1. */
function decodeBytes(text: string): string {
  if (/[^\0-\xff]/.test(text)) return text;
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(Uint8Array.from(text, (byte) => byte.charCodeAt(0)));
  } catch {
    return text;
  }
}

/** Turns each percent escape into the character that holds its byte. */
export function unescapeBytes(text: string): string {
  return text.replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}

export function decodePercent(text: string): string {
  return decodeBytes(unescapeBytes(text));
}

/** The name in `Content-Disposition`, or `""`. By RFC 6266, `filename*` goes before `filename`. */
export function offeredName(headers: Headers): string {
  const disposition = headers.get("content-disposition") ?? "";
  const parameters = new Map<string, string>();
  for (const [, name = "", quoted, bare = ""] of `;${disposition}`.matchAll(PARAMETER)) {
    parameters.set(name.toLowerCase(), quoted?.replace(/\\(["\\])/g, "$1") ?? bare.trim());
  }
  const extended = /^[^']*'[^']*'(.+)$/.exec(parameters.get("filename*") ?? "")?.[1];
  const name = extended ? decodePercent(extended) : decodeBytes(parameters.get("filename") ?? "");
  return name.slice(Math.max(name.lastIndexOf("/"), name.lastIndexOf("\\")) + 1);
}
