import assert from "node:assert/strict";
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import process from "node:process";
import { BODY } from "../download/rig.ts";
import { eventually, run, test, withFolder } from "../rig/runtime.ts";
import { withServer } from "../rig/server.ts";
import { filesIn, piped, start, tool } from "./rig.ts";

const NAMES = ["a,b.txt", "v,123", "100%.txt", "%41", "a&amp;b", "why? #1", "c:d", "sp ace/日本語/é.txt", "x/y/z/deep"];

/** Serves `site` in the folder. */
async function withNginx(folder, use) {
  // nginx cannot pick a port itself.
  const origin = await withServer(() => {}, (free) => free);
  const paths = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((name) => `${name}_temp_path temp;`).join(" ");
  fs.writeFileSync(
    join(folder, "nginx.conf"),
    `daemon off; master_process off; pid pid; error_log stderr crit; events {}
     http { ${paths} access_log off; gzip on; server { listen ${new URL(origin).host}; root site; autoindex on; } }`,
  );
  const nginx = start(["env", `PATH=${process.env.PATH}:/usr/sbin`, "nginx", "-p", folder, "-c", "nginx.conf"]);
  try {
    await eventually(() => assert.ok(fs.existsSync(join(folder, "pid")), nginx.stderr));
    return await use(origin);
  } finally {
    nginx.child.kill();
    await nginx.status;
  }
}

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
