import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fs from "node:fs";
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { run, runtime } from "../rig/runtime.ts";
import { test } from "./overlap.ts";
import { BODY, EDITED, NEW, serve, withSite } from "./rig.ts";

const ZIPPED = gzipSync(BODY);
const labelled = (body, encoding, more) => ({ body, headers: { "content-encoding": encoding, ...more } });

const WRAPPED = {
  gzip: labelled(ZIPPED, "gzip"),
  "x-gzip": labelled(ZIPPED, "x-gzip"),
  "gzip of several members": labelled(
    Buffer.concat([gzipSync(BODY.subarray(0, 70_000)), gzipSync(BODY.subarray(70_000))]),
    "gzip",
  ),
  deflate: labelled(deflateSync(BODY), "deflate"),
  "deflate with no header": labelled(deflateRawSync(BODY), "deflate"),
  br: labelled(brotliCompressSync(BODY), "br"),
  "a word that is no compression": labelled(BODY, "UTF-8"),
};
for (const [name, options] of Object.entries(WRAPPED)) {
  test(`a body in ${name} is saved as the file itself, whole or after a partial`, () =>
    withSite(options, async (site) => {
      assert.deepEqual(await site.get(), NEW);
      site.holds();
      fs.truncateSync(site.path, 90_000);
      await site.get();
      site.holds();
    }));
}

test("a compression that not every runtime can undo is refused", () =>
  withSite(labelled(BODY, "compress"), async (site) => {
    await assert.rejects(site.get(), /compressed the file as "compress"/);
    assert.ok(!fs.existsSync(site.path));
  }));

const PACKED = {
  "its address": ["/p.tar.gz", labelled(ZIPPED, "x-gzip", { "content-type": "application/x-tar" })],
  "its type": ["/get", labelled(ZIPPED, "gzip", { "content-type": "application/gzip" })],
  "the name that it offers": [
    "/get",
    labelled(ZIPPED, "gzip", { "content-disposition": "attachment; filename=p.tgz" }),
  ],
};
for (const [name, [path, options]] of Object.entries(PACKED)) {
  test(
    `a file that is gzip by ${name} is saved as curl saves it, then skipped, and resumed`,
    () =>
      withSite(options, async (site) => {
        const from = site.origin + path;
        await run(["curl", "-s", "-o", site.path, from]);
        const reference = fs.readFileSync(site.path);
        fs.rmSync(site.path);
        for (const status of ["new", "skipped", "resumed"]) {
          if (status === "resumed") fs.truncateSync(site.path, 90_000);
          assert.equal((await site.get({ from })).status, status);
          site.holds(reference);
        }
      }),
    { needs: "curl" },
  );
}

test("a gzip file that is compressed again for the journey loses only that layer", () =>
  withSite(labelled(gzipSync(ZIPPED), "gzip"), async (site) => {
    await site.get({ from: `${site.origin}/p.tar.gz` });
    site.holds(ZIPPED);
  }));

test("through the caller's fetch, a body is decoded once, and a gzip file is never saved unpacked", () =>
  withSite(WRAPPED.gzip, async (site) => {
    await site.get({ fetch });
    site.holds();
    const packed = site.get({ fetch, from: `${site.origin}/p.tar.gz` });
    if (runtime === "node") await assert.rejects(packed, /the fetch function in use unpacks this gzip file/);
    else await packed.then(() => site.holds(ZIPPED));
  }));

const BROKEN = {
  "cut short": ZIPPED.subarray(0, 100_000),
  "without its checksum": ZIPPED.subarray(0, -8),
  damaged: Buffer.from(ZIPPED).fill(0, 5000, 5010),
};
for (const [name, body] of Object.entries(BROKEN)) {
  test(`a gzip stream that is ${name} inside a complete response fails, and a later try is right`, () =>
    withSite(labelled(body, "gzip"), async (site) => {
      await assert.rejects(site.get({ retries: 1 }), /cut short or damaged .*tried \d times/);
      assert.ok(!fs.existsSync(site.path));
      site.behaviour = {};
      await site.get();
      site.holds();
    }));
}

test("decoded bytes are not joined to a later version that comes uncompressed", () =>
  withSite((request, response, count) => {
    serve(request, response, count === 1 ? { ...WRAPPED.gzip, etag: '"1"', dropAt: 90_000 } : { body: EDITED });
  }, async (site) => {
    await site.get();
    site.holds(EDITED);
  }));

test("a Brotli stream that is cut is an error, though its response is whole", () =>
  withSite(labelled(brotliCompressSync(BODY).subarray(0, -1000), "br"), async (site) => {
    await assert.rejects(site.get({ retries: 0 }), /cut short or damaged/);
    assert.ok(!fs.existsSync(site.path));
  }));
