// Files that a program of its own sends, so that its memory and its permissions can be told.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import { join } from "node:path";
import { command, run, runtime, test, withFolder } from "../rig/runtime.ts";
import { withProxy, withSecureServer, withServer } from "../rig/server.ts";

/** Sends a file of zeros, once in each of the `ways`. */
function sendInChild(url, size, { route = "no proxy", ways = ["stream"], env, flags = ["--allow-env"] } = {}) {
  return withFolder(async (folder) => {
    const path = join(folder, "file");
    fs.writeFileSync(path, "");
    fs.truncateSync(path, size);
    const permissions = ["--no-prompt", "--allow-net=127.0.0.1", `--allow-read=${path}`, ...flags];
    const words = [...command("tests/fixtures/upload/send.ts", permissions), url, route, path, ...ways];
    const { stdout, stderr } = await run(words, { env });
    assert.ok(stdout, stderr);
    return JSON.parse(stdout);
  });
}

function count(request, response) {
  let size = 0;
  request.on("data", (chunk) => size += chunk.length);
  request.on("end", () => response.end(`${size} of ${request.headers["content-length"]}`));
}

const SIZE = 250_000_000;
// Deno's `openAsBlob` reads the whole file.
const ways = runtime === "deno" ? ["stream"] : ["stream", "blob", "form"];

test("a large file takes little memory, and only permission for the host and the file", () =>
  withServer(count, async (origin) => {
    for (const flags of runtime === "deno" ? [[], ["--allow-env"]] : [[]]) {
      const { texts, growth } = await sendInChild(origin, SIZE, { ways, flags });
      assert.equal(texts.length, ways.length);
      for (const text of texts) assert.match(text, /^(250000\d{3}) of \1$/);
      assert.ok(growth < SIZE * 0.8, `${growth} bytes`);
    }
  }));

for (const route of ["a proxy", "a wrapped fetch"]) {
  test(`with ${route}, a large file takes little memory`, () =>
    withServer(count, async (origin) => {
      const env = route === "a proxy" ? { HTTP_PROXY: origin } : {};
      const { texts, growth } = await sendInChild(origin, SIZE, { route, env });
      assert.match(texts[0], /^250000000 of/);
      assert.ok(growth < SIZE * 0.8, `${growth} bytes`);
    }));
}

test(
  "HTTPS needs a known CA, and on Deno and Bun goes through HTTPS_PROXY",
  () =>
    withSecureServer(count, async (origin, env) => {
      assert.match((await sendInChild(origin, 1e6)).texts[0], /^Cannot upload to .*(certificate|issuer)/i);
      assert.deepEqual((await sendInChild(origin, 1e6, { env })).texts, ["1000000 of 1000000"]);
      if (runtime === "node") return;
      await withProxy(origin, async (proxy, targets) => {
        const { texts } = await sendInChild(origin, 1e6, { env: { ...env, HTTPS_PROXY: proxy } });
        assert.deepEqual([texts, targets], [["1000000 of 1000000"], [new URL(origin).host]]);
      });
    }),
  { needs: "openssl" },
);
