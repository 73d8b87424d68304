import process from "node:process";
import { passThrough, stdout } from "../../mod.ts";

stdout.write(`${passThrough(process.argv[2])}shown`);
