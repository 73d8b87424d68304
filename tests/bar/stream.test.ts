import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { Bar, ProgressStream, track } from "../../mod.ts";
import { seeded } from "../rig/random.ts";
import { eventually, sleep, test } from "../rig/runtime.ts";
import { withServer } from "../rig/server.ts";
import { scene, unseen } from "./rig.ts";

const BODY = Buffer.from(seeded(1).bytes(300_000));
const counts = ({ state, current, total }) => [state, current, total];

/** Runs the main job against a server, and gives what arrived, the error if any, the bar, and the screen. */
function get(handle, { path = "/file.bin", onChunk, ...options } = {}) {
  return withServer(handle, async (origin) => {
    const { progress, terminal } = scene();
    const response = await fetch(origin + path);
    const stream = new ProgressStream({ response, progress, ...options });
    const chunks = [];
    const error = await response.body.pipeThrough(stream).pipeTo(
      new WritableStream({ write: (chunk) => (chunks.push(chunk), onChunk?.(stream.bar)) }),
    ).catch((error) => error);
    return { bytes: Buffer.concat(chunks), error, bar: await stream.bar.ended, lines: await terminal.lines() };
  });
}

const answers = (status, headers, body = BODY) => (_, response) => response.writeHead(status, headers).end(body);

test("a known length", async () => {
  const { bytes, bar, lines } = await get(answers(200, { "content-length": BODY.length }));
  assert.ok(bytes.equals(BODY));
  assert.deepEqual([counts(bar), lines], [["done", 300_000, 300_000], ["file.bin 100.0%"]]);
});

test("a chunked body has no total, and finishes", async () => {
  const { bytes, bar } = await get(async (_, response) => {
    response.write(BODY.subarray(0, 1000));
    await sleep(20);
    response.end(BODY.subarray(1000));
  });
  assert.ok(bytes.equals(BODY));
  assert.deepEqual(counts(bar), ["done", 300_000, undefined]);
});

test("a compressed body does not take the compressed length for its total", async () => {
  const plain = Buffer.alloc(1_000_000, "a");
  const packed = gzipSync(plain);
  const { bytes, bar } = await get(
    answers(200, { "content-encoding": "gzip", "content-length": packed.length }, packed),
  );
  assert.ok(bytes.equals(plain));
  assert.deepEqual([...counts(bar), bar.ratio], ["done", 1_000_000, undefined, 1]);
});

test("a 206 starts where its range does", async () => {
  const rest = BODY.subarray(100_000);
  const headers = { "content-range": "bytes 100000-299999/300000", "content-length": rest.length };
  const { bytes, bar } = await get(answers(206, headers, rest));
  assert.ok(bytes.equals(rest));
  assert.deepEqual(counts(bar), ["done", 300_000, 300_000]);
});

test("an error page says so", async () => {
  assert.equal((await get(answers(404, {}, "gone"))).bar.message, "HTTP 404");
});

test("an empty body finishes", async () => {
  const { bytes, bar, lines } = await get(answers(200, { "content-length": 0 }, ""));
  assert.deepEqual([bytes.length, counts(bar), lines], [0, ["done", 0, 0], ["file.bin 100.0%"]]);
});

test("a body that is cut off leaves the true count, and the error with the caller", async () => {
  let socket;
  const { bytes, error, bar, lines } = await get((request, response) => {
    socket = request.socket;
    response.writeHead(200, { "content-length": BODY.length }).write(BODY.subarray(0, 75_000));
  }, { onChunk: (bar) => bar.current === 75_000 && socket.destroy() });
  assert.ok(error instanceof Error && bytes.equals(BODY.subarray(0, 75_000)));
  const shown = lines.map((line) => line.trim()).join(" ");
  assert.deepEqual([counts(bar), shown], [["aborted", 75_000, 300_000], `file.bin 25.0% ${error.message}`]);
});

test("a reader that leaves aborts the bar and hangs up", () => {
  let isClosed = false;
  return withServer((request, response) => {
    request.socket.on("close", () => isClosed = true);
    response.writeHead(200, { "content-length": BODY.length }).write(BODY.subarray(0, 500));
  }, async (origin) => {
    const response = await fetch(origin);
    const stream = new ProgressStream({ response, progress: unseen() });
    let received = 0;
    for await (const chunk of response.body.pipeThrough(stream)) if ((received += chunk.length) === 500) break;
    assert.deepEqual(counts(await stream.bar.ended), ["aborted", 500, 300_000]);
    await eventually(() => assert.ok(isClosed));
  });
});

