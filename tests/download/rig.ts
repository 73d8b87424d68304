// A file server that follows RFC 9110 unless told how to misbehave.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Progress } from "../../bar.ts";
import { download } from "../../download.ts";
import { seeded } from "../rig/random.ts";
import { command, eventually, run, withFolder } from "../rig/runtime.ts";
import { withServer } from "../rig/server.ts";

export const noise = (seed, length) => Buffer.from(seeded(seed).bytes(length));
export const BODY = noise(1, 200_000);
export const OTHER = noise(2, 200_000);
/** Differs from BODY only where no comparison of the last bytes can show it. */
export const EDITED = Buffer.concat([OTHER.subarray(0, 10), BODY.subarray(10)]);
export const NEW = { status: "new", bytes: 200_000, size: 200_000 };
export const RESUMED = { status: "resumed", bytes: 120_000, size: 200_000 };
export const SKIPPED = { status: "skipped", bytes: 0, size: 200_000 };
export const LONG_AGO = "Wed, 21 Oct 2015 07:28:00 GMT";

export const countsOf = ({ status, bytes, size }) => ({ status, bytes, size });

/** Downloads in a process of its own, for what depends on the environment. It gives the counts or the error. */
export async function saveInChild(url, path, env, fixture = "save") {
  const { stdout, stderr } = await run([...command(`tests/fixtures/download/${fixture}.ts`, ["-A"]), url, path], {
    env,
  });
  assert.ok(stdout, stderr);
  const outcome = JSON.parse(stdout);
  return outcome.name ? outcome : countsOf(outcome);
}

/** With `stallAt` or `dropAt`, only that many bytes of the answer are sent. */
export function serve(request, response, options = {}) {
  const { body = BODY, etag, modified, ignoresRange, ignoresIfRange, shift = 0, most = Infinity } = options;
  const headers = { date: new Date().toUTCString(), ...options.headers };
  if (etag) headers.etag = etag;
  if (modified) headers["last-modified"] = modified;
  const condition = request.headers["if-range"];
  const holds = !condition || ignoresIfRange || condition === etag || condition === modified;
  const range = !ignoresRange && holds && /^bytes=(\d+)-(\d*)$/.exec(request.headers.range ?? "");
  let part = body;
  if (range) {
    if (Number(range[1]) >= body.length) return answer(response, 416, { "content-range": `bytes */${body.length}` });
    const start = Math.max(0, Number(range[1]) + shift);
    part = body.subarray(start, Math.min(start + most, range[2] ? Number(range[2]) + 1 : Infinity));
    headers["content-range"] = `bytes ${start}-${start + part.length - 1}/${body.length}`;
  }
  response.writeHead(options.status ?? (range ? 206 : 200), { "content-length": part.length, ...headers });
  const limit = options.stallAt ?? options.dropAt ?? Infinity;
  if (request.method === "HEAD") response.end();
  else if (limit >= part.length) response.end(part);
  else response.write(part.subarray(0, limit), () => "dropAt" in options && drop(request));
}

/** A moment late, since a stream that fails loses what has not been read from it. */
export function drop(request) {
  setTimeout(() => request.socket.destroy(), 60);
}

export function answer(response, status, headers = {}) {
  response.writeHead(status, headers).end(status === 204 ? undefined : "<h1>Not the file</h1>");
}

/** `site.behaviour` is options for `serve`, or a handler that is also given the number of the request, from 1. */
export function withSite(behaviour, use) {
  const site = { behaviour, requests: [] };
  function handle(request, response) {
    const count = site.requests.push({ method: request.method, url: request.url, ...request.headers });
    if (typeof site.behaviour === "function") site.behaviour(request, response, count);
    else serve(request, response, site.behaviour);
  }
  return withFolder((folder) =>
    withServer(handle, (origin) => {
      const path = join(folder, "file.bin");
      const partial = `${path}.konsoru-part`;
      const url = `${origin}/file.bin`;
      const get = async ({ from = url, ...options } = {}) =>
        countsOf(await download(from, path, { progress: new Progress({ output: null }), ...options }));
      return use(Object.assign(site, {
        folder,
        origin,
        url,
        path,
        partial,
        get,
        /** Leaves a file at the path, as another program did some seconds ago. */
        put(body, age = 0) {
          writeFileSync(path, body);
          // A time of whole milliseconds. One from the system's clock can look like that of a finished download.
          utimesSync(path, new Date(), new Date(Date.now() - age * 1000));
        },
        holds(body = BODY) {
          assert.ok(readFileSync(path).equals(body), "The file has the wrong bytes");
          assert.deepEqual(readdirSync(folder), ["file.bin"]);
        },
        /** Leaves what an interrupted download of `options` does. */
        async interrupt(size, options, from) {
          const kept = site.behaviour;
          site.behaviour = { ...options, stallAt: size };
          const controller = new AbortController();
          const stopped = assert.rejects(get({ from, signal: controller.signal }), { name: "AbortError" });
          await eventually(() => assert.equal(statSync(partial).size, size)).finally(() => controller.abort());
          await stopped;
          Object.assign(site, { behaviour: kept, requests: [] });
        },
      }));
    })
  );
}
