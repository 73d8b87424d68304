// A user's project that has installed the package. `start` is the command that runs one of its files.

import assert from "node:assert/strict";
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { seeded } from "../rig/random.ts";
import { quote, root } from "../rig/runtime.ts";
import { withServer } from "../rig/server.ts";
import { withSession } from "../rig/session.ts";
import { succeed } from "./rig.ts";

const BODY = seeded(1).bytes(300_000);

/** npm needs the user's own settings to reach a registry, but not those of an `npm test` around it. */
export function npm(cwd, ...values) {
  const isInherited = (name) => /^npm_(?!config_(registry|cache|userconfig|cafile)$)/.test(name);
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !isInherited(name)));
  return succeed(["npm", ...values, "--prefer-offline", "--no-audit", "--no-fund"], { cwd, env });
}

export function createApp(folder) {
  const app = join(folder, "app");
  cpSync(join(root, "tests/package/consumer"), app, { recursive: true });
  writeFileSync(join(app, "package.json"), "{}");
  return app;
}

/** Off a terminal, alone on one, and piped into cat. */
export function checkMainJob(start, cwd) {
  const serve = (_, response) => response.writeHead(200, { "content-length": BODY.length }).end(BODY);
  const row = /^data\.bin .*100\.0%.*300\.0KB/;
  function checkFile() {
    assert.ok(readFileSync(join(cwd, "saved.bin")).equals(BODY));
    rmSync(join(cwd, "saved.bin"));
  }
  return withServer(serve, async (origin) => {
    const words = [...start, "job.mjs", `${origin}/data.bin`];
    const { stdout, stderr } = await succeed(words, { cwd });
    assert.deepEqual([stdout, stderr.split("\n").length], ["saved\n", 2]);
    assert.match(stderr.replace("✓ ", ""), row);
    checkFile();
    for (const pipe of ["", "| cat"]) {
      const line = `(cd '${cwd}' && ${quote(words)} ${pipe})`;
      const { status, lines } = await withSession("xterm", line, {}, (session) => session.end());
      assert.deepEqual([status, lines.length, lines[1]], [0, 2, "saved"], lines.join("\n"));
      assert.match(lines[0].replace("✓ ", ""), row);
      checkFile();
    }
  });
}

export async function checkRequire(start, cwd) {
  const { stdout, stderr } = await succeed([...start, "require.cjs"], { cwd });
  assert.deepEqual([stdout, stderr], ["25.0%\none copy: true\n", ""]);
}

export function checkOneDisplay(start, cwd, copies = "one copy") {
  return withSession("xterm", `(cd '${cwd}' && ${quote([...start, "both.mjs"])})`, {}, async (session) => {
    await session.sees((lines) => assert.deepEqual(lines, [copies, "imported 25.0%", "required 50.0%"]));
    session.type("q");
    const lines = [copies, "q", "imported 100.0%", "required 100.0%"];
    assert.deepEqual(await session.end(), { status: 0, lines });
  });
}
