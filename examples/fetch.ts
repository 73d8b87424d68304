// The main job: a fetch() body through a ProgressStream. It reads the URLs that it is given, or else a few files from a
// server that it starts on loopback. The bytes are counted and dropped.

import process from "node:process";
import { ProgressStream, stderr } from "@konsoru/core";
import { serveSamples } from "./sample_server.ts";

async function get(url: string): Promise<void> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`the server answered ${response.status} ${response.statusText}`);
  await response.body?.pipeThrough(new ProgressStream({ response })).pipeTo(new WritableStream());
}

const given = process.argv.slice(2);
const samples = given.length === 0 ? await serveSamples() : undefined;

await Promise.all((samples?.urls ?? given).map((url) =>
  get(url).catch((error: Error) => {
    const cause = error.cause instanceof Error ? ` (${error.cause.message})` : "";
    stderr.write(`${stderr.style("red")(`Cannot fetch ${url}`)}: ${error.message}${cause}\n`);
    process.exitCode = 1;
  })
));
samples?.close();
