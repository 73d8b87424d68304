// The tools as commands, and a site for them to work on.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { answer, serve } from "../download/rig.ts";
import { binaries, command, environment, quote, root, run, runtime, withFolder } from "../rig/runtime.ts";
import { withServer } from "../rig/server.ts";

/** What the README tells Deno's users to allow. */
export const PERMISSIONS = ["--no-prompt", "--allow-net=127.0.0.1", "--allow-read", "--allow-write", "--allow-env"];

export function tool(name, ...words) {
  if (runtime === "node") return [binaries.node, join(root, `examples/megamaid/dist/${name}.js`), ...words];
  return [...command(`examples/megamaid/${name}.ts`, PERMISSIONS), ...words];
}

/** A line for the shell. */
export const piped = (...commands) => commands.map(quote).join(" | ");

export const linesOf = (text) => text.split("\n").slice(0, -1);

/** Starts a command whose stdin stays open. `stdout` and `stderr` grow as it prints. */
export function start([file, ...values], cwd) {
  const child = spawn(file, values, { env: environment(), cwd });
  const running = {
    child,
    stdout: "",
    stderr: "",
    status: once(child, "close").then(([code, signal]) => code ?? signal),
  };
  for (const name of ["stdout", "stderr"]) child[name].setEncoding("utf8").on("data", (text) => running[name] += text);
  child.stdin.on("error", () => {});
  return running;
}

/** Each file under a folder, with its text. */
export function filesIn(folder, prefix = "") {
  return Object.assign(
    {},
    ...readdirSync(folder).map((name) => {
      const path = join(folder, name);
      return statSync(path).isDirectory()
        ? filesIn(path, `${prefix}${name}/`)
        : { [prefix + name]: readFileSync(path, "latin1") };
    }),
  );
}

export const page = (html, type = "text/html") => (_, response) =>
  response.writeHead(200, { "content-type": type }).end(html);
export const listing = (...links) => page(links.map((link) => `<a href="${link}">link</a>`).join("\n"));
export const redirect = (location) => (_, response) => answer(response, 301, { location });

/**
 * `routes` maps each path, as it is sent, to a file's text, options for `serve`, or a handler. `"*"` is any other path.
 * `site.run` runs a tool in `site.folder`.
 */
export function withRoutes(routes, use) {
  const requests = [];
  function handle(request, response) {
    requests.push(`${request.method} ${request.url}`);
    const route = routes[request.url] ?? routes["*"];
    if (route === undefined) answer(response, 404);
    else if (typeof route === "function") route(request, response);
    else serve(request, response, typeof route === "string" ? { body: new TextEncoder().encode(route) } : route);
  }
  return withFolder((folder) =>
    withServer(
      handle,
      (origin) =>
        use({ origin, folder, requests, routes, run: (words, input) => run(tool(...words), { input, cwd: folder }) }),
    )
  );
}
