// A --no-color flag that is read while a bar runs. NUL divides what comes before it from what comes after.

import process from "node:process";
import { Bar, Progress, stderr, stdout } from "../../mod.ts";

const running = Bar.start({ total: 2 });
stdout.write(`${stdout.style("bold.red")("before")}\n\0`);
stdout.colorLevel = stderr.colorLevel = 0;
running.finish();
new Progress({ output: process.stderr }).add({ total: 1 }).finish();
stdout.write(`${stdout.style("bold.red")("after")} ${stdout.supports256Colors}\n`);
