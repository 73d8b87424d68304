// Lists as people and spreadsheets save them.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { root, test } from "../rig/runtime.ts";
import { filesIn, linesOf, withRoutes } from "./rig.ts";

const FILES = { "/a,b.iso": "ab", "/c.iso": "c", "/d.txt": "d" };

/** A, C and D stand for the three URLs. */
const FORMS = {
  "quoted cells": '"A","2"\n"C",""\n"D",1',
  "whole lines in quotes": '"A,2"\n"C"\n"D,1"',
  semicolons: "A;2\nC;\nD;1",
  "empty cells and rows": "A,2,,\n,,,\nC,\nD,",
  "sizes as decimals": 'A,2.0\nC,"1,000"\nD,1.2E+09',
  "no numbers, or wide ones": "A,#REF!\nC,１\nD;NaN",
  "decimal commas": "A;2,0\nC;1,00\nD;1.000",
  "comments and a header": "# mine\nURL,Size\nA,2\n  # more\nC # small\nD\n\x1a",
  "a header in another language": "sep=;\nAdresse;Größe\nA;2\nC;\nD;1",
  "a header of one word": "url\nA\nC\nD",
  "other columns": ',note,bytes,url\n0,"say ""hi"", twice",2,"A"\n1,,,C\n2,x,1,D',
  tabs: 'url\tsize\n"A"\t2\nC\t\nD\t1',
  "an empty first column": ',"A",2\n,C,\n,D,1',
};
for (const [name, form] of Object.entries(FORMS)) {
  test(`a list with ${name} gives the files of a clean one`, () =>
    withRoutes(FILES, async (site) => {
      const paths = Object.keys(FILES);
      const list = form.replace(/\b[ACD]\b/g, (letter) => site.origin + paths["ACD".indexOf(letter)]);
      writeFileSync(join(site.folder, "filter"), "accept: ['\\.iso$']");
      const [all, filtered] = await Promise.all([
        site.run(["fetch", "-", "out/all"], list),
        site.run(["filter", "filter", "-"], list),
      ]);
      const some = await site.run(["fetch", "-", "out/some"], filtered.stdout);
      for (const { status, stderr } of [all, filtered, some]) assert.deepEqual([status, stderr], [0, ""]);
      assert.deepEqual(filesIn(join(site.folder, "out")), {
        "all/a,b.iso": "ab",
        "all/c.iso": "c",
        "all/d.txt": "d",
        "some/a,b.iso": "ab",
        "some/c.iso": "c",
      });
    }));
}

test("a line that cannot be read is named and fails the run, and the rest goes on", () =>
  withRoutes(FILES, async (site) => {
    const url = `${site.origin}/c.iso`;
    const list = ["not-a-url", `"${url},1`, `"${url}",big`, "c.iso,1", `x,${url},1`, url, "size,url"].join("\n");
    writeFileSync(join(site.folder, "filter"), "accept: ['\\.iso$']");
    const runs = await Promise.all([
      site.run(["filter", "filter", "-"], list),
      site.run(["fetch", "-q", "-", "out"], list),
    ]);
    for (const { status, stderr } of runs) {
      assert.deepEqual([status, linesOf(stderr).map((line) => /line (\d)/.exec(line)[1]).join("")], [1, "123457"]);
    }
    assert.equal(runs[0].stdout, `${url}\n`);
    assert.deepEqual(filesIn(join(site.folder, "out")), { "c.iso": "c" });
  }));

test("a line that the filter would drop only for cells that it cannot place is named", () =>
  withRoutes({}, async (site) => {
    writeFileSync(join(site.folder, "filter"), "accept: ['\\.iso$']");
    const list = ["a.iso,2,note", "a.iso,about 2", "a.iso;1.5GB", "a.iso,v", "a.txt,2,note"];
    const { status, stderr } = await site.run(
      ["filter", "filter", "-"],
      list.map((end) => `${site.origin}/${end}\n`).join(""),
    );
    assert.deepEqual([status, stderr.match(/(?<=line )\d/g)], [1, ["1", "2", "3"]]);
  }));

test("a fraction at the end of a line is no size", () =>
  withRoutes({ "*": "x" }, async (site) => {
    await site.run(["fetch", "-", "out"], `${site.origin}/map?at=1.500,2.500\n`);
    assert.deepEqual(site.requests, ["GET /map?at=1.500,2.500"]);
  }));

test("a list and a filter of format 1 open whole, even names that end like cells", () => {
  const names = ["a,b.iso", "v,123", "OLD.TXT;1", "OLD.TXT;2", "lib,2.0", "comma,", "x;1", "sp ace"];
  return withRoutes(Object.fromEntries(names.map((name) => [encodeURI(`/${name}`), name])), async (site) => {
    site.routes["/v%2C123"] = "v,123";
    const fixture = (name) => join(root, "tests/fixtures/download/megamaid_1", name);
    const list = readFileSync(fixture("list.txt"), "utf8").replaceAll("http://127.0.0.1:8080", site.origin);
    const filtered = await site.run(["filter", fixture("filter.yaml"), "-"], list);
    assert.equal(filtered.stdout, list.replace(/.*junk.*\n/, ""));
    const { status, stderr } = await site.run(["fetch", "-", "out"], filtered.stdout);
    assert.deepEqual([status, stderr], [0, ""]);
    assert.deepEqual(filesIn(join(site.folder, "out")), Object.fromEntries(names.map((name) => [name, name])));
  });
});
