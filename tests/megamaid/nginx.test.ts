import assert from "node:assert/strict";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { BODY } from "../download/rig.ts";
import { run, test, withFolder } from "../rig/runtime.ts";
import { withNginx } from "../rig/server.ts";
import { filesIn, linesOf, piped, tool } from "./rig.ts";

const NAMES = ["a,b.txt", "v,123", "100%.txt", "%41", "a&amp;b", "why? #1", "c:d", "sp ace/日本語/é.txt", "x/y/z/deep"];

test("the pipeline mirrors an nginx autoindex, and then brings the mirror up to date", () =>
  withFolder((folder) => {
    const at = (path) => join(folder, path);
    function put(path, content) {
      fs.mkdirSync(dirname(at(path)), { recursive: true });
      fs.writeFileSync(at(path), content);
    }
    for (const name of NAMES) put(`site/pub/${name}`, name);
    put("site/pub/empty", "");
    put("site/pub/big.bin", BODY);
    const expected = filesIn(at("site"));
    for (const name of ["site/pub/x/junk.tmp", "site/public/beside", "site/above"]) put(name, "unwanted");
    fs.symlinkSync("..", at("site/pub/x/loop"));
    put("filter.yaml", "reject:\n  - \\.tmp$\n");

    return withNginx(folder, async (origin) => {
      async function mirror(...flags) {
        const walk = tool("walk", ...flags, `${origin}/pub`);
        const line = piped(
          walk,
          tool("filter", "filter.yaml", "-"),
          tool("fetch", "-w", "5", "-", "out/"),
          tool("progress"),
        );
        const { status, stdout, stderr } = await run(["sh", "-c", line], { cwd: folder });
        assert.deepEqual([status, stderr], [
          0,
          `mega-walk: Skipped ${origin}/pub/x/loop/: it is a folder above it again\n`,
        ]);
        assert.deepEqual(filesIn(at("out")), expected);
        return stdout;
      }
      assert.match(await mirror(), / 11\/11 11 new 0 resumed 0 skipped 0 failed /);
      fs.truncateSync(at("out/pub/big.bin"), 50_000);
      put("site/pub/v,123", expected["pub/v,123"] = "a later version");
      assert.match(await mirror("-no-head"), / 11\/11 1 new 1 resumed 9 skipped 0 failed 150\.0KB /);
    });
  }), { needs: "nginx" });

test(
  "on nginx, a real chain of 30 folders is no loop, and a folder with an index.html gets a warning",
  () =>
    withFolder((folder) => {
      const files = Array.from({ length: 30 }, (_, depth) => `/real/${"a/".repeat(depth)}file`).concat("/loop/file");
      for (const path of [...files, "/own/hidden"]) {
        fs.mkdirSync(dirname(join(folder, "site", path)), { recursive: true });
        fs.writeFileSync(join(folder, "site", path), "");
      }
      fs.symlinkSync(".", join(folder, "site/loop/a"));
      fs.writeFileSync(join(folder, "site/own/index.html"), '<a href="shown">shown</a>');
      return withNginx(folder, async (origin) => {
        const { status, stdout, stderr } = await run(tool("walk", "-no-head", origin));
        const [found, messages] = [stdout, stderr].map((text) => linesOf(text.replaceAll(origin, "")).sort());
        assert.deepEqual([status, found], [0, [...files, "/own/shown"].sort()]);
        assert.deepEqual(messages, [
          "mega-walk: /own/ serves its own page, such as index.html, and no listing; files may be missing",
          "mega-walk: Skipped /loop/a/: it is a folder above it again",
        ]);
      });
    }),
  { needs: "nginx" },
);
