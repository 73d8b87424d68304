// A server that misbehaves at random, over several runs. FUZZ_ROUNDS sets the number of seeds.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { existsSync, readFileSync, truncateSync } from "node:fs";
import process from "node:process";
import { seeded } from "../rig/random.ts";
import { test } from "./overlap.ts";
import { answer, BODY, LONG_AGO, serve, withSite } from "./rig.ts";

const SEEDS = Number(process.env.FUZZ_ROUNDS ?? 48);
const AT_ONCE = 8;
const RUNS = 6;

/** Each style shows a change by the version's number. */
const STYLES = [
  (number) => ({ etag: `"${number}"` }),
  (number) => ({ etag: `W/"${number}"` }),
  (number) => ({ etag: `${number}` }),
  (number) => ({ modified: dateOf(number) }),
  (number) => ({ etag: `"${number}"`, modified: dateOf(number) }),
  (number) => ({ etag: `W/"${number}"`, modified: LONG_AGO }),
];

function dateOf(number) {
  return new Date(Date.parse(LONG_AGO) + number * 60_000).toUTCString();
}

/** Versions differ near the start, in the middle and at the end, so that a splice is none of them. */
function bodyOf(number, size) {
  const body = Buffer.from(BODY.subarray(0, size));
  for (const position of [3, 20_000, size - 1]) body[position] = number;
  return body;
}

function createServer(random) {
  const server = { versions: [bodyOf(0, 120_000)], isCalm: false, handle, change };
  let style = random.pick(STYLES);
  let hasDropped = false;
  const mirrors = random.pick([0, 0, 3]);

  function change() {
    const size = random.pick([0, 0, 9000, -9000]) + server.versions.at(-1).length;
    server.versions.push(bodyOf(server.versions.length, Math.max(60_000, Math.min(size, BODY.length))));
    // Two versions with no validator would give no sign, so only one has none.
    const drops = !hasDropped && random.below(4) === 0;
    hasDropped ||= drops;
    if (drops) style = () => ({});
    else if (!STYLES.includes(style) || random.below(3) === 0) style = random.pick(STYLES);
  }

  function handle(request, response) {
    if (mirrors > 0 && request.url === "/file.bin") {
      return answer(response, 302, { location: `/${random.below(mirrors)}` });
    }
    if (!server.isCalm && random.below(6) === 0) change();
    const body = server.versions.at(-1);
    const cut = random.below(body.length);
    const mishap = server.isCalm
      ? {}
      : random.pick([{}, { dropAt: cut }, { dropAt: cut }, { stallAt: cut }, { most: 30_000 }]);
    const quirk = random.pick([{}, {}, { ignoresIfRange: true }, { ignoresIfRange: true }, { ignoresRange: true }]);
    if (request.method === "HEAD" && random.below(4) === 0) answer(response, 405);
    else serve(request, response, { body, ...style(server.versions.length), ...mishap, ...quirk });
  }
  return server;
}

function check(seed) {
  const random = seeded(seed);
  const server = createServer(random);
  return withSite(server.handle, async (site) => {
    const saved = () => server.versions.findIndex((body) => body.equals(readFileSync(site.path)));
    for (let run = 0; run < RUNS; run++) {
      if (random.below(3) === 0) server.change();
      const result = await site.get({ retries: random.below(2), timeout: 150 }).catch((error) => {
        assert.equal(error.name, "DownloadError", `seed ${seed}: ${error.stack}`);
      });
      if (result || existsSync(site.path)) assert.notEqual(saved(), -1, `seed ${seed}, run ${run}: a mixed file`);
      if (result) assert.equal(result.size, server.versions[saved()].length);
      if (existsSync(site.partial) && random.below(4) === 0) {
        truncateSync(site.partial, readFileSync(site.partial).length >> 1);
      }
    }
    // Failing every time would pass the checks above.
    server.isCalm = true;
    await site.get();
    assert.notEqual(saved(), -1, `seed ${seed}: a mixed file at the end`);
  });
}

for (let first = 0; first < SEEDS; first += AT_ONCE) {
  test(`the file is one of the server's versions, or the call fails: seeds from ${first}`, async () => {
    await Promise.all(Array.from({ length: AT_ONCE }, (_, index) => check(first + index)));
  });
}
