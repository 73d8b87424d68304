import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { eventually, run, test, withFolder } from "../rig/runtime.ts";
import { start, tool } from "./rig.ts";

const [ISO, OLD, NOTES, JAPANESE] = ["1.10/a,b.iso,700", "old/c.iso", "1.1/NOTES.txt,5", "日本.txt"]
  .map((end) => `http://127.0.0.1/${end}\n`);
const LIST = ISO + OLD + NOTES + JAPANESE;

function filter(rules, input = LIST, name = "filter.yaml") {
  return withFolder((cwd) => {
    writeFileSync(join(cwd, name), rules);
    return run(tool("filter", name, "-"), { input, cwd });
  });
}

const passed = (stdout) => ({ status: 0, signal: null, stdout, stderr: "" });

test("with no accept all pass, reject wins, and patterns do not see the size", () =>
  Promise.all([
    ["# nothing yet\n", LIST],
    ["accept: []\nreject:\n", LIST],
    ["accept:\n  - \\.iso$\nreject:\n  - /old/\n", ISO],
    ["reject: ['700', '(?i)notes']", ISO + OLD + JAPANESE],
    ["accept: ['\\p{Script=Han}', 'd\\/c']", OLD + JAPANESE],
    ["accept: [1.10, 日本]", ISO + JAPANESE],
    ['{\n\t"accept": ["\\\\.txt$"],\n\t"reject": null\n}', NOTES + JAPANESE, "filter.json"],
  ].map(async ([rules, expected, name]) => assert.deepEqual(await filter(rules, LIST, name), passed(expected)))));

const utf16 = (text) => Buffer.from(text, "utf16le");
const SAVED_AS = {
  "UTF-8 with a mark, CRLF and blank lines": (text) => `\ufeff${text.replaceAll("\n", "\r\n \r\n")}`,
  "CR alone, and none at the end": (text) => text.trimEnd().replaceAll("\n", "\r"),
  "UTF-16LE with a mark": (text) => utf16(`\ufeff${text.replaceAll("\n", "\r\n")}`),
  "UTF-16BE with a mark": (text) => utf16(`\ufeff${text}`).swap16(),
  "UTF-16LE": utf16,
  "UTF-16BE": (text) => utf16(text).swap16(),
};
test("lists and filters work however they were saved", () =>
  Promise.all(
    Object.entries(SAVED_AS).map(async ([name, save]) => {
      const rules = "accept:\n  - iso$\n  - 日本\nreject:\n  - old\n";
      assert.deepEqual(await filter(save(rules), save(LIST)), passed(ISO + JAPANESE), name);
    }),
  ));

test("stray spaces and tabs are hidden from the patterns, and stay in the line", async () => {
  const list = "  http://127.0.0.1/a.iso , 7 \nhttp://127.0.0.1/b.iso\t8\n";
  assert.deepEqual(await filter("accept: ['^http.*iso$']", list), passed(list));
});

test("a bad filter is named, with its fault, on one line", () =>
  Promise.all([
    ["reject: [a, '(b']", /pattern 2 of "reject", '\(b', is not a regular expression: ./],
    ["accept: ['iso\\z']", /pattern 1 of "accept", 'iso\\z', .*JavaScript has no \\z/],
    ["accept:\n  - [0-9]", /pattern 1 of "accept" is not text/],
    ["reject:\n  - #old", /pattern 1 of "reject" is empty/],
    ['accept:\n  - "\\.iso"', /line 2, column 6; between double quotes, write each backslash twice/],
    ["accept:\n  - *.iso", /\.iso/],
    ["# mine\nacept: [a]", /line 2: unknown key "acept"/],
    ["reject:\n  - a\n  - “iso”", /line 3: pattern 2 of "reject" is in curly quotes/],
    ['{"reject": [\n"a", // old\n"b"]}', /line 2: pattern 2 of "reject" runs on into the next line/],
    ["accept: a", /"accept" must be a list/],
    ["- a", /must hold the lists/],
  ].map(async ([rules, message]) => {
    const { status, stdout, stderr } = await filter(rules);
    assert.deepEqual([status, stdout], [1, ""]);
    assert.match(stderr, /^mega-filter: Cannot use filter\.yaml: .*\n$/);
    assert.match(stderr, message);
  })));

test("a list in a legacy code page stops at the line that shows it", async () => {
  const { status, stdout, stderr } = await filter(
    "",
    Buffer.from(`${ISO}\r\nhttp://127.0.0.1/caf\xe9\n${OLD}`, "latin1"),
  );
  assert.deepEqual([status, stdout], [1, ISO]);
  assert.match(stderr, /^mega-filter: Cannot read standard input: line 3 is not UTF-8 or UTF-16 text/);
});

test("OUTPUT gets the lines, unless it is an input", () =>
  withFolder(async (cwd) => {
    writeFileSync(join(cwd, "filter"), "reject: [txt]");
    for (const name of ["list", "out"]) writeFileSync(join(cwd, name), LIST);
    assert.deepEqual(await run(tool("filter", "filter", "list", "out"), { cwd }), passed(""));
    assert.equal(readFileSync(join(cwd, "out"), "utf8"), ISO + OLD);
    const { status, stderr } = await run(tool("filter", "filter", "list", "./list"), { cwd });
    assert.deepEqual([status, stderr], [1, "mega-filter: Cannot write ./list: it is also an input\n"]);
    assert.equal(readFileSync(join(cwd, "list"), "utf8"), LIST);
  }));

test("each line passes as soon as it is whole, wherever the bytes are cut", () =>
  withFolder(async (folder) => {
    writeFileSync(join(folder, "filter"), "");
    const running = start(tool("filter", "filter", "-"), folder);
    const bytes = utf16(`\ufeff${LIST}`);
    let sent = 0;
    for (const whole of [ISO, ISO + OLD, ISO + OLD + NOTES]) {
      // The mark, and the first half of the next line's first character.
      running.child.stdin.write(bytes.subarray(sent, sent = whole.length * 2 + 3));
      await eventually(() => assert.equal(running.stdout, whole));
    }
    running.child.stdin.end(bytes.subarray(sent));
    assert.deepEqual([await running.status, running.stdout], [0, LIST]);
  }));
