import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import * as fs from "node:fs";
import { gzipSync } from "node:zlib";
import { test } from "./overlap.ts";
import { answer, BODY, EDITED, NEW, OTHER, RESUMED, SKIPPED, withSite } from "./rig.ts";

const etag = '"one"';
const checksum = `sha256:${createHash("sha256").update(BODY).digest("hex")}`;
const digestOf = (body) => ({
  "repr-digest": `unixsum=:AAA=:, sha-512=:${createHash("sha512").update(body).digest("base64")}:`,
});

// The examples of FIPS 180 and RFC 1321.
const OF_ABC = [
  "sha256:BA7816BF8F01CFEA414140DE5DAE2223B00361A396177A9CB410FF61F20015AD",
  "sha512:ddaf35a193617abacc417349ae20413112e6fa4e89a97ea20a9eeee64b55d39a" +
  "2192992a274fc1a836ba3c23a3feebbd454d4423643ce80e2a9ac94fa54ca49f",
  "sha1:a9993e364706816aba3e25717850c26c9cd0d89d",
  "md5:900150983cd24fb0d6963f7d28e17f72",
];
for (const checksum of OF_ABC) {
  test(`${checksum.slice(0, 10)} keeps a wrong file from the path, and lets the right one through`, () =>
    withSite({ body: Buffer.from("abd") }, async (site) => {
      await assert.rejects(site.get({ checksum }), {
        code: "ECHECKSUM",
        message: new RegExp(`must be ${checksum}$`, "i"),
      });
      assert.deepEqual([site.requests.length, fs.readdirSync(site.folder)], [1, []]);
      site.behaviour = { body: Buffer.from("abc") };
      await site.get({ checksum });
      site.holds(Buffer.from("abc"));
    }));
}

const WAYS = {
  "a checksum": [{ checksum }, { etag }],
  "a Repr-Digest": [{}, { etag, headers: digestOf(BODY) }],
};
for (const [name, [options, served]] of Object.entries(WAYS)) {
  test(`${name} covers the bytes from before the call, and those of each try`, () =>
    withSite({ ...served, dropAt: 50_000 }, async (site) => {
      await site.interrupt(80_000, served);
      assert.deepEqual(await site.get(options), RESUMED);
      site.holds();
    }));

  test(`with ${name}, damaged bytes on disk are thrown away for a fresh try`, () =>
    withSite(served, async (site) => {
      await site.interrupt(80_000, { ...served, body: EDITED });
      assert.deepEqual(await site.get({ ...options, retries: 0 }), NEW);
      site.holds();
    }));

  test(`with ${name}, one fresh try is all, and the old file stays`, () =>
    withSite({ ...served, body: EDITED }, async (site) => {
      await site.interrupt(80_000, { ...served, body: EDITED });
      site.put(OTHER);
      await assert.rejects(site.get(options), { name: "DownloadError", code: "ECHECKSUM" });
      const gets = site.requests.filter((each) => each.method === "GET");
      assert.deepEqual(gets.map((each) => each.range), ["bytes=80000-", undefined]);
      site.holds(OTHER);
    }));

  test(`with ${name}, a file at the path is skipped only if it matches`, () =>
    withSite({ headers: served.headers }, async (site) => {
      for (const [body, result] of [[EDITED, NEW], [BODY, SKIPPED]]) {
        site.put(body);
        assert.deepEqual(await site.get(options), result);
        site.holds();
      }
    }));
}

test("a file that matches is skipped though the server is down, but not under force", () =>
  withSite((_, response) => answer(response, 429), async (site) => {
    site.put(BODY);
    assert.deepEqual(await site.get({ checksum }), SKIPPED);
    await assert.rejects(site.get({ checksum, force: true, retries: 0 }), { status: 429 });
  }));

test("a Repr-Digest is remembered where a part comes without it", () =>
  withSite({ etag, body: EDITED }, async (site) => {
    await site.interrupt(80_000, { etag, body: EDITED, headers: digestOf(BODY) });
    site.behaviour = { etag };
    assert.deepEqual(await site.get(), NEW);
    site.holds();
  }));

test("of a compressed body, the Repr-Digest is of the bytes sent and the checksum of those saved", () => {
  const body = gzipSync(BODY);
  const served = (digested) => ({ body, headers: { "content-encoding": "gzip", ...digestOf(digested) } });
  return withSite(served(OTHER), async (site) => {
    await assert.rejects(site.get(), { code: "ECHECKSUM" });
    assert.deepEqual(fs.readdirSync(site.folder), []);
    site.behaviour = served(body);
    assert.deepEqual(await site.get({ checksum }), NEW);
  });
});
