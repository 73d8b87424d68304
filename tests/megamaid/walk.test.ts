import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { answer, serve } from "../download/rig.ts";
import { eventually, test } from "../rig/runtime.ts";
import { linesOf, listing, page, redirect, start, tool, withRoutes } from "./rig.ts";

/** The lines are sorted, and the origin is left out of everything. */
async function walk(site, path, ...flags) {
  const { status, stdout, stderr } = await site.run(["walk", ...flags, site.origin + path]);
  const [files, messages] = [stdout, stderr].map((text) => linesOf(text.replaceAll(site.origin, "")).sort());
  return { status, files, messages };
}

const complete = (...files) => ({ status: 0, files, messages: [] });

test("each file under the base is printed once, with its size", () =>
  withRoutes({ "*": "other" }, (other) =>
    withRoutes({
      "/pub/": listing(
        ...["a", "./a?download=1", "a#top", "%61", "sub/", "sub/?C=M;O=A", "?C=N;O=D", "page.html", "empty", ".//"],
        ...[
          "../",
          "/public/x",
          "%2e%2e/x",
          "..%2fx",
          "..%5cx",
          "..\\x",
          `${other.origin}/pub/x`,
          "mailto:a",
          "http://[",
        ],
      ),
      "/pub/sub/": listing("../", "../a", "/pub/sub/", "b"),
      "/pub/page.html": { body: Buffer.from('<a href="hidden">'), headers: { "content-type": "text/html" } },
      "/pub/empty": "",
      "*": "12345",
    }, async (site) => {
      assert.deepEqual(
        await walk(site, "/pub"),
        complete("/pub/a,5", "/pub/empty,0", "/pub/page.html,17", "/pub/sub/b,5"),
      );
      assert.deepEqual(site.requests.filter((each) => !/^\w+ \/pub(\/[\w./]*)?$/.test(each)), []);
      assert.deepEqual(other.requests, []);
    })));

test("links are read as a browser reads them, and -no-head asks nothing of a file", () =>
  withRoutes({
    "/": page(`<A HREF=plain>.</A> <a href='a&amp;b &#x65E5;'> <a href=" 100%.txt "> <a href="v,123"> <a href="a,b">
      <!-- <a href="comment"> --> <script>"<a href='script'>"</script> <a name="top"> <img src="icon.gif">
      <a href="based/"> <a href="latin/"> <a href="zipped/">`),
    "/based/": page('<a href="early"><base href="/elsewhere/"><base href="/second/">'),
    "/latin/": page(Buffer.from('<meta charset="iso-8859-1"><a href="caf\xe9">', "latin1")),
    "/zipped/": {
      body: gzipSync('<a href="z">'),
      headers: { "content-type": "text/html", "content-encoding": "gzip" },
    },
  }, async (site) => {
    const files = [
      "/100%.txt",
      "/a&b%20%E6%97%A5",
      "/a,b",
      "/elsewhere/early",
      "/latin/caf%C3%A9",
      "/plain",
      "/v%2C123",
    ];
    assert.deepEqual(await walk(site, "/", "--no-head"), complete(...files, "/zipped/z"));
    assert.deepEqual(site.requests.sort(), ["GET /", "GET /based/", "GET /latin/", "GET /zipped/"]);
  }));

test("where HEAD is refused the size comes from GET, or the URL stays bare", () => {
  const body = Buffer.from("1234567");
  const onHead = (head, options) => (request, response) =>
    request.method === "HEAD" ? head(request, response) : serve(request, response, { body, ...options });
  const files = {
    "/refused": onHead((_, response) => answer(response, 405)),
    "/dropped": onHead((request) => request.socket.destroy(), { ignoresRange: true }),
    "/zero": onHead((_, response) => response.writeHead(200, { "content-length": 0 }).end()),
    "/chunked": (_, response) => response.write("a", () => response.end()),
    "/zipped": { body: gzipSync(body), headers: { "content-encoding": "gzip" }, ignoresRange: true },
    "/missing": undefined,
  };
  return withRoutes({ "/": listing(...Object.keys(files)), ...files }, async (site) => {
    const expected = complete("/chunked", "/dropped,7", "/missing", "/refused,7", "/zero,7", "/zipped");
    assert.deepEqual(await walk(site, "/"), expected);
  });
});

