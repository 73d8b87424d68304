// Megamaid as its README installs it: from its tarball and the core's, outside the checkout.

import assert from "node:assert/strict";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { filesIn, listing, PERMISSIONS, piped, withRoutes } from "../megamaid/rig.ts";
import { binaries, test } from "../rig/runtime.ts";
import { copyBuiltCheckout, succeed } from "./rig.ts";

const RUNTIMES = { node: [], bun: [binaries.bun], deno: [binaries.deno, "run", ...PERMISSIONS] };
const SITE = { "/": listing("a,1", "junk.tmp", "sub/"), "/sub/": listing("日本"), "*": "text" };

/** Packing writes files that other tests are reading, so it is done in a copy. */
async function install(folder) {
  const [copy, app] = [copyBuiltCheckout(folder), join(folder, "app")];
  mkdirSync(app);
  writeFileSync(join(app, "package.json"), "{}");
  const env = { ...process.env, npm_config_local_prefix: undefined };
  const pack = ["npm", "pack", "--silent", "--include-workspace-root", "--workspaces"];
  const tarballs = (await succeed(pack, { cwd: copy, env })).stdout.trim().split("\n").map((name) => join(copy, name));
  await succeed(["npm", "install", "--prefer-offline", "--no-audit", "--no-fund", ...tarballs], { cwd: app, env });
  return app;
}

test("the four commands install from tarballs", (context) =>
  withRoutes(SITE, async ({ origin, folder }) => {
    const cwd = await install(folder);
    writeFileSync(join(cwd, "filter.yaml"), "reject: ['\\.tmp$']");
    for (const [runtime, start] of Object.entries(RUNTIMES)) {
      await context.test(`the pipeline runs on ${runtime}`, async () => {
        const bin = (name, ...words) => [...start, `node_modules/.bin/mega-${name}`, ...words];
        const line = piped(
          bin("walk", origin),
          bin("filter", "filter.yaml", "-"),
          bin("fetch", "-", runtime),
          bin("progress"),
        );
        const { stdout, stderr } = await succeed(["sh", "-c", line], { cwd });
        assert.match(stdout + stderr, /^.* 2\/2 2 new 0 resumed 0 skipped 0 failed 8B .*\n$/);
        assert.deepEqual(filesIn(join(cwd, runtime)), { "a,1": "text", "sub/日本": "text" });
      });
    }
  }));
