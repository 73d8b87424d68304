// Shows what a program finds out about its terminal, and draws a bar with every mode that needs the runtime. It reads
// no variable and no file of its own accord, so Deno can run it with no permission.

import { Progress, queryCursorPosition, readInput, stdout } from "../../mod.ts";

const { colorLevel, supports256Colors, supportsTrueColor } = stdout;
const found = `level ${colorLevel} ${supports256Colors} ${supportsTrueColor}`;
stdout.write(`${stdout.style("#ff8700")(found)}\n`);
stdout.onResize(() => {})();

const progress = new Progress({ hideCursor: true, muteInput: true, taskbar: true });
const bar = progress.add({ label: "a label that is too long to fit in the window", total: 4 });
const memory = progress.add({ template: "{spinner} {memory} {eta}", whenDone: "remove" });
bar.advance();
progress.refresh();
console.log("above");
memory.finish();
bar.abort();
await progress.wait();

if (stdout.isTerminal) {
  stdout.write(`row ${(await queryCursorPosition({ timeout: 20_000 })).row}\n`);
  const events = readInput({ mouse: "click" });
  for await (const { key } of events) {
    stdout.write(`key ${key}\n`);
    break;
  }
}
