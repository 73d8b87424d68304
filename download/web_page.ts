// A server whose session has expired redirects to a page, such as a sign-in form, and answers that with a 200.

import type { Answer } from "./answer.ts";
import { Fault } from "./error.ts";
import type { Store } from "./store.ts";

/** Bytes at the start of a file that show whether it is HTML. */
const START = 1024;

/**
 * Throws if a redirect from `address` has led to a web page that would replace bytes of another kind. Gives what it has
 * read of the body.
 */
export async function refuseWebPage(answer: Answer, address: string, store: Store): Promise<Uint8Array | undefined> {
  const isHtml = /^text\/html\b/i.test(answer.headers.get("content-type") ?? "");
  if (!isHtml || answer.url === address || store.size === 0) return undefined;
  const decoder = new TextDecoder();
  if (decoder.decode(await store.start(START)).trimStart().startsWith("<")) return undefined;
  const first = await answer.read();
  // Some servers call every file HTML.
  if (!/<(!doctype html|html|head|body)\b/i.test(decoder.decode(first?.subarray(0, START)))) return first;
  throw new Fault("the server redirects to a web page, perhaps to sign in; what is on disk is kept");
}
