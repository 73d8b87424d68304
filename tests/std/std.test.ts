// Konsoru together with Deno's standard library. These tests need JSR, so they run by `deno task test:std` alone.

import { assertEquals, assertMatch, assertRejects } from "@std/assert";
import { format } from "@std/fmt/bytes";
import { bold, red, stripAnsiCode } from "@std/fmt/colors";
import { LimitedBytesTransformStream, TextLineStream, toText } from "@std/streams";
import { Progress, ProgressStream, stripAnsi, visibleLength } from "../../mod.ts";
import { command, run } from "../rig/runtime.ts";
import { withServer } from "../rig/server.ts";
import { TestTerminal } from "../rig/terminal.ts";

function onTerminal(template) {
  const terminal = new TestTerminal({ columns: 40 });
  return { terminal, progress: new Progress({ output: terminal, defaults: { template } }) };
}

Deno.test("a response is counted in bytes on its way to a TextLineStream", async () => {
  const { terminal, progress } = onTerminal("{label} {current} {percent}");
  const lines = await withServer((_, response) => response.end("één\ntwee\n"), async (origin) => {
    const response = await fetch(`${origin}/words.txt`);
    const counted = response.body.pipeThrough(new ProgressStream({ response, progress }));
    return Array.fromAsync(counted.pipeThrough(new TextDecoderStream()).pipeThrough(new TextLineStream()));
  });
  assertEquals(lines, ["één", "twee"]);
  assertMatch((await terminal.lines()).join("\n"), /^words\.txt +11B 100\.0%$/);
});

Deno.test("a limit further down the pipe aborts the bar, and its error reaches the caller", async () => {
  const stream = new ProgressStream({ progress: new Progress({ output: null }), total: 10_000 });
  const source = ReadableStream.from(Array.from({ length: 100 }, () => new Uint8Array(100)));
  const limited = source.pipeThrough(stream).pipeThrough(new LimitedBytesTransformStream(250, { error: true }));
  await assertRejects(() => toText(limited), RangeError, "250");
  const { state, message } = await stream.bar.ended;
  assertEquals(state, "aborted");
  assertMatch(message, /250/);
});

Deno.test("the byte format serves as a unit", async () => {
  const { terminal, progress } = onTerminal("{current} of {total}");
  progress.add({ total: 2_500_000, unit: format }).advance(1337);
  progress.stop();
  assertEquals((await terminal.lines()).map((line) => line.trim()), ["1.34 kB of 2.5 MB"]);
});

Deno.test("colours in a label show, take no room, and end with it", async () => {
  const label = red(`a${bold("b")}`);
  assertEquals([stripAnsi(label), visibleLength(label)], [stripAnsiCode(label), 2]);
  const { terminal, progress } = onTerminal("{label}|");
  progress.add({ label }).finish();
  assertEquals(await terminal.cells(), ["a fg1", "b fg1 bold", "|"]);
});

Deno.test("the example runs", async () => {
  const { status, stdout, stderr } = await run(command("examples/std.ts", ["--allow-net=127.0.0.1"]));
  assertEquals(status, 0, stderr);
  assertMatch(stdout, /^Read [\d.]+ MB\n$/);
  assertMatch(stderr, /all files .*[\d.]+ MB/);
});
