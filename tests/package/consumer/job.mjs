// The main job. Prints the SHA-256 of what came through.

import { createHash } from "node:crypto";
import process from "node:process";
import { ProgressStream } from "@konsoru/core";

const hash = createHash("sha256");
const response = await fetch(process.argv[2]);
const destination = new WritableStream({ write: (chunk) => void hash.update(chunk) });
await response.body.pipeThrough(new ProgressStream({ response })).pipeTo(destination);
console.log(hash.digest("hex"));
