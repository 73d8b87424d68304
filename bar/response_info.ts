// What a response says about the bar for its body.

import { reject } from "../internal/check.ts";
import { extentOf, isEncoded, type ResponseInfo } from "../internal/headers.ts";
import type { BarOptions } from "./bar.ts";
import { labelOfResponse } from "./label.ts";
import type { Loose } from "./options.ts";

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

export function checkResponse(action: string, name: string, value: unknown): void {
  const { headers, status, statusCode } = Object(value);
  const isResponse = typeof headers?.get === "function" ||
    (headers instanceof Object && (status ?? statusCode) !== undefined) ||
    Object(value).rawHeaders !== undefined;
  if (!isResponse) reject(action, name, "a Response or an IncomingMessage", value);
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
  const response = infoOf(given);
  const { headers, status } = response;
  const { start, total } = extentOf(response);
  // A body is whole at the end of its range, which may be short of the end of the file.
  const last = status === 206 && !isEncoded(response) &&
    /^bytes[ =]+\d+-(\d{1,15})\//i.exec(headers.get("content-range") ?? "");
  return {
    label: labelOfResponse(response) || undefined,
    message: status >= 400 ? `HTTP ${status}` : undefined,
    total: last ? Number(last[1]) + 1 : total,
    current: start || undefined,
  };
}
