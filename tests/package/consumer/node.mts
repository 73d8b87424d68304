// Only type-checked, with Node's own types.

import { createWriteStream } from "node:fs";
import { get } from "node:http";
import process from "node:process";
import { pipeline } from "node:stream/promises";
import { Progress } from "@konsoru/core";
import { progressTransform } from "@konsoru/core/node";

const progress = new Progress({ output: process.stdout });

get("http://localhost/", async (response) => {
  const counted = progressTransform({ response, progress });
  await pipeline(response, counted, createWriteStream("file"));
  response.pipe(progressTransform()).pipe(process.stdout);
  // @ts-expect-error The total may be unknown.
  counted.bar.total.toFixed();
});
