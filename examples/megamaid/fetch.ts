#!/usr/bin/env node
import { mkdir } from "node:fs/promises";
import { Mirror } from "./fetch/mirror.ts";
import { Reporter } from "./fetch/reporter.ts";
import { cannot, reasonOf } from "./lib/failure.ts";
import { type Input, openInput } from "./lib/input.ts";
import { Pool } from "./lib/pool.ts";
import { useProxies } from "./lib/proxy.ts";
import { EXIT, whenStopped } from "./lib/stop.ts";
import { runTool, warn } from "./lib/tool.ts";

/** Resolves to whether the list could be read to its end. What came before a fault is still fetched. */
async function readList(mirror: Mirror, { batches }: Input): Promise<boolean> {
  try {
    for await (const lines of batches) for (const line of lines) mirror.add(line);
    return true;
  } catch (error) {
    warn(reasonOf(error));
    return false;
  }
}

await runTool({
  name: "mega-fetch",
  synopsis: "[-w 1] [-q]",
  operands: ["URL_FILE|-", "OUTPUT_DIR"],
  flags: { w: 1, q: false as boolean },
  help: `
Saves each URL of a list at OUTPUT_DIR/<decoded URL path>. A line is a URL, or
URL,content-length. Whole files are skipped, and partial ones resumed.

Prints total,<count> and then local_path,bytes,new|resumed|skipped|error for
each file, where bytes are those received. Exits with 1 if any file failed.

  -w N  download up to N files at once (default 1)
  -q    print no message for a file that fails
`,
  async run([list = "", root = ""], flags): Promise<number> {
    const input = await openInput(list);
    await mkdir(root, { recursive: true }).catch(cannot(`make the folder ${root}`));
    await useProxies();
    const reporter = new Reporter();
    const pool = new Pool(flags.w);
    const controller = new AbortController();
    const { signal } = controller;
    const mirror = new Mirror({ root, pool, reporter, signal, isQuiet: flags.q });
    const stopped = whenStopped().then((status) => controller.abort(status));

    const isWhole = await Promise.race([readList(mirror, input), stopped]);
    await reporter.total(mirror.count);
    await pool.idle();
    const stoppedWith: number | undefined = signal.reason;
    reporter.end(stoppedWith ? "stopped" : isWhole ? undefined : "list unreadable");
    return stoppedWith ?? (isWhole && reporter.failures === 0 ? EXIT.ok : EXIT.failed);
  },
});
