// What lies below `fetch`: cuts, raw headers, TLS and proxies.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { existsSync, readdirSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { runtime } from "../rig/runtime.ts";
import { withProxy, withRawServer, withSecureServer } from "../rig/server.ts";
import { test } from "./overlap.ts";
import { answer, BODY, NEW, RESUMED, saveInChild, serve, withSite } from "./rig.ts";

const START = BODY.subarray(0, 0x8000);
const CHUNKED = "200 OK\r\nTransfer-Encoding: chunked";
const WHOLE = "200 OK\r\nContent-Length: 200000";

function bytesOf(head, ...body) {
  return Buffer.concat([`HTTP/1.1 ${head}\r\nConnection: close\r\n\r\n`, ...body].map((part) => Buffer.from(part)));
}

function chunkOf(bytes) {
  return Buffer.concat([Buffer.from(`${bytes.length.toString(16)}\r\n`), bytes, Buffer.from("\r\n0\r\n\r\n")]);
}

const CUTS = {
  "a chunked body under Connection: close": (socket) => socket.end(bytesOf(CHUNKED, "8000\r\n", START, "\r\n")),
  "a reset right behind the data": (socket) => socket.write(bytesOf("200 OK", START), () => socket.resetAndDestroy()),
  "a late reset": (socket) =>
    socket.write(bytesOf("200 OK", START), () => setTimeout(() => socket.resetAndDestroy(), 60)),
};
for (const [name, cut] of Object.entries(CUTS)) {
  test(`with no size to go by, ${name} is an error or is retried`, () => {
    let cuts = 2;
    const handle = (socket) => cuts-- > 0 ? cut(socket) : socket.end(bytesOf("200 OK", BODY));
    return withSite({}, (site) =>
      withRawServer(handle, async (from) => {
        await assert.rejects(site.get({ from, retries: 0 }), { name: "DownloadError" });
        assert.ok(!existsSync(site.path));
        await site.get({ from });
        site.holds();
      }));
  });
}

for (const framing of ["chunked", "bare"]) {
  for (const teller of ["HEAD", "a range"]) {
    test(`through fetch, a cut ${framing} body under Connection: close is found out by ${teller}`, () => {
      let gets = 0;
      function handle(socket, text) {
        const reply = (...parts) => socket.end(bytesOf(...parts));
        const [, from, to] = /range: bytes=(\d+)-(\d*)/i.exec(text) ?? [];
        const part = BODY.subarray(Number(from), to ? Number(to) + 1 : undefined);
        const range = `Content-Range: bytes ${from}-${to || 199_999}/200000\r\nContent-Length: ${part.length}`;
        if (text.startsWith("HEAD")) reply(teller === "HEAD" ? WHOLE : "405 No\r\nContent-Length: 0");
        else if (from) reply(`206 Part\r\n${range}`, part);
        else if (gets++ > 0) reply(WHOLE, BODY);
        else if (framing === "bare") reply("200 OK", START);
        else reply(CHUNKED, "8000\r\n", START, "\r\n");
      }
      return withSite(
        {},
        (site) => withRawServer(handle, (from) => site.get({ from, fetch }).then(() => site.holds())),
      );
    });
  }
}

const redirectTo = (location) => (socket) =>
  socket.end(bytesOf(`302 Found\r\nLocation: ${location}\r\nContent-Length: 0`));

test("a Location in raw UTF-8 and with credentials is followed, and ours stay behind", () =>
  withSite(
    {},
    (site) =>
      withRawServer(redirectTo(`${site.origin.replace("//", "//Aladdin:open%20sesame@")}/é 日本`), async (from) => {
        await site.get({ from, headers: { authorization: "Bearer ours", cookie: "ours", "x-other": "kept" } });
        const [{ url, authorization, cookie, "x-other": other, "user-agent": agent }] = site.requests;
        assert.deepEqual([url, authorization, cookie, other], [
          "/%C3%A9%20%E6%97%A5%E6%9C%AC",
          "Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ==",
          undefined,
          "kept",
        ]);
        assert.match(agent, new RegExp(`^${runtime}`, "i"));
        site.holds();
      }),
  ));

const LOCATIONS = ["/s?name=it's&sig=1", "/s?a=%27&b='&c=%2527", '/{a}/"b"?c=<d>&e="f"', "/%7Ea%2Fb?c=%zz"];
for (const location of LOCATIONS) {
  test(`Location: ${location} is sent on as given`, () =>
    withSite({}, (site) =>
      withRawServer(redirectTo(site.origin + location), async (from) => {
        await site.get({ from });
        assert.deepEqual(site.requests.map((each) => each.url), [location]);
      })));
}

