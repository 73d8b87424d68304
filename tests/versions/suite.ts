// The short suite, for a runtime that the whole one cannot run on. The tests run here and start programs there.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { seeded } from "../rig/random.ts";
import { command, test, withFolder } from "../rig/runtime.ts";
import { withServer } from "../rig/server.ts";
import { show } from "../rig/terminal.ts";

const BODY = Buffer.from(seeded(1).bytes(300_000));
export const LIVE_LINES = ["step 1", "step 2", "step 3", "step 4", "copy 100.0%"];

/** What follows a runtime's binary to start one of the programs. */
export function argumentsFor(runtime, values, permissions = []) {
  return [...command("tests/programs/short.ts", permissions, runtime).slice(1), ...values];
}

/** Serves the body. With `cuts`, the first response breaks off in the middle, and the rest has to be asked for. */
function serve(ranges, cuts) {
  return (request, response) => {
    const start = Number(/\d+/.exec(request.headers.range ?? "0")[0]);
    const range = start > 0 && { "content-range": `bytes ${start}-${BODY.length - 1}/${BODY.length}` };
    response.writeHead(range ? 206 : 200, { "content-length": BODY.length - start, etag: '"1"', ...range });
    if (ranges.push(start) > 1 || !cuts) response.end(BODY.subarray(start));
    else response.write(BODY.subarray(0, 100_000), () => setTimeout(() => response.socket?.end(), 500));
  };
}

/** `start(values, { permissions, input, cwd })` runs a program to its end, off a terminal. */
export function testShortSuite(name, start) {
  async function succeed(...values) {
    const result = await start(...values);
    assert.equal(result.status, 0, result.stderr);
    return result;
  }

  test(`${name}: a response flows through a bar`, () =>
    withServer(serve([], false), async (origin) => {
      const { stdout, stderr } = await succeed(["job", `${origin}/file.bin`], { permissions: ["--allow-net"] });
      assert.equal(stdout, "300000\n");
      assert.match(stderr, /file\.bin.*100\.0%.*300\.0KB/);
    }));

  test(`${name}: a cancel aborts the bar at its count`, async () => {
    const { stdout, stderr } = await succeed(["cancel"]);
    assert.equal(stdout, "aborted 25\n");
    assert.match(stderr, /cut.*25\.0%/);
  });

  test(`${name}: a live bar is drawn on stderr, under its log`, async () => {
    const { stdout, stderr } = await succeed(["live"]);
    assert.deepEqual([stdout, await show(stderr).lines()], ["", LIVE_LINES]);
    assert.match(stderr, /copy +(25|50|75)\.0%/);
  });

  test(`${name}: readInput ends, at a key or with its input`, async () => {
    for (const input of ["é\x1b[Aqx", "é\x1b[A"]) {
      assert.match((await succeed(["input"], { input })).stdout, /^read é ArrowUp to the end$/m);
    }
  });

  test(`${name}: a download that is cut goes on where it was`, () =>
    withFolder((cwd) => {
      const ranges = [];
      return withServer(serve(ranges, true), async (origin) => {
        const permissions = ["--allow-net", "--allow-read", "--allow-write"];
        await succeed(["download", `${origin}/file.bin`, "saved/file.bin"], { permissions, cwd });
        assert.ok(readFileSync(join(cwd, "saved/file.bin")).equals(BODY));
        assert.ok(ranges.at(-1) > 0, `Asked from ${ranges}`);
      });
    }));
}
