import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fs from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { inspect } from "node:util";
import { gzipSync } from "node:zlib";
import { Progress } from "../../bar.ts";
import { upload } from "../../upload.ts";
import { test } from "../download/overlap.ts";
import { BODY } from "../download/rig.ts";
import { eventually, runtime, sleep, withFolder } from "../rig/runtime.ts";
import { withNginx, withRawServer, withServer } from "../rig/server.ts";
import { endOf, LARGE, start, withReceiver } from "./rig.ts";

const streamOf = (...chunks) =>
  new ReadableStream({ pull: (controller) => chunks.length ? controller.enqueue(chunks.shift()) : controller.close() });
const halves = () => [BODY.subarray(0, 70_000), BODY.subarray(70_000)];

/** The body and its options; then the bytes, the length and the type that the server must get. */
const BODIES = {
  "bytes": [() => BODY, {}, BODY, "200000"],
  "a view into a buffer": [() => new DataView(Uint8Array.of(1, 2, 3, 4).buffer, 1, 2), {}, [2, 3], "2"],
  "an ArrayBuffer": [() => Uint8Array.of(1, 2).buffer, {}, [1, 2], "2"],
  "a string": [() => "日本", {}, "日本", "6", "text/plain;charset=UTF-8"],
  "a string with a type": [
    () => "{}",
    { headers: { "Content-Type": "application/json" } },
    "{}",
    "2",
    "application/json",
  ],
  "nothing": [() => new Blob([]), {}, "", "0"],
  "a Blob of several slices": [
    () => new Blob(Array(12).fill(BODY), { type: "video/mp4" }),
    {},
    LARGE.subarray(0, 24e5),
    "2400000",
    "video/mp4",
  ],
  "a stream": [() => streamOf(...halves()), {}, BODY],
  "an empty stream": [() => streamOf(), { size: 0 }, "", "0"],
  "a stream with a size": [() => streamOf(...halves(), new Uint8Array()), { size: 200_000 }, BODY, "200000"],
  "a stream with a Content-Length": [() => streamOf("日", "本"), { headers: { "content-length": "6" } }, "日本", "6"],
  "a stream that splits a character": [() => streamOf("a\ud83d", "", "\ude00"), { size: 5 }, "a😀", "5"],
  "a stream with halves of characters": [
    () => streamOf("\ud83d", Uint8Array.of(97), "\ude00\ud83d", "\ud83d"),
    {},
    "\ufffda\ufffd\ufffd\ufffd",
  ],
  "a Node stream": [() => Readable.from(halves()), { size: 200_000 }, BODY, "200000"],
};
for (const [name, [make, options, bytes, length, type]] of Object.entries(BODIES)) {
  test(`${name} arrives whole, and the bar counts it`, () =>
    withReceiver(async (origin, requests) => {
      const { response, bar } = start(`${origin}/in`, make(), options);
      const { status, url, redirected } = await response;
      assert.deepEqual([status, url, redirected, await (await response).text()], [
        201,
        `${origin}/in`,
        false,
        "stored",
      ]);
      const [got] = requests;
      assert.deepEqual([got.method, got["content-length"], got["content-type"]], ["POST", length, type]);
      assert.ok(got.body.equals(Buffer.from(bytes)));
      assert.deepEqual(endOf(bar), ["success", got.body.length, length && Number(length)]);
    }));
}

test("a form is encoded as the runtime encodes it, and has its length", () =>
  withReceiver(async (origin, requests) => {
    const form = new FormData();
    form.append("note", "two\r\nlines é");
    form.append('a "name"', "");
    form.append("file", new File([BODY], '日本 "1".bin', { type: "image/png" }));
    const { response, bar } = start(origin, form, { headers: { "content-type": "multipart/form-data" } });
    await response;
    const [{ body, "content-type": type, "content-length": length }] = requests;
    const peer = new Response(form);
    const plain = (bytes, type) =>
      Buffer.from(bytes).toString("latin1").replaceAll(/boundary="?([^"]*)/.exec(type)[1], "").trim();
    const peerType = peer.headers.get("content-type");
    assert.equal(plain(body, type), plain(await peer.arrayBuffer(), peerType));
    assert.deepEqual([bar.snapshot().label, ...endOf(bar)], ['日本 "1".bin', "success", body.length, Number(length)]);
  }));

