import assert from "node:assert/strict";
import { Progress } from "../../bar.ts";
import { upload } from "../../upload.ts";
import { test } from "../download/overlap.ts";
import { BODY } from "../download/rig.ts";
import { eventually } from "../rig/runtime.ts";
import { withServer } from "../rig/server.ts";
import { endOf, LARGE, start, withReceiver } from "./rig.ts";

const MISHAPS = {
  "a 503": (request, response) => request.resume().on("end", () => response.writeHead(503).end("busy")),
  "an early 429": (_, response) => response.writeHead(429).end("slow down"),
  "a cut": (request) => request.once("data", () => request.socket.destroy()),
};
for (const [name, mishap] of Object.entries(MISHAPS)) {
  test(`after ${name}, the body is sent again on the same row, which its parent counts once`, () => {
    let count = 0;
    function handle(request, response) {
      if (++count === 1) return mishap(request.on("error", () => {}), response);
      let size = 0;
      request.on("data", (chunk) => size += chunk.length).on("end", () => response.end(String(size)));
    }
    return withServer(handle, async (origin) => {
      const progress = new Progress({ output: null });
      const parent = progress.add({ unit: "bytes" });
      const ends = [];
      const onEnd = ({ outcome, current, message }) => ends.push([outcome, current, message]);
      const response = await upload(origin, LARGE, { progress, parent, retries: 1, message: "mine", onEnd });
      assert.deepEqual([await response.text(), count], ["40000000", 2]);
      assert.deepEqual([ends, endOf(parent)], [[["success", 4e7, "mine"]], ["success", 4e7, 4e7]]);
    });
  });
}

test("when the retries run out, the last answer is the result, and the bar fails", () =>
  withReceiver(async (origin, requests) => {
    const form = new FormData();
    form.append("file", new Blob([BODY]));
    const { response, bar } = start(origin, form, { retries: 1 });
    assert.deepEqual([(await response).status, await (await response).text()], [503, "answer 2"]);
    assert.ok(requests.length === 2 && requests[0].body.equals(requests[1].body));
    assert.equal(bar.state, "aborted");
    assert.equal(bar.snapshot().message, "the server answered 503 Service Unavailable (tried 2 times)");
  }, (_, count) => [503, {}, `answer ${count}`]));

const FINAL = {
  "by default": [[503], {}],
  "after a 400": [[400], { retries: 3 }],
  "after a 501": [[501], { retries: 3 }],
  "after a Retry-After of hours": [[429, { "retry-after": "7200" }], { retries: 3 }],
};
for (const [name, [answer, options]] of Object.entries(FINAL)) {
  test(`nothing is sent again ${name}`, () =>
    withReceiver(async (origin, requests) => {
      const response = await start(origin, "a", options).response;
      assert.deepEqual([response.status, await response.text(), requests.length], [answer[0], "stored", 1]);
    }, () => answer));
}

test("a last try that stalls rejects, though an earlier one had an answer", () => {
  let count = 0;
  return withServer((_, response) => ++count === 1 && response.writeHead(503).end(), async (origin) => {
    await assert.rejects(start(origin, "a", { retries: 1, timeout: 300 }).response, {
      code: "ETIMEDOUT",
      message: /tried 2 times/,
    });
  });
});

test("after a 303 only the result is asked for again, since the server has the body", () =>
  withReceiver(async (origin, requests) => {
    const { response, bar } = start(origin, "a", { retries: 1 });
    const { status, redirected, url } = (await response).clone();
    assert.deepEqual([status, redirected, url, ...endOf(bar)], [200, true, `${origin}/result`, "success", 1, 1]);
    assert.deepEqual(requests.map(({ method, url }) => `${method} ${url}`), ["POST /", "GET /result", "GET /result"]);
  }, (_, count) => [[303, { location: "/result" }], [503], [200]][count - 1]));

test("the bar shows why it waits, and an abort ends the wait", () =>
  withReceiver(async (origin, requests) => {
    const controller = new AbortController();
    const { response, bar } = start(origin, "a", { retries: 1, signal: controller.signal });
    await eventually(() => assert.match(bar.snapshot().message, /^retrying: the server answered 503/));
    controller.abort("enough");
    assert.deepEqual([await response.catch((reason) => reason), requests.length], ["enough", 1]);
  }, () => [503, { "retry-after": "500" }]));
