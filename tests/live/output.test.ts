// Other output while bars run, in whole programs.

import assert from "node:assert/strict";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { command, quote, root, run, test } from "../rig/runtime.ts";
import { testOnTerminals, withSession } from "../rig/session.ts";

const program = (...values) => [...command("tests/programs/live.ts", ["-A"]), ...values];

test("every console method prints what it would with no bar", async () => {
  const screen = (...values) =>
    withSession("xterm", program("console", ...values), { columns: 180 }, async (session) => {
      const { lines } = await session.end();
      // A stack trace also names the wrapper around console.trace.
      return lines.filter((line) => !/^ +at (?!.*tests.programs)/.test(line)).map((line) =>
        line.replace(/[\d.]+ ?m?s\b/, "TIME")
      );
    });
  const [plain, withBar] = await Promise.all([screen(), screen("bars")]);
  assert.ok(plain.length > 15);
  assert.deepEqual(withBar, plain);
});

testOnTerminals(
  "a line written in pieces stays whole, and shows at once",
  program("pieces"),
  { columns: 40 },
  async (session) => {
    await session.sees((lines) => assert.deepEqual(lines, ["one", "work 0.0%"]));
    session.cue("seen");
    assert.deepEqual((await session.end()).lines, [
      "one two red é",
      "x".repeat(40),
      "y".repeat(40),
      "z",
      "100%",
      "start end",
      "own and theirs",
      "work 100.0%",
    ]);
  },
);

testOnTerminals(
  "a bar that starts in the middle of a line goes under it",
  program("startsMidLine"),
  {},
  async (session) => {
    assert.deepEqual((await session.end()).lines.map((line) => line.trimEnd()), ["Working...", "work 100.0%"]);
  },
);

testOnTerminals(
  "the hooks go with the last bar, and leave another's wrapper working",
  program("wrappers"),
  {},
  async (session) => {
    const expected = ["first 100.0%", "restored: true", "<during>", "second 100.0%", "<after>", "unwrapped"];
    assert.deepEqual((await session.end()).lines, expected);
  },
);

for (const [setting, isWrapped] of [["on", true], ["off", false]]) {
  test(`with captureConsole ${setting}, the console and the streams are ${isWrapped ? "wrapped" : "left alone"}`, () =>
    withSession("xterm", program("capture", setting), {}, async (session) => {
      assert.deepEqual((await session.end()).lines, ["work 100.0%", `wrapped: ${isWrapped}`]);
    }));
}

testOnTerminals(
  "suspend hands the terminal to a child process and a prompt",
  program("suspend"),
  {},
  async (session) => {
    await session.sees((lines) => assert.deepEqual(lines, ["child", "open", "Name?"]));
    await session.type("Ada\r");
    assert.deepEqual((await session.end()).lines, ["child", "open", "Name? Ada", "Hello, Ada", "work 100.0%"]);
  },
);

testOnTerminals("prompts before and after a bar both work", program("prompts"), {}, async (session) => {
  await session.sees(/First\?/);
  await session.type("one\r");
  await session.sees(/Second\?/);
  await session.type("two\r");
  assert.deepEqual((await session.end()).lines, ["First? one", "one 100.0%", "Second? two", "two"]);
});

const env = { OTHER_COPY: pathToFileURL(join(root, "dist/modules/mod.js")).href };
testOnTerminals(
  "unrelated code, and a second copy of the package, share the rows",
  program("strangers"),
  { env },
  async (session) => {
    await session.sees((lines) => assert.deepEqual(lines, ["two", "lines", "copy", "a 10.0%", "b 20.0%", "c 30.0%"]));
    session.cue("seen");
    assert.deepEqual((await session.end()).lines, ["two", "lines", "copy", "b 100.0%", "a 100.0%", "c 100.0%", "last"]);
  },
);

testOnTerminals("50 bars on 10 rows each leave one line", program("many"), { rows: 10 }, async (session) => {
  const shown = Array.from({ length: 8 }, (_, index) => `bar${index} 10.0%`);
  await session.sees((lines) => assert.deepEqual(lines, [...shown, "… 42 more: 42 running"]));
  session.cue("seen");
  const lines = (await session.end()).lines.map((line) => line.replace(/ +/, " "));
  assert.deepEqual(lines.sort(), Array.from({ length: 50 }, (_, index) => `bar${index} 100.0%`).sort());
});

testOnTerminals(
  "with stdout piped, bars fill stderr's width and leave the pipe alone",
  `${quote(program("piped"))} > out`,
  { columns: 120 },
  async (session) => {
    assert.deepEqual((await session.end()).lines, [`work [${"#".repeat(113)}]`]);
    assert.equal(session.read("out"), "result\n");
  },
);

for (const [variables, width] of [["", 80], ["COLUMNS=50", 50]]) {
  const line = `stty cols 0 rows 0; ${variables} ${quote(program("piped"))}`;
  test(`a terminal that reports 0x0 gets ${width} columns ${variables}`, () =>
    withSession("xterm", line, { columns: 100 }, async (session) => {
      assert.deepEqual((await session.end()).lines, ["result", `work [${"#".repeat(width - 7)}]`]);
    }));
}

for (const variables of [{ TERM: "dumb" }, { KONSORU_PROGRESS: "plain" }]) {
  test(`${JSON.stringify(variables)} gets plain lines on a terminal`, () =>
    withSession("xterm", program("piped"), { env: variables }, async (session) => {
      await session.end();
      assert.equal(session.bytes(), `result\r\nwork [${"#".repeat(18)}]\r\n$ `);
    }));
}

test("a log gets plain lines, even with colour forced, and a forgotten bar's true count", async () => {
  const { stdout, stderr, status } = await run(program("ending", "exit"), { env: { FORCE_COLOR: "3", CI: "true" } });
  assert.deepEqual({ stdout, stderr, status }, { stdout: "before\n", stderr: "work 40.0%\n", status: 3 });
});

test("a closed pipe stops the drawing, not the program", async () => {
  const { stdout, stderr } = await run([
    "sh",
    "-c",
    `{ ${quote(program("chatty"))} 2>&1; echo $? >&3; } 3>&2 | head -1`,
  ]);
  assert.deepEqual([stdout, stderr], [`${"x".repeat(100)} 0 100.0%\n`, "7\n"]);
});

test("a slow pipe gets every line once, though the program calls exit", async () => {
  const { stdout } = await run(["sh", "-c", `${quote(program("chatty"))} 2>&1 | { sleep 1; cat; }`]);
  const lines = Array.from({ length: 3000 }, (_, index) => `${"x".repeat(100)} ${index} 100.0%\n`);
  assert.ok(stdout === `${lines.join("")}end\n`);
});
