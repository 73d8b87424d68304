import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fs from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { inspect } from "node:util";
import { gzipSync } from "node:zlib";
import { Progress } from "../../bar.ts";
import { download, DownloadError } from "../../download.ts";
import { command, run } from "../rig/runtime.ts";
import { TestLog } from "../rig/terminal.ts";
import { test } from "./overlap.ts";
import { answer, BODY, countsOf, LONG_AGO, NEW, noise, OTHER, RESUMED, saveInChild, serve, withSite } from "./rig.ts";
import { withSession } from "../rig/session.ts";

const progress = new Progress({ output: null });

test("a new file takes one request, and its folders are made", () =>
  withSite({}, async ({ url, folder, requests }) => {
    const path = join(folder, "a b/日本/100%.bin");
    const result = await download(new URL(url), pathToFileURL(path), { progress, headers: { "x-token": "t" } });
    assert.deepEqual(countsOf(result), { status: "new", bytes: 200_000, size: 200_000 });
    assert.ok(fs.readFileSync(path).equals(BODY));
    assert.deepEqual(requests.map((each) => [each.method, each["x-token"], each.range]), [["GET", "t", undefined]]);
  }));

test("a file of many chunks arrives in order", () => {
  const body = Buffer.concat(Array(60).fill(noise(3, 200_003)));
  return withSite({ body }, async (site) => {
    await site.get();
    site.holds(body);
  });
});

test("an empty file is saved, and then skipped", () =>
  withSite({ body: Buffer.alloc(0) }, async (site) => {
    assert.deepEqual(await site.get(), { status: "new", bytes: 0, size: 0 });
    assert.deepEqual(await site.get(), { status: "skipped", bytes: 0, size: 0 });
    site.holds(Buffer.alloc(0));
  }));

test("where the server has no validator, a new version of the same size replaces a download", () =>
  withSite({}, async (site) => {
    await site.get();
    assert.equal((await site.get()).status, "skipped");
    site.behaviour = { body: OTHER };
    assert.deepEqual(await site.get(), NEW);
    site.holds(OTHER);
  }));

test("a file that was downloaded is skipped by HEAD, and another of the same size is replaced", () =>
  withSite({ modified: LONG_AGO }, async (site) => {
    fs.writeFileSync(site.path, OTHER);
    assert.deepEqual(await site.get(), NEW);
    site.requests = [];
    assert.deepEqual(await site.get(), { status: "skipped", bytes: 0, size: 200_000 });
    assert.deepEqual(site.requests.map((each) => each.method), ["HEAD"]);
    site.holds();
  }));

for (const status of [403, 405, 500, 501, "a dropped connection"]) {
  test(`where HEAD gets ${status}, GET finds that a file can be skipped`, () =>
    withSite((request, response) => {
      if (request.method === "GET") serve(request, response, { ignoresRange: status === 405 });
      else if (typeof status === "number") answer(response, status);
      else request.socket.destroy();
    }, async (site) => {
      fs.writeFileSync(site.path, BODY);
      assert.equal((await site.get({ retries: 0 })).status, "skipped");
      site.holds();
    }));
}

test("a longer file is replaced, and keeps its mode", () =>
  withSite({}, async (site) => {
    fs.writeFileSync(site.path, Buffer.concat([BODY, OTHER]), { mode: 0o500 });
    assert.equal((await site.get()).status, "new");
    site.holds();
    assert.equal(fs.statSync(site.path).mode & 0o777, 0o500);
  }));

for (const status of [202, 204, 304, 401, 404, 416]) {
  test(`a ${status} is not saved, not retried, and leaves nothing behind`, () =>
    withSite((_, response) => answer(response, status), async ({ url, folder, requests }) => {
      const error = await download(url, join(folder, "new/file"), { progress }).catch((error) => error);
      assert.ok(error instanceof DownloadError);
      assert.equal(error.status, status);
      assert.ok(error.message.startsWith(`Cannot download ${url}: the server answered ${status}`), error.message);
      assert.equal(requests.length, 1);
      assert.deepEqual(fs.readdirSync(folder), []);
    }));
}

