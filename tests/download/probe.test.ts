import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { probe } from "../../download.ts";
import { test } from "../rig/runtime.ts";
import { answer, BODY, serve, withSite } from "./rig.ts";

const moved = (request, response) =>
  request.url === "/file.bin" ? answer(response, 302, { location: "/v2" }) : serve(request, response, { etag: '"2"' });

test("probe gives the final address, the headers and the size, with no GET", () =>
  withSite(moved, async (site) => {
    const { url, headers, size, body } = await probe(site.url, { headers: { "x-token": "t" } });
    assert.deepEqual([url, headers.get("etag"), size, body], [`${site.origin}/v2`, '"2"', 200_000, undefined]);
    assert.deepEqual(site.requests.map((each) => `${each.method} ${each["x-token"]}`), ["HEAD t", "HEAD t"]);
  }));

test("follow can refuse a redirect", () =>
  withSite(moved, async (site) => {
    await assert.rejects(probe(site.url, { follow: (url) => url.pathname !== "/v2" }), { status: 302 });
    assert.ok(site.requests.every((each) => each.url === "/file.bin"));
  }));

test("read decides by the headers, and a cut body is fetched again", () =>
  withSite((request, response, count) => {
    const headers = { "content-encoding": "gzip", "content-type": "text/html" };
    serve(request, response, { body: gzipSync(BODY), headers, ...(count === 1 && { dropAt: 1000 }) });
  }, async (site) => {
    const readIf = (type) => probe(site.url, { read: (headers) => headers.get("content-type") === type });
    assert.ok(BODY.equals((await readIf("text/html")).body));
    assert.equal((await readIf("text/plain")).body, undefined);
  }));

test("probe obeys retries, timeout, signal and fetch, and checks its arguments", () =>
  withSite(() => {}, async ({ url }) => {
    const message = `Cannot probe ${url}: the server sent nothing for 0.02s (tried 2 times)`;
    await assert.rejects(probe(`${url}?secret`, { retries: 1, timeout: 20 }), { name: "DownloadError", message });
    await assert.rejects(probe(url, { signal: AbortSignal.timeout(20) }), { name: "TimeoutError" });
    const own = () => Promise.resolve(new Response(null, { headers: { "content-length": "7" } }));
    assert.equal((await probe(url, { fetch: own })).size, 7);
    assert.throws(() => probe(url, { read: true }), /Cannot probe: read must be a function/);
  }));
