import assert from "node:assert/strict";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { run, test } from "../rig/runtime.ts";
import { linesOf, listing, piped, tool, withRoutes } from "./rig.ts";

test("each tool has help, under any spelling", () =>
  Promise.all([
    ["walk", "--help", "Usage: mega-walk [-no-head] [-c 10] BASE_URL"],
    ["filter", "-help", "Usage: mega-filter FILTER.yaml|.json INPUT|- [OUTPUT]"],
    ["fetch", "-h", "Usage: mega-fetch [-w 1] [-q] URL_FILE|- OUTPUT_DIR"],
    ["progress", "--help", "Usage: mega-progress"],
  ].map(async ([name, flag, usage]) => {
    const { status, stdout, stderr } = await run(tool(name, flag));
    assert.deepEqual([status, linesOf(stdout)[0], stderr], [0, usage, ""]);
  })));

test("a bad flag or argument is named, with the usage and status 2", () =>
  Promise.all([
    [["walk", "--nohead", "x"], "Unknown flag --nohead"],
    [["walk", "-c"], "-c needs a whole number of 1 or more"],
    [["walk", "ftp://127.0.0.1/"], 'BASE_URL must be an http: or https: address, not "ftp://127.0.0.1/"'],
    [["fetch", "-w=0", "-", "out"], '-w needs a whole number of 1 or more, not "0"'],
    [["fetch", "-q=maybe", "-", "out"], '-q takes true or false, not "maybe"'],
    [["fetch", "-"], "Missing OUTPUT_DIR"],
    [["fetch", "-", ""], "OUTPUT_DIR is empty"],
    [["progress", "x"], 'Unexpected argument "x"'],
  ].map(async ([words, message]) => {
    const { status, stdout, stderr } = await run(tool(...words));
    assert.deepEqual([status, stdout], [2, ""]);
    assert.deepEqual(linesOf(stderr).map((line) => line.replace(/^Usage: .*/, "Usage")), [
      `mega-${words[0]}: ${message}`,
      "Usage",
    ]);
  })));

test("a file that cannot be used is named, and nothing is made", () =>
  withRoutes({}, async (site) => {
    writeFileSync(join(site.folder, "empty"), "");
    await Promise.all([
      [["fetch", "-q", "--", "-list", "out"], "mega-fetch: Cannot read -list: no such file or folder"],
      [["fetch", ".", "out"], "mega-fetch: Cannot read .: it is a folder"],
      [["fetch", "empty", "empty"], "mega-fetch: Cannot make the folder empty: a file is in the way"],
      [["filter", "empty", "list", "out"], "mega-filter: Cannot read list: no such file or folder"],
      [["filter", "empty", "-", "no/out"], "mega-filter: Cannot write no/out: no such file or folder"],
    ].map(async ([words, message]) => {
      const { status, stdout, stderr } = await site.run(words);
      assert.deepEqual([status, stdout, stderr], [1, "", `${message}\n`]);
    }));
    assert.deepEqual(readdirSync(site.folder), ["empty"]);
  }));

test("each tool ends quietly under head, however much input is to come", () => {
  const names = Array.from({ length: 5000 }, (_, index) => `file-${index}`);
  return withRoutes({ "/": listing(...names), "*": "text" }, async ({ origin, folder, requests }) => {
    writeFileSync(join(folder, "filter.yaml"), "");
    writeFileSync(join(folder, "list"), names.map((name) => `${origin}/${name}\n`).join(""));
    const head = ["head", "-1"];
    await Promise.all([
      [piped(tool("walk", "-c", "1", origin), head), `${origin}/file-0,4`],
      [`yes ${origin}/a 2>/dev/null | ${piped(tool("filter", "filter.yaml", "-"), head)}`, `${origin}/a`],
      [piped(tool("fetch", "list", "out"), head), "total,5000"],
    ].map(async ([line, first]) => {
      const { stdout, stderr } = await run(["sh", "-c", line], { cwd: folder });
      assert.deepEqual([stdout, stderr], [`${first}\n`, ""]);
    }));
    assert.ok(requests.length < 5000, "The tools went on after their reader had gone");
    const { stderr } = await run(["sh", "-c", piped(tool("progress"), ["true"])], { input: "total,0\n" });
    assert.equal(stderr, "");
  });
});
