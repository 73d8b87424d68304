// Addresses: their credentials, their redirects, and which file they name.

import { describe } from "../internal/check.ts";
import { unescapeBytes } from "../internal/headers.ts";
import { createHash } from "../runtime/hash.ts";
import { Fault, withoutSecrets } from "./error.ts";

/** A request on its way through redirects. The address has no credentials and no fragment. */
export interface Hop {
  readonly url: URL;
  readonly headers: Headers;
}

const FOR_ONE_ORIGIN = ["authorization", "proxy-authorization", "cookie", "host"];

/** Query parameters that grant access to a file but do not choose it: those of S3, Google, Azure, CDNs and nginx. */
const SIGNING = new RegExp(
  "^(x-(amz|goog|oss)-.*|key-pair-id|.*access_?(key)?id|policy|jwt|hmac|hdnts|auth_key|md5|exp|s[eprtv]|spr|sk[a-z]{1,3}|" +
    "(.*[_-])?(sig|sign|signature|token|expires?|expiry)_*)$",
  "i",
);

export function isHttp({ protocol }: URL): boolean {
  return protocol === "http:" || protocol === "https:";
}

/** Without query or credentials: fit for messages and for the record. */
export function publicPartOf({ origin, pathname }: URL): string {
  return origin + pathname;
}

/** Credentials move from the address to a header (RFC 7617), unless there is such a header already. */
export function hopTo(url: URL, given: Headers): Hop {
  const headers = new Headers(given);
  if ((url.username || url.password) && !headers.has("authorization")) {
    headers.set("authorization", `Basic ${btoa(unescapeBytes(`${url.username}:${url.password}`))}`);
  }
  return { url: new URL(publicPartOf(url) + url.search), headers };
}

export function redirect(from: Hop, location: string): Hop {
  // A header holds a byte in each character. As in curl, those bytes are sent back unchanged.
  const text = /[^\0-\xff]/.test(location)
    ? location
    : location.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
  const url = URL.canParse(text, from.url.href) ? new URL(text, from.url) : undefined;
  if (!url || !isHttp(url)) {
    throw new Fault(`the server redirects to ${describe(withoutSecrets(text))}, which is no http: or https: address`);
  }
  const headers = new Headers(from.headers);
  if (url.origin !== from.url.origin) FOR_ONE_ORIGIN.forEach((name) => headers.delete(name));
  if (url.username || url.password) headers.delete("authorization");
  return hopTo(url, headers);
}

function parametersOf({ search }: URL): string[] {
  return search.slice(1).split("&").filter(Boolean);
}

function isSigning(parameter: string): boolean {
  return SIGNING.test(parameter.replace(/=.*/s, ""));
}

export function isSigned(url: URL): boolean {
  return parametersOf(url).some(isSigning);
}

/**
 * Stands for an address and the one that it leads to, without their signatures. A hash, since a query may be secret.
 */
export function routeOf(first: URL, last: URL): string {
  const lines = [first, last].map((url) =>
    `${publicPartOf(url)}?${parametersOf(url).filter((each) => !isSigning(each)).join("&")}`
  );
  return createHash("sha256").update(lines.join("\n")).digest("hex");
}