test("odd and hostile names make one harmless row", async () => {
  const named = (disposition) => ({ "content-disposition": disposition });
  const cases = [
    ["/a/caf%C3%A9%20menu.pdf?token=secret#x", {}, "café menu.pdf"],
    ["/100%25%zz/", {}, "100%%zz"],
    ["/a%0Ab%1B%5B2J%1B%5B31mc", {}, "a bc"],
    ["/photo%E2%80%AEgpj.exe", {}, "photogpj.exe"],
    ["/x", named(`attachment; filename="a; \\"b\\".txt"`), `a; "b".txt`],
    // From RFC 6266, section 5.
    ["/x", named(`attachment; filename="EURO rates"; filename*=utf-8''%e2%82%ac%20rates`), "€ rates"],
    ["/x", named("attachment; filename=../../etc/passwd"), "passwd"],
    ["/x", named(`attachment; filename=""`), "x"],
  ];
  for (const [path, headers, label] of cases) {
    const { bytes, lines } = await get(answers(200, { "content-length": 2, ...headers }, "hi"), { path });
    assert.deepEqual([`${bytes}`, lines], ["hi", [`${label} 100.0%`]]);
  }
  const response = { status: 200, headers: new Headers(), url: "https://user:secret@example.com/?key=secret" };
  assert.equal(new ProgressStream({ response, progress: unseen() }).bar.snapshot().label, "example.com");
});

function sourceOf(chunks, end = (controller) => controller.close()) {
  const left = [...chunks];
  return new ReadableStream({
    pull: (controller) => left.length > 0 ? controller.enqueue(left.shift()) : end(controller),
  }, { highWaterMark: 0 });
}

test("chunks pass as they are, and strings count as UTF-8", async () => {
  const chunks = [new Uint8Array(3), new Uint32Array(2), new ArrayBuffer(5), "é日\ud83d", "\ude00", {}, null];
  const stream = new ProgressStream({ progress: unseen() });
  let index = 0;
  for await (const chunk of sourceOf(chunks).pipeThrough(stream)) assert.equal(chunk, chunks[index++]);
  assert.deepEqual([index, stream.bar.current], [chunks.length, 3 + 8 + 5 + Buffer.byteLength("é日😀")]);
});

test("a slow reader holds the source back", async () => {
  const stream = new ProgressStream({ progress: unseen() });
  const reader = sourceOf(Array(100).fill("x")).pipeThrough(stream).getReader();
  await reader.read();
  await sleep(20);
  assert.ok(stream.bar.current <= 2);
  await reader.cancel();
});

test("an end short of the total aborts the bar, but not the stream", async () => {
  const stream = new ProgressStream({ total: 10, progress: unseen() });
  await sourceOf(["abc"]).pipeThrough(stream).pipeTo(new WritableStream());
  assert.deepEqual(counts(stream.bar), ["aborted", 3, 10]);
});

test("an error at either end reaches the other, and the bar", async () => {
  const reason = new Error("disk full");
  const first = new ProgressStream({ progress: unseen() });
  const failing = sourceOf(["ab"], (controller) => controller.error(reason));
  await assert.rejects(failing.pipeThrough(first).pipeTo(new WritableStream()), reason);

  const second = new ProgressStream({ progress: unseen() });
  const cancelled = new Promise((cancel) => {
    new ReadableStream({ start: (controller) => controller.enqueue("ab"), cancel }).pipeThrough(second)
      .pipeTo(new WritableStream({ write: () => Promise.reject(reason) })).catch(() => {});
  });
  assert.equal(await cancelled, reason);
  for (const { bar } of [first, second]) {
    const { state, message, current } = await bar.ended;
    assert.deepEqual([state, message, current], ["aborted", "disk full", 2]);
  }
});

test("in front of a writable, it counts writes on the bar that it is given", async () => {
  const bar = new Bar({ total: 4 });
  const { readable, writable } = new ProgressStream({ bar });
  const piped = readable.pipeTo(new WritableStream());
  const writer = writable.getWriter();
  await writer.write("abc");
  assert.deepEqual(counts(bar), ["running", 3, 4]);
  await Promise.all([writer.write("d"), writer.close(), piped]);
  assert.deepEqual(counts(bar), ["done", 4, 4]);
});

test("a group's default unit holds for a stream, if it can mean bytes", () => {
  const totalIn = (unit) => {
    const progress = unseen({ defaults: { unit, template: "{total}" } });
    return new ProgressStream({ total: 2048, progress }).bar.render();
  };
  assert.deepEqual(["binaryBytes", (bytes) => `${bytes * 8} bits`, "file"].map(totalIn), [
    "2.0KiB",
    "16384 bits",
    "2.0KB",
  ]);
});

test("track takes its total from the items, and ends as the loop does", async () => {
  const ends = [];
  const options = { progress: unseen(), onEnd: (last) => ends.push(counts(last)) };
  assert.deepEqual([...track(new Set("abc"), options)], ["a", "b", "c"]);
  assert.deepEqual([...track([], options)], []);
  for (const item of track([1, 2, 3, 4], options)) if (item === 3) break;
  async function* failing() {
    yield 1;
    throw new Error("no more");
  }
  await assert.rejects(async () => {
    for await (const item of track(failing(), options)) assert.equal(item, 1);
  }, /no more/);
  assert.deepEqual(ends, [["done", 3, 3], ["done", 0, 0], ["aborted", 2, 4], ["aborted", 1, undefined]]);
  assert.throws(() => track({}), /Cannot track items: items must be iterable, received an object/);
});
