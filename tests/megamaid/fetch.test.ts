import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fs from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { gzipSync } from "node:zlib";
import { answer, BODY, OTHER, serve } from "../download/rig.ts";
import { eventually, test } from "../rig/runtime.ts";
import { filesIn, linesOf, redirect, start, tool, withRoutes } from "./rig.ts";

/** Fetches paths of the site into `out`. The origin is left out of what comes back. */
async function fetchAll(site, paths, ...flags) {
  const list = paths.map((path) => `${path.startsWith("/") ? site.origin : ""}${path}\n`).join("");
  const { status, stdout, stderr } = await site.run(["fetch", ...flags, "-", "out/"], list);
  const [lines, messages] = [stdout, stderr].map((text) => linesOf(text.replaceAll(site.origin, "")));
  return { status, lines, messages };
}

const holds = (site, name, body) => assert.ok(fs.readFileSync(join(site.folder, "out", name)).equals(body), name);

test("files are new, resumed or skipped, from either form of line", () =>
  withRoutes({ "*": {} }, async (site) => {
    fs.mkdirSync(join(site.folder, "out"));
    fs.writeFileSync(join(site.folder, "out/whole"), BODY);
    fs.writeFileSync(join(site.folder, "out/part"), BODY.subarray(0, 50_000));
    assert.deepEqual(
      await fetchAll(site, ["/a/b/new", "", "/part, 200000 ", "/whole,200000", "/stale,7", "/a/b/new#again"]),
      {
        status: 0,
        lines: [
          "total,4",
          "out/a/b/new,200000,new",
          "out/part,150000,resumed",
          "out/whole,0,skipped",
          "out/stale,200000,new",
        ],
        messages: [],
      },
    );
    for (const name of ["a/b/new", "part", "whole", "stale"]) holds(site, name, BODY);
  }));

test("an empty list is a total of 0", () =>
  withRoutes({}, async (site) => {
    assert.deepEqual(await fetchAll(site, []), { status: 0, lines: ["total,0"], messages: [] });
  }));

test("a name is the decoded path, but for what is no character or is a control", () =>
  withRoutes({ "*": "x" }, async (site) => {
    const names = {
      "/a,b c%20d": "a,b c d",
      "/v%2C123": "v,123",
      "/w,123,1": "w,123",
      "/100%.txt": "100%.txt",
      "/%2541%zz": "%41%zz",
      "/%E6%97%A5本?key=1": "日本",
      "/caf%E9%20%ED%A0%80": "caf%E9 %ED%A0%80",
      "/a%0Ab%1B[2J": "a%0Ab%1B[2J",
      "//scope%2Fname": "scope/name",
      "/...": "...",
    };
    const { status, lines } = await fetchAll(site, Object.keys(names));
    assert.deepEqual([status, lines.slice(1)], [0, Object.values(names).map((name) => `out/${name},1,new`)]);
    assert.deepEqual(Object.keys(filesIn(join(site.folder, "out"))).sort(), Object.values(names).sort());
  }));

test("nothing is written outside the folder", () =>
  withRoutes({ "*": "x" }, async (site) => {
    const at = (path) => join(site.folder, path);
    for (const name of ["out", "outside"]) fs.mkdirSync(at(name));
    fs.writeFileSync(at("outside/kept"), "kept");
    const links = { folder: "../outside", file: "../outside/kept", dangling: "../outside/made" };
    for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, at(`out/${name}`));
    const resolved = ["/../a", "/%2e%2e/%2E./b", "/..\\..\\c"];
    const refused = [
      "/..%2fd",
      "/x%2F%2e%2e%2F..%2Fe",
      "/..%5cf",
      "/g%00",
      "/folder/h",
      "/file",
      "/dangling",
      "/",
      "/i/",
      "../j",
    ];
    const { status, lines, messages } = await fetchAll(site, [...resolved, ...refused, `file://${at("outside/kept")}`]);
    assert.deepEqual([status, lines[0], messages.length], [1, "total,14", 11]);
    assert.deepEqual(lines.filter((line) => !line.endsWith(",0,error")).slice(1), [
      "out/a,1,new",
      "out/b,1,new",
      "out/c,1,new",
    ]);
    assert.ok(messages.includes("mega-fetch: Cannot download /folder/h: out/folder is a symbolic link"));
    for (const name in links) fs.unlinkSync(at(`out/${name}`));
    assert.deepEqual(filesIn(site.folder), { "out/a": "x", "out/b": "x", "out/c": "x", "outside/kept": "kept" });
  }));

test("of URLs that want one path the first gets it, and the rest are reported", () =>
  withRoutes({ "*": (request, response) => response.end(request.url) }, async (site) => {
    const paths = ["/a?v=1", "/a?v=2", "/%61", "/a/b", "/c/d", "/c", "/a.konsoru-part", "/a.konsoru-part.json"];
    const { status, lines, messages } = await fetchAll(site, paths, "--w", "8");
    assert.deepEqual([status, lines[0], lines.filter((line) => line.endsWith(",error")).length], [1, "total,8", 6]);
    assert.deepEqual(messages.map((message) => message.replace("mega-fetch: Cannot download ", "")), [
      "/a (line 2): the URL on line 1 has out/a as its file",
      "/%61 (line 3): the URL on line 1 has out/a as its file",
      "/a/b (line 4): the URL on line 1 has out/a as its file",
      "/c (line 6): the URL on line 5 has out/c as its folder",
      '/a.konsoru-part (line 7): the name "a.konsoru-part" is kept for unfinished downloads',
      '/a.konsoru-part.json (line 8): the name "a.konsoru-part.json" is kept for unfinished downloads',
    ]);
    assert.deepEqual(filesIn(site.folder), { "out/a": "/a?v=1", "out/c/d": "/c/d" });
  }));