test("method, headers, credentials and the bar's options are used", () =>
  withReceiver(async (origin, requests) => {
    const url = `${origin.replace("//", "//Aladdin:open%20sesame@")}/a?b=it's`;
    const { response, bar } = start(url, streamOf("a"), {
      method: "delete",
      headers: [["x-id", "7"]],
      label: "mine",
      total: 9,
    });
    assert.equal((await response).body, null);
    const [got] = requests;
    assert.deepEqual([got.method, got.url, got["x-id"], got.authorization, String(got.body)], [
      "DELETE",
      "/a?b=it's",
      "7",
      "Basic QWxhZGRpbjpvcGVuIHNlc2FtZQ==",
      "a",
    ]);
    assert.deepEqual([bar.snapshot().label, ...endOf(bar)], ["mine", "success", 1, 1]);
  }, () => [204]));

test("against a slow server the bar follows the socket, and ends only with the answer", () => {
  const server = { received: 0 };
  function handle(request, response) {
    request.on("data", (chunk) => server.received += chunk.length).pause();
    Object.assign(server, { request, response });
  }
  return withServer(handle, async (origin) => {
    const { response, bar } = start(origin, new Blob([LARGE]));
    await eventually(() => assert.ok(server.request && bar.current > 0));
    await sleep(200);
    assert.ok(bar.current < LARGE.length / 2, `${bar.current} bytes were counted, and the server has read none`);
    server.request.resume();
    await eventually(() => assert.deepEqual([server.received, bar.current], [LARGE.length, LARGE.length]));
    assert.equal(bar.state, "running");
    server.response.end();
    await response;
    assert.equal(bar.state, "done");
  });
});

test("a status outside 2xx fails the bar, and its response can be read, decoded", () =>
  withReceiver(async (origin) => {
    const { response, bar } = start(origin, BODY);
    await response;
    await sleep(50);
    assert.deepEqual([(await response).status, await (await response).text()], [500, "full"]);
    assert.deepEqual([bar.state, bar.snapshot().message], ["aborted", "the server answered 500 Internal Server Error"]);
  }, () => [500, { "content-encoding": "gzip" }, gzipSync("full")]));

const answerOf = (status) => `HTTP/1.1 ${status}\r\nConnection: close\r\nContent-Length: 2\r\n\r\nno`;
const EARLY = {
  "resets the connection": (socket) => socket.write(answerOf("413 Too Large"), () => socket.destroy()),
  "stops reading": (socket) => socket.pause().write(answerOf("413 Too Large")),
  "reads on": (socket) => socket.resume().write(answerOf("413 Too Large")),
};
for (const [name, handle] of Object.entries(EARLY)) {
  test(`an early 413 is the result, where the server then ${name}`, () =>
    withRawServer(handle, async (origin) => {
      for (let round = 0; round < 10; round++) {
        let isCancelled = false;
        const endless = new ReadableStream({
          pull: (controller) => controller.enqueue(BODY),
          cancel: () => isCancelled = true,
        });
        const { response, bar } = start(origin, endless, { size: 1e12 });
        assert.deepEqual([(await response).status, await (await response).text()], [413, "no"]);
        assert.deepEqual([bar.state, isCancelled], ["aborted", true]);
      }
    }));
}

test("a server that answers 200 at once and echoes gets the whole body", () =>
  withServer((request, response) => request.pipe(response), async (origin) => {
    const { response, bar } = start(origin, LARGE);
    assert.ok(LARGE.equals(Buffer.from(await (await response).arrayBuffer())));
    assert.deepEqual(endOf(bar), ["success", LARGE.length, LARGE.length]);
  }));

