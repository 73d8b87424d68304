// Whole programs: several that want one path, and one that has to end by itself.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { gzipSync } from "node:zlib";
import { seeded } from "../rig/random.ts";
import { command, environment, eventually, root, runtime, sleep } from "../rig/runtime.ts";
import { test } from "./overlap.ts";
import { answer, BODY, OTHER, RESUMED, serve, withSite } from "./rig.ts";

const etag = '"one"';
const KILLS = Number(process.env.FUZZ_ROUNDS ?? 6);
const NEXT_RUNTIME = { deno: "bun", bun: "node", node: "deno" };

/** Starts a download in a process of its own, with Deno's narrowest permissions. */
function start(site, { on = runtime, fixture = "save", values = [site.url, site.path] } = {}) {
  const flags = ["--no-prompt", "--allow-net=127.0.0.1", `--allow-read=${site.folder}`, `--allow-write=${site.folder}`];
  const [file, ...words] = command(`tests/fixtures/download/${fixture}.ts`, flags, on);
  const env = environment({ NODE_OPTIONS: "--expose-gc", DENO_V8_FLAGS: "--expose-gc" });
  const options = { env, cwd: root, stdio: ["ignore", "pipe", "ignore"], timeout: 60_000, killSignal: "SIGKILL" };
  const child = spawn(file, [...words, ...values], options);
  let text = "";
  child.stdout.on("data", (chunk) => text += chunk);
  const outcome = once(child, "close").then(([, signal]) => signal ?? JSON.parse(text).code ?? JSON.parse(text).status);
  // Deno's `child.kill` sends only one signal in all.
  return { outcome, kill: () => child.kill("SIGKILL"), send: (signal) => process.kill(child.pid, signal) };
}

const reaches = (site, size) => eventually(() => assert.equal(fs.statSync(site.partial).size, size));

/** Sends the first 80,000 bytes, and the rest once `finish` is called. */
function held(site) {
  const rests = [];
  site.behaviour = (_, response) => {
    response.writeHead(200, { etag, "content-length": BODY.length }).write(BODY.subarray(0, 80_000));
    rests.push(() => response.end(BODY.subarray(80_000)));
  };
  return () => rests.forEach((send) => send());
}

for (const other of [runtime, NEXT_RUNTIME[runtime], NEXT_RUNTIME[NEXT_RUNTIME[runtime]]]) {
  test(`while a process on ${other} writes to a path another gets EBUSY, and once it is killed the other resumes`, () =>
    withSite({ etag, stallAt: 80_000 }, async (site) => {
      const first = start(site, { on: other });
      await reaches(site, 80_000);
      assert.equal(await start(site).outcome, "EBUSY");
      assert.equal(site.requests.length, 1);
      first.kill();
      await first.outcome;
      site.behaviour = { etag };
      assert.equal(await start(site).outcome, "resumed");
      site.holds();
    }));
}

test("of processes that start together, exactly one gets the path", () =>
  withSite({}, async (site) => {
    const finish = held(site);
    const outcomes = [];
    const all = Promise.all(Array.from({ length: 4 }, async () => outcomes.push(await start(site).outcome)));
    await eventually(() => assert.deepEqual([outcomes.length, site.requests.length], [3, 1]), 50_000).finally(finish);
    await all;
    assert.deepEqual(outcomes, ["EBUSY", "EBUSY", "EBUSY", "new"]);
    site.holds();
  }));

test("a process that is stopped keeps the path", () =>
  withSite({}, async (site) => {
    const finish = held(site);
    const first = start(site);
    await reaches(site, 80_000);
    first.send("SIGSTOP");
    await sleep(3000);
    assert.equal(await start(site).outcome.finally(() => first.send("SIGCONT")), "EBUSY");
    finish();
    assert.equal(await first.outcome, "new");
    site.holds();
  }));

test("a stopped process that cannot be asked loses the path, and then writes no more", () =>
  withSite({}, async (site) => {
    const finish = held(site);
    const first = start(site, { on: "bun" });
    await reaches(site, 80_000);
    first.send("SIGSTOP");
    site.behaviour = { etag: '"two"', body: OTHER };
    assert.equal(await start(site, { on: "deno" }).outcome.finally(() => first.send("SIGCONT")), "new");
    finish();
    assert.equal(await first.outcome, "EBUSY");
    site.holds(OTHER);
  }));

test("a lock that a living process does not hold, as after a restart, holds nobody up", () =>
  withSite({ etag, stallAt: 80_000 }, async (site) => {
    const first = start(site);
    await reaches(site, 80_000);
    await withSite({}, async (copy) => {
      fs.cpSync(site.folder, copy.folder, { recursive: true });
      site.behaviour = { etag };
      assert.deepEqual(await copy.get({ from: site.url }), RESUMED);
      copy.holds();
    }).finally(first.kill);
  }));