test("a failure is reported and the rest goes on, in silence under -q", () =>
  withRoutes({ "/a": "x" }, async (site) => {
    const lines = ["total,2", "out/v,0,error"];
    assert.deepEqual(await fetchAll(site, ["/v,123", "/a"]), {
      status: 1,
      lines: [...lines, "out/a,1,new"],
      messages: [
        'mega-fetch: Cannot download /v: the server answered 404 Not Found (if ",123" is part of the name, write its comma as %2C)',
      ],
    });
    const quiet = await fetchAll(site, ["/v", "/a"], "-q");
    assert.deepEqual(quiet, { status: 1, lines: [...lines, "out/a,0,skipped"], messages: [] });
    assert.deepEqual(filesIn(site.folder), { "out/a": "x" });
  }));

test("servers that misbehave still give the right bytes", () => {
  const once = (trouble) => {
    const troubles = [trouble];
    return (request, response) => ((request.method === "GET" && troubles.pop()) || serve)(request, response);
  };
  const routes = {
    "/no-head": (request, response) => request.method === "HEAD" ? answer(response, 405) : serve(request, response),
    "/no-range": { ignoresRange: true },
    "/416": (request, response) => request.headers.range ? answer(response, 416) : serve(request, response),
    "/429": once((_, response) => answer(response, 429, { "retry-after": "0" })),
    "/503": once((_, response) => answer(response, 503)),
    "/dropped": once((request, response) => serve(request, response, { dropAt: 70_000 })),
    "/moved": redirect("/no-head"),
    "/zipped": { body: gzipSync(BODY), headers: { "content-encoding": "gzip" }, ignoresRange: true },
  };
  return withRoutes(routes, async (site) => {
    fs.mkdirSync(join(site.folder, "out"));
    for (const path in routes) fs.writeFileSync(join(site.folder, "out", path), BODY.subarray(0, 30_000));
    const { status, messages } = await fetchAll(site, Object.keys(routes), "-w=8");
    assert.deepEqual([status, messages], [0, []]);
    for (const path in routes) holds(site, path, BODY);
  });
});

test("downloads start while the list still arrives, -w at a time, and the total comes first", () => {
  const held = [];
  return withRoutes({ "/a": "x", "*": (_, response) => held.push(response) }, async (site) => {
    const running = start(tool("fetch", "-", "out", "-w", "2"), site.folder);
    running.child.stdin.write(["a", "b", "c", "d"].map((name) => `${site.origin}/${name}\n`).join(""));
    await eventually(() => assert.equal(held.length, 2));
    assert.deepEqual([filesIn(site.folder), running.stdout], [{ "out/a": "x" }, ""]);
    running.child.stdin.end();
    await eventually(() => assert.equal(running.stdout, "total,4\nout/a,1,new\n"));
    assert.equal(held.length, 2);
    site.routes["/d"] = "x";
    for (const response of held) response.end("x");
    assert.equal(await running.status, 0);
  });
});

test("what comes before an unreadable line is still fetched", () =>
  withRoutes({ "*": "x" }, async (site) => {
    const list = Buffer.from(`${site.origin}/a\n${site.origin}/caf\xe9\n`, "latin1");
    const { status, stdout, stderr } = await site.run(["fetch", "-", "out"], list);
    assert.deepEqual([status, stdout], [1, "total,1\nout/a,1,new\n"]);
    assert.match(stderr, /line 2 is not UTF-8/);
  }));

const STOPS = [
  ["SIGKILL", "SIGKILL", { etag: '"1"' }, "120000,resumed"],
  ["SIGINT", 130, { etag: '"1"' }, "120000,resumed"],
  ["SIGTERM", 143, { etag: '"2"', body: OTHER }, "200000,new"],
];
for (const [signal, expected, later, outcome] of STOPS) {
  test(`after ${signal} mid-download, a rerun ${later.body ? "finds that the file has changed" : "resumes"}`, () =>
    withRoutes({ "*": { etag: '"1"', stallAt: 80_000 } }, async (site) => {
      const running = start(tool("fetch", "-", "out"), site.folder);
      running.child.stdin.write(`${site.origin}/a\n${site.origin}/b\n`);
      await eventually(() => assert.equal(fs.statSync(join(site.folder, "out/a.konsoru-part")).size, 80_000));
      // After its own `kill`, Deno reports the signal whatever the child exits with.
      process.kill(running.child.pid, signal);
      assert.deepEqual([await running.status, running.stderr, site.requests], [expected, "", ["GET /a"]]);
      site.routes["*"] = later;
      assert.deepEqual((await fetchAll(site, ["/a"])).lines, ["total,1", `out/a,${outcome}`]);
      holds(site, "a", later.body ?? BODY);
      assert.deepEqual(fs.readdirSync(join(site.folder, "out")), ["a"]);
    }));
}
