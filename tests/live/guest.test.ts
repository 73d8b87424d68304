// A bar changes nothing in its program. Each host runs with no bar, which gives the expected result, and with bars.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import {
  binaries,
  command,
  eventually,
  isQuickRun,
  permissionFlags,
  quote,
  root,
  run,
  runtime,
  sleep,
  test,
} from "../rig/runtime.ts";
import { withSession } from "../rig/session.ts";

const HOST = "tests/programs/host.ts";
const SCROLL_REGION = /\x1b\[\d+;\d+r/;

/** Deno gets no flag unless one is named. */
function host(scenario, flags = []) {
  const [binary, ...values] = command(HOST, runtime === "deno" ? flags : []);
  return (bars) => [binary, ...runtime === "deno" ? [] : flags, ...values, scenario, `${bars}`];
}

/** What differs between any two runs. */
const withoutNoise = (text) => text.replace(/\(node:\d+\)|ws:\/\/\S+|[\d.]+ ?m?s\b|duration_ms.*/g, "");

/**
 * The status and the lines of a run on a terminal, without the bars. A host that waits says "ready", and then gets
 * `keys`. The terminal has to be sane at the end.
 */
function onTerminal(words, { isPiped, keys, staysInline }) {
  // The pipe's reader outlives Ctrl-C, so that the host's own status is kept.
  const line = `{ trap : INT; ${quote(words)}; echo $? > own; } ${isPiped ? "| (trap '' INT; cat)" : ""}; echo`;
  return withSession("xterm", line, { columns: 200 }, async (session) => {
    if (keys) {
      await session.sees(/ready/);
      await sleep(100);
      await session.type(keys);
    }
    const { lines } = await session.end();
    if (staysInline && !isPiped) assert.doesNotMatch(session.bytes(), SCROLL_REGION);
    const others = lines.filter((line) => !/^(BAR|\^CR) /.test(line)).map((line) =>
      withoutNoise(line).replace("^C", "")
    );
    return { status: session.read("own"), lines: others.filter(Boolean) };
  });
}

async function offTerminal(words, { keys }) {
  const { status, stdout, stderr } = await run(words, { input: keys });
  return { status, stdout: withoutNoise(stdout), stderr: withoutNoise(stderr).replace(/^BAR .*\n/gm, "") };
}

const PLACES = {
  "on a terminal": onTerminal,
  "piped into cat": (words, options) => onTerminal(words, { ...options, isPiped: true }),
  "off a terminal": offTerminal,
};

/** `status` is what the host itself ends with, so that two runs that fail alike do not pass. */
function testGuest(name, wordsFor, { only = [runtime], status = 0, places = Object.keys(PLACES), ...options } = {}) {
  if (!only.includes(runtime)) return;
  for (const place of places) {
    test(`${name}, ${place}`, async () => {
      // One bar is drawn in another way than several only where it has the terminal to itself.
      const counts = isQuickRun && place !== "on a terminal" ? [0, 3] : [0, 1, 3];
      const [alone, ...withBars] = await Promise.all(counts.map((bars) => PLACES[place](wordsFor(bars), options)));
      assert.equal(Number(alone.status), status, JSON.stringify(alone));
      for (const result of withBars) assert.deepEqual(result, alone);
    });
  }
}

const TERMINALS = ["on a terminal", "piped into cat"];
const ALL = runtime === "deno" ? ["-A"] : [];

testGuest("stdin is read after the bars", host("stdinAfter"), { keys: "typed\n" });
testGuest("ten exit listeners bring no warning", host("exitListeners"));
testGuest("writeSync is replaced by a function that returns nothing", host("mockedWriteSync"));
testGuest("sinon stubs, restores and spies on the console", host("sinon", ALL));
testGuest("Ink's patch of the console is taken off under the bars", host("inkPatch", ALL));
testGuest("the program wraps Deno.stdout.writeSync", host("ownDenoWrapper"), { only: ["deno"] });
testGuest("a top-level await can never end", host("stall"), { only: ["deno"], status: 1, places: ["off a terminal"] });
testGuest("a rejection only warns", host("rejection", ["--unhandled-rejections=warn"]), {
  only: ["bun"],
  places: ["off a terminal"],
});
testGuest("a once listener that is put first takes a rejection", host("prependedForRejection"));
testGuest("a once listener that is put first takes a signal", host("prependedForSignal", ALL));
testGuest("a once listener from before the bars takes a signal", host("earlyForSignal", ALL));
testGuest("timers are mocked", host("mockedTimers"), { only: ["node"] });
testGuest("deprecations throw", host("lines", ["--pending-deprecation", "--throw-deprecation"]), { only: ["node"] });
testGuest("the inspector is open", host("lines", ["--inspect=127.0.0.1:0"]), { only: ["node"], staysInline: true });
testGuest("a module loader is registered", host("loader"), { only: ["node"], staysInline: true });
testGuest(
  "tsx runs it",
  (bars) => [binaries.node, join(root, "node_modules/.bin/tsx"), join(root, HOST), "lines", `${bars}`],
  {
    only: ["node"],
  },
);
testGuest("Node's permission model is on", (bars) => host("lines", permissionFlags())(bars), {
  only: ["node"],
});

const CTRL_C = { keys: "\x03", places: TERMINALS };
for (const [name, flags] of runtime === "deno" ? [[" with no flag", []], [" with -A", ALL]] : [["", []]]) {
  testGuest(`its own listener hears Ctrl-C once${name}`, host("ownListener", flags), { ...CTRL_C, status: 11 });
  testGuest(
    `a listener that came late hears it once in blocking work${name}`,
    host("lateListenerInBlockingWork", flags),
    {
      ...CTRL_C,
      status: 11,
    },
  );
  testGuest(`a once listener cleans up${name}`, host("onceListener", flags), { ...CTRL_C, status: 11 });
  for (const scenario of ["raisesAgain", "waits", "blocks", "blocksInOneCall"]) {
    testGuest(`Ctrl-C ends a program that ${scenario}${name}`, host(scenario, flags), { ...CTRL_C, status: 130 });
  }
}

testGuest("with muteInput, Ctrl-C ends a program that waits for a synchronous child", host("mutedChild", ALL), {
  ...CTRL_C,
  status: 130,
});

test("its test runner passes, with mocks, on a terminal", async () => {
  const [binary, ...values] = command("tests/programs/host_tests.ts");
  const words = { deno: ["test", "-A", "--no-check"], bun: ["test"], node: [] }[runtime];
  for (const bars of ["0", "1", "3"]) {
    await withSession("xterm", [binary, ...words, values.at(-1)], { env: { BARS: bars } }, async (session) => {
      const { status, lines } = await session.end();
      assert.equal(status, 0, lines.join("\n"));
      assert.ok(lines.some((line) => line.startsWith("step 2")), lines.join("\n"));
    });
  }
});

test("a pipe that stderr shares with stdout stays blocking", async () => {
  const results = await Promise.all([0, 1].map((bars) => {
    return run(["sh", "-c", `${quote(host("largeWrite")(bars))} 2>&1 | { sleep 1.5; tail -1; }`]);
  }));
  assert.deepEqual(results[1], results[0]);
  assert.equal(results[0].stdout, "200000\n");
});

if (runtime === "deno") {
  for (const [name, flags] of [["no flag", []], ["-A", ALL]]) {
    for (const place of TERMINALS) {
      test(`a top-level await that can never end is reported with ${name}, ${place}`, async () => {
        const { status, lines } = await PLACES[place](host("stall", flags)(3), {});
        assert.deepEqual([status, /Top-level await promise never resolved/.test(lines[0])], ["1\n", true]);
      });
    }
  }

  test("with no flag, pinned bars move during blocking work", () =>
    withSession("xterm", `${quote(host("blocks")(1))} | cat`, {}, async (session) => {
      await session.sees(/ready\n+BAR [\d,]{4}/);
      const [before] = (await session.lines()).slice(-1);
      await session.sees((lines) => assert.notEqual(lines.at(-1), before));
    }));
}

if (runtime === "node") {
  test("with Node's permission model, Ctrl-C ends blocking work in a pipeline", async () => {
    const { status } = await PLACES["piped into cat"](host("blocks", permissionFlags())(1), CTRL_C);
    assert.equal(status, "130\n");
  });
}

test("a piped run looks at a few processes, however many there are", () => {
  const crowd = 'for n in $(seq 100); do sleep 60 & all="$all $!"; done';
  const traced = `${crowd}; ${quote(host("lines", ALL)(1))} | cat; kill $all`;
  return withSession(
    "xterm",
    ["strace", "-f", "-qq", "-e", "trace=openat", "-o", "trace", "sh", "-c", traced],
    {},
    async (session) => {
      await eventually(() => session.read("status"));
      const lines = readFileSync(join(session.folder, "trace"), "utf8").split("\n");
      const pidOf = (line) => line.split(" ")[0];
      const own = pidOf(lines.find((line) => line.includes('/proc/self/stat"') && !line.includes("status")));
      const looked = new Set(
        lines.filter((line) => pidOf(line) === own).map((line) => /"\/proc\/(\d+)/.exec(line)?.[1]),
      );
      assert.ok(looked.size > 2 && looked.size < 20, [...looked].join());
    },
  );
}, { needs: "strace" });
