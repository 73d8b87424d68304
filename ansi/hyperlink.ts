// OSC 8 hyperlinks.

import { OSC, ST } from "./controls.ts";

const LINK = /^(?:\x1b\]|\x9d)8;([^;]*);([^]*?)(?:\x07|\x9c|\x1b\\)$/;

/** The protocol allows only printable ASCII, so all else is percent-encoded. */
function encode(text: string): string {
  return text.replace(/[^!-~]+/g, (run) => {
    const bytes = Array.from(new TextEncoder().encode(run));
    return bytes.map((byte) => `%${byte.toString(16).toUpperCase().padStart(2, "0")}`).join("");
  });
}

/** Starts a link; an empty address ends one. */
export function linkTo(url: string, parameters = ""): string {
  return `${OSC}8;${encode(parameters)};${encode(url)}${ST}`;
}

/** A link sequence in its safe form, or `undefined` for any other sequence. */
export function readLink(sequence: string): string | undefined {
  const match = LINK.exec(sequence);
  if (!match) return undefined;
  const [, parameters = "", url = ""] = match;
  return linkTo(url, url && parameters);
}

/** The start of a link with this id, unless it has one already. */
export function withId(link: string, id: string): string {
  const [, parameters = "", url = ""] = LINK.exec(link) ?? [];
  return /(^|:)id=[^:]/.test(parameters) ? link : linkTo(url, parameters ? `${parameters}:id=${id}` : `id=${id}`);
}

export const END_OF_LINK = `${OSC}8;;${ST}`;