test("redirects are followed only under the base", () =>
  withRoutes({ "*": listing("x") }, (other) =>
    withRoutes({
      "/pub/": listing("moved/", "up/", "away/", "slashless", "alias", "mirrored"),
      "/pub/moved/": redirect("../new/"),
      "/pub/new/": listing("a"),
      "/pub/up/": redirect("/private/"),
      "/pub/away/": redirect(`${other.origin}/pub/`),
      "/pub/slashless": redirect("slashless/"),
      "/pub/slashless/": listing("b"),
      "/pub/alias": redirect("new/a"),
      "/pub/mirrored": redirect(`${other.origin}/file`),
      "*": "123",
    }, async (site) => {
      assert.deepEqual(await walk(site, "/pub/"), {
        status: 0,
        files: ["/pub/alias,3", "/pub/mirrored", "/pub/new/a,3", "/pub/slashless/b,3"],
        messages: [
          `mega-walk: Skipped /pub/away/: it redirects to ${other.origin}/pub/, outside the base`,
          "mega-walk: Skipped /pub/up/: it redirects to /private/, outside the base",
        ],
      });
      assert.deepEqual([other.requests, site.requests.filter((each) => each.includes("private"))], [[], []]);
    })));

test("the base may be a page, lack its slash or have moved, but not upward", () =>
  withRoutes({
    "/pub/index.html": listing("a", "../b"),
    "/pub/": listing("a"),
    "/latest": redirect("/pub/"),
    "/pub/gone/": redirect("/pub/"),
    "/file": { headers: { "content-type": "application/zip" } },
  }, async (site) => {
    const bases = ["/pub/index.html", "/pub?C=N", "/latest", "/pub/gone/", "/file"];
    const failed = (message) => ({ status: 1, files: [], messages: [`mega-walk: Cannot list ${message}`] });
    assert.deepEqual(await Promise.all(bases.map((base) => walk(site, base, "-no-head"))), [
      complete("/pub/a"),
      complete("/pub/a"),
      { ...complete("/pub/a"), messages: ["mega-walk: /latest has moved; walking /pub/"] },
      failed("/pub/gone/: it redirects to /pub/, outside the base"),
      failed("/file: it is application/zip, not an HTML listing"),
    ]);
  }));

test("a folder inside itself is listed once, but a tree that only looks alike is listed whole", () =>
  withRoutes({
    "/": listing("loop/", "real/"),
    "/real/": listing("file", "sub/"),
    "/real/sub/": listing("file", "sub/"),
    "/real/sub/sub/": listing("last"),
    "*": (request, response) =>
      request.url.startsWith("/loop/") ? listing("file", "a/", "b/")(request, response) : answer(response, 404),
  }, async (site) => {
    assert.deepEqual(await walk(site, "/", "-no-head"), {
      ...complete("/loop/file", "/real/file", "/real/sub/file", "/real/sub/sub/last"),
      messages: ["a", "b"].map((name) => `mega-walk: Skipped /loop/${name}/: it is a folder above it again`),
    });
  }));

test("a listing is tried again, and one that stays out of reach fails the walk but not the rest", () => {
  const troubles = [
    (_, response) => answer(response, 429, { "retry-after": "0" }),
    (request) => request.socket.destroy(),
  ];
  return withRoutes({
    "/": listing("busy/", "private/", "round/", "endless/", "a"),
    "/busy/": (request, response) => (troubles.shift() ?? listing("b"))(request, response),
    "/private/": (_, response) => answer(response, 403),
    "/round/": redirect("/round/"),
    "*": (request, response) => listing(`${request.url.length}/`)(request, response),
  }, async (site) => {
    const { status, files, messages } = await walk(site, "/", "-no-head");
    assert.deepEqual([status, files], [1, ["/a", "/busy/b"]]);
    assert.deepEqual(messages.map((message) => message.replace(/(\d+\/)+/, "")), [
      "mega-walk: Cannot list /endless/: it is more than 100 folders deep",
      "mega-walk: Cannot list /private/: the server answered 403 Forbidden",
      "mega-walk: Cannot list /round/: too many redirects",
    ]);
  });
});

