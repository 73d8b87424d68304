import assert from "node:assert/strict";
import process from "node:process";
import { onProcess } from "../../runtime/builtins.ts";
import { sleep, test } from "../rig/runtime.ts";

test("two of our listeners stay ahead of the program's, leave each other alone, and go for good", async () => {
  const heard = [];
  const undos = [1, 2].map(() => onProcess("example", () => heard.push("ours")));
  const theirs = () => heard.push("theirs");
  process.prependOnceListener("example", theirs);
  await sleep(0);
  process.emit("example");
  assert.deepEqual(heard, ["ours", "ours", "theirs"]);

  process.prependListener("example", theirs);
  undos.forEach((undo) => undo());
  await sleep(0);
  assert.deepEqual(process.listeners("example"), [theirs]);
  process.off("example", theirs);
});
