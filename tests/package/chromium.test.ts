// The main job in a real browser, with xterm.js as the output.

import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { buildSync } from "esbuild";
import { chromium } from "playwright-core";
import { root, test } from "../rig/runtime.ts";
import { withServer } from "../rig/server.ts";

const contents = 'export * from "@konsoru/core"; export { Terminal } from "@xterm/xterm";';
const [bundle] =
  buildSync({ stdin: { contents, resolveDir: root }, globalName: "modules", bundle: true, write: false }).outputFiles;

let unfinished;
function serve({ url, socket }, response) {
  if (url === "/") return response.end(`<!doctype html><meta charset="utf-8"><body><script src="page.js"></script>`);
  if (url === "/page.js") return response.end(bundle.text);
  if (url === "/cut-now") return unfinished.destroy(), response.end();
  response.writeHead(200, {
    "content-length": 4000,
    "content-type": "application/octet-stream",
    "x-content-type-options": "nosniff",
  });
  if (url === "/whole") return response.end(new Uint8Array(4000));
  if (url !== "/favicon.ico") unfinished = socket;
  response.write(new Uint8Array(1000));
}

/** Runs in the page. */
async function job(name) {
  const { Progress, ProgressStream, Terminal } = globalThis.modules;
  const terminal = new Terminal({ cols: 60, rows: 5 });
  terminal.open(document.body);
  const output = {
    write: (text) => terminal.write(text),
    size: () => ({ columns: 60, rows: 5 }),
    isTerminal: true,
    colorLevel: 3,
  };
  const progress = new Progress({ output, defaults: { template: "{spinner} {label} {current}/{total}" } });
  const controller = new AbortController();
  const response = await fetch(`/${name}`, { signal: controller.signal });
  const stream = new ProgressStream({ response, progress });
  let received = 0;
  function write(chunk) {
    if ((received += chunk.length) !== 1000) return;
    if (name === "cut") fetch("/cut-now");
    if (name === "abort") controller.abort();
    if (name === "refused") throw new RangeError("full");
  }
  const error = await response.body.pipeThrough(stream).pipeTo(new WritableStream({ write })).catch(({ name }) => name);
  await progress.wait();
  await new Promise((resolve) => terminal.write("", resolve));
  return [
    terminal.buffer.active.getLine(0).translateToString(true).trimEnd(),
    error ?? "",
    stream instanceof TransformStream,
  ];
}

test(
  "in Chromium, a bar ends with its stream: whole, cut, aborted or refused",
  () =>
    withServer(serve, async (origin) => {
      const executablePath = execSync("command -v chromium", { encoding: "utf8" }).trim();
      const browser = await chromium.launch({
        executablePath,
        args: ["--disable-background-networking", "--disable-quic"],
      });
      try {
        const page = await browser.newPage();
        await page.goto(origin);
        assert.deepEqual(await page.evaluate(job, "whole"), ["✓ whole 4.0KB/4.0KB", "", true]);
        assert.deepEqual(await page.evaluate(job, "cut"), ["✗ cut 1.0KB/4.0KB network error", "TypeError", true]);
        assert.deepEqual(await page.evaluate(job, "abort"), ["■ abort 1.0KB/4.0KB", "AbortError", true]);
        assert.deepEqual(await page.evaluate(job, "refused"), ["✗ refused 1.0KB/4.0KB full", "RangeError", true]);
      } finally {
        await browser.close();
      }
    }),
  { needs: "chromium" },
);