test("credentials in the base are sent, and kept for mega-fetch", () => {
  // The example of RFC 7617.
  const isKnown = (request) => request.headers.authorization === "Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ==";
  const route = (request, response) => isKnown(request) ? listing("/a")(request, response) : answer(response, 401);
  return withRoutes({ "/": route }, async (site) => {
    const base = site.origin.replace("//", "//Aladdin:open%20sesame@");
    assert.equal((await site.run(["walk", "-no-head", base])).stdout, `${base}/a\n`);
  });
});

test("files are printed as they are found, with no more requests at once than -c", () => {
  const held = [];
  const hold = (_, response) => held.push(() => response.writeHead(200, { "content-length": 1 }).end());
  return withRoutes({ "/": listing("a", "b", "c", "d", "e"), "*": hold }, async (site) => {
    const running = start(tool("walk", "-c=2", site.origin));
    for (let done = 0; done < 5; done++) {
      await eventually(() =>
        assert.deepEqual([linesOf(running.stdout).length, held.length], [done, Math.min(done + 2, 5)])
      );
      held[done]();
    }
    assert.equal(await running.status, 0);
  });
});

test("a page of prose in place of a listing gets a warning, but an empty listing does not", () =>
  withRoutes({
    "/": listing("own/", "empty/", "titled/"),
    "/own/": page("<h1>Welcome</h1>"),
    "/empty/": listing("../"),
    "/titled/": page("<title>Index of /titled/</title>Name Size"),
  }, async (site) => {
    assert.deepEqual(await walk(site, "/"), {
      ...complete(),
      messages: ["mega-walk: /own/ serves its own page, such as index.html, and no listing; files may be missing"],
    });
  }));

test("a real chain of two names in turn is listed whole", () => {
  const paths = Array.from({ length: 46 }, (_, depth) => `/${"a/b/".repeat(23).slice(0, depth * 2)}`);
  const routes = paths.map((path, depth) => [path, listing("file", depth === 45 ? "" : ["a/", "b/"][depth % 2])]);
  return withRoutes(Object.fromEntries(routes), async (site) => {
    assert.deepEqual(await walk(site, "/", "-no-head"), complete(...paths.map((path) => `${path}file`).sort()));
  });
});

test("a name whose end would read as a cell is escaped", () =>
  withRoutes({ "/": listing("a;2", "b,", "c,2.0", "d;e") }, async (site) => {
    assert.deepEqual(await walk(site, "/", "-no-head"), complete("/a%3B2", "/b%2C", "/c%2C2.0", "/d;e"));
  }));

test("no file of a listing is left out without a warning", () =>
  withRoutes({
    "/pub/": listing("a%5C..%5Cb", "c\\..\\d", '..%5Ce">..\\e</a><a href="%FF', "%25FF", "gone", "../a%5C..%5Cb"),
    "/pub/gone": redirect("/pub/"),
    "*": "text",
  }, async ({ origin, run }) => {
    const { status, stdout, stderr } = await run(["walk", `${origin}/pub/`]);
    assert.deepEqual([status, linesOf(stdout).sort()], [0, [`${origin}/pub/%25FF,4`, `${origin}/pub/%FF,4`]]);
    assert.deepEqual(linesOf(stderr), [
      `mega-walk: Skipped ${origin}/pub/a%5C..%5Cb: its path has an escaped "." or ".." in it`,
      `mega-walk: Skipped ${origin}/pub/c%5C..%5Cd: its path has an escaped "." or ".." in it`,
      `mega-walk: Skipped ${origin}/pub/..%5Ce: its path has an escaped "." or ".." in it`,
      `mega-walk: Skipped ${origin}/pub/gone: it redirects to the folder ${origin}/pub/`,
    ]);
  }));
