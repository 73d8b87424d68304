// The oldest runtimes that docs/runtimes.md names, those just before them, and the newest Node.

import assert from "node:assert/strict";
import { chmodSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { checkMainJob, checkOneDisplay, checkRequire } from "../package/app.ts";
import { quote, run, test } from "../rig/runtime.ts";
import { withServer } from "../rig/server.ts";
import { withSession } from "../rig/session.ts";
import { argumentsFor, LIVE_LINES, testShortSuite } from "./suite.ts";
import { install, installNode, TOOLS, withInstalledApp } from "./tools.ts";

// Deno 2.6 stands for those that can cancel a read of stdin, but do not.
const SUPPORTED = ["deno 2.2.0", "deno 2.6.8", "bun 1.2.6", "node 20.16.0", "node 22.3.0", "node 26.15.1"];
const TOO_OLD = { "deno 2.1.14": "Deno 2.2.0", "bun 1.2.5": "Bun 1.2.6", "node 20.15.1": "Node 20.16.0" };

const BUILDS = {
  deno: [`@deno/linux-${process.arch}-glibc`, "deno"],
  bun: [`@oven/bun-linux-${process.arch === "arm64" ? "aarch64" : "x64-baseline"}`, "bin/bun"],
};

assert.equal(process.platform, "linux", "These tests use the Linux builds of each runtime");

function installRuntime(runtime, version) {
  if (runtime === "node") return installNode(version, "linux");
  const [build, file] = BUILDS[runtime];
  return join(install(`${build}@${version}`), build, file);
}

/** Installs a runtime, and returns a function that gives the command for a program. */
function commandsOf(name) {
  const [runtime, version] = name.split(" ");
  const binary = installRuntime(runtime, version);
  chmodSync(binary, 0o755);
  return (
    values,
    permissions,
  ) => ["timeout", "--foreground", "--signal=KILL", "60", binary, ...argumentsFor(runtime, values, permissions)];
}

for (const name of SUPPORTED) {
  const commandFor = commandsOf(name);
  const onTerminal = (values, use, { permissions, env } = {}) =>
    withSession("xterm", commandFor(values, permissions), { env }, use);
  const endsWith = (lines) => async (session) => assert.deepEqual(await session.end(), { status: 0, lines });

  testShortSuite(name, (values, options) => run(commandFor(values, options?.permissions), options));

  test(`${name}: from the tarball, the main job runs, and import and require() share one display`, () =>
    withInstalledApp(async (cwd) => {
      const [runtime, version] = name.split(" ");
      const start = [installRuntime(runtime, version), ...runtime === "deno" ? ["run", "-A"] : []];
      await checkMainJob(start, cwd);
      await checkRequire(start, cwd);
      // In older versions of Deno, `require` takes the CommonJS files, and `import` the ES modules.
      await checkOneDisplay(start, cwd, runtime === "deno" ? "two copies" : "one copy");
    }));

  test(`${name}: on a terminal, nothing prompts and the console prints above a bar`, () =>
    onTerminal(["live"], endsWith(LIVE_LINES)));

  test(`${name}: every line through a pipe is kept`, async () => {
    const line = `${quote(commandFor(["printing"]))} | while read -r line; do sleep 0.01; echo "$line"; done`;
    const { lines } = await withSession("xterm", line, { rows: 40 }, (session) => session.end());
    const numbered = Array.from({ length: 20 }, (_, index) => `line ${index}`);
    assert.deepEqual(lines.filter((text) => text.includes("line")), numbered);
  });

  for (const kind of ["busy", "idle"]) {
    test(`${name}: Ctrl-C ends a program that is ${kind}, and the hidden cursor comes back`, () =>
      onTerminal([kind], async (session) => {
        await session.sees(/ready/);
        session.type("\x03");
        assert.equal((await session.end()).status, 130);
        assert.equal(session.bytes().match(/\x1b\[\?25[hl]/g).at(-1), "\x1b[?25h");
      }));
  }

  test(`${name}: NO_COLOR needs no permission`, async () => {
    for (const NO_COLOR of ["", "1"]) {
      await onTerminal(["color"], async (session) => {
        await endsWith(["text"])(session);
        assert.equal(session.bytes().includes("\x1b[31m"), !NO_COLOR);
      }, { env: { NO_COLOR } });
    }
  });

  test(`${name}: the process exits after a key, an abort or muted input`, async () => {
    await onTerminal(["input"], async (session) => {
      await session.sees(/ready/);
      session.type("aq");
      await endsWith(["ready", "read a to the end"])(session);
    });
    await onTerminal(["abort"], endsWith(["ready", "read to the end"]));
    await onTerminal(["muted"], endsWith(["muted"]));
  });

  test(`${name}: the process exits though its pipe stays open`, async () => {
    const writer = "{ printf aq; until [ -e exited ]; do sleep 0.05; done; }";
    const line = `${writer} | { ${quote(commandFor(["input"]))} && touch exited; }`;
    const { status, lines } = await withSession("xterm", line, {}, (session) => session.end());
    assert.deepEqual([status, lines.includes("read a to the end")], [0, true]);
  });

  test(`${name}: readline gets the keys that come after readInput`, () =>
    onTerminal(["abortThenAsk"], async (session) => {
      await session.sees(/to the end/);
      session.type("word\r");
      await session.sees(/readline got word/);
    }, { permissions: ["-A"] }));

  // Once any code has read stdin, Bun 1.2 races a synchronous child for the next line, with or without Konsoru.
  const skip = name.startsWith("bun 1.2.") && "this runtime reads stdin during spawnSync";
  test(
    `${name}: a child gets the keys that come after readInput`,
    () =>
      onTerminal(["inputThenChild"], async (session) => {
        await session.sees(/ready/);
        session.type("q");
        await session.sees(/^child$/m);
        session.type("word\r");
        await session.sees(/child got word/);
      }, { permissions: ["-A"] }),
    { skip },
  );
}

for (const [name, least] of Object.entries(TOO_OLD)) {
  const commandFor = commandsOf(name);
  test(`${name}: a bar, input and a download each fail, and name the least version`, () =>
    withServer((_, response) => response.end(), async (origin) => {
      for (const values of [["live"], ["cancel"], ["input"], ["download", origin, join(TOOLS, "never-saved")]]) {
        const { status, stdout, stderr } = await run(commandFor(values));
        assert.deepEqual([status, stdout.replace("ready\n", "")], [1, ""]);
        assert.match(stderr, new RegExp(`Konsoru needs ${least} .*or later, but this is ${name}`, "i"));
      }
    }));
}
