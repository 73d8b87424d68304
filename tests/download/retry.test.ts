import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { Progress } from "../../bar.ts";
import { eventually, sleep } from "../rig/runtime.ts";
import { test } from "./overlap.ts";
import { answer, BODY, LONG_AGO, OTHER, saveInChild, serve, withSite } from "./rig.ts";

const etag = '"one"';

const MISHAPS = {
  ...Object.fromEntries([408, 429, 500, 502, 503].map((status) => [status, (_, response) => answer(response, status)])),
  "a dropped connection": (request) => request.socket.destroy(),
  "a cut body": (request, response) => serve(request, response, { etag, dropAt: 70_000 }),
  "a cut compressed body": (request, response) =>
    serve(request, response, { body: gzipSync(BODY), headers: { "content-encoding": "gzip" }, dropAt: 70_000 }),
  "a stall before the headers": () => {},
  "a stall in the body": (request, response) => serve(request, response, { etag, stallAt: 70_000 }),
};
for (const [name, mishap] of Object.entries(MISHAPS)) {
  test(`a download gets over ${name}`, () =>
    withSite(
      (request, response, count) => (count === 1 ? mishap : serve)(request, response, { etag }),
      async (site) => {
        assert.deepEqual(await site.get({ timeout: 500 }), { status: "new", bytes: 200_000, size: 200_000 });
        site.holds();
      },
    ));
}

test("a transfer that outlasts the timeout has not stalled while bytes keep coming", () =>
  withSite(async (_, response) => {
    response.writeHead(200, { "content-length": BODY.length });
    for (let start = 0; start < BODY.length; start += 10_000) {
      response.write(BODY.subarray(start, start + 10_000));
      await sleep(75);
    }
    response.end();
  }, async (site) => {
    await site.get({ retries: 0, timeout: 1000 });
    site.holds();
  }));

test("retries run out, and the error says how often", () =>
  withSite((_, response) => answer(response, 503), async (site) => {
    await assert.rejects(site.get({ retries: 2 }), { status: 503, message: /answered 503.* \(tried 3 times\)$/ });
    assert.equal(site.requests.length, 3);
  }));

test("each try that gets further earns the retries back", () =>
  withSite({ etag, stallAt: 50_000 }, async (site) => {
    await site.get({ retries: 1, timeout: 400 });
    assert.deepEqual(site.requests.map((each) => each.range), [
      undefined,
      "bytes=50000-",
      "bytes=100000-",
      "bytes=150000-",
    ]);
    site.holds();
  }));

test("the same bytes over again are no progress, and the bar keeps the true count", () =>
  withSite({ ignoresRange: true, stallAt: 50_000 }, async (site) => {
    const ends = [];
    await assert.rejects(site.get({ retries: 1, timeout: 400, onEnd: (end) => ends.push(end) }), { code: "ETIMEDOUT" });
    assert.equal(site.requests.length, 2);
    assert.deepEqual(ends.map((end) => [end.state, end.current, end.total]), [["aborted", 50_000, 200_000]]);
  }));

test("a file that changes between two tries starts again", () =>
  withSite((request, response, count) => {
    serve(request, response, count === 1 ? { dropAt: 70_000 } : { body: OTHER });
  }, async (site) => {
    await site.get();
    site.holds(OTHER);
  }));

for (
  const [value, wait] of [["7200", "2h"], ["Wednesday, 21-Oct-15 11:28:00 GMT", "4h"], [
    LONG_AGO.replace("07:", "10:"),
    "3h",
  ]]
) {
  test(`Retry-After: ${value} is read, and is too long to wait for`, () =>
    withSite((_, response) => answer(response, 429, { "retry-after": value, date: LONG_AGO }), async (site) => {
      await assert.rejects(site.get(), { status: 429, message: new RegExp(`asks for a wait of ${wait}`) });
      assert.equal(site.requests.length, 1);
    }));
}

test("a server that refuses until its Retry-After has passed is asked just twice", () => {
  let opensAt;
  return withSite((request, response) => {
    opensAt ??= Date.now() + 950;
    if (Date.now() < opensAt) answer(response, 429, { "retry-after": "1" });
    else serve(request, response);
  }, async (site) => {
    await site.get({ retries: 1 });
    site.holds();
  });
});

test("an abort ends the wait for a retry with its reason", () =>
  withSite((_, response) => answer(response, 503, { "retry-after": "500" }), async (site) => {
    const progress = new Progress({ output: null });
    const controller = new AbortController();
    const outcome = site.get({ progress, signal: controller.signal }).catch((error) => error);
    await eventually(() => assert.match(progress.bars[0].snapshot().message, /^retrying: the server answered 503/));
    controller.abort("enough");
    assert.equal(await outcome, "enough");
    assert.equal(site.requests.length, 1);
  }));

test("a signal that has aborted lets no request out", () =>
  withSite({}, async (site) => {
    await assert.rejects(site.get({ signal: AbortSignal.abort() }), { name: "AbortError" });
    assert.deepEqual(site.requests, []);
    assert.ok(!existsSync(site.path));
  }));

test("Retry-After in asctime form is read as GMT, wherever we are", () =>
  withSite(
    (_, response) => answer(response, 503, { "retry-after": "Wed Oct 21 10:28:00 2015", date: LONG_AGO }),
    async (site) => {
      const { message } = await saveInChild(site.url, site.path, { TZ: "Asia/Tokyo" });
      assert.match(message, /asks for a wait of 3h/);
    },
  ));
