// A CI system takes some lines of a log as commands: `::name::` at the start of a line on GitHub Actions, and `##[`,
// `##vso[` or `##teamcity[` anywhere in one.

import { stripAnsi } from "../../ansi/sanitize.ts";

// A runner may compare text by the rules of a language, which pass over the characters that have no width.
const COMMAND = /^[\s\p{DI}]*(?=:\p{DI}*:.*:\p{DI}*:)|#\p{DI}*#[a-z\p{DI}]*(?=\[)/gimu;

/** The text, with a backslash in each would-be command. A text that has one loses its colours, which could hide it. */
export function withoutCommands(text: string): string {
  if (!/#|:.*:/.test(text)) return text;
  const plain = stripAnsi(text);
  const safe = plain.replace(COMMAND, "$&\\");
  return safe === plain ? text : safe;
}
