// A file that is at the path already.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fs from "node:fs";
import { join } from "node:path";
import { runtime, sleep, test } from "../rig/runtime.ts";
import { withNginx } from "../rig/server.ts";
import { answer, BODY, EDITED, LONG_AGO, NEW, OTHER, RESUMED, serve, SKIPPED, withSite } from "./rig.ts";

const HOUR = 3600;
const GROWN = Buffer.concat([EDITED, OTHER]);

/** Serves a file that changed `age` seconds ago, by a clock that is `ahead` of ours. */
function aged(age, ahead, options) {
  const dateIn = (seconds) => new Date(Date.now() + seconds * 1000).toUTCString();
  const modified = dateIn(ahead - age);
  return (request, response) => serve(request, response, { modified, headers: { date: dateIn(ahead) }, ...options });
}

for (const ahead of [0, 5 * HOUR, -5 * HOUR]) {
  test(`with a clock ${ahead}s ahead, a file is resumed or skipped if the server's is older`, () =>
    withSite(aged(2 * HOUR, ahead), async (site) => {
      site.put(BODY, HOUR);
      assert.deepEqual(await site.get(), SKIPPED);
      site.put(BODY.subarray(0, 80_000), HOUR);
      assert.deepEqual(await site.get(), RESUMED);
      const requests = site.requests.map((each) => each.range ?? each.method);
      assert.deepEqual(requests, ["HEAD", "HEAD", "bytes=63616-"]);
      site.holds();
    }));

  for (const [name, body] of [["at the same size", EDITED], ["and has grown", GROWN]]) {
    test(`with a clock ${ahead}s ahead, a file that is newer on the server ${name} is fetched whole`, () =>
      withSite(aged(HOUR, ahead, { body }), async (site) => {
        site.put(BODY, 2 * HOUR);
        assert.deepEqual(await site.get(), { status: "new", bytes: body.length, size: body.length });
        site.holds(body);
      }));
  }
}

test("a newer file is found out where HEAD is refused", () => {
  const newer = aged(HOUR, 0, { body: EDITED });
  return withSite(
    (request, response) => request.method === "HEAD" ? answer(response, 405) : newer(request, response),
    async (site) => {
      site.put(BODY, 2 * HOUR);
      assert.deepEqual(await site.get(), NEW);
      site.holds(EDITED);
    },
  );
});

test("a file with the server's own date, as wget leaves it, is skipped", () =>
  withSite({ modified: LONG_AGO }, async (site) => {
    site.put(BODY);
    fs.utimesSync(site.path, new Date(), new Date(LONG_AGO));
    assert.deepEqual(await site.get(), SKIPPED);
    assert.equal(site.requests.length, 1);
  }));

test("where a tag is all that the server gives, another program's file is compared in full, once", () =>
  withSite({ etag: '"1"' }, async (site) => {
    const cases = [[EDITED, NEW], [EDITED.subarray(0, 80_000), NEW], [BODY.subarray(0, 80_000), RESUMED], [
      BODY,
      SKIPPED,
    ]];
    for (const [body, result] of cases) {
      site.put(body);
      assert.deepEqual(await site.get(), result);
      site.holds();
    }
    site.requests = [];
    assert.deepEqual(await site.get(), SKIPPED);
    assert.deepEqual(site.requests.map((each) => each.method), ["HEAD"]);
  }));

/** A stamp hashes the address, so this one is fixed. It is never looked up: the requests go to the site. */
function fixed(site, query = "") {
  return { from: `http://site.invalid/${query}`, fetch: (_, init) => fetch(site.url, init) };
}

