// Each recipe, as it is printed, on a terminal and against a server on loopback.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { transformSync } from "esbuild";
import { binaries, quote, root, sleep, test, withFolder } from "../rig/runtime.ts";
import { withServer } from "../rig/server.ts";
import { withSession } from "../rig/session.ts";
import { read } from "./rig.ts";

const FILE = Buffer.alloc(500_000, "iso");
const MAKEFILE = "core docs:\n\t@echo $@ is fine\ntests:\n\t@seq 9; exit 1\n";

const recipes = read("docs/recipes.md").split(/^## /m).slice(1)
  .map((section) => [section.split("\n")[0], /```ts.*\n([^]*?)```/.exec(section)[1]]);

async function ends(session, pattern, status = 0) {
  const end = await session.end();
  assert.match(end.lines.join("\n"), pattern);
  assert.equal(end.status, status);
}

const CHECKS = {
  async "Download to a file"(session) {
    await ends(session, /^✓ big\.iso .* 500\.0KB\/500\.0KB .*$/);
    assert.ok(readFileSync(join(session.folder, "big.iso")).equals(FILE));
  },
  "JSON with a bar": (session) => ends(session, /^✓ users\.json .*\n2 users$/),
  async "Upload a file"(session, server) {
    // The server takes nothing at first, and the bar has to show that.
    await session.sees(/ [1-9][\d.]*[KM]B\/40\.0MB/);
    await sleep(300);
    await session.sees(/^› video\.mp4 .* [1-4]?\d\.\d% /);
    server.accept();
    await ends(session, /^✓ video\.mp4 .* 40\.0MB\/40\.0MB .*$/);
    assert.deepEqual(server.upload, { announced: "40000000", received: 40_000_000 });
  },
  async "Copy a file"(session) {
    await ends(session, /^✓ copy .* 500\.0KB\/500\.0KB .*$/);
    assert.ok(readFileSync(join(session.folder, "copy.iso")).equals(FILE));
  },
  "Many jobs with a limit": (session) => ends(session, /^✓ pages .* 200\/200 .*\n\/pages\/199$/),
  "A list of steps": (session) =>
    ends(session, /^✓ core.*\n✗ tests .* make failed(\n {2}(\d|make: .*)){10}\n■ docs +· not run\n[^]*make failed/, 1),
  "A summary of how each step ended": (session) =>
    ends(session, /\n1 of 2 steps failed: lint\nlint: failure after [\d.]+ s\ntest: success after [\d.]+ s$/),
  "A live status area": (session) => ends(session, /^Logs go above it\.\napi: up\ndb: {2}up$/),
  async "Flags: --quiet and --no-color"(session) {
    await ends(session, /^(ok\n){3}✓ work .*\n(ok\n){6}✓ work .*$/);
    const [, first, quiet, plain] = session.bytes().split("\0");
    assert.deepEqual([first, quiet, plain].map((bytes) => /\x1b\[3\dm/.test(bytes)), [true, true, false]);
  },
  async "Cancel with Ctrl-C"(session) {
    await session.sees(/backup/);
    session.type("\x03");
    await ends(session, /^■ backup.*\nCancelled$/, 130);
  },
  async "A logger"(session) {
    // pino writes in the background, so its last lines may come after the bar's.
    const { lines } = await session.end();
    assert.deepEqual(lines.filter((line) => !/^✓ jobs .* 3\/3 /.test(line)).map((line) => JSON.parse(line).job), [
      0,
      1,
      2,
    ]);
    assert.equal(lines.length, 4);
  },
  async "A prompt"(session) {
    await session.sees(/^Tag\?$/);
    session.type("v2\r");
    await ends(session, /^Tag\? v2\n✓ release · v2 .*$/);
  },
  async "Bars in a full screen"(session) {
    await session.sees(/^Press q to quit\n. index .* [1-9]\d*\/100 /);
    session.type("q");
    await ends(session, /^$/);
  },
  "Test a program that has bars": (session) => ends(session, /^$/),
};

function createServer() {
  const server = {
    async handle(request, response) {
      if (request.url === "/video.mp4") {
        await accepted;
        server.upload = { announced: request.headers["content-length"], received: 0 };
        for await (const chunk of request) server.upload.received += chunk.length;
      }
      response.end({ "/big.iso": FILE, "/users.json": '["a","b"]' }[request.url] ?? request.url);
    },
  };
  const accepted = new Promise((resolve) => server.accept = resolve);
  return server;
}

test("every recipe has a check", () => assert.deepEqual(recipes.map(([title]) => title), Object.keys(CHECKS)));

for (const [title, code] of recipes) {
  for (const [runtime, binary] of Object.entries(binaries)) {
    test(`${title}, on ${runtime}`, () => {
      const server = createServer();
      return withServer(server.handle, (origin) =>
        withFolder((app) => {
          const local = code.replaceAll("https://example.com", origin);
          writeFileSync(join(app, "recipe.mjs"), transformSync(local, { loader: "ts" }).code);
          writeFileSync(join(app, "package.json"), "{}");
          writeFileSync(join(app, "Makefile"), MAKEFILE);
          writeFileSync(join(app, "big.iso"), FILE);
          symlinkSync(join(root, "node_modules"), join(app, "node_modules"));
          const copied = title === "Copy a file" ? "big.iso" : "Makefile";
          const words = [binary, ...runtime === "deno" ? ["run", "-qA"] : [], join(app, "recipe.mjs")];
          const runs = title.startsWith("Flags") ? ["", "--quiet", "--no-color"] : [""];
          const line = `${quote(["cp", join(app, copied), "."])}; truncate -s 40000000 video.mp4` +
            runs.map((flag) => `; printf '\\0'; ${quote(words)} ${flag}`).join("");
          return withSession("xterm", line, { columns: 160 }, (session) => CHECKS[title](session, server));
        }));
    }, { needs: code.includes('"make"') && "make" });
  }
}
