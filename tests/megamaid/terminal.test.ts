import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { join } from "node:path";
import { answer } from "../download/rig.ts";
import { eventually, isQuickRun, runtime, test } from "../rig/runtime.ts";
import { withSession } from "../rig/session.ts";
import { listing, piped, tool, withRoutes } from "./rig.ts";

function onTerminals(name, body) {
  test(`${name} (xterm.js)`, () => body("xterm"));
  if (isQuickRun && runtime !== "bun") return;
  test(`${name} (tmux)`, () => body("tmux"), { needs: "tmux" });
}

const shows = (...patterns) => (lines) => {
  assert.equal(lines.length, patterns.length, lines.join("\n"));
  patterns.forEach((pattern, row) => assert.match(lines[row], pattern));
};

onTerminals(
  "mega-fetch has a bar for each transfer and one for all, and Ctrl-C leaves files that resume",
  (kind) =>
    withRoutes({ "/small": "x", "/gone": undefined, "/a": { stallAt: 50_000 }, "/b": { stallAt: 100_000 } }, (site) => {
      const urls = ["gone", "a", "small", "b"].map((name) => `${site.origin}/${name}`);
      const line = piped(["printf", "%s\\n", ...urls], tool("fetch", "-w", "2", "-", join(site.folder, "out")));
      return withSession(kind, line, { columns: 120 }, async (session) => {
        await session.sees(/b .* 50\.0%/);
        await session.sees((lines) =>
          shows(/ a .* 25\.0% +50\.0KB\/200\.0KB/, / b /, /total .* 50\.0% +2\/4 files .* 1 failed$/)(lines.slice(4))
        );
        await eventually(() => assert.equal(statSync(join(site.folder, "out/b.konsoru-part")).size, 100_000));
        await session.type("\x03");
        const { status, lines } = await session.end();
        assert.equal(status, 130);
        shows(/gone,0,error$/, /small,1,new$/, /^mega-fetch: .*404 Not Found$/, /^total,4$/)(lines.slice(0, 4).sort());
        shows(/^✗ total .* 2\/4 files .* stopped$/)(lines.slice(4));
        site.routes["/a"] = site.routes["/b"] = {};
        const { stdout } = await site.run(["fetch", "-", "out"], `${urls[1]}\n${urls[3]}\n`);
        assert.equal(stdout, "total,2\nout/a,150000,resumed\nout/b,100000,resumed\n");
      });
    }),
);

onTerminals("mega-progress spins, then counts, and keeps what the other tools print", (kind) => {
  const held = {};
  const hold = (request, response) => held[request.url] = [request, response];
  const release = async (path, handle) => handle(...await eventually(() => held[path].slice()));
  return withRoutes({ "/a": "12345", "*": hold }, (site) => {
    const line = piped(tool("walk", "-no-head", site.origin), tool("fetch", "-", "out"), tool("progress"));
    return withSession(kind, line, { columns: 100 }, async (session) => {
      await session.sees(shows(/^\S waiting for the total$/));
      await release("/", listing("a", "b", "c", "d"));
      await session.sees(shows(/━.* 25% 1\/4 1 new 0 resumed 0 skipped 0 failed 5B \d+B\/s$/));
      await release("/b", (_, response) => answer(response, 404));
      const error = /^mega-fetch: Cannot download \S+\/b: the server answered 404 Not Found$/;
      await session.sees(shows(error, / 50% 2\/4 1 new 0 resumed 0 skipped 1 failed /));
      for (const path of ["/c", "/d"]) await release(path, (_, response) => response.end("1"));
      const { status, lines } = await session.end();
      assert.equal(status, 1);
      shows(error, /^✗ ━+ 100% 4\/4 3 new 0 resumed 0 skipped 1 failed 7B /)(lines);
      if (session.bytes) assert.match(session.bytes(), /\x1b\[32m3 new.*\x1b\[31m1 failed/);
    });
  });
});

onTerminals(
  "Ctrl-C ends the whole pipeline, and a narrow window still gets every figure",
  (kind) =>
    withRoutes({ "/a": "12345", "/b": { stallAt: 1000 } }, (site) => {
      const list = ["printf", "%s\\n", `${site.origin}/a`, `${site.origin}/b`];
      return withSession(
        kind,
        piped(list, tool("fetch", "-", "out"), tool("progress")),
        { columns: 30 },
        async (session) => {
          await session.sees(shows(/ 50% /));
          await session.type("\x03");
          const { status, lines } = await session.end();
          assert.equal(status, 130);
          shows(/^✗ .* 50% /, /^1 new, 0 resumed, 0 skipped,$/, /^0 failed, 5B, \d+B\/s$/)(lines);
        },
      );
    }),
);
