// Dates in headers.

/** The three forms of RFC 9110, 5.6.7, and the numeric zones that some servers send. */
const HTTP_DATE = /^[a-z]{3,9},? .*\d\d:\d\d:\d\d (\d{4}|GMT|UTC|[+-]\d{4})$/i;

/** Milliseconds since 1970. */
export function parseDate(text: string | null | undefined): number | undefined {
  const ending = HTTP_DATE.exec(text ?? "")?.[1];
  if (!ending) return undefined;
  // The asctime form ends with its year and names no zone, which `Date` would take for local time.
  const time = Date.parse(/^\d/.test(ending) ? `${text} GMT` : text!);
  return Number.isNaN(time) ? undefined : time;
}

/** The time by the server's clock, which may differ from ours. */
export function serverTime(headers: Headers): number {
  return parseDate(headers.get("date")) ?? Date.now();
}

/** Milliseconds that the server asks us to wait. */
export function retryAfter(headers: Headers): number | undefined {
  const value = headers.get("retry-after")?.trim() ?? "";
  if (/^\d+(\.\d+)?$/.test(value)) return Number(value) * 1000;
  const until = parseDate(value);
  return until === undefined ? undefined : Math.max(0, until - serverTime(headers));
}