test("credentials in the address are sent, but not on to another origin", () =>
  withSite({}, (far) =>
    withSite((_, response) => answer(response, 302, { location: far.url }), async (near) => {
      // The example of RFC 7617.
      await download(near.url.replace("//", "//Aladdin:open%20sesame@"), near.path, { progress });
      near.holds();
      assert.equal(near.requests[0].authorization, "Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ==");
      assert.equal(far.requests[0].authorization, undefined);
    })));

const FAILURES = {
  "a refusal": (_, response) => answer(response, 403),
  "a dropped connection": (request) => request.socket.destroy(),
  "a cut body": { dropAt: 1000 },
  "a redirect loop": (_, response) => answer(response, 302, { location: "/again?key=secret" }),
};
for (const [name, behaviour] of Object.entries(FAILURES)) {
  test(`${name} shows no secret in the error, the bar or the record`, () =>
    withSite(behaviour, async ({ url, path, folder }) => {
      const output = new TestLog();
      const options = { progress: new Progress({ output }), retries: 0 };
      const error = await download(`${url.replace("//", "//me:secret@")}?key=secret`, path, options).catch((e) => e);
      assert.ok(error.message.startsWith(`Cannot download ${url}: `), error.message);
      assert.match(output.text, /file\.bin/);
      const saved = fs.readdirSync(folder).map((file) => fs.readFileSync(join(folder, file), "latin1"));
      assert.doesNotMatch(inspect(error, { depth: 9 }) + output.text + saved, /secret/);
    }));
}

test("the result has the final address and its headers, also for a skipped file", () =>
  withSite((request, response) => {
    if (request.url === "/file.bin") answer(response, 302, { location: "/v2?id=1#top", "x-from": "redirect" });
    else serve(request, response, { headers: { "x-from": "file" } });
  }, async (site) => {
    for (const expected of ["new", "skipped"]) {
      const { status, url, headers } = await download(site.url.replace("//", "//me:secret@"), site.path, { progress });
      assert.deepEqual([status, url, headers.get("x-from")], [expected, `${site.origin}/v2?id=1`, "file"]);
    }
  }));

test("force fetches the whole file, whatever is on disk", () =>
  withSite({ etag: '"1"' }, async (site) => {
    await site.interrupt(80_000, { etag: '"1"' });
    for (let round = 0; round < 2; round++) assert.deepEqual(await site.get({ force: true }), NEW);
    assert.deepEqual(site.requests.map((each) => [each.method, each.range]), [["GET", undefined], ["GET", undefined]]);
    site.holds();
  }));

test("fetch sends every request, each redirect too", () =>
  withSite((request, response) => {
    if (request.url === "/file.bin") answer(response, 302, { location: "/moved" });
    else serve(request, response);
  }, async (site) => {
    site.put(BODY.subarray(0, 80_000));
    const withCookie = (url, init) => fetch(url, { ...init, headers: { ...init.headers, cookie: "a=1" } });
    assert.deepEqual(await site.get({ fetch: withCookie }), RESUMED);
    assert.deepEqual(site.requests.map((each) => each.cookie), Array(6).fill("a=1"));
    site.holds();
  }));

test("fetch may make its own response, and one that gives none is not retried", () =>
  withSite({}, async (site) => {
    await assert.rejects(site.get({ fetch: () => Promise.resolve() }), /fetch did not resolve to a Response$/);
    const headers = { "content-length": "200000" };
    assert.deepEqual(await site.get({ fetch: () => Promise.resolve(new Response(BODY, { headers })) }), NEW);
    assert.deepEqual(site.requests, []);
    site.holds();
  }));

