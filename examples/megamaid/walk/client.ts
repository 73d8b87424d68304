// Requests that follow only the redirects that they may. Retries, sizes and credentials are `probe`'s.

import { DownloadError, probe, type ProbeOptions, type ProbeResult } from "@konsoru/core/download";
import { shown } from "../lib/address.ts";

/** A redirect that was not to be followed. */
export class RefusedRedirect extends Error {}

export interface RequestOptions extends Pick<ProbeOptions, "retries" | "read"> {
  mayFollow(url: URL): boolean;
}

export interface Answer {
  /** Where the redirects have led, even if the request then failed. */
  readonly url: URL;
  readonly found?: ProbeResult;
  readonly failure?: Error;
  /** The HTTP status of a failure. */
  readonly status?: number | undefined;
}

export async function ask(start: URL, { mayFollow, ...options }: RequestOptions): Promise<Answer> {
  let url = start;
  let refused: URL | undefined;
  function follow(next: URL): boolean {
    refused = mayFollow(next) ? undefined : next;
    if (!refused) url = withCredentials(next, start);
    return !refused;
  }
  try {
    const found = await probe(start, { ...options, follow });
    return { url: withCredentials(new URL(found.url), start), found };
  } catch (error) {
    if (!(error instanceof DownloadError)) throw error;
    if (refused) return { url, failure: new RefusedRedirect(`it redirects to ${shown(refused)}, outside the base`) };
    return { url, failure: new Error(error.message.replace(/^Cannot probe \S+: /, "")), status: error.status };
  }
}

/** `url` with the credentials of `owner` if they share an origin, and else with none. */
export function withCredentials(url: URL, owner: URL): URL {
  const { username, password } = url.origin === owner.origin ? owner : { username: "", password: "" };
  return Object.assign(new URL(url), { username, password });
}