const FAILURES = {
  "a cut": [(socket) => socket.destroy(), /^(ECONNRESET|EPIPE)$/],
  "a 200 before the body was taken": [
    (socket) => socket.write(answerOf("200 OK"), () => socket.destroy()),
    /^EPIPE$/,
  ],
  "a stall": [(socket) => socket.pause(), /^ETIMEDOUT$/],
};
for (const [name, [handle, expected]] of Object.entries(FAILURES)) {
  test(`${name} rejects with no secret, is not retried, and fails the bar short of its total`, () => {
    let count = 0;
    return withRawServer((socket) => (count++, handle(socket)), async (origin) => {
      const { response, bar } = start(`${origin.replace("//", "//me:secret@")}/in?secret`, LARGE, { timeout: 1000 });
      const error = await response.then(assert.fail, (error) => error);
      assert.ok(error.message.startsWith(`Cannot upload to ${origin}/in: `), error.message);
      assert.match(error.code ?? error.message, expected);
      assert.doesNotMatch(inspect(error) + bar.render(200), /secret/);
      assert.deepEqual([count, bar.state, bar.current < LARGE.length], [1, "aborted", true]);
    });
  });
}

test("a server that never answers is a stall, but a slow source is none", async () => {
  await withRawServer((socket) => socket.resume(), async (origin) => {
    await assert.rejects(start(origin, "a", { timeout: 300 }).response, /the server sent nothing for 0.3s$/);
  });
  async function* slow() {
    for (const text of ["a", "b"]) yield await sleep(1200).then(() => text);
  }
  await withReceiver(async (origin) =>
    assert.equal((await start(origin, slow(), { timeout: 800 }).response).status, 201)
  );
});

const reason = new Error("enough");
for (const name of ["its signal", "its bar"]) {
  test(`an upload stops at ${name}, even while its stream gives nothing, and the server sees no whole request`, () =>
    withReceiver(async (origin, requests) => {
      const controller = new AbortController();
      const cancels = [];
      const stream = new ReadableStream({
        start: (source) => source.enqueue(BODY),
        cancel: (why) => cancels.push(why),
      });
      const { response, bar } = start(origin, stream, { signal: controller.signal });
      await eventually(() => assert.equal(bar.current, BODY.length));
      (name === "its bar" ? bar : controller).abort(reason);
      await assert.rejects(response, reason);
      await assert.rejects(start(origin, "a", { signal: AbortSignal.abort(reason) }).response, reason);
      await sleep(100);
      assert.deepEqual([cancels, requests, bar.state], [[reason], [], "aborted"]);
    }));
}

test("the signal also stops the body of the response", () =>
  withServer((_, response) => response.write("a"), async (origin) => {
    const controller = new AbortController();
    const response = await start(origin, "a", { signal: controller.signal }).response;
    controller.abort(reason);
    await assert.rejects(response.text());
  }));

async function* failing() {
  yield BODY;
  throw reason;
}
const BAD_STREAMS = {
  "is shorter than its size": [() => streamOf(BODY), 200_001, /the body ended after 200000 of its 200001 bytes$/],
  "is longer than its size": [() => streamOf(BODY, "a"), 200_000, /the body is longer than its size of 200000 bytes$/],
  "has other chunks than bytes": [() => streamOf(BODY, 7), undefined, /must be bytes or strings, received 7$/],
  "fails": [failing, undefined, reason],
};
for (const [name, [make, size, expected]] of Object.entries(BAD_STREAMS)) {
  test(`a stream that ${name} rejects, and the server sees no whole request`, () =>
    withReceiver(async (origin, requests) => {
      const { response, bar } = start(origin, make(), { size });
      await assert.rejects(response, expected);
      await sleep(100);
      assert.deepEqual([requests, bar.state], [[], "aborted"]);
    }));
}

