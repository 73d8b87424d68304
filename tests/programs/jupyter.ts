// A stand-in for a cell of Deno's Jupyter kernel, whose console leads to the notebook. It prints what a notebook would
// get.

import { Progress, stdout } from "../../mod.ts";

const { log } = console;
const calls = [];
const members = { ...Object.getOwnPropertyDescriptors(Deno), jupyter: { value: {} } };
Object.defineProperty(globalThis, "Deno", { value: Object.defineProperties({}, members) });
for (const method of ["log", "error"]) console[method] = (...values) => calls.push(`${method}: ${values.at(-1)}`);

const progress = new Progress();
const bar = progress.add({ label: "copy", total: 1, template: "{label} {percent}" });
progress.log("logged");
bar.finish();
stdout.write("one ");
stdout.write("line\nno end");
await progress.wait();
for (const call of calls) log(call);
