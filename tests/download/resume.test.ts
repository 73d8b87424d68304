import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { Progress } from "../../bar.ts";
import { download } from "../../download.ts";
import { command, eventually, root } from "../rig/runtime.ts";
import { test } from "./overlap.ts";
import { answer, BODY, countsOf, EDITED, LONG_AGO, NEW, OTHER, RESUMED, serve, withSite } from "./rig.ts";

const etag = '"one"';

for (const [validator, options] of [[etag, { etag }], [LONG_AGO, { modified: LONG_AGO, etag: 'W/"one"' }]]) {
  test(`a partial resumes under If-Range: ${validator}`, () =>
    withSite(options, async (site) => {
      await site.interrupt(80_000, options);
      assert.ok(!fs.existsSync(site.path));
      assert.deepEqual(await site.get(), RESUMED);
      assert.deepEqual(site.requests.map((each) => [each.range, each["if-range"]]), [["bytes=80000-", validator]]);
      site.holds();
    }));
}

const UNTRUSTED = {
  "no validator": {},
  "a weak tag": { etag: 'W/"one"' },
  "a date of this very second": { modified: LONG_AGO, headers: { date: LONG_AGO } },
};
for (const [name, options] of Object.entries(UNTRUSTED)) {
  test(`with ${name}, the last bytes are asked for again and compared`, () =>
    withSite(options, async (site) => {
      await site.interrupt(80_000, options);
      assert.deepEqual(await site.get(), RESUMED);
      assert.deepEqual(site.requests.map((each) => [each.range, each["if-range"]]), [["bytes=63616-", undefined]]);
      site.holds();
    }));
}

const CHANGES = {
  "its tag": [{ etag }, { etag: '"two"', body: EDITED }],
  "its tag, and If-Range is ignored": [{ etag }, { etag: '"two"', body: EDITED, ignoresIfRange: true }],
  "its weak tag": [{ etag: 'W/"one"' }, { etag: 'W/"two"', body: EDITED }],
  "its unquoted tag": [{ etag: "one" }, { etag: "two", body: EDITED }],
  "its weak tag, but not its date": [
    { etag: 'W/"one"', modified: LONG_AGO },
    { etag: 'W/"two"', modified: LONG_AGO, body: EDITED },
  ],
  "its date, within a second of each answer": [
    { modified: LONG_AGO, headers: { date: LONG_AGO } },
    { modified: LONG_AGO.replace("28", "29"), headers: { date: LONG_AGO }, body: EDITED },
  ],
  "and loses its tag": [{ etag }, { body: EDITED, ignoresIfRange: true }],
  "and gains a tag": [{}, { etag, body: EDITED }],
  "its date, and If-Range is ignored": [
    { modified: LONG_AGO },
    { modified: LONG_AGO.replace("28", "29"), body: EDITED, ignoresIfRange: true },
  ],
  "its bytes, and the 206 has no tag": [{ etag }, { body: OTHER, ignoresIfRange: true }],
  "its size but not its tag": [{ etag }, { etag, body: EDITED.subarray(0, 150_000) }],
  "only its bytes": [{}, { body: OTHER }],
  "to less than the partial": [{}, { body: OTHER.subarray(0, 500) }],
  "to nothing": [{}, { body: Buffer.alloc(0) }],
};
for (const [name, [before, after]] of Object.entries(CHANGES)) {
  test(`versions are not joined when a file changes ${name}`, () =>
    withSite(after, async (site) => {
      await site.interrupt(80_000, before);
      const size = after.body.length;
      assert.deepEqual(await site.get({ retries: 0 }), { status: "new", bytes: size, size });
      site.holds(after.body);
    }));
}

const ranged = (handle) => (request, response) => (request.headers.range ? handle : serve)(request, response);
const QUIRKS = {
  "ignores Range": [{ ignoresRange: true }, NEW],
  "answers every range with 416": [ranged((_, response) => answer(response, 416)), NEW],
  ...Object.fromEntries([400, 403, 405, 412, 501].map((status) => [
    `answers every range with ${status}`,
    [ranged((_, response) => answer(response, status)), NEW],
  ])),
  "starts early": [{ shift: -5000 }, RESUMED],
  "starts late": [{ shift: 5000 }, NEW],
  "sends 9,000 bytes at a time": [{ most: 9000 }, RESUMED],
  "sends a range as a 200": [{ status: 200 }, NEW],
  "sends a range as a 200 with no Content-Range": [
    ranged((request, response) =>
      serve(request, response, { body: BODY.subarray(parseInt(request.headers.range.slice(6))), ignoresRange: true })
    ),
    NEW,
  ],
  "sends a range as a 200 with no length": [
    ranged((request, response) => {
      response.write(BODY.subarray(parseInt(request.headers.range.slice(6))), () => response.end());
    }),
    NEW,
  ],
  "sends a 206 with no Content-Range": [ranged((_, response) => answer(response, 206)), NEW],
};
for (const [name, [behaviour, result]] of Object.entries(QUIRKS)) {
  for (const tag of [etag, undefined]) {
    test(`the file is right where the server ${name}, ${tag ? "with" : "without"} a tag`, () =>
      withSite(typeof behaviour === "function" ? behaviour : { ...behaviour, etag: tag }, async (site) => {
        await site.interrupt(80_000, { etag: tag });
        assert.deepEqual(await site.get({ retries: 0 }), result);
        site.holds();
      }));
  }
}

