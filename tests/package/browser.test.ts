// The package as a bundler gives it to a page, in a context that has a few of the web's globals and nothing else.

import assert from "node:assert/strict";
import { createContext, runInContext } from "node:vm";
import { buildSync } from "esbuild";
import { eventually, root, test } from "../rig/runtime.ts";
import { TestTerminal } from "../rig/terminal.ts";

const [{ text: bundle }] = buildSync({
  stdin: { contents: 'export * from "@konsoru/core";', resolveDir: root },
  platform: "browser",
  globalName: "konsoru",
  bundle: true,
  write: false,
  logLevel: "error",
}).outputFiles;

/** Runs a function in a fresh page, with the package and `given` as its arguments. */
function inPage(script, given) {
  const page = createContext({
    ...{ TextEncoder, TextDecoder, ReadableStream, WritableStream, TransformStream, URL, performance, queueMicrotask },
    // In a browser, a timer is a number.
    setTimeout: (...values) => Number(setTimeout(...values)),
    setInterval: (...values) => Number(setInterval(...values).unref()),
    ...{ clearTimeout, clearInterval, console: given?.console, given },
  });
  // Most pages have no shared memory.
  runInContext("delete globalThis.SharedArrayBuffer", page);
  return runInContext(`${bundle}(${script})(konsoru, given)`, page);
}

test("the page has no runtime's global", () => {
  assert.equal(inPage(() => ["Deno", "Bun", "process", "Buffer", "require"].some((name) => name in globalThis)), false);
});

test("the pure modules work", () => {
  const results = inPage(({ ansi, chain, color, cursor, screen, style, visibleLength, wrapAnsi, InputParser }) => [
    ansi.CUP(2, 3) + cursor.up() + screen.clearLine(),
    color.fg8(208) + style.create("bold")("a") + chain().down(2).write("b"),
    visibleLength("日本\x1b[1m😀"),
    wrapAnsi("one two", 3),
    new InputParser().feed(new TextEncoder().encode("\x1b[A"))[0].key,
  ]);
  assert.deepEqual([...results], [
    "\x1b[2;3H\x1b[1A\x1b[2K",
    "\x1b[38;5;208m\x1b[1ma\x1b[22m\x1b[2Bb",
    6,
    "one\ntwo",
    "ArrowUp",
  ]);
});

test("a Progress draws a stream's bar on xterm.js by its own timer", async () => {
  const terminal = new TestTerminal({ columns: 30 });
  const { progress, writer } = inPage(({ Progress, ProgressStream }, output) => {
    const progress = new Progress({ output, hideCursor: true, defaults: { template: "{label} {percent}" } });
    const stream = new ProgressStream({ progress, label: "upload", total: 8 });
    stream.readable.pipeTo(new WritableStream());
    return { progress, writer: stream.writable.getWriter() };
  }, terminal);

  await writer.write(new Uint8Array(2));
  await eventually(async () => assert.deepEqual(await terminal.lines(), ["upload 25.0%"]));
  progress.log("halfway");
  await writer.write(new Uint8Array(6));
  await writer.close();
  await progress.wait();
  assert.deepEqual(await terminal.lines(), ["halfway", "upload 100.0%"]);
});

test("with no output given, a bar's last line goes to the console", () => {
  const lines = [];
  inPage(({ Bar }) => Bar.start({ label: "copy", total: 1, template: "{label} {percent}" }).advance(), {
    console: { log: (line) => lines.push(line) },
  });
  assert.deepEqual(lines, ["copy 100.0%"]);
});