test("a global fetch that the program has replaced is used", () =>
  withSite({}, async (site) => {
    const real = globalThis.fetch;
    globalThis.fetch = (url, init) => real(`${url}?mocked`, init);
    await site.get().finally(() => globalThis.fetch = real);
    assert.deepEqual(site.requests.map((each) => each.url), ["/file.bin?mocked"]);
  }), { alone: true });

test("a symbolic link at the path stays, and its target is written", () =>
  withSite({}, async (site) => {
    const at = (path) => join(site.folder, path);
    fs.mkdirSync(at("store/deep"), { recursive: true });
    fs.symlinkSync("store/deep", at("shortcut"));
    fs.symlinkSync("../real.bin", at("store/deep/link"));
    fs.symlinkSync("shortcut/link", site.path);
    assert.deepEqual(await site.get(), NEW);
    fs.truncateSync(at("store/real.bin"), 80_000);
    assert.deepEqual(await site.get(), RESUMED);
    assert.equal(fs.readlinkSync(site.path), "shortcut/link");
    assert.ok(fs.readFileSync(at("store/real.bin")).equals(BODY));
    assert.deepEqual(fs.readdirSync(at("store")).sort(), ["deep", "real.bin"]);
  }));

test("a symbolic link to itself is an error", () =>
  withSite({}, async (site) => {
    fs.symlinkSync("file.bin", site.path);
    await assert.rejects(site.get(), { name: "DownloadError", code: "ELOOP" });
  }));

test("on Windows, a rename that is refused is tried again, and a forbidden character is named", () =>
  withSite({}, async (site) => {
    assert.deepEqual(await saveInChild(site.url, site.path, {}, "windows"), NEW);
    site.holds();
    const { name, message } = await saveInChild(site.url, `${site.folder}/what?.txt`, {}, "windows");
    assert.equal(name, "TypeError");
    assert.match(message, /path must be free of "\?", which Windows forbids/);
  }));

test("a redirect loop is not retried", () =>
  withSite(FAILURES["a redirect loop"], async (site) => {
    await assert.rejects(site.get(), /redirect/i);
    assert.equal(site.requests.filter((each) => each.url === "/file.bin").length, 1);
  }));

test("wrong arguments throw at the call, and show no secret", () => {
  const url = "http://127.0.0.1/a";
  const cases = [
    [[7, "a"], /url must be a string or a URL, received 7/],
    [
      ["ftp://me:se/cret@127.0.0.1/a?secret", "a"],
      /url must be an http: or https: address, received "ftp:\/\/127.0.0.1\/a"$/,
    ],
    [[url], /path must be a string or a file: URL, received undefined/],
    [[url, "out/"], /path must be the name of a file/],
    [[url, ""], /path must be the name of a file/],
    [[url, "a", { retries: -1 }], /retries must be an integer of 0 or more, received -1/],
    [[url, "a", { timeout: 0 }], /timeout must be an integer of 1 or more/],
    [[url, "a", { checksum: "sha256:abc" }], /checksum must be one of sha256:<64 hex digits>, .*received "sha256:abc"/],
    [[url, "a", { checksum: "0".repeat(64) }], /checksum must be one of/],
    [[url, "a", { checksum: "crc32:00000000" }], /checksum must be one of/],
    [[url, "a", { force: 1 }], /force must be true or false/],
    [[url, "a", { fetch: {} }], /fetch must be a function/],
    [[url, "a", { retry: 1 }], /unknown option "retry"/],
    [[url, "a", { headers: { key: "secret\nb" } }], /headers must be names and values that HTTP allows$/],
    [[url, "a", { headers: { Range: "bytes=0-1" } }], /free of Range/],
  ];
  for (const [values, message] of cases) assert.throws(() => download(...values), message);
});

test("a second download to one path is refused until the first has ended", () =>
  withSite({}, async (site) => {
    const first = site.get();
    await assert.rejects(download(site.url, `${site.folder}/./file.bin`, { progress }), { code: "EBUSY" });
    await first;
    assert.equal((await site.get()).status, "skipped");
  }));

