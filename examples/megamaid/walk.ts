#!/usr/bin/env node
import { parseAddress, shown, withoutSecrets } from "./lib/address.ts";
import { cannot, UsageError } from "./lib/failure.ts";
import { useProxies } from "./lib/proxy.ts";
import { EXIT } from "./lib/stop.ts";
import { runTool, warn } from "./lib/tool.ts";
import { folderOf, isWithin, readBase } from "./walk/scope.ts";
import { walk } from "./walk/walker.ts";

await runTool({
  name: "mega-walk",
  synopsis: "[-no-head] [-c 10]",
  operands: ["BASE_URL"],
  flags: { "no-head": false as boolean, c: 10 },
  help: `
Follows the links in HTML listings under BASE_URL, and prints each file once as
URL,content-length, or as the bare URL where the size cannot be had.

  -no-head  ask for no sizes
  -c N      make up to N requests at once (default 10)
`,
  async run([address = ""], flags): Promise<number> {
    const base = parseAddress(address);
    if (!base) throw new UsageError(`BASE_URL must be an http: or https: address, not "${withoutSecrets(address)}"`);
    await useProxies();
    const first = await readBase(base).catch(cannot(`list ${shown(base)}`));
    if (!isWithin(folderOf(base), folderOf(first.url))) warn(`${shown(base)} has moved; walking ${shown(first.url)}`);
    const isComplete = await walk(first, { requests: flags.c, measures: !flags["no-head"] });
    return isComplete ? EXIT.ok : EXIT.failed;
  },
});