test("a server whose parts never add up is given up on", () =>
  withSite((request, response) => {
    response.writeHead(206, { "content-range": "bytes 0-9/100" }).end(String(Math.random()).slice(2, 12).padEnd(10));
    request.resume();
  }, async (site) => {
    await assert.rejects(site.get(), { name: "DownloadError" });
    assert.ok(!fs.existsSync(site.path));
  }));

test("a range follows a redirect", () =>
  withSite((request, response) => {
    if (request.url === "/moved") serve(request, response, { etag });
    else answer(response, 307, { location: "/moved" });
  }, async (site) => {
    await site.interrupt(80_000, { etag });
    assert.deepEqual(await site.get(), RESUMED);
    site.holds();
  }));

test("a partial that is already whole is checked and put in place", () =>
  withSite({ etag }, async (site) => {
    await site.interrupt(80_000, { etag });
    fs.writeFileSync(site.partial, BODY);
    assert.deepEqual(await site.get(), { status: "resumed", bytes: 0, size: 200_000 });
    site.holds();
  }));

test("a refusal leaves a partial fit to resume", () =>
  withSite((_, response) => answer(response, 404), async (site) => {
    await site.interrupt(80_000, { etag });
    await assert.rejects(site.get(), { status: 404 });
    site.behaviour = { etag };
    assert.deepEqual(await site.get(), RESUMED);
  }));

for (const [name, old, result] of [["its start", BODY, RESUMED], ["another version", OTHER, NEW]]) {
  test(`a shorter file that is ${name} stays intact until the new one is whole`, () =>
    withSite({ stallAt: 40_000 }, async (site) => {
      fs.writeFileSync(site.path, old.subarray(0, 80_000));
      await assert.rejects(site.get({ retries: 0, timeout: 500 }), { code: "ETIMEDOUT" });
      assert.ok(fs.readFileSync(site.path).equals(old.subarray(0, 80_000)));
      fs.rmSync(site.partial);
      site.behaviour = {};
      assert.deepEqual(await site.get(), result);
      site.holds();
    }));
}

test("a server that answers every range with 500 is asked for the whole file in the last try", () =>
  withSite(ranged((_, response) => answer(response, 500)), async (site) => {
    await site.interrupt(80_000, { etag });
    assert.deepEqual(await site.get(), NEW);
    assert.deepEqual(site.requests.map((each) => each.range), [...Array(5).fill("bytes=80000-"), undefined]);
    site.holds();
  }));

test("a 403 for the whole file too is final, and keeps the partial", () =>
  withSite((_, response) => answer(response, 403), async (site) => {
    await site.interrupt(80_000, { etag });
    await assert.rejects(site.get(), { status: 403 });
    assert.deepEqual(site.requests.map((each) => each.range), ["bytes=80000-", "bytes=80000-", undefined]);
    Object.assign(site, { behaviour: { etag }, requests: [] });
    assert.deepEqual(await site.get(), RESUMED);
    assert.deepEqual(site.requests.map((each) => each.range), ["bytes=80000-"]);
  }));

/** Differs from BODY only far from both ends of a partial of 80,000 bytes. */
const EDITED_INSIDE = Buffer.from(BODY).fill(0, 40_000, 40_010);
const NEIGHBOURS = [["?id=1", "?id=2", EDITED_INSIDE], ["?id=1", "", EDITED_INSIDE], ["?token=a", "?token=b", EDITED]];
for (const [first, second, body] of NEIGHBOURS) {
  test(`a partial of "${first}" is not joined to "${second}", though size and tag are the same`, () =>
    withSite({ etag, body }, async (site) => {
      await site.interrupt(80_000, { etag }, site.url + first);
      assert.deepEqual(await site.get({ from: site.url + second }), NEW);
      site.holds(body);
    }));
}