const CHANGES = {
  "only its tag": [{ etag: '"1"', modified: LONG_AGO }, { etag: '"2"', modified: LONG_AGO }],
  "its tag, and has no date": [{ etag: '"1"' }, { etag: '"2"' }],
  "to an earlier date": [{ modified: LONG_AGO }, { modified: LONG_AGO.replace("07:", "06:") }],
  "to a later date that is before our download": [{ modified: LONG_AGO }, { modified: LONG_AGO.replace("07:", "08:") }],
  "and loses its validators": [{ etag: '"1"', modified: LONG_AGO }, {}],
  "within the second of its date": [{ modified: LONG_AGO, headers: { date: LONG_AGO } }, { modified: LONG_AGO }],
  "its query": [{ etag: '"1"' }, { etag: '"1"' }, "?id=2"],
};
for (const [name, [before, after, query]] of Object.entries(CHANGES)) {
  for (const body of [EDITED, GROWN]) {
    test(`a finished download is replaced by ${body.length} bytes when the file changes ${name}`, () =>
      withSite(before, async (site) => {
        await site.get(fixed(site));
        site.behaviour = { ...after, body };
        assert.equal((await site.get(fixed(site, query))).status, "new");
        site.holds(body);
        assert.equal((await site.get(fixed(site, query))).status, "skipped");
      }));
  }
}

test("on nginx, a file that changes near its start is fetched whole, at once or later", () =>
  withSite({}, (site) => {
    const original = join(site.folder, "site/data");
    fs.mkdirSync(join(site.folder, "site"));
    return withNginx(site.folder, async (origin) => {
      for (const body of [BODY, GROWN, Buffer.concat([BODY, OTHER])]) {
        fs.writeFileSync(original, body);
        assert.equal((await site.get({ from: `${origin}/data` })).status, "new");
        assert.ok(fs.readFileSync(site.path).equals(body));
        assert.equal((await site.get({ from: `${origin}/data` })).status, "skipped");
      }
    });
  }), { needs: "nginx" });

// Deno reads times only to the millisecond.
for (const [name, body] of runtime === "deno" ? [] : [["of the same size", EDITED], ["that has grown", GROWN]]) {
  test(`a download that was made executable later is not taken for another version ${name}`, () =>
    withSite({ etag: '"1"', modified: LONG_AGO }, async (site) => {
      await site.get({ from: `${site.origin}/fixed` });
      await sleep(2100);
      fs.chmodSync(site.path, 0o755);
      // One tag in 1,000 has the same stamp, so there is a second.
      for (const etag of ['"2"', '"3"']) {
        site.behaviour = { body, etag, modified: LONG_AGO };
        await site.get({ from: `${site.origin}/fixed` });
      }
      site.holds(body);
    }));
}

test("with no tag, a link with another token may be another file", () =>
  withSite({ modified: LONG_AGO }, async (site) => {
    await site.get({ from: `${site.url}?token=1` });
    site.behaviour = { body: OTHER, modified: LONG_AGO };
    for (const token of [2, 3]) await site.get({ from: `${site.url}?token=${token}` });
    site.holds(OTHER);
  }));

test("a forced download that was cut goes on replacing a damaged file", () =>
  withSite({ etag: '"1"', modified: LONG_AGO, dropAt: 80_000 }, async (site) => {
    site.put(EDITED);
    await assert.rejects(site.get({ force: true, retries: 0 }));
    site.behaviour = { etag: '"1"', modified: LONG_AGO };
    assert.deepEqual(await site.get(), RESUMED);
    site.holds();
  }));

const PAGE = Buffer.from("<!DOCTYPE html><title>Sign in</title>");

function redirectingTo(body) {
  return (request, response) =>
    request.url === "/page"
      ? serve(request, response, { body, etag: '"page"', headers: { "content-type": "text/html" } })
      : answer(response, 302, { location: "/page" });
}

test("a redirect to a web page replaces neither a file nor a partial one, unless that is forced", () =>
  withSite(redirectingTo(PAGE), async (site) => {
    site.put(BODY);
    await assert.rejects(site.get(), /redirects to a web page/);
    site.holds();
    fs.rmSync(site.path);
    await site.interrupt(80_000, { etag: '"1"' });
    await assert.rejects(site.get(), /redirects to a web page/);
    assert.equal(fs.statSync(site.partial).size, 80_000);
    await site.get({ force: true });
    site.holds(PAGE);
  }));

for (
  const [name, old, body] of [["a page", "<p>Old</p>".repeat(9), PAGE], [
    "a file that is only called HTML",
    BODY,
    OTHER,
  ]]
) {
  test(`${name} is replaced through a redirect`, () =>
    withSite(redirectingTo(body), async (site) => {
      site.put(old);
      await site.get();
      site.holds(body);
    }));
}
