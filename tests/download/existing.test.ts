// A file that is at the path already.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fs from "node:fs";
import { join } from "node:path";
import { test } from "../rig/runtime.ts";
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