for (const [body, result] of [[EDITED_INSIDE, NEW], [BODY, RESUMED]]) {
  test(`where a redirect now leads elsewhere, the bytes decide: ${result.status}`, () =>
    withSite(
      { etag, body },
      (far) =>
        withSite((_, response) => answer(response, 302, { location: far.url }), async (site) => {
          await site.interrupt(80_000, { etag });
          assert.deepEqual(await site.get(), result);
          site.holds(body);
        }),
    ));
}

const LARGE = Buffer.concat([BODY, OTHER, EDITED]);

/** Each address works for one request. */
function onlyOnce(options) {
  const used = new Set();
  return (request, response) => {
    if (used.has(request.url)) return answer(response, 403);
    used.add(request.url);
    serve(request, response, options);
  };
}

const LINKS = {
  "token=N": "bytes=383616-",
  "id=7&X-Amz-Date=N&X-Amz-Signature=N": "bytes=383616-",
  "sv=1&se=N&sig=N": "bytes=383616-",
  "Expires=N&Signature=N&Key-Pair-Id=N": "bytes=383616-",
  // This could as well choose another file.
  "ticket=N": undefined,
};
for (const [query, range] of Object.entries(LINKS)) {
  test(`a link with ${query} that works once resumes with that one request, beside an older file`, () =>
    withSite(onlyOnce({ etag, body: LARGE }), async (site) => {
      const link = (number) => `${site.url}?${query.replaceAll("N", number)}`;
      await site.interrupt(400_000, { etag, body: LARGE }, link(1));
      site.put(OTHER);
      assert.deepEqual(await site.get({ from: link(2) }), { status: "resumed", bytes: 200_000, size: 600_000 });
      assert.deepEqual(site.requests.map((each) => each.range), [range]);
      site.holds(LARGE);
    }));
}

test("links that work once skip, complete and replace a file at the path", () =>
  withSite(onlyOnce({ etag, modified: LONG_AGO }), async (site) => {
    const cases = [[BODY, "skipped"], [BODY.subarray(0, 9), "resumed"], [EDITED_INSIDE, "new"], [undefined, "skipped"]];
    for (const [token, [body, status]] of cases.entries()) {
      if (body) site.put(body);
      assert.equal((await site.get({ from: `${site.url}?token=${token}` })).status, status);
      site.holds();
    }
    assert.equal(site.requests.length, cases.length);
  }));

test("where a link that works once shows a partial to be wrong, the next link gets through", () => {
  const body = Buffer.concat([OTHER, BODY, OTHER]);
  return withSite(onlyOnce({ etag, body }), async (site) => {
    await site.interrupt(400_000, { etag, body: LARGE }, `${site.url}?token=1`);
    await assert.rejects(site.get({ from: `${site.url}?token=2` }), { status: 403 });
    assert.equal(fs.statSync(site.partial).size, 400_000);
    assert.equal((await site.get({ from: `${site.url}?token=3` })).status, "new");
    site.holds(body);
  });
});

for (const status of [400, 403, 503]) {
  test(`after one ${status}, a partial resumes`, () =>
    withSite(
      (request, response, count) => count === 1 ? answer(response, status) : serve(request, response, { etag }),
      async (site) => {
        await site.interrupt(80_000, { etag });
        assert.deepEqual(await site.get(), RESUMED);
        assert.deepEqual(site.requests.map((each) => each.range), ["bytes=80000-", "bytes=80000-"]);
        site.holds();
      },
    ));
}

/** Redirects each request to a new path, where `optionsOf` says what is served. */
function mirrors(optionsOf) {
  let count = 0;
  return (request, response) => {
    if (request.url.startsWith("/file.bin")) answer(response, 302, { location: `/mirror${++count}/file.bin` });
    else serve(request, response, optionsOf(count));
  };
}

const rangesAtMirrors = (site) =>
  site.requests.filter(({ url }) => url.startsWith("/mirror")).map(({ range }) => range);
const checksum = `sha256:${createHash("sha256").update(BODY).digest("hex")}`;
const MIRRORS = {
  "one tag": [() => ({ etag })],
  "one tag and their own dates": [(count) => ({ etag, modified: LONG_AGO.replace("28", `1${count}`) })],
  "their own tags, given a checksum": [(count) => ({ etag: `"${count}"` }), { checksum }],
};
for (const [name, [optionsOf, options]] of Object.entries(MIRRORS)) {
  for (const retries of [5, 0]) {
    test(`mirrors with ${name} that each break at a third add up, in ${retries ? "one call" : "several"}`, () =>
      withSite(mirrors((count) => ({ ...optionsOf(count), stallAt: 70_000 })), async (site) => {
        const get = () => site.get({ ...options, retries, timeout: 400 });
        for (let cuts = retries ? 0 : 3; cuts > 0; cuts--) await assert.rejects(get(), { code: "ETIMEDOUT" });
        await get();
        assert.deepEqual(rangesAtMirrors(site), [undefined, "bytes=53616-", "bytes=107232-", "bytes=160848-"]);
        site.holds();
      }));
  }
}

