// A server's final answer to a request, and what it says about the file.

import { extentOf } from "../internal/headers.ts";
import type { Reply } from "../runtime/transport.ts";
import type { Body } from "./body.ts";
import { retryAfter } from "./dates.ts";
import { Fault } from "./error.ts";

export interface Answer extends Body, Pick<Reply, "status" | "statusText" | "headers" | "checksChunks"> {
  /** Where the redirects have led. */
  readonly url: string;
  /** See `routeOf`. */
  readonly route: string;
  /** Whether the route leaves out a signature. */
  readonly isSigned: boolean;
}

export function refusal({ status, statusText, headers }: Pick<Reply, "status" | "statusText" | "headers">): Fault {
  const isPassing = status === 408 || status === 429 || (status >= 500 && status !== 501 && status !== 505);
  const words = /^[A-Za-z' -]{1,40}$/.test(statusText) ? ` ${statusText}` : "";
  return new Fault(`the server answered ${status}${words}`, { status, isPassing, wait: retryAfter(headers) });
}

export function hasWholeBody({ status }: { readonly status: number }): boolean {
  return status === 200 || status === 203;
}

/** Where the body starts in the file, and the size of the whole file, if the answer tells both. */
export function placeOf(answer: Answer): { start: number; size: number } | undefined {
  const { status, url, isAsSent } = answer;
  const isRange = status === 206 && /^bytes[ =]+\d+-\d+\/\d+$/i.test(answer.headers.get("content-range") ?? "");
  if (!isAsSent || !(isRange || hasWholeBody(answer))) return undefined;
  const headers = new Headers(answer.headers);
  headers.delete("content-encoding");
  const { start, total } = extentOf({ status, url, headers });
  return total === undefined ? undefined : { start, size: total };
}

export function sizeOf(answer: Answer): number | undefined {
  const isEmpty = answer.status === 416 && answer.headers.get("content-range") === "bytes */0";
  return isEmpty ? 0 : placeOf(answer)?.size;
}

/** A body with no length that ends with its connection looks whole when it is cut. A compressed one has its own end. */
export function mayEndUnnoticed({ headers, checksChunks, isAsSent }: Answer): boolean {
  if (!isAsSent && checksChunks) return false;
  if (headers.has("transfer-encoding")) return !checksChunks && /close/i.test(headers.get("connection") ?? "");
  return !headers.has("content-length");
}
