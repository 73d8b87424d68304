// A terminal treats the parts of a link as one, and underlines them together, only if they have the same `id`.

import { END_OF_LINK, readLink, withId } from "../ansi/hyperlink.ts";
import { walk } from "../ansi/scanner.ts";

/** FNV-1a. An id that comes from the text keeps wrapping pure, and differs between texts. */
function hashOf(text: string): string {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return (hash >>> 0).toString(36);
}

/**
 * Gives an id to each link that has text on two lines. `bounds` are those of the lines in the text without sequences.
 */
export function withLinkIds(text: string, bounds: readonly number[]): string {
  const hash = hashOf(text);
  const parts: string[] = [];
  let offset = 0;
  /** The index in `bounds` of the end of the line that the open link starts on. */
  let lineEnd = 1;
  let open: { link: string; part: number } | undefined;
  walk(text, (run) => {
    parts.push(run);
    offset += run.length;
    if (!open || offset <= (bounds[lineEnd + 1] ?? Infinity)) return;
    parts[open.part] = withId(open.link, `${hash}-${open.part}`);
    open = undefined;
  }, (sequence) => {
    const part = parts.push(sequence) - 1;
    const link = readLink(sequence);
    if (link === undefined) return;
    open = link === END_OF_LINK ? undefined : { link, part };
    while (offset >= (bounds[lineEnd] ?? Infinity)) lineEnd += 2;
  });
  return parts.join("");
}
