import assert from "node:assert/strict";
import { join } from "node:path";
import { run, runtime, test, withFolder } from "../rig/runtime.ts";
import { withProxy, withSecureServer, withServer } from "../rig/server.ts";
import { filesIn, listing, piped, tool } from "./rig.ts";

const handle = (request, response) =>
  request.url.endsWith("/") ? listing("a")(request, response) : response.end(request.url);

function mirror(base, env) {
  return withFolder(async (cwd) => {
    const line = piped(tool("walk", "-no-head", base), tool("fetch", "-", "out"));
    const { status, stderr } = await run(["sh", "-c", line], { cwd, env });
    assert.deepEqual([status, stderr], [0, ""]);
    return filesIn(join(cwd, "out"));
  });
}

test("the tools go through HTTP_PROXY, unless NO_PROXY names the host", () =>
  withServer(handle, (origin) =>
    withProxy(origin, async (proxy, targets) => {
      // Bun's own fetch would join the two slashes.
      const path = runtime === "bun" ? "/pub/" : "//pub/";
      assert.deepEqual(await mirror(origin + path, { HTTP_PROXY: proxy }), { "pub/a": `${path}a` });
      assert.deepEqual(await mirror(origin, { http_proxy: proxy, no_proxy: "x.invalid, 127.0.0.1" }), { a: "/a" });
      assert.deepEqual(targets, [origin + path, `${origin}${path}a`]);
    })));

test(
  "the tools tunnel through HTTPS_PROXY",
  () =>
    withSecureServer(handle, (origin, trust) =>
      withProxy(origin, async (proxy, targets) => {
        assert.deepEqual(await mirror(origin, { HTTPS_PROXY: proxy, ...trust }), { a: "/a" });
        assert.deepEqual(targets, Array(2).fill(new URL(origin).host));
      })),
  { needs: "openssl" },
);
