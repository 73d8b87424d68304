// `upload` in a program of its own, beside the runtime's `fetch` as the reference. The server is also the proxy.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { once } from "node:events";
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { BODY } from "../download/rig.ts";
import { command, eventually, run, runtime, test, withFolder } from "../rig/runtime.ts";
import { withServer } from "../rig/server.ts";

const LONG = Buffer.concat(Array(11).fill(BODY));

function createSite(marker) {
  const site = { handle, targets: [] };
  const sockets = new Set();
  let lastWhole;

  /** As a server's limit for idle connections does, while the script is blocked. */
  async function closeIdle() {
    await eventually(() => assert.ok(existsSync(marker)));
    const open = [...sockets].filter((socket) => !socket.destroyed);
    await Promise.all(open.map((socket) => once(socket.destroy(), "close")));
    rmSync(marker);
  }

  async function handle(request, response) {
    site.targets.push(request.url);
    const { pathname, search } = new URL(request.url, "http://site.invalid");
    const { headers, socket } = request.on("error", () => {});
    sockets.add(socket);
    if (pathname === "/echo") return request.pipe(response);
    if (pathname === "/silent") return;
    if (pathname === "/refuse" && search) return response.writeHead(413).end("no");
    if (pathname === "/refuse") return socket.write("HTTP/1.1 413 Too Large\r\nContent-Length: 2\r\n\r\nno");
    if (pathname === "/early") response.flushHeaders();
    const received = new Promise((resolve) => {
      let [size, start] = [0, ""];
      request.on("data", (chunk) => (size += chunk.length) < 20 && (start += chunk));
      request.on("end", () => resolve(start || String(size))).on("close", () => resolve("cut"));
    });
    if (pathname === "/whole") {
      lastWhole = received;
      if (!search) return response.end();
      // Node's own server would close at once.
      return socket.write("HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: 0\r\n\r\n");
    }
    const body = await received;
    const ANSWERS = {
      "/idle": () => response.end(closeIdle),
      "/length": () => response.end(headers["content-length"]),
      "/type": () => response.end(headers["content-type"]),
      "/phrase": () => socket.end("HTTP/1.1 200 成功\r\nConnection: close\r\nContent-Length: 2\r\n\r\nok"),
      "/status": () => response.writeHead(999).end("odd"),
      "/see-other": () => response.writeHead(303, { location: "/method" }).end(),
      "/method": () => response.end(request.method),
      "/moved": () => response.writeHead(307, { location: "/" }).end(),
      "/last-whole": async () => response.end(await lastWhole),
      "/long": () => search ? response.setHeader("content-encoding", "gzip").end(gzipSync(LONG)) : response.end(LONG),
      "/endless": () => response.write("a"),
    };
    (ANSWERS[pathname] ?? (() => response.end(body)))();
  }
  return site;
}

/** Runs the script, which has to end by itself long before the default timeout of an upload. */
function runScript(route, sender, { env = () => ({}), flags = ["-A"], only = [] } = {}) {
  return withFolder((folder) => {
    const marker = join(folder, "blocked");
    const site = createSite(marker);
    const permissions = [
      ...flags,
      ...flags.includes("-A") ? [] : [`--allow-read=${folder}`, `--allow-write=${folder}`],
    ];
    return withServer(site.handle, async (origin) => {
      const script = [
        ...command("tests/fixtures/upload/script.ts", permissions),
        origin,
        route,
        sender,
        marker,
        ...only,
      ];
      const { status, stdout, stderr } = await run(["timeout", "-s", "KILL", "60", ...script], { env: env(origin) });
      assert.equal(status, 0, `It did not end by itself: ${stdout}${stderr}`);
      return { results: JSON.parse(stdout), isProxied: site.targets.every((target) => target.startsWith(origin)) };
    });
  });
}

const AS_FETCH = {
  "a Blob's length": "200 20000000",
  "a Blob's type": "200 image/png",
  "the caller's boundary": "200 a/b; boundary=AbC",
  "the caller's type, without the Blob's boundary": "200 c/d",
  "search parameters": "200 a=b+c%26d",
  "an early 200, whose body ends when ours has": "200 20000001",
  "a reason phrase beyond Latin-1": "200 ok",
  "a status past 599": "999 odd",
  "a 303 after a large body": "200 GET",
  "a 307 after a large body": "200 20000000",
};

const BEYOND_FETCH = {
  "after blocking work": "200 second",
  "an echo": 20_000_000,
  "a whole early 200": "200 20000001",
  "a whole early 200 that says close": "200 20000001",
  "a timeout after a good upload": "ETIMEDOUT",
  "an abort after a good upload": "TimeoutError",
  "an unread answer of 2 MiB": 200,
  "an unread compressed answer": 200,
  "an unread early refusal of a server that reads on": 413,
  "a long answer of which one chunk is read": 200,
};

const WITHOUT_FETCH = {
  "a GET after blocking work": "GET",
  "an unread answer that never ends": 200,
  "an unread early refusal of a server that stops reading": 413,
};

/** Where `upload` has to use `fetch`, these are the limits that the manual names. */
function limitsOf(route, results) {
  if (runtime === "deno") return route === "a wrapped fetch" && { "a Blob's length": "200 " };
  // It stops sending once it has read the whole answer. That must be an error, and no success with a part of the body.
  return Object.fromEntries(Object.entries(results).filter(([name, got]) => name.includes("whole") && got === "EPIPE"));
}

const proxied = (origin) => ({ HTTP_PROXY: origin });
const ROUTES = [["no proxy"], ["a wrapped fetch"], ["a proxy", { env: proxied }]];
if (runtime === "deno") {
  ROUTES.push(["a proxy that it may not read of", { env: proxied, flags: ["--allow-net=127.0.0.1"] }]);
}

test("the expected results are those of fetch", async () => {
  assert.deepEqual((await runScript("no proxy", "fetch")).results, AS_FETCH);
});

for (const [route, options] of ROUTES) {
  test(`with ${route}, upload succeeds where fetch does, and the program ends`, async () => {
    const { results, isProxied } = await runScript(route, "upload", options);
    assert.deepEqual(results, {
      ...AS_FETCH,
      ...BEYOND_FETCH,
      ...route !== "a wrapped fetch" && { "a small body that is answered at once": "200 50000" },
      ...route === "no proxy" ? WITHOUT_FETCH : limitsOf(route, results),
    });
    assert.equal(isProxied, route.startsWith("a proxy"));
  });
}

// Only `fetch` knows what each runtime makes of these.
const EXCEPTIONS = {
  "with a port": (host) => ({ NO_PROXY: host }),
  "of *": () => ({ NO_PROXY: "*" }),
  "with the end of an IP address": () => ({ NO_PROXY: "0.1" }),
  "unlike no_proxy": () => ({ NO_PROXY: "site.invalid", no_proxy: "127.0.0.1" }),
  "that is empty, beside no_proxy": () => ({ NO_PROXY: "", no_proxy: "127.0.0.1" }),
  "with the host": () => ({ NO_PROXY: "site.invalid, 127.0.0.1" }),
};
for (const [name, variables] of runtime === "node" ? [] : Object.entries(EXCEPTIONS)) {
  test(`under a NO_PROXY ${name}, upload goes the way that fetch does`, async () => {
    const env = (origin) => ({ HTTP_PROXY: origin, ...variables(new URL(origin).host) });
    const runs = ["upload", "fetch"].map((sender) => runScript("a proxy", sender, { env, only: ["search"] }));
    assert.deepEqual(...await Promise.all(runs));
  });
}
