// Prints through each function that a full screen has to hold back.

import fs from "node:fs";
import process from "node:process";
import { promisify } from "node:util";
import { stderr, stdout } from "../../mod.ts";

const bytes = (text) => new TextEncoder().encode(text);

export async function printInEveryWay() {
  const changing = { count: 1 };
  console.log("an object", changing, [changing]);
  console.info("%s is %d%%, %o", "format", 5, [changing.count]);
  console.table([changing]);
  changing.count++;
  console.error("error");
  console.group("group");
  console.warn("inside", new Set());
  console.groupEnd();
  console.count();
  console.assert(true, "silent");
  stdout.write("ours\n");
  stderr.write("ours too\n");
  process.stdout.write("half ");
  await new Promise((resolve) => process.stderr.write("a line\n", resolve));
  for (const byte of bytes("日本\n")) process.stdout.write(Uint8Array.of(byte));
  fs.writeSync(1, "writeSync\n");
  await promisify(fs.write)(2, "write\n");
  fs.writeFileSync(1, "writeFileSync\n");
  if (globalThis.Deno) {
    Deno.stdout.writeSync(bytes("own sync\n"));
    await Deno.stderr.write(bytes("own async\n"));
  } else if (globalThis.Bun) {
    console.write("own sync\n");
    await Bun.write(Bun.stderr, "own async\n");
  }
  console.log("last");
}

if (process.argv[2] === "alone") await printInEveryWay();