test("a claim from another machine lapses, even if its time is in the future", () =>
  withSite({}, async (site) => {
    const claim = join(`${site.path}.konsoru-lock`, `1-${process.pid}-elsewhere-0-1`);
    fs.mkdirSync(claim, { recursive: true });
    fs.utimesSync(claim, new Date(), new Date(Date.now() + 86_400_000));
    await site.get();
    site.holds();
  }));

const LARGE = Buffer.concat(Array(10).fill(BODY));

async function slowly(request, response) {
  const start = Number(/\d+/.exec(request.headers.range ?? "0")[0]);
  const range = request.headers.range && { "content-range": `bytes ${start}-${LARGE.length - 1}/${LARGE.length}` };
  response.writeHead(range ? 206 : 200, { etag, "content-length": LARGE.length - start, ...range });
  for (let at = start; request.method === "GET" && at < LARGE.length && !response.destroyed; at += 100_000) {
    await sleep(5, response.write(LARGE.subarray(at, at + 100_000)));
  }
  response.end();
}

for (let seed = 0; seed < KILLS; seed++) {
  test(`killed at random, downloads leave the old file or the new one, and the next goes on: seed ${seed}`, () =>
    withSite(slowly, async (site) => {
      const random = seeded(seed);
      site.put(OTHER);
      const rivals = [start(site), start(site)];
      await eventually(() => assert.ok(site.requests.length > 0));
      for (const rival of rivals) await sleep(random.below(100)).then(() => rival.kill());
      for (const { outcome } of rivals) assert.match(await outcome, /^(SIGKILL|EBUSY|new|resumed|skipped)$/);
      const isWhole = fs.readFileSync(site.path).equals(LARGE);
      assert.ok(isWhole || fs.readFileSync(site.path).equals(OTHER));
      const hasPartial = fs.statSync(site.partial, { throwIfNoEntry: false })?.size > 0;
      assert.equal((await site.get()).status, isWhole ? "skipped" : hasPartial ? "resumed" : "new");
      site.holds(LARGE);
    }));
}

const HUGE = Buffer.alloc(30_000_000, 1);
const stalls = (options) => (request, response) => serve(request, response, { body: HUGE, stallAt: 2e7, ...options });
/** What the server does, how the program sets the transfer up, and what it must come to. */
const ENDINGS = {
  "a stall after 20 MB": [stalls(), "timeout", "ETIMEDOUT"],
  "a stall through the caller's fetch": [stalls(), "fetch, timeout", "ETIMEDOUT"],
  "an abort": [stalls(), "abort", "stopped"],
  "a stall before the headers": [() => {}, "timeout", "ETIMEDOUT"],
  "a stall in a compressed body": [
    stalls({ body: gzipSync(BODY), stallAt: 9000, headers: { "content-encoding": "gzip" } }),
    "timeout",
    "ETIMEDOUT",
  ],
  "a refusal whose body stalls": [stalls({ status: 404 }), "", 404],
  "a redirect whose body stalls": [stalls({ status: 302, headers: { location: "/missing" } }), "", 404],
  "an upload that stalls": [() => {}, "upload, timeout", "ETIMEDOUT"],
  "an upload that is aborted": [() => {}, "upload, abort", "stopped"],
  "an upload that is refused early": [(_, response) => answer(response, 413), "upload", 413],
  "an upload whose long answer is not read": [
    (request, response) => request.resume().on("end", () => response.end(HUGE)),
    "upload",
    200,
  ],
};

test("after each of these endings, with garbage collection forced, the program ends by itself", () => {
  const endings = Object.values(ENDINGS);
  function handle(request, response) {
    if (request.url === "/missing") answer(response, 404);
    else endings[request.url.slice(1)][0](request, response);
  }
  const byName = (outcomes) => Object.keys(ENDINGS).map((name, index) => [name, outcomes[index]]);
  return withSite(handle, async (site) => {
    const values = [site.origin, site.folder, JSON.stringify(endings.map(([, mode]) => mode))];
    const outcomes = await start(site, { fixture: "let_go", values }).outcome;
    assert.notEqual(outcomes, "SIGKILL");
    assert.deepEqual(byName(outcomes), byName(endings.map(([, , expected]) => expected)));
    assert.deepEqual(fs.readdirSync(site.folder).filter((name) => name.endsWith("lock")), []);
  });
});

test("no failure leaves a file open", () =>
  withSite({ dropAt: 40_000 }, async (site) => {
    const openFiles = () =>
      fs.readdirSync("/proc/self/fd").filter((fd) => {
        return fs.existsSync(`/proc/self/fd/${fd}`) && fs.readlinkSync(`/proc/self/fd/${fd}`).startsWith(site.folder);
      });
    for (const old of [BODY.subarray(0, 80_000), OTHER]) {
      site.put(old);
      await assert.rejects(site.get({ retries: 0, checksum: `md5:${"0".repeat(32)}` }));
      assert.deepEqual(openFiles(), []);
    }
  }));
