// Other programs and other machines that use the same files.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { command, eventually, sleep } from "../rig/runtime.ts";
import { test } from "./overlap.ts";
import { BODY, NEW, OTHER, saveInChild, withSite } from "./rig.ts";

const etag = '"one"';
const CHANGED = /something else has changed "file.bin.konsoru-part"/;

/** Sends the first 80,000 bytes, and then calls `start`. Gives what that gives, and the response to go on with. */
async function pauseAfterStart(site, start) {
  let response;
  site.behaviour = (_, each) => {
    response = each.writeHead(200, { etag, "content-length": BODY.length });
    response.write(BODY.subarray(0, 80_000));
    site.behaviour = { etag };
  };
  const started = start();
  await eventually(() => assert.equal(fs.statSync(site.partial).size, 80_000));
  return { started, response };
}

const DAMAGES = {
  "cut to 10 bytes": (path) => fs.truncateSync(path, 10),
  "emptied": (path) => fs.writeFileSync(path, ""),
  "added to": (path) => fs.appendFileSync(path, "more"),
};
const SEQUELS = {
  "the rest comes": (response) => response.end(BODY.subarray(80_000)),
  "the connection breaks": (response) => response.socket.destroy(),
};
for (const [damage, apply] of Object.entries(DAMAGES)) {
  for (const [sequel, goOn] of Object.entries(SEQUELS)) {
    test(`if the partial file is ${damage} and ${sequel}, the download fails, and the next is right`, () =>
      withSite({}, async (site) => {
        const { started, response } = await pauseAfterStart(site, () => assert.rejects(site.get(), CHANGED));
        apply(site.partial);
        goOn(response);
        await started;
        assert.ok(!fs.existsSync(site.path));
        assert.deepEqual(await site.get(), NEW);
        site.holds();
      }));
  }
}

test("a download that is killed after its partial file was cut leaves no bytes in the wrong place", () =>
  withSite({}, async (site) => {
    const [file, ...values] = command("tests/fixtures/download/save.ts", ["-A"]);
    const save = () => spawn(file, [...values, site.url, site.path], { stdio: "ignore" });
    const { started: child, response } = await pauseAfterStart(site, save);
    const closed = once(child, "close");
    fs.truncateSync(site.partial, 10);
    await sleep(300);
    response.write(BODY.subarray(80_000, 90_000));
    await eventually(() => assert.notEqual(fs.statSync(site.partial, { throwIfNoEntry: false })?.size, 10));
    child.kill("SIGKILL");
    await closed;
    await site.get();
    site.holds();
  }));

for (const system of ["unix", "windows"]) {
  test(`on ${system}, a read-only file is replaced after a rename that failed, and stays read-only`, () =>
    withSite({ etag }, async (site) => {
      site.put(OTHER);
      fs.chmodSync(site.path, 0o444);
      const save = (env) => saveInChild(site.url, site.path, { SYSTEM: system, ...env }, "read_only");
      assert.equal((await save({ RENAME_ERROR: "EIO" })).code, "EIO");
      assert.equal(fs.statSync(site.path).mode & 0o777, 0o444);
      assert.equal((await save()).status, "resumed");
      site.holds();
      assert.equal(fs.statSync(site.path).mode & 0o777, 0o444);
    }));
}

// A claim's name holds its machine, or "x", and whether its owner takes a file lock, as Deno does.
for (const [owner, behind] of [["elsewhere-1", 0], ["x-1", 0], ["elsewhere-0", 3000], ["x-0", 86_400_000]]) {
  test(`a live claim of another machine (${owner}), whose clock is ${behind} ms behind, gives EBUSY`, () =>
    withSite({}, async (site) => {
      const claim = join(`${site.path}.konsoru-lock`, `1-7-${owner}-1`);
      fs.mkdirSync(claim, { recursive: true });
      const beat = () => fs.utimesSync(claim, new Date(), new Date(Date.now() - behind));
      beat();
      const timer = setInterval(beat, 200);
      await assert.rejects(site.get(), { code: "EBUSY" }).finally(() => clearInterval(timer));
      assert.deepEqual([fs.existsSync(claim), site.requests], [true, []]);
    }));
}