const FALSE_MIRRORS = { "the same tag": { etag, body: OTHER }, "another tag": { etag: '"two"', body: EDITED_INSIDE } };
for (const [name, later] of Object.entries(FALSE_MIRRORS)) {
  test(`a mirror with other bytes under ${name} is not joined`, () =>
    withSite(mirrors((count) => count === 1 ? { etag, dropAt: 80_000 } : later), async (site) => {
      await site.get();
      site.holds(later.body);
    }));
}

test("a mirror with other bytes under the same date is not joined", () =>
  withSite(
    mirrors((count) => ({ modified: LONG_AGO, ...count === 1 ? { dropAt: 80_000 } : { body: EDITED_INSIDE } })),
    async (site) => {
      await site.get();
      site.holds(EDITED_INSIDE);
    },
  ));

const NO_REPLACEMENT = {
  "a new version": { etag: '"two"', body: OTHER },
  "a server that ignores the range": { etag, ignoresRange: true },
  "a file that has shrunk": { etag: '"two"', body: OTHER.subarray(0, 500) },
};
for (const [name, options] of Object.entries(NO_REPLACEMENT)) {
  for (const force of [false, true]) {
    test(`a partial outlasts ${name} that sends only headers${force ? ", even under force" : ""}`, () =>
      withSite((request, response) => {
        serve(request, response, { ...options, stallAt: 0 });
        response.flushHeaders();
      }, async (site) => {
        await site.interrupt(80_000, { etag });
        await assert.rejects(site.get({ force, retries: 0, timeout: 300 }), { code: "ETIMEDOUT" });
        Object.assign(site, { behaviour: { etag }, requests: [] });
        assert.deepEqual(await site.get(), RESUMED);
        assert.deepEqual(site.requests.map((each) => each.range), ["bytes=80000-"]);
      }));
  }
}

test("a part that is longer than it says costs only its own bytes", () =>
  withSite((_, response) => {
    response.writeHead(206, { etag, "content-range": "bytes 80000-199999/200000" }).end(OTHER);
  }, async (site) => {
    await site.interrupt(80_000, { etag });
    await assert.rejects(site.get(), /sent more than the 200000 bytes/);
    assert.ok(fs.readFileSync(site.partial).equals(BODY.subarray(0, 80_000)));
  }));

test("a comparison of the whole partial goes on after a cut", () =>
  withSite({ etag, dropAt: 30_000 }, async (site) => {
    await site.interrupt(80_000, { etag }, `${site.url}?mirror=1`);
    assert.deepEqual(await site.get({ retries: 1 }), RESUMED);
    site.holds();
  }));

test("the record is format 2, as the manual describes it", () =>
  withSite({}, async (site) => {
    await site.interrupt(80_000, { etag, modified: LONG_AGO }, `${site.url}?id=7&sig=secret`);
    assert.deepEqual(JSON.parse(fs.readFileSync(`${site.partial}.json`, "utf8")), {
      version: 2,
      url: site.url,
      route: createHash("sha256").update(`${site.url}?id=7\n${site.url}?id=7`).digest("hex"),
      etag,
      modified: LONG_AGO,
      validator: etag,
      size: 200_000,
      digest: null,
    });
  }));

test("a version 1 partial says nothing of a query, so its bytes are compared", () =>
  withSite({ etag }, async (site) => {
    for (const [start, result] of [[BODY, RESUMED], [EDITED_INSIDE, NEW]]) {
      fs.rmSync(site.path, { force: true });
      fs.writeFileSync(site.partial, start.subarray(0, 80_000));
      fs.writeFileSync(
        `${site.partial}.json`,
        JSON.stringify({ version: 1, url: site.url, validator: etag, size: 2e5 }),
      );
      assert.deepEqual(await site.get({ from: `${site.url}?id=2` }), result);
      site.holds();
    }
  }));