test("a stream that is used up is an error, and not an empty upload; the rest of one is sent", () =>
  withReceiver(async (origin, requests) => {
    for (const stream of [streamOf(BODY), Readable.from([BODY])]) {
      for await (const _ of stream);
      await assert.rejects(start(origin, stream).response, /the stream has been read to its end already/);
    }
    const begun = streamOf(...halves());
    for await (const _ of begun.values({ preventCancel: true })) break;
    for (const stream of [begun, streamOf()]) await start(origin, stream).response;
    assert.deepEqual(requests.map(({ body }) => body.length), [130_000, 0]);
  }));

test("a file that has gone is an error, and not an empty upload", () =>
  withFolder((folder) =>
    withReceiver(async (origin, requests) => {
      const path = join(folder, "file");
      fs.writeFileSync(path, "some text");
      const body = runtime === "node" ? await fs.openAsBlob(path) : undefined;
      fs.rmSync(path);
      await assert.rejects(start(origin, body ?? globalThis.Bun?.file(path) ?? fs.createReadStream(path)).response);
      assert.deepEqual(requests, []);
    })
  ));

const CREDENTIALS = { authorization: "Bearer ours", cookie: "ours" };
/** The status and the first method, and then the second (RFC 9110, 15.4). */
const REDIRECTS = [
  [307, "POST", "POST"],
  [308, "PUT", "PUT"],
  [301, "POST", "POST"],
  [302, "PUT", "PUT"],
  [302, "POST", "GET"],
  [303, "PUT", "GET"],
];
for (const [status, method, next] of REDIRECTS) {
  test(`after a ${status}, a ${method} goes on as a ${next}, with credentials only within the origin`, () =>
    withReceiver((far, farRequests) =>
      withReceiver(async (near, nearRequests) => {
        const { response, bar } = start(near, new Blob([BODY], { type: "a/b" }), { method, headers: CREDENTIALS });
        assert.deepEqual([(await response).url, (await response).redirected], [`${far}/end`, true]);
        const summary = (got) => [got.method, got.authorization, got.cookie, got["content-type"], got.body.length];
        const content = next === "GET" ? [undefined, 0] : ["a/b", 200_000];
        assert.deepEqual([nearRequests[1], ...farRequests].map(summary), [[next, "Bearer ours", "ours", ...content], [
          next,
          undefined,
          undefined,
          ...content,
        ]]);
        assert.deepEqual(endOf(bar), ["success", 200_000, 200_000]);
      }, ({ url }) => [status, { location: url === "/" ? "/near" : `${far}/end` }])
    ));
}

test("a stream cannot follow a 307, and a loop ends", () =>
  withReceiver(async (origin, requests) => {
    const message =
      `Cannot upload to ${origin}/: the server redirects to ${origin}/next, and a stream cannot be sent again`;
    await assert.rejects(start(origin, streamOf("a")).response, { message, status: 307 });
    assert.equal(requests.length, 1);
    await assert.rejects(start(origin, "a").response, /too many redirects$/);
  }, () => [307, { location: "/next?secret" }]));

