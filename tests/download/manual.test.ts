// The examples of docs/download.md, as they are printed, against a server on loopback.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { binaries, root, run, runtime, test, withFolder } from "../rig/runtime.ts";
import { withServer } from "../rig/server.ts";
import { BODY } from "./rig.ts";

const examples = [...fs.readFileSync(join(root, "docs/download.md"), "utf8").matchAll(/```ts.*\n([^]*?)```/g)];
const moduleOf = (name) => pathToFileURL(join(root, runtime === "node" ? `build/${name}.js` : `${name}.ts`));

test("the manual's examples save their files, and send their video", () => {
  const uploads = [];
  function handle(request, response) {
    let size = 0;
    request.on("data", (chunk) => size += chunk.length).on("end", () => {
      if (size > 0) uploads.push([request.method, request.url, size]);
      response.end(size > 0 ? "" : BODY);
    });
  }
  return withServer(handle, (origin) =>
    withFolder(async (cwd) => {
      for (const [index, [, code]] of examples.entries()) {
        const local = code.replaceAll("https://example.com", origin).replaceAll(": string", "")
          .replace(/@konsoru\/core\/?(\w*)/g, (_, name) => moduleOf(name || "mod"));
        fs.writeFileSync(join(cwd, `${index}.mjs`), local);
      }
      fs.writeFileSync(join(cwd, "all.mjs"), examples.map((_, index) => `await import("./${index}.mjs");`).join("\n"));
      fs.writeFileSync(join(cwd, "video.mp4"), BODY);
      const words = [binaries[runtime], ...runtime === "deno" ? ["run", "-qA"] : [], "all.mjs"];
      const { status, stdout, stderr } = await run(words, { cwd });
      assert.deepEqual([status, stdout], [0, "new: received 200000 of 200000 bytes\n"], stderr);
      assert.ok(fs.readFileSync(join(cwd, "images/big.iso")).equals(BODY));
      assert.deepEqual(fs.readdirSync(join(cwd, "out")).sort(), ["a.zip", "b.zip", "c.zip"]);
      assert.deepEqual(uploads, [["PUT", "/video.mp4", 200_000]]);
    }));
});