test("an apostrophe in the first address is sent as given, also after a relative redirect", () =>
  withSite(
    (request, response, count) => count === 1 ? answer(response, 302, { location: "b?c='" }) : serve(request, response),
    async (site) => {
      await site.get({ from: `${site.origin}/100%25/a b?name=it's` });
      assert.deepEqual(site.requests.map((each) => each.url), ["/100%25/a%20b?name=it's", "/100%25/b?c='"]);
    },
  ));

for (
  const [coding, body] of [["gzip, chunked", chunkOf(gzipSync(BODY))], ["GZip", gzipSync(BODY)], ["chunked, br", BODY]]
) {
  test(`Transfer-Encoding: ${coding} is an error`, () =>
    withSite(
      {},
      (site) =>
        withRawServer((socket) => socket.end(bytesOf(`200 OK\r\nTransfer-Encoding: ${coding}`, body)), async (from) => {
          await assert.rejects(site.get({ from, retries: 0 }), { name: "DownloadError" });
          assert.deepEqual(readdirSync(site.folder), []);
        }),
    ));
}

test("250 KB of headers are accepted, and 2 MB are an error that is not retried", () =>
  withSite({}, async (site) => {
    const getWith = (size) =>
      withRawServer((socket) => socket.end(bytesOf(`${WHOLE}\r\nX-Policy: ${"a".repeat(size)}`, BODY)), (from) =>
        site.get({ from }));
    await assert.rejects(getWith(2_000_000), /: the response's headers are too large$/);
    assert.deepEqual(await getWith(250_000), NEW);
  }));

test("a header that follows a thousand others is not lost", () =>
  withSite({}, async (site) => {
    const head = `200 OK\r\n${"Set-Cookie: a=b\r\n".repeat(1100)}Content-Encoding: gzip`;
    const saved = withRawServer((socket) => socket.end(bytesOf(head, gzipSync(BODY))), (from) => site.get({ from }));
    if (runtime === "deno") return await assert.rejects(saved, /: the response's headers are too large$/);
    await saved;
    site.holds();
  }));

test("a Location that is sent twice is followed", () =>
  withSite({}, (site) =>
    withRawServer(redirectTo(`${site.url}\r\nLocation: ${site.url}`), async (from) => {
      await site.get({ from });
      assert.deepEqual(site.requests.map((each) => each.url), ["/file.bin"]);
    })));

test("a redirect to another scheme is refused", () =>
  withSite({}, (site) =>
    withRawServer(redirectTo(`file://${site.partial}?secret`), async (from) => {
      await assert.rejects(site.get({ from }), /redirects to "file:[^?]*", which is no http: or https: address$/);
    })));

test("credentials follow a redirect within the origin", () =>
  withSite((request, response, count) => {
    if (count === 1) answer(response, 308, { location: "moved" });
    else serve(request, response);
  }, async (site) => {
    await site.get({ headers: { authorization: "Bearer ours" }, timeout: Infinity });
    assert.deepEqual(site.requests.map((each) => each.authorization), ["Bearer ours", "Bearer ours"]);
  }));

test("HTTPS needs a known CA, and then resumes after a cut", () => {
  const ranges = [];
  function handle(request, response) {
    serve(request, response, { etag: '"1"', ...(ranges.push(request.headers.range) === 1 && { dropAt: 80_000 }) });
  }
  return withSite({}, (site) =>
    withSecureServer(handle, async (origin, trust) => {
      const { message } = await saveInChild(origin, site.path);
      assert.match(message, /certificate/i);
      assert.doesNotMatch(message, /tried/);
      assert.deepEqual(await saveInChild(origin, site.path, trust), NEW);
      assert.match(String(ranges), /^,bytes=\d+-$/);
      site.holds();
    }));
}, { needs: "openssl" });

if (runtime !== "node") {
  test("the runtime's own HTTP_PROXY is used, unless NO_PROXY says otherwise", () =>
    withSite({}, (site) =>
      withProxy(site.origin, async (proxy, targets) => {
        assert.deepEqual(await saveInChild(site.url, site.path, { HTTP_PROXY: proxy }), NEW);
        site.put(BODY.subarray(0, 80_000));
        assert.deepEqual(await saveInChild(site.url, site.path, { HTTP_PROXY: proxy, NO_PROXY: "127.0.0.1" }), RESUMED);
        assert.deepEqual(targets, [site.url]);
      })));
} else {
  test("a dispatcher that the program has given Node's fetch is used", () =>
    withSite({}, async (site) => {
      await (await fetch(site.url)).arrayBuffer();
      const key = Symbol.for("undici.globalDispatcher.1");
      const real = globalThis[key];
      globalThis[key] = { dispatch: (options, handler) => real.dispatch({ ...options, path: "/proxied" }, handler) };
      await site.get().finally(() => globalThis[key] = real);
      assert.equal(site.requests.at(-1).url, "/proxied");
    }), { alone: true });
}
