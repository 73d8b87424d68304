// Web addresses, and the names in their paths.

const CONTROL = /[\0-\x1f\x7f-\x9f]/g;
/** The escapes of one character of UTF-8. */
const ESCAPED = /%[0-7][\da-f]|%[cd][\da-f]%[89ab][\da-f]|%e[\da-f](%[89ab][\da-f]){2}|%f[0-7](%[89ab][\da-f]){3}/gi;

export function parseAddress(text: string, base?: URL): URL | undefined {
  const url = URL.canParse(text, base?.href) ? new URL(text, base) : undefined;
  return url?.protocol === "http:" || url?.protocol === "https:" ? url : undefined;
}

function withoutSession(text: string): string {
  return text.replace(/;jsessionid=[^/]*/gi, "");
}

/** Without credentials, query or session, which may be secret. */
export function shown(url: URL): string {
  return withoutSession(url.origin + url.pathname);
}

/** The same for a line that could not be parsed. A password may hold a "?" there, and a query an "@". */
export function withoutSecrets(text: string): string {
  const scheme = /^[a-z][\w+.-]*:\/\//i.exec(text)?.[0] ?? "";
  const start = Math.max(scheme.length, text.lastIndexOf("@") + 1);
  return scheme + withoutSession(text.replace(/[?#].*/s, "").slice(start));
}

export function escapeControls(text: string): string {
  return text.replace(CONTROL, encodeURIComponent);
}

/** A `%` that starts no character stays as it is. */
export function decode(text: string): string {
  return text.replace(ESCAPED, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}

/** The decoded path, the same for every spelling of it. */
export function pathOf(url: URL): string {
  return decode(url.pathname).replace(/\/{2,}/g, "/");
}

/** Like {@linkcode pathOf}, but it tells a name with the byte FF from one with the text `%FF`. */
export function bytesOf(url: URL): string {
  const bytes = url.pathname.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(parseInt(hex, 16)));
  return bytes.replace(/\/+/g, "/");
}

/** `URL` resolves dot segments, but not those behind an escaped slash or backslash. */
export function hidesDots(url: URL): boolean {
  return /[/\\]\.\.?([/\\]|$)/.test(pathOf(url));
}
