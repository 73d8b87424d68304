// Bars beside the packages that people use with Node streams.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { once } from "node:events";
import { createReadStream, createWriteStream, readFileSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { PassThrough, Transform, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGunzip, createGzip, gunzipSync, gzipSync } from "node:zlib";
import axios from "axios";
import { execa } from "execa";
import { trackResponse } from "../../mod.ts";
import { progressTransform } from "../../node.ts";
import { eventually, runtime, test, withFolder } from "../rig/runtime.ts";
import { withServer } from "../rig/server.ts";
import { scene, unseen } from "./rig.ts";

const TEXT = Buffer.alloc(300_000, "konsoru ");
const numbers = async ({ bar }) => {
  const { label, outcome, current, total } = await bar.ended;
  return [label, outcome, current, total];
};
const sink = (chunks = []) => new Writable({ write: (chunk, _, done) => (chunks.push(chunk), done()) });

function serve({ url }, response) {
  const plain = url === "/tiny" ? Buffer.from("a") : TEXT;
  const body = url === "/plain" ? plain : gzipSync(plain);
  response.writeHead(200, { "content-length": body.length, ...body !== plain && { "content-encoding": "gzip" } }).end(
    body,
  );
}

test("pipeline with fs and zlib", () =>
  withFolder(async (folder) => {
    writeFileSync(join(folder, "a"), TEXT);
    const counted = progressTransform({ label: "pack", total: TEXT.length, progress: unseen() });
    assert.ok(counted instanceof Transform);
    await pipeline(createReadStream(join(folder, "a")), counted, createGzip(), createWriteStream(join(folder, "b")));
    assert.ok(gunzipSync(readFileSync(join(folder, "b"))).equals(TEXT));
    assert.deepEqual(await numbers(counted), ["pack", "success", 300_000, 300_000]);
  }));

test("an IncomingMessage gives the label, and the length of its bytes as sent", () =>
  withServer(serve, async (origin) => {
    const [response] = await once(get(`${origin}/words.txt?key=secret`), "response");
    const counted = progressTransform({ response, progress: unseen() });
    const chunks = [];
    await once(response.pipe(counted).pipe(createGunzip()).pipe(sink(chunks)), "finish");
    const { length } = gzipSync(TEXT);
    assert.ok(Buffer.concat(chunks).equals(TEXT));
    assert.deepEqual(await numbers(counted), ["words.txt", "success", length, length]);
  }));

test("axios, which decodes a body and keeps its length", () =>
  withServer(serve, async (origin) => {
    for (const [name, current, total] of [["plain", 300_000, 300_000], ["packed", 300_000], ["tiny", 1]]) {
      const response = await axios.get(`${origin}/${name}`, { responseType: "stream", proxy: false });
      const counted = progressTransform({ response, progress: unseen() });
      await pipeline(response.data, counted, sink());
      assert.deepEqual(await numbers(counted), [name, "success", current, total]);
    }
  }));

test("a failure on either side aborts the bar at its count, with pipeline and with pipe", async () => {
  for (const connect of [(...streams) => pipeline(...streams).catch(() => {}), (a, b, c) => a.pipe(b).pipe(c)]) {
    for (const side of [0, 2]) {
      const streams = [new PassThrough(), progressTransform({ total: 9, progress: unseen() }), sink()];
      streams[side].on("error", () => {});
      connect(...streams);
      streams[0].write("abc");
      await eventually(() => assert.equal(streams[1].bar.current, 3));
      streams[side].destroy(new Error("broken"));
      const { outcome, current, message } = await streams[1].bar.ended;
      assert.deepEqual([outcome, current, message], ["failure", 3, "broken"]);
    }
  }
});

test("a wrong response throws, and leaves no bar", () => {
  const progress = unseen();
  assert.throws(() => progressTransform({ response: new PassThrough(), progress }), /a Response or an IncomingMessage/);
  assert.deepEqual(progress.bars, []);
});

test("execa's lines go into a tail", async () => {
  const { progress, screen } = scene({ defaults: { template: "{label}" } });
  await assert.rejects(progress.task({ label: "build", tail: 2 }, async (bar) => {
    for await (const line of execa("sh", ["-c", "seq 5; exit 1"])) bar.log(line);
  }));
  const reason = [
    "  Command failed with exit code 1: sh -c",
    "  'seq 5; exit 1'",
    "",
    "  1",
    "  2",
    "  3",
    "  4",
    "  5",
  ];
  assert.deepEqual(await screen(), ["build", ...reason, ...reason.slice(3)]);
});

if (runtime === "bun") {
  test("Bun.write saves a tracked response", () =>
    withServer(serve, (origin) =>
      withFolder(async (folder) => {
        const { progress, terminal } = scene();
        await Bun.write(join(folder, "a"), trackResponse(await fetch(`${origin}/plain`), { progress }));
        assert.ok(readFileSync(join(folder, "a")).equals(TEXT));
        assert.deepEqual(await terminal.lines(), ["plain 100.0%"]);
      })));
}
