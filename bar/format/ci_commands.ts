// A CI system takes some lines of a log as commands: `::name::` at the start of a line on GitHub Actions, and `##[`,
// `##vso[` or `##teamcity[` anywhere in one.

import { stripAnsi } from "../../ansi/sanitize.ts";

const COMMAND = /^\s*(?=::.*::)|##[a-z]*(?=\[)/gi;
/** A runner may compare text by the rules of a language, which pass over the characters that have no width. */
const INVISIBLE = /[\xad\u180e\u200b-\u200f\u2060-\u206f\ufeff]|\u034f|[\ufe00-\ufe0f]/g;

/** The text, with a backslash in each would-be command. A line that has one loses its colours, which could hide it. */
export function withoutCommands(text: string): string {
  return text.split("\n").map((line) => {
    const plain = stripAnsi(line).replace(INVISIBLE, "");
    const safe = plain.replace(COMMAND, "$&\\");
    return safe === plain ? line : safe;
  }).join("\n");
}
