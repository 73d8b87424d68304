// A file that is at the path already.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { environment, eventually, runtime, sleep } from "../rig/runtime.ts";
import { withNginx } from "../rig/server.ts";
import { test } from "./overlap.ts";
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
      assert.deepEqual(requests, ["HEAD", "bytes=0-16383", "bytes=183616-", "HEAD", "bytes=0-16383", "bytes=63616-"]);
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

test("a file with the server's own date, as wget leaves it, is skipped by its two ends, and keeps that date", () =>
  withSite({ modified: LONG_AGO }, async (site) => {
    site.put(BODY);
    fs.utimesSync(site.path, new Date(), new Date(LONG_AGO));
    assert.deepEqual(await site.get(), SKIPPED);
    assert.deepEqual(site.requests.map((each) => each.range), [undefined, "bytes=0-16383", "bytes=183616-"]);
    assert.equal(fs.statSync(site.path).mtimeMs, Date.parse(LONG_AGO));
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

/** The right size, with room that was reserved and never filled. */
const HOLES = {
  "all of it": [[0, 200_000]],
  "its end": [[150_000, 200_000]],
  "a stretch in the middle": [[90_000, 110_000]],
  "200 bytes": [[100_001, 100_201]],
  "many stretches": [[20_000, 21_000], [100_000, 101_000], [170_000, 171_000]],
};
for (const [name, holes] of Object.entries(HOLES)) {
  test(`a file from elsewhere with zeros in ${name} is neither skipped nor joined, unless they are right`, () =>
    withSite({ modified: LONG_AGO }, async (site) => {
      const holed = holes.reduce((body, [start, end]) => body.fill(0, start, end), Buffer.from(BODY));
      for (const body of [holed, holed.subarray(0, 190_000)]) {
        site.put(body);
        assert.deepEqual(await site.get(), NEW);
        site.holds();
      }
      site.behaviour = { modified: LONG_AGO, body: holed };
      site.put(holed);
      assert.deepEqual(await site.get(), SKIPPED);
    }));
}

test("of a large file from elsewhere, only the ends and the zeros are fetched, and only once", () => {
  const body = Buffer.concat(Array(30).fill(BODY)).fill(0, 2 ** 21, 2 ** 21 + 4096);
  return withSite({ body, modified: LONG_AGO }, async (site) => {
    site.put(body);
    for (let round = 0; round < 2; round++) assert.equal((await site.get()).status, "skipped");
    const requests = site.requests.map((each) => each.range ?? each.method);
    assert.deepEqual(requests, ["HEAD", "bytes=0-16383", "bytes=2097152-2101247", "bytes=5983616-", "HEAD"]);
  });
});

test("beside aria2's control file, all the bytes are compared", () =>
  withSite({ modified: LONG_AGO }, async (site) => {
    site.put(Buffer.from(BODY).fill(0, 100_000, 100_010));
    fs.writeFileSync(`${site.path}.aria2`, "");
    assert.deepEqual(await site.get(), NEW);
    assert.ok(fs.readFileSync(site.path).equals(BODY));
  }));

for (const keepsControlFile of [true, false]) {
  test(
    `what an interrupted aria2c leaves is not skipped, ${keepsControlFile ? "with" : "without"} its control file`,
    () => {
      const body = Buffer.concat(Array(40).fill(BODY));
      // The first part stalls, and aria2c's other connections fill the end.
      const slow = (request, response) =>
        serve(request, response, { body, ...(!request.headers.range && { stallAt: 300_000 }) });
      return withSite(slow, async (site) => {
        const flags = ["--no-conf", "-q", "-x4", "-s4", "-k1M", "--disk-cache=0", "--auto-save-interval=1"];
        const aria = spawn("aria2c", [...flags, "-d", site.folder, site.url], { env: environment(), stdio: "ignore" });
        await eventually(() => {
          const held = fs.readFileSync(site.path);
          assert.ok(
            held.subarray(0, 99_000).equals(body.subarray(0, 99_000)) &&
              held.subarray(-99_000).equals(body.subarray(-99_000)),
          );
        }).finally(() => aria.kill("SIGINT"));
        await once(aria, "close");
        assert.equal(fs.statSync(site.path).size, body.length);
        if (!keepsControlFile) fs.rmSync(`${site.path}.aria2`);
        site.behaviour = { body };
        assert.equal((await site.get()).status, "new");
        assert.ok(fs.readFileSync(site.path).equals(body));
      });
    },
    { needs: "aria2c" },
  );
}
