// What every adapter has to do. Each runtime runs this file, and so holds its own adapter to it.

import assert from "node:assert/strict";
import { command, quote, run, test } from "../rig/runtime.ts";
import { withSession } from "../rig/session.ts";

const program = (...values) => [...command("tests/programs/runtime.ts", ["--allow-env", "--allow-read"]), ...values];
const inShell = (line) => run(["sh", "-c", line]);
const FLOOD = [...Array(40_000).keys()].map((index) => `${index} é日😀\n`).join("");

async function onTerminal(line, options = {}) {
  const { status, lines } = await withSession("xterm", line, options, (session) => session.end());
  assert.equal(status, 0, lines.join("\n"));
  return lines.map((text) => JSON.parse(text));
}

test("each stream says for itself whether it is a terminal", async () => {
  const line = quote(program("terminals"));
  assert.deepEqual(await onTerminal(`${line}; ${line} < /dev/null; ${line} | cat; ${line} 2> file`), [
    ["stdin", "stdout", "stderr"],
    ["stdout", "stderr"],
    ["stdin", "stderr"],
    ["stdin", "stdout"],
  ]);
  assert.equal((await run(program("terminals"))).stdout, "[]\n");
});

test("the size is fresh inside a loop that never yields", () =>
  withSession("xterm", program("blockUntilResized"), { columns: 100, rows: 30 }, async (session) => {
    await session.sees(/100x30/);
    await session.resize(61, 17);
    assert.deepEqual(await session.end(), { status: 0, lines: ['"100x30"', '"61x17"'] });
  }));

test("a pipe has no size, though the stream beside it has", async () => {
  assert.deepEqual(await onTerminal(`${quote(program("sizes"))} | cat`, { columns: 120 }), [[null, "120x24"]]);
});

test("a terminal that reports 0x0 takes COLUMNS and LINES, else 80x24", async () => {
  const runs = ["", "COLUMNS=50", "COLUMNS=50 LINES=9", "COLUMNS=wide LINES=-1"]
    .map((variables) => `${variables} ${quote(program("sizes"))}`);
  const sizes = await onTerminal(`stty rows 0 cols 0; ${runs.join("; ")}`, { columns: 100, rows: 30 });
  assert.deepEqual(sizes, ["80x24", "50x24", "50x9", "80x24"].map((size) => [size, size]));
});

test("a resize listener gets the new size until it is stopped, and does not keep the process alive", () =>
  withSession("xterm", program("resizes"), {}, async (session) => {
    await session.sees(/ready/);
    await session.resize(60, 20);
    await session.sees(/second 60x20/);
    await session.resize(70, 21);
    await session.sees(/second 70x21/);
    session.cue("end");
    const { status, lines } = await session.end();
    assert.deepEqual([status, ...lines.sort()], [0, '"first 60x20"', '"ready"', '"second 60x20"', '"second 70x21"']);
  }));

// The reader takes one byte, and then leaves the pipe full for a while.
const SLOW_READER = "{ dd bs=1 count=1 2> /dev/null; sleep 0.5; cat; }";

for (const stream of ["stdout", "stderr"]) {
  test(`a write to ${stream} is whole before it returns, however slow the pipe`, async () => {
    const { stdout } = await inShell(`${quote(program("floodAndExit", stream))} 2>&1 | ${SLOW_READER}`);
    assert.ok(stdout === FLOOD, `${stdout.length} characters of ${FLOOD.length}`);
  });
}

test("a write comes after what process.stdout still holds", async () => {
  const { stdout } = await inShell(`${quote(program("floodThenWrite"))} | ${SLOW_READER}`);
  assert.ok(stdout === `${FLOOD}last\n`, `"last" is at ${stdout.indexOf("last")} of ${stdout.length}`);
});

test("a closed pipe takes writes in silence", async () => {
  const { stdout, stderr } = await inShell(`{ ${quote(program("outliveReader"))}; echo $? >&2; } | head -1`);
  assert.deepEqual([stdout, stderr], ["0 é日😀\n", '"alive"\n0\n']);
});

test("a variable is told from an empty one and from a missing one", async () => {
  const { stdout } = await run(program("env", "FULL", "EMPTY", "MISSING"), { env: { FULL: "é=1", EMPTY: "" } });
  assert.deepEqual(JSON.parse(stdout), ["é=1", "", null]);
});

for (const [how, expected] of Object.entries({ return: 0, exit: 3, ownExit: 4, throw: 1, reject: 1 })) {
  test(`the exit hook hears "${how}", and leaves its status and message alone`, async () => {
    const { status, stdout, stderr } = await run(program("ending", how));
    assert.match(stdout, /^("heard"\n){1,2}$/);
    assert.equal(status, expected);
    assert.match(stderr, expected === 1 ? /rror: the cause/ : /^$/);
  });
}

test("a signal that is raised reaches its listener, which is counted while it listens", async () => {
  const { status, stdout } = await run(program("signals"));
  assert.deepEqual([status, stdout], [0, "[false,true,false]\n"]);
});

test("memory is resident bytes", async () => {
  const share = Number((await run(program("memory"))).stdout);
  assert.ok(share > 0.8 && share < 1.5, `It grew by ${share} of what was filled`);
});