test("wrong arguments throw at the call, and start no bar", () => {
  const [url, progress] = ["http://127.0.0.1/a", new Progress({ output: null })];
  const locked = streamOf();
  locked.getReader();
  const cases = [
    ["ftp://a/", "", {}, /Cannot upload: url must be an http: or https: address/],
    [url, undefined, {}, /body must be a Blob, FormData, bytes, a string or a stream, received undefined/],
    [url, { a: 1 }, {}, /body must be a Blob/],
    [url, locked, {}, /body must be a stream that nothing else is reading/],
    [url, "", { method: "get" }, /method must be an HTTP method that takes a body, received "get"/],
    [url, "", { method: "A B" }, /method must be/],
    [url, "", { size: -1 }, /size must be an integer of 0 or more/],
    [url, "ab", { size: 3 }, /size must be the body's size of 2, received 3/],
    [url, "ab", { headers: { "content-length": "3" } }, /Content-Length must be the body's size/],
    [url, "", { headers: { key: "secret\nb" } }, /headers must be names and values that HTTP allows$/],
    [url, "", { timeout: 0 }, /timeout must be an integer of 1 or more/],
    [url, "", { retries: -1 }, /retries must be an integer of 0 or more, received -1/],
    [url, streamOf(), { retries: 1 }, /Cannot upload: retries must be 0 for a stream, received 1/],
    [url, Readable.from([]), { retries: 1 }, /retries must be 0 for a stream/],
  ];
  for (const [to, body, options, message] of cases) {
    assert.throws(() => upload(to, body, { progress, ...options }), message);
  }
  assert.deepEqual(progress.bars, []);
});

test("nginx stores a file, redirects one, and refuses one that is too large", () =>
  withFolder((folder) => {
    fs.mkdirSync(join(folder, "site"));
    const rules = "dav_methods PUT; client_max_body_size 50m; location /small { client_max_body_size 1k; } " +
      "location /old { return 307 /moved; }";
    return withNginx(folder, async (origin) => {
      const put = (path, body) => start(origin + path, body, { method: "PUT" }).response;
      for (
        const [path, body, name] of [["/a", new Blob([LARGE]), "a"], ["/b", streamOf(LARGE), "b"], [
          "/old",
          LARGE,
          "moved",
        ]]
      ) {
        assert.equal((await put(path, body)).status, 201);
        assert.ok(fs.readFileSync(join(folder, "site", name)).equals(LARGE));
      }
      for (const body of [LARGE, streamOf(LARGE)]) {
        const { response, bar } = start(`${origin}/small`, body, { method: "PUT" });
        assert.match(await (await response).text(), /413 Request/);
        assert.ok(bar.current < LARGE.length / 2, `${bar.current} bytes were sent before the refusal was read`);
      }
    }, rules);
  }), { needs: "nginx" });

test("a global fetch that the program has replaced is used", () =>
  withReceiver(async (origin, requests) => {
    const real = globalThis.fetch;
    globalThis.fetch = (url, init) => real(`${url}?mocked`, init);
    const { response, bar } = start(origin, BODY);
    await response.finally(() => globalThis.fetch = real);
    assert.deepEqual([requests[0].url, requests[0].body.equals(BODY), ...endOf(bar)], [
      "/?mocked",
      true,
      "success",
      2e5,
      2e5,
    ]);
  }), { alone: true });

test("a mock of fetch may read the body, echo it or ignore it", async () => {
  const real = globalThis.fetch;
  const MOCKS = [
    [async (_, { body }) => new Response(await new Response(body).text()), "hello"],
    [(_, { body }) => Promise.resolve(new Response(body)), "hello"],
    [() => Promise.resolve(new Response("ok")), "ok"],
    [() => Promise.resolve(new Response(null, { status: 204 })), ""],
  ];
  await withReceiver(async (origin, requests) => {
    for (const [mock, text] of MOCKS) {
      globalThis.fetch = (url, init) => mock(url, init);
      const { response, bar } = start(origin, "hello");
      assert.deepEqual([await (await response).text(), ...endOf(bar), requests], [text, "success", 5, 5, []]);
    }
  }).finally(() => globalThis.fetch = real);
}, { alone: true });

const block = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

test("an early refusal is read in a program that is busy on every turn", () => {
  function refuse(socket) {
    socket.write(answerOf("413 Too Large"), () => socket.destroy());
    (function work(turns) {
      if (turns > 0) setImmediate(() => setImmediate(() => (block(110), work(turns - 1))));
    })(2);
  }
  return withRawServer(refuse, async (origin) => assert.equal((await start(origin, LARGE).response).status, 413));
}, { alone: true });

test(
  "time for which the program was blocked is no timeout, if the server has answered meanwhile",
  () =>
    withRawServer((socket) => socket.write(answerOf("200 OK"), () => block(600)), async (origin) => {
      assert.equal((await start(origin, "", { timeout: 400 }).response).status, 200);
    }),
  { alone: true },
);
