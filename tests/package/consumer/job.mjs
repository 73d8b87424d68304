// The main job: a response flows through a bar into a file.

import { createWriteStream } from "node:fs";
import process from "node:process";
import { Writable } from "node:stream";
import { ProgressStream } from "@konsoru/core";

const response = await fetch(process.argv[2]);
await response.body.pipeThrough(new ProgressStream({ response })).pipeTo(
  Writable.toWeb(createWriteStream("saved.bin")),
);
console.log("saved");
