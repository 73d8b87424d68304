// Web Crypto cannot hash a stream, and has no MD5.

import { builtin } from "./builtins.ts";

export interface Hash {
  update(data: Uint8Array | string): Hash;
  digest(encoding: "hex"): string;
}

export function createHash(algorithm: string): Hash {
  return builtin<{ createHash(algorithm: string): Hash }>("node:crypto").createHash(algorithm);
}
