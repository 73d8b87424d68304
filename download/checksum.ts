// Checksums, from the caller and from the server, written as "sha256:" and lower-case hexadecimal.

import { checkString, lookUp, reject } from "../internal/check.ts";
import { createHash, type Hash } from "../runtime/files.ts";
import { TransferError } from "./errors.ts";

/** The hexadecimal digits of each algorithm. */
const DIGITS: Readonly<Record<string, number>> = { sha256: 64, sha512: 128, sha1: 40, md5: 32 };
/** The names of RFC 9530, the most wanted first. */
const HTTP_NAMES = { "sha-256": "sha256", "sha-512": "sha512", sha: "sha1", md5: "md5" };

export function algorithmOf(checksum: string): string {
  return checksum.slice(0, checksum.indexOf(":"));
}

export function isChecksum(text: string): boolean {
  return /^\w+:([\da-f]+)$/.exec(text)?.[1]?.length === (lookUp(DIGITS, algorithmOf(text)) ?? -1);
}

export function checkChecksum(action: string, name: string, value: unknown): void {
  if (isChecksum(checkString(action, name, value).toLowerCase())) return;
  const forms = Object.entries(DIGITS).map(([algorithm, digits]) => `${algorithm}:<${digits} hex digits>`);
  reject(action, name, `one of ${forms.join(", ")}`, value);
}

export function sha256(text: string): string {
  return createHash("sha256").update(text).digest("hex");
}

function hexOf(base64: string): string {
  try {
    return Array.from(atob(base64), (byte) => byte.charCodeAt(0).toString(16).padStart(2, "0")).join("");
  } catch {
    return "";
  }
}

/** The `Repr-Digest`, which is of the whole file with its `Content-Encoding`, even if only a part is sent. */
export function digestIn(headers: Headers): string | undefined {
  for (const [name, algorithm] of Object.entries(HTTP_NAMES)) {
    const base64 = new RegExp(`(?:^|,)\\s*${name}=:([^:]+):`, "i").exec(headers.get("repr-digest") ?? "")?.[1];
    const hex = hexOf(base64 ?? "");
    if (hex) return `${algorithm}:${hex}`;
  }
}

/** Checks bytes as they pass against some checksums, with one hash for each algorithm. */
export class Verifier {
  /** How many bytes have passed. */
  size = 0;
  readonly expected: readonly string[];
  readonly #hashes: Map<string, Hash>;

  constructor(...checksums: (string | undefined)[]) {
    this.expected = checksums.filter((each) => each !== undefined);
    this.#hashes = new Map(this.expected.map(algorithmOf).map((algorithm) => [algorithm, createHash(algorithm)]));
  }

  update(bytes: Uint8Array): void {
    this.size += bytes.length;
    for (const hash of this.#hashes.values()) hash.update(bytes);
  }

  /** Ends the check, and gives the error if there is one. */
  finish(): TransferError | undefined {
    const found = new Map([...this.#hashes].map(([name, hash]) => [name, `${name}:${hash.digest("hex")}`]));
    const missed = this.expected.find((each) => found.get(algorithmOf(each)) !== each);
    if (missed === undefined) return undefined;
    return new TransferError(`its checksum is ${found.get(algorithmOf(missed))}, but must be ${missed}`, {
      code: "ECHECKSUM",
    });
  }
}