test("a version 1 partial resumes", () => {
  const options = {
    body: Buffer.from("The first half is on disk, and the rest is on the server."),
    etag: '"first-draft"',
  };
  return withSite(options, async (site) => {
    const fixture = join(root, "tests/fixtures/download/version_1/poem.txt.konsoru-part");
    const record = fs.readFileSync(`${fixture}.json`, "utf8").replace("http://127.0.0.1:8080/poem.txt", site.url);
    fs.copyFileSync(fixture, site.partial);
    fs.writeFileSync(`${site.partial}.json`, record);
    assert.deepEqual(await site.get(), { status: "resumed", bytes: 30, size: 57 });
    assert.deepEqual(site.requests.map((each) => [each.range, each["if-range"]]), [["bytes=27-", '"first-draft"']]);
    site.holds(options.body);
  });
});

test("a partial of release 0.2.0 resumes, and the finished file gets the stamp that it gave", () => {
  const body = Buffer.from("The first half is on disk, and the rest is on the server.");
  return withSite({ body, etag: '"first-draft"', modified: LONG_AGO }, async (site) => {
    const fixture = join(root, "tests/fixtures/download/version_2/poem.txt.konsoru-part");
    for (const end of ["", ".json"]) fs.copyFileSync(fixture + end, site.partial + end);
    // The address is never looked up: the requests go to the site.
    const options = { from: "http://site.invalid/poem.txt?id=7", fetch: (_, init) => fetch(site.url, init) };
    assert.deepEqual(await site.get(options), { status: "resumed", bytes: 30, size: 57 });
    assert.equal(Math.floor(fs.statSync(site.path).mtimeMs) % 1000, 967);
    assert.equal((await site.get(options)).status, "skipped");
    assert.deepEqual(site.requests.map((each) => each.range ?? each.method), ["bytes=27-", "HEAD"]);
    site.holds(body);
  });
});

test("a record that is damaged, unknown or about another address means no validator", () =>
  withSite({ etag }, async (site) => {
    const sound = { version: 1, url: site.url, validator: etag, size: 200_000 };
    const changes = [{ version: 3 }, { url: `${site.url}x` }, { validator: "a\nb", size: -1 }, { validator: 7 }];
    for (const text of ["", "null", '{"version":1,', ...changes.map((each) => JSON.stringify({ ...sound, ...each }))]) {
      fs.writeFileSync(site.partial, BODY.subarray(0, 80_000));
      fs.writeFileSync(`${site.partial}.json`, text);
      assert.deepEqual(await site.get(), RESUMED);
      assert.equal(site.requests.at(-1)["if-range"], undefined, text);
      site.holds();
      fs.rmSync(site.path);
    }
  }));

test("a name of 255 bytes has its partial under its hash", () =>
  withSite({}, async ({ url, folder }) => {
    const name = "語".repeat(85);
    const hash = createHash("sha256").update(name).digest("hex");
    fs.writeFileSync(join(folder, `${hash}.konsoru-part`), BODY.subarray(0, 80_000));
    const result = await download(url, join(folder, name), { progress: new Progress({ output: null }) });
    assert.deepEqual(countsOf(result), RESUMED);
    assert.deepEqual(fs.readdirSync(folder), [name]);
  }));

test("a download that is killed resumes", () =>
  withSite({ etag, stallAt: 80_000 }, async (site) => {
    const [file, ...values] = command("tests/fixtures/download/save.ts", ["-A"]);
    const child = spawn(file, [...values, site.url, site.path], { stdio: "ignore" });
    await eventually(() => assert.equal(fs.statSync(site.partial).size, 80_000)).finally(() => child.kill("SIGKILL"));
    await once(child, "close");
    site.behaviour = { etag };
    assert.deepEqual(await site.get(), RESUMED);
    site.holds();
  }));

test("a partial that another process has replaced is not put in place", () => {
  let finish;
  return withSite((_, response) => {
    response.writeHead(200, { "content-length": 8 }).write("half");
    finish = () => response.end("done");
  }, async (site) => {
    const failed = assert.rejects(site.get(), /something else has changed "file.bin.konsoru-part"/);
    await eventually(() => assert.equal(fs.statSync(site.partial).size, 4));
    fs.rmSync(site.partial);
    fs.writeFileSync(site.partial, "intruder");
    finish();
    await failed;
    assert.ok(!fs.existsSync(site.path));
  });
});

test("the bar counts resumed bytes, but not toward its speed", () =>
  withSite({ etag }, async (site) => {
    await site.interrupt(80_000, { etag });
    let time = 0;
    site.behaviour = (request, response) => (time += 2000, serve(request, response, { etag }));
    const ends = [];
    await site.get({ now: () => time, onEnd: (snapshot) => ends.push(snapshot) });
    const [{ label, state, current, total, rate }] = ends;
    assert.deepEqual([label, state, current, total, rate], ["file.bin", "done", 200_000, 200_000, 60_000]);
  }));
