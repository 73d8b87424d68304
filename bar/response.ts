// What a response says about the bar for its body. The label comes from the server, so it is made plain text.

import { plainText } from "../ansi/sanitize.ts";
import { withoutSession } from "../internal/address.ts";
import { decodePercent, extentOf, offeredName, type ResponseInfo } from "../internal/headers.ts";
import type { BarOptions } from "./bar.ts";
import type { Loose } from "./model/types.ts";

/** The last segment of an address, or its host; never its query or credentials. */
export function labelOfAddress(url: string): string {
  if (!URL.canParse(url)) return "";
  const { pathname, host } = new URL(url);
  // The "path" of a data: or blob: address is no name.
  const segment = pathname.startsWith("/") && withoutSession(pathname).split("/").findLast(Boolean);
  return plainText(segment ? decodePercent(segment) : host).trim();
}

/** What Konsoru reads of a Node `IncomingMessage`, or of a response of axios. */
export interface NodeResponse {
  /** By their names in lower case. */
  readonly headers: object;
  /** An `IncomingMessage`'s status. */
  readonly statusCode?: number | undefined;
}

interface NodeDetails extends NodeResponse {
  readonly status?: number;
  readonly url?: string;
  readonly req?: { path?: string; host?: string };
  readonly request?: { path?: string; host?: string };
}

export function isResponse(value: unknown): boolean {
  const { headers, status, statusCode, rawHeaders } = Object(value);
  return typeof headers?.get === "function" || (headers instanceof Object && (status ?? statusCode) !== undefined) ||
    rawHeaders !== undefined;
}

function infoOf(response: ResponseInfo | NodeResponse): ResponseInfo {
  const { headers, status, statusCode, url, req, request = req } = response as NodeDetails;
  if (typeof (headers as Headers).get === "function" && !request) return response as ResponseInfo;
  const copy = new Headers();
  // The bytes of an IncomingMessage are not decoded, so its lengths hold whatever its encoding is.
  for (const name of ["content-length", "content-range", "content-disposition", "transfer-encoding"]) {
    const value: unknown = Reflect.get(headers, name);
    if (typeof value === "string" && !/[^\t -\xff]/.test(value)) copy.set(name, value);
  }
  const path = request?.path ?? url ?? "";
  const address = path.startsWith("/") ? `http://${request?.host ?? "localhost"}${path}` : path;
  return { headers: copy, status: statusCode ?? status ?? 200, url: address };
}

export function optionsFrom(given: ResponseInfo | NodeResponse): Loose<BarOptions> {
  const { headers, status, url } = infoOf(given);
  const { start, end, total } = extentOf(status, headers);
  return {
    label: plainText(offeredName(headers)).trim() || labelOfAddress(url) || undefined,
    message: status >= 400 ? `HTTP ${status}` : undefined,
    total: end ?? total,
    current: start || undefined,
  };
}
