// Requests that are tried again, give up on silence, and follow only the redirects that they may.

import { Buffer } from "node:buffer";
import { clearTimeout, setTimeout } from "node:timers";
import { setTimeout as sleep } from "node:timers/promises";
import { decode, parseAddress, shown } from "../lib/address.ts";

/** Milliseconds. */
const SILENCE = 15_000;
const FIRST_WAIT = 200;
const LONGEST_WAIT = 60_000;
const MOST_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];
const PASSING = [408, 429, 500, 502, 503, 504];

export interface Question {
  readonly method: "GET" | "HEAD";
  readonly headers?: Readonly<Record<string, string>>;
  readonly retries: number;
  /** Whether to read the body of a response. */
  wantsBody?(response: Response): boolean;
  mayFollow(url: URL): boolean;
}

export interface Answer {
  /** Where the redirects have led. */
  readonly url: URL;
  readonly response: Response;
  readonly body?: Uint8Array;
  /** Where the response redirects to. */
  readonly next?: URL;
}

/** Node's fetch refuses an address with credentials. */
function credentialsOf({ username, password }: URL): Record<string, string> {
  if (!username && !password) return {};
  return { authorization: `Basic ${Buffer.from(decode(`${username}:${password}`)).toString("base64")}` };
}

async function send(url: URL, { method, headers, wantsBody }: Question): Promise<Answer> {
  const controller = new AbortController();
  const timer = setTimeout(
    () => controller.abort(new Error(`the server sent nothing for ${SILENCE / 1000}s`)),
    SILENCE,
  );
  try {
    const response = await fetch(shown(url) + url.search, {
      method,
      headers: { ...headers, ...credentialsOf(url) },
      redirect: "manual",
      signal: controller.signal,
    });
    if (!wantsBody?.(response)) {
      await response.body?.cancel().catch(() => {});
      const location = REDIRECTS.includes(response.status) && response.headers.get("location");
      return { url, response, next: location ? parseAddress(location, url) : undefined };
    }
    const chunks: Uint8Array[] = [];
    for await (const chunk of response.body ?? []) {
      chunks.push(chunk);
      timer.refresh();
    }
    return { url, response, body: Buffer.concat(chunks) };
  } finally {
    clearTimeout(timer);
  }
}

function retryAfter({ headers }: Response): number {
  const value = headers.get("retry-after") ?? "";
  return (/^\d+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now()) || 0;
}

async function persist(url: URL, question: Question): Promise<Answer> {
  for (let failures = 0; failures < question.retries; failures++) {
    const answer = await send(url, question).catch(() => undefined);
    const wait = answer ? retryAfter(answer.response) : 0;
    if (answer && (!PASSING.includes(answer.response.status) || wait > LONGEST_WAIT)) return answer;
    await sleep(Math.max(wait, FIRST_WAIT * 2 ** failures));
  }
  return await send(url, question);
}

/** The last answer of a chain of redirects. It has a `next` if the chain goes where it may not be followed. */
export async function ask(start: URL, question: Question): Promise<Answer> {
  for (let url = start, redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const answer = await persist(url, question);
    if (!answer.next || !question.mayFollow(answer.next)) return answer;
    url = withCredentials(answer.next, start);
  }
  throw new Error("too many redirects");
}

/** `url` with the credentials of `owner` if they share an origin, and else with none. */
export function withCredentials(url: URL, owner: URL): URL {
  const { username, password } = url.origin === owner.origin ? owner : { username: "", password: "" };
  return Object.assign(new URL(url), { username, password });
}
