// The short suite on the Windows builds of Node and Bun, under Wine. Deno does not start there.

import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { after } from "node:test";
import { environment, eventually, isInstalled, quote, root, run, test, withFolder } from "../rig/runtime.ts";
import { withSession } from "../rig/session.ts";
import { argumentsFor, testShortSuite } from "../versions/suite.ts";
import { install, installNode, TOOLS } from "../versions/tools.ts";

for (const program of ["wine", "ld"]) assert.ok(isInstalled(program), "These tests need Debian's wine and binutils");

const prefix = join(TOOLS, "wine");
// Without the overrides, a new prefix offers to download .NET and a browser engine.
const env = { WINEPREFIX: prefix, WINEDEBUG: "-all", WINEDLLOVERRIDES: "mscoree,mshtml,winemenubuilder.exe=" };
const tool = (program, values, cwd) => execFileSync(program, values, { env: environment(env), cwd, stdio: "ignore" });

/** Bun needs one function of a library that Wine 8 lacks. An older library has it under another name. */
function addRandomLibrary(folder) {
  if (existsSync(join(folder, "bcryptprimitives.dll"))) return;
  writeFileSync(
    join(folder, "random.def"),
    "LIBRARY bcryptprimitives\nEXPORTS\nProcessPrng=advapi32.SystemFunction036\n",
  );
  tool("ld", ["-m", "i386pep", "--dll", "-e", "0", "-o", "bcryptprimitives.dll", "random.def"], folder);
}

const node = installNode("22.22.2", "win");
const bun = join(install("@oven/bun-windows-x64-baseline@1.4.5"), "@oven/bun-windows-x64-baseline/bin/bun.exe");
addRandomLibrary(dirname(bun));

mkdirSync(prefix, { recursive: true });
// One server for all the tests: a program that starts while the last one shuts down fails.
spawnSync("wineserver", ["--persistent=60"], { env: environment(env), stdio: "ignore" });
after(() => tool("wineserver", ["--kill"]));
tool("wine", ["winecfg", "-v", "win10"]);

const onDrive = (word) => word.startsWith(root) ? `Z:${word.replaceAll("/", "\\")}` : word;
/** Under Wine, Bun's resolver warns of this for the project's own settings files. */
const NOISE = /Internal error: directory mismatch.*\n/g;
const STARTS = { node: [node, "--require", join(root, "tests/wine/keep_alive.cjs")], bun: [bun] };

for (const [runtime, start] of Object.entries(STARTS)) {
  const name = `${runtime} for Windows`;
  const lineFor = (values) => quote(["wine", ...[...start, ...argumentsFor(runtime, values)].map(onDrive)]);

  // Neither runtime can open a Unix pipe there.
  testShortSuite(name, (values, { input = "", cwd } = {}) =>
    withFolder(async (folder) => {
      const [stdin, stdout, stderr] = ["in", "out", "err"].map((file) => join(folder, file));
      writeFileSync(stdin, input);
      const line = `timeout --signal=KILL 60 ${lineFor(values)} < ${quote([stdin])} > ${quote([stdout])} 2> ${
        quote([stderr])
      }`;
      const { status } = await run(["sh", "-c", line], { env, cwd });
      return { status, stdout: readFileSync(stdout, "utf8"), stderr: readFileSync(stderr, "utf8").replace(NOISE, "") };
    }));

  // Wine's console takes escape sequences for text, and can drop a program's last line, so it judges input alone.
  test(`${name}: on a console, readInput takes keys with no Enter and the process exits`, () =>
    withSession("xterm", `${lineFor(["input"])} > out 2> err`, { env }, async (session) => {
      await eventually(() => assert.equal(session.read("out"), "ready\n"), 60_000);
      session.type("aq");
      await eventually(() => assert.equal(session.read("status"), "0\n"));
      assert.equal(session.read("out"), "ready\nread a to the end\n");
    }));
}