test("a folder at the path, or a file on the way to it, fails before any request", () =>
  withSite({}, async ({ url, path, folder, requests }) => {
    await assert.rejects(download(url, folder, { progress }), { code: "EISDIR", message: /is a folder$/ });
    fs.writeFileSync(path, "");
    await assert.rejects(download(url, join(path, "below"), { progress }), { code: "ENOTDIR" });
    assert.deepEqual(requests, []);
  }));

test("links in the place of the partial and its record are not written through", () =>
  withSite({}, async (site) => {
    const victim = join(site.folder, "victim");
    fs.writeFileSync(victim, BODY.subarray(0, 10));
    for (const name of [site.partial, `${site.partial}.json`]) fs.symlinkSync(victim, name);
    await site.get();
    assert.equal(fs.statSync(victim).size, 10);
    fs.rmSync(victim);
    site.holds();
  }));

test("a program needs only net, read and write permission", () =>
  withSite({}, async (site) => {
    fs.writeFileSync(site.path, BODY.subarray(0, 50_000));
    const flags = [
      "--no-prompt",
      "--allow-net=127.0.0.1",
      `--allow-read=${site.folder}`,
      `--allow-write=${site.folder}`,
    ];
    const { stdout, stderr } = await run([...command("tests/fixtures/download/save.ts", flags), site.url, site.path]);
    assert.deepEqual(countsOf(JSON.parse(stdout)), { status: "resumed", bytes: 150_000, size: 200_000 });
    assert.match(stderr, /file\.bin .*100\.0%/);
    site.holds();

    site.behaviour = { body: gzipSync(OTHER), headers: { "content-encoding": "gzip" } };
    const link = join(site.folder, "link");
    fs.symlinkSync("file.bin", link);
    await run([...command("tests/fixtures/download/save.ts", flags), site.url, link]);
    fs.unlinkSync(link);
    site.holds(OTHER);
  }));

test("a program that may only read can still skip, and one that may read only its three files can still save", () =>
  withSite({}, async (site) => {
    async function statusWith(...permissions) {
      const flags = ["--no-prompt", "--allow-net=127.0.0.1", ...permissions];
      const { stdout } = await run([...command("tests/fixtures/download/save.ts", flags), site.url, site.path]);
      return JSON.parse(stdout).status ?? stdout;
    }
    const threeFiles = `--allow-read=${site.path},${site.partial},${site.partial}.json`;
    assert.equal(await statusWith(threeFiles, `--allow-write=${site.folder}`), "new");
    assert.equal(await statusWith(threeFiles), "skipped");
    site.holds();
  }));

test("Deno does not prompt where it may use only a folder that is not there yet", () =>
  withSite({}, (site) => {
    const flags = ["--allow-net=127.0.0.1", "--allow-read=images", "--allow-write=images"];
    const words = [...command("tests/fixtures/download/save.ts", flags, "deno"), site.url, "images/file.bin"];
    return withSession("xterm", words, {}, async (session) => {
      assert.equal((await session.end()).status, 0);
      assert.ok(fs.readFileSync(join(session.folder, "images/file.bin")).equals(BODY));
    });
  }));

test("a disk that takes no more is not retried", () =>
  withSite({ body: Buffer.alloc(40_000_000) }, async (site) => {
    const limited = ["sh", "-c", `trap '' XFSZ; ulimit -f 30000; exec "$@"`, "sh"];
    const { stdout } = await run([
      ...limited,
      ...command("tests/fixtures/download/save.ts", ["-A"]),
      site.url,
      site.path,
    ]);
    const { name, code } = JSON.parse(stdout);
    assert.deepEqual([name, code], ["DownloadError", "EFBIG"]);
    assert.equal(site.requests.length, 1);
    assert.ok(!fs.existsSync(site.path));
    assert.ok(fs.statSync(site.partial).size > 0, "The bytes that did fit are kept");
  }));
