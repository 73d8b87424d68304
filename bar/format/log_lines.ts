import { sanitize } from "../../ansi/sanitize.ts";

/** The lines of a text that is logged, each made safe. A line break at its end starts no new line. */
export function logLines(text: string): string[] {
  return text.replace(/\r?\n$/, "").split(/\r\n|[\n\r]/).map(sanitizeKeepingTabs);
}

/** For a line that goes above the bars, where a tab does no harm. */
export function sanitizeKeepingTabs(line: string): string {
  return line.includes("\t") ? line.split("\t").map(sanitize).join("\t") : sanitize(line);
}
