import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createServer } from "node:net";
import { gzipSync } from "node:zlib";
import { Progress } from "../../bar.ts";
import { download } from "../../download.ts";
import { eventually, sleep, test } from "../rig/runtime.ts";
import { answer, BODY, LONG_AGO, OTHER, serve, withSite } from "./rig.ts";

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

for (const [value, wait] of [["7200", "2h"], [LONG_AGO.replace("07:", "10:"), "3h"]]) {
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

for (const framing of ["chunked", "bare"]) {
  for (const teller of ["HEAD", "a range"]) {
    test(`a cut ${framing} body under Connection: close is found out by ${teller}`, () =>
      withSite({}, async (site) => {
        let gets = 0;
        const server = createServer((socket) =>
          socket.on("error", () => {}).once("data", (data) => {
            const reply = (head, ...body) =>
              socket.end(
                Buffer.concat([`HTTP/1.1 ${head}\r\nConnection: close\r\n\r\n`, ...body].map((x) => Buffer.from(x))),
              );
            const [, from, to] = /range: bytes=(\d+)-(\d*)/i.exec(data) ?? [];
            const part = BODY.subarray(Number(from), to ? Number(to) + 1 : undefined);
            const range = `Content-Range: bytes ${from}-${to || 199_999}/200000\r\nContent-Length: ${part.length}`;
            const whole = "200 OK\r\nContent-Length: 200000";
            if (String(data).startsWith("HEAD")) reply(teller === "HEAD" ? whole : "405 No\r\nContent-Length: 0");
            else if (from) reply(`206 Part\r\n${range}`, part);
            else if (gets++ > 0) reply(whole, BODY);
            else if (framing === "bare") reply("200 OK", BODY.subarray(0, 0x8000));
            else reply("200 OK\r\nTransfer-Encoding: chunked", "8000\r\n", BODY.subarray(0, 0x8000), "\r\n");
          })
        ).listen(0, "127.0.0.1");
        await once(server, "listening");
        const progress = new Progress({ output: null });
        await download(`http://127.0.0.1:${server.address().port}/`, site.path, { progress }).finally(() =>
          server.close()
        );
        site.holds();
      }));
  }
}
