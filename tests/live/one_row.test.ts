// One bar beside a writer that nobody heard. Its row may soil a line, but no line is lost.

import assert from "node:assert/strict";
import { command, quote, runtime, sleep, test } from "../rig/runtime.ts";
import { withServer } from "../rig/server.ts";
import { testOnTerminals, withSession } from "../rig/session.ts";

const program = (...values) => quote([...command("tests/programs/one_row.ts", ["-A"]), ...values]);
const numbered = (count) => Array.from({ length: count }, (_, line) => `<line ${line}>`);
/** CUU, CPL, CUP, VPA, RI and DECRC. */
const MOVES_UP = /\x1b\[[\d;]*[AFHd]|\x1b[M8]/;
const PRINT =
  `until [ -e seen ]; do sleep 0.02; done; for n in $(seq 0 19); do echo "<line $n>" >&2; sleep 0.03; done; touch end-work`;

async function keepsEveryLine(session, count = 20) {
  const { lines } = await session.end();
  assert.deepEqual(lines.join("\n").match(/<line \d+>/g), numbered(count));
  if (session.bytes) assert.doesNotMatch(session.bytes(), MOVES_UP);
  return lines;
}

testOnTerminals("a console.log that was saved", program("savedLog"), {}, async (session) => {
  assert.equal((await keepsEveryLine(session)).at(-1), "work 100");
});

for (
  const [name, line] of Object.entries({
    "the stderr of an earlier command": `{ ${PRINT}; } | ${program("moving")}`,
    "a job that the shell started": `{ ${PRINT}; } & ${program("moving")}`,
  })
) {
  testOnTerminals(name, line, {}, async (session) => {
    await session.sees(/work \d/);
    session.cue("seen");
    assert.equal((await keepsEveryLine(session)).at(-1), "work done");
  });
}

testOnTerminals("a line between a bar's end and its last message", program("reopens"), {}, async (session) => {
  assert.deepEqual(await keepsEveryLine(session, 1), ["work 1", "<line 0>", "work 1 late"]);
});

testOnTerminals(
  "two programs each write whole rows, and keep their last",
  `${program("moving", "a")} & ${program("moving", "bbbb")}; wait`,
  {},
  async (session) => {
    for (const label of ["a", "bbbb"]) await session.sees(new RegExp(`^${label} \\d+$`));
    for (let look = 0; look < 10; look++, await sleep(30)) {
      assert.match((await session.lines()).join("\n"), /^((a|bbbb) \d+)?$/);
    }
    session.cue("end-a");
    await session.sees(/^a done\nbbbb \d+$/);
    session.cue("end-bbbb");
    assert.deepEqual((await session.end()).lines, ["a done", "bbbb done"]);
  },
);

for (const [how, above] of [["syncChild", ["work 1"]], ...runtime === "node" ? [] : [["prompt", []]]]) {
  testOnTerminals(`a question and its answer stay: ${how}`, program("asks", how), {}, async (session) => {
    await session.sees((lines) => assert.deepEqual(lines, [...above, "Password:"]));
    await session.type("secret\r");
    assert.deepEqual((await session.end()).lines, [...above, "Password: secret", "work 100"]);
  });
}

const ASKERS = {
  child: program("asks", "child"),
  "a child that started earlier": program("asks", "earlierChild"),
  ...runtime === "bun" && { "Bun.$": program("asks", "shell") },
  ...runtime === "deno" && {
    "a child that started earlier, with no /proc": quote([
      ...command("tests/programs/one_row.ts", ["-RE", "--allow-run"]),
      "asks",
      "earlierChild",
    ]),
  },
};
for (const [name, line] of Object.entries(ASKERS)) {
  test(`a question beside a bar that moves stays readable: ${name}`, () =>
    withSession("xterm", line, {}, async (session) => {
      await session.sees(/Password:/);
      // Long enough for a frame that writes the row again.
      await sleep(1200);
      assert.deepEqual(await session.lines(), ["work 1", "Password:"]);
    }));
}

testOnTerminals("children that ask nothing leave no stale row", program("quietChildren"), {}, async (session) => {
  assert.deepEqual((await session.end()).lines, ["work 10"]);
});

testOnTerminals(
  "narrowing leaves no stale row, and erases no line",
  program("wide"),
  { columns: 100 },
  async (session) => {
    const earlier = Array.from({ length: 30 }, (_, line) => `line ${line}`);
    for (const columns of [100, 60, 23, 120]) {
      await session.resize(columns, 24);
      await session.sees((lines) => {
        assert.deepEqual([lines.slice(0, -1), lines.at(-1).length], [earlier, columns]);
        assert.match(lines.at(-1), /^\[[^\]]+\]$/);
      });
    }
    if (session.bytes) assert.doesNotMatch(session.bytes(), MOVES_UP);
  },
);

test("after Ctrl-C, the shell's prompt is on a fresh row under the bar", () =>
  withSession("xterm", "PS1='> ' sh -i", { columns: 300 }, async (session) => {
    await session.sees(/^>$/);
    await session.type(`${program("moving")}\r`);
    await session.sees(/\nwork \d+$/);
    await session.type("\x03");
    await session.sees(/\n(\^C|wo)rk \d+(\^C)?\n>$/);
  }));

if (runtime === "deno") {
  test("Deno's prompt for a permission keeps its answer", () => {
    let sendRest;
    function serve(_, response) {
      response.writeHead(200, { "content-length": 5 }).write("12");
      sendRest = () => response.end("345");
    }
    return withServer(serve, (origin) => {
      const words = [...command("tests/package/consumer/job.mjs", ["--allow-net=127.0.0.1"]), `${origin}/five.txt`];
      return withSession("xterm", words, { columns: 200 }, async (session) => {
        await session.sees(/Allow\?.*>$/);
        // Deno throws away what is typed right after it asks.
        await sleep(500);
        await session.type("y\r");
        await session.sees(/Granted.*\n.*40\.0%/);
        sendRest();
        assert.match((await session.end()).lines.join("\n"), /^.*Granted write access.*\n.*five\.txt.*\nsaved$/);
      });
    });
  });
}
