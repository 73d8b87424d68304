// Web addresses, and which of their parts may be shown.

export function parseHttpUrl(text: string, base?: string): URL | undefined {
  const url = URL.canParse(text, base) ? new URL(text, base) : undefined;
  return url?.protocol === "http:" || url?.protocol === "https:" ? url : undefined;
}

/** Without credentials, query or fragment. */
export function publicPartOf({ origin, pathname }: URL): string {
  return origin + pathname;
}

/** Java's servers put the key of a session into the path. */
export function withoutSession(path: string): string {
  return path.replace(/;jsessionid=[^/]*/gi, "");
}

/** An address, valid or not, as a message may show it. */
export function withoutSecrets(address: string): string {
  const url = parseHttpUrl(address);
  if (url) return withoutSession(publicPartOf(url));
  // A password may hold any character, and a query may hold an "@". Only what can be in neither is kept.
  const scheme = /^[a-z][\w+.-]*:\/\//i.exec(address)?.[0] ?? "";
  const start = Math.max(scheme.length, address.lastIndexOf("@") + 1);
  return scheme + withoutSession(address.replace(/[?#].*/s, "").slice(start));
}
