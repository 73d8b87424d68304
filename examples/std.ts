// Konsoru with Deno's standard library, which comes from JSR: `deno run --allow-net examples/std.ts`. Each file has a
// bar, and so has the one stream that they are merged into.

import { assert } from "@std/assert";
import { format } from "@std/fmt/bytes";
import { bold, cyan } from "@std/fmt/colors";
import { mergeReadableStreams } from "@std/streams";
import { Progress, ProgressStream } from "@konsoru/core";
import { serveSamples } from "./sample_server.ts";

const samples = await serveSamples();
const progress = new Progress();

const bodies = await Promise.all(samples.urls.map(async (url) => {
  const response = await fetch(url);
  assert(response.ok && response.body, `Cannot fetch ${url}`);
  const label = cyan(new URL(url).pathname.slice(1));
  return response.body.pipeThrough(new ProgressStream({ response, progress, label, unit: format }));
}));

const all = new ProgressStream({ progress, label: bold("all files"), unit: format });
await mergeReadableStreams(...bodies).pipeThrough(all).pipeTo(new WritableStream());
console.log(`Read ${format(all.bar.current)}`);
samples.close();
