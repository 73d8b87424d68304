// An ordinary program with bars. It does not know that its parent shows them.

import { Bar } from "@konsoru/core";
import { sleep } from "../sleep.ts";

const [compile, link] = [
  Bar.start({ label: "compile", total: 40, unit: "file" }),
  Bar.start({ label: "link", total: 20, unit: "file" }),
];
for (let file = 1; file <= 40; file++) {
  await sleep(100);
  if (file === 5) compile.log("one warning");
  compile.advance();
  if (file % 2 === 0) link.advance();
}
