import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { createServer } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { connect, createServer as createRawServer } from "node:net";
import { join } from "node:path";
import process from "node:process";
import { eventually, run, withFolder } from "./runtime.ts";

async function withListening(server, scheme, use) {
  const sockets = new Set();
  server.on("connection", (socket) => sockets.add(socket)).listen(0, "127.0.0.1");
  await once(server, "listening");
  try {
    return await use(`${scheme}://127.0.0.1:${server.address().port}`);
  } finally {
    for (const socket of sockets) socket.destroy();
    await new Promise((resolve) => server.close(resolve));
  }
}

/** Serves on loopback for as long as `use` runs, and hands it the origin. */
export function withServer(handle, use) {
  return withListening(createServer(handle), "http", use);
}

/** The same, but `handle` gets a socket and the text of the request, and writes its own bytes. */
export function withRawServer(handle, use) {
  const accept = (socket) => socket.on("error", () => {}).once("data", (data) => handle(socket, String(data)));
  return withListening(createRawServer(accept), "http", use);
}

/**
 * The same over TLS, with a new CA. `use` also gets the variables that make a child process trust it. Needs openssl.
 */
export function withSecureServer(handle, use) {
  return withFolder(async (cwd) => {
    const request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2";
    const leaf = "-addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE";
    const script = `${request} -subj /CN=ca -keyout ca.key -out ca.pem &&
      ${request} -subj /CN=site -keyout key.pem -out cert.pem -CA ca.pem -CAkey ca.key ${leaf}`;
    const { status, stderr } = await run(["sh", "-c", script], { cwd });
    assert.equal(status, 0, stderr);
    const [key, cert] = ["key.pem", "cert.pem"].map((name) => fs.readFileSync(join(cwd, name), "utf8"));
    const trust = { NODE_EXTRA_CA_CERTS: join(cwd, "ca.pem"), DENO_CERT: join(cwd, "ca.pem") };
    return await withListening(createSecureServer({ key, cert }, handle), "https", (origin) => use(origin, trust));
  });
}

/** A forward proxy that serves only `origin`. `use` gets its address, and the targets that it has been asked for. */
export function withProxy(origin, use) {
  const { host, hostname, port } = new URL(origin);
  const targets = [];
  return withRawServer((socket, text) => {
    const [method, target] = text.split(" ");
    targets.push(target);
    if (target !== host && !target.startsWith(`${origin}/`)) return socket.destroy();
    const far = connect(Number(port), hostname).on("error", () => socket.destroy());
    if (method === "CONNECT") socket.write("HTTP/1.1 200 OK\r\n\r\n");
    else {far.write(
        text.replace(origin, "").replace(/^connection:.*\r\n/im, "").replace("\r\n", "\r\nConnection: close\r\n"),
      );}
    socket.on("close", () => far.destroy()).pipe(far).pipe(socket);
  }, (address) => use(address, targets));
}

/** Serves `site` in the folder with nginx. `more` holds further directives for the server. */
export async function withNginx(folder, use, more = "") {
  // nginx cannot pick a port itself.
  const origin = await withServer(() => {}, (free) => free);
  const paths = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map((name) => `${name}_temp_path temp;`).join(" ");
  fs.writeFileSync(
    join(folder, "nginx.conf"),
    `daemon off; master_process off; pid pid; error_log errors crit; events {}
     http { ${paths} access_log off; gzip on; server { listen ${
      new URL(origin).host
    }; root site; autoindex on; ${more} } }`,
  );
  const env = { PATH: `${process.env.PATH}:/usr/sbin` };
  const nginx = spawn("env", ["nginx", "-p", folder, "-c", "nginx.conf"], { env, stdio: ["ignore", "ignore", "pipe"] });
  const closed = once(nginx, "close");
  let errors = "";
  nginx.stderr.on("data", (text) => errors += text);
  try {
    await eventually(() => assert.ok(fs.existsSync(join(folder, "pid")), errors));
    return await use(origin);
  } finally {
    nginx.kill();
    await closed;
  }
}
