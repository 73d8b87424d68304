// Writers that reach the terminal past the console: pipelines, children, workers and direct writes.

import assert from "node:assert/strict";
import { command, quote, runtime, test } from "../rig/runtime.ts";
import { testOnTerminals, withSession } from "../rig/session.ts";

const program = (...values) => quote([...command("tests/programs/shared.ts", ["-A"]), ...values]);
const numbered = (count) => Array.from({ length: count }, (_, line) => `line ${line}`);
const SCROLL_REGION = /\x1b\[\d+;\d+r/;

/** The lines without the gap above pinned bars, and without pino's frame. */
const bare = (lines) => lines.filter(Boolean).map((line) => line.replace(/^\{"level":30,"msg":"(.*)"\}$/, "$1"));

async function keepsEveryLine(session) {
  await session.sees((lines) => assert.deepEqual(bare(lines), [...numbered(20), "a 5", "b 5"]));
  session.cue("seen");
  await session.sees((lines) => assert.deepEqual(bare(lines), [...numbered(40), "a 10", "b 10"]));
  session.cue("end");
  const { status, lines } = await session.end();
  assert.deepEqual([status, bare(lines), lines.length], [0, [...numbered(40), "a 10", "b 10"], 42]);
}

const OWN = {
  bun: ["importedWriteSync", "Bun.write", "Bun.write to a path", "Bun.spawn", "Bun.spawnSync", "Bun.$"],
  deno: [
    "Deno.stdout.write",
    "Deno.writeTextFile",
    "Deno.stdout.writable",
    "Deno.Command.spawn",
    "Deno.Command.outputSync",
    "Deno.Worker",
  ],
  node: ["savedLog", "savedWriteSync", "importedWriteSync"],
};

for (const writer of ["spawn", "execSync", "pino", "worker"]) {
  testOnTerminals(`every line from ${writer} is kept`, program("lines", writer), {}, keepsEveryLine);
}

const BY_PATH = ["devStdout", "promisedDevStdout", "devStdoutHandle", "devStdoutStream", "devFd"];

for (const writer of ["savedExecSync", "writeSync", "writeFileSync", "write", ...BY_PATH, ...OWN[runtime]]) {
  test(`every line from ${writer} is kept`, () => withSession("xterm", program("lines", writer), {}, keepsEveryLine));
}

for (const writer of ["child", "worker"]) {
  test(`every line from a ${writer} that started before the bars is kept`, () =>
    withSession("xterm", program("lines", writer, "early"), {}, keepsEveryLine));
}

test("pinned bars keep the lines of a writer that cannot be heard", () =>
  withSession("xterm", program("lines", "savedLog"), { env: { KONSORU_PROGRESS: "pinned" } }, keepsEveryLine));

const SLOW = `while read -r line; do sleep 0.01; echo "$line"; done`;
for (const [name, reader] of Object.entries({ tee: "tee log", grep: "grep line", "a slow reader": SLOW })) {
  testOnTerminals(
    `every line through ${name} is kept`,
    `${program("lines", "console")} | ${reader}`,
    {},
    keepsEveryLine,
  );
}

if (runtime === "deno") {
  test("every line through a pipe is kept where no guard may be started", () => {
    const words = command("tests/programs/shared.ts", ["--allow-env", "--allow-read"], "deno");
    return withSession("xterm", `${quote([...words, "lines", "console"])} | cat`, {}, keepsEveryLine);
  });
}

for (const [count, milliseconds] of [[40, 10], [5000, 0]]) {
  const line = `${program("blockingLines", `${count}`, `${milliseconds}`)} | grep line`;
  testOnTerminals(`${count} lines from a blocking loop are kept through a pipe`, line, {}, async (session) => {
    const { lines } = await session.end();
    // The last lines may still be in the pipe when the bar ends.
    assert.deepEqual(lines.filter((line) => line !== `work ${count}`), numbered(count));
    assert.equal(lines.length, count + 1);
    if (session.bytes && milliseconds > 0) assert.ok(session.bytes().split(SCROLL_REGION).length > 3);
  });
}

testOnTerminals("a child's unfinished line stays whole", program("partial"), {}, async (session) => {
  await session.sees((lines) => assert.deepEqual(bare(lines), ["one", "work 0"]));
  session.cue("one");
  await session.sees((lines) => assert.deepEqual(bare(lines), ["popped 10", "one two", "work 0"]));
  session.cue("two");
  assert.deepEqual((await session.end()).lines, ["popped 10", "work 10", "one two three"]);
});

test("a program alone on its terminal sets no margins and starts no guard", () =>
  withSession("xterm", program("alone"), {}, async (session) => {
    await session.sees((lines) => assert.deepEqual(lines, ["work 1"]));
    assert.deepEqual(session.guards(), []);
    session.cue("end");
    assert.deepEqual((await session.end()).lines, ["work 10"]);
    assert.doesNotMatch(session.bytes(), SCROLL_REGION);
  }));

test('mode "live" stays inline in a pipeline', () =>
  withSession("xterm", `${program("moving", "work", '{"mode":"live"}')} | cat`, {}, async (session) => {
    await session.sees(/^work1 +\d+\n/);
    assert.doesNotMatch(session.bytes(), SCROLL_REGION);
  }));

for (const rows of ["1", "3"]) {
  testOnTerminals(
    `a pipeline whose two ends both draw keeps every line, with ${rows} later rows`,
    `${program("upstream")} | ${program("downstream", rows)}`,
    {},
    async (session) => {
      await session.sees(/received 0/);
      await session.sees(/sent 0/);
      session.cue("seen");
      const { lines } = await session.end();
      // One end may write on a row of the other.
      for (const line of [...numbered(10), "halfway", "sent 10", "received 10"]) {
        assert.ok(lines.some((shown) => shown.startsWith(line)), `No "${line}" in:\n${lines.join("\n")}`);
      }
    },
  );
}

test("several rows keep what an earlier command writes to stderr", () => {
  const earlier =
    `{ until [ -e seen ]; do sleep 0.05; done; for n in $(seq 0 19); do echo line $n >&2; sleep 0.03; done; }`;
  return withSession("xterm", `${earlier} | ${program("downstream", "3")}`, {}, async (session) => {
    // The bars come one by one, and a single row is inline.
    await session.sees(/received 0\nmore\nmore/);
    session.cue("seen");
    assert.deepEqual((await session.end()).lines.slice(0, 20), numbered(20));
  });
});

test("several rows stay inline once the earlier command has ended", () =>
  withSession("xterm", `true | { sleep 0.3; ${program("moving")}; }`, {}, async (session) => {
    await session.sees(/^work1 +\d+\n/);
    assert.doesNotMatch(session.bytes(), SCROLL_REGION);
  }));

test(
  "a pager that a later command starts is not drawn over",
  () =>
    withSession("xterm", `${program("blockingLines", "60", "5")} | sh -c 'less; true'`, {}, async (session) => {
      await session.sees(/^line 0\n(line \d+\n)+/m);
      await session.type("G");
      await session.sees(/line 59\n\(END\)/);
      assert.doesNotMatch(session.bytes(), SCROLL_REGION);
    }),
  { needs: "less" },
);

// As it exits, Node puts back the terminal settings that it found at its start. So less has to make its own first.
const AFTER_PAGER = "until stty -a < /dev/tty | grep -q -e -icanon; do sleep 0.02; done";

for (const kind of ["xterm", "tmux"]) {
  test(
    `a pager keeps its window, and the terminal is sane after it (${kind})`,
    () =>
      withSession(
        kind,
        `{ ${AFTER_PAGER}; exec ${program("blockingLines", "60", "5")}; } | less`,
        {},
        async (session) => {
          await session.sees(/^line 0\n(line \d+\n)+/m);
          await session.type("G");
          await session.sees(/line 59\n\(END\)/);
          await session.type("q");
          assert.equal((await session.end()).status, 0);
          if (session.bytes) assert.doesNotMatch(session.bytes(), SCROLL_REGION);
        },
      ),
    { needs: kind === "tmux" ? "tmux" : "less" },
  );
}
