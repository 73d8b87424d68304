#!/usr/bin/env node
import { withoutSecrets } from "./lib/address.ts";
import { isFilled, openInput } from "./lib/input.ts";
import { parseReport } from "./lib/report.ts";
import { EXIT, whenStopped } from "./lib/stop.ts";
import { runTool, warn } from "./lib/tool.ts";
import { showSummary } from "./progress/summary_bar.ts";
import { Tally } from "./progress/tally.ts";

async function read(tally: Tally): Promise<undefined> {
  // A name may hold any character, and only the end of its line is read.
  const { batches } = await openInput("-", { isStrict: false });
  for await (const lines of batches) {
    for (const { number, text } of lines.filter(isFilled)) {
      const report = parseReport(text);
      if (report) tally.add(report);
      else warn(`Line ${number} is not from mega-fetch: ${text.replace(/\S+:\/\/.*/, withoutSecrets)}`);
    }
  }
}

await runTool({
  name: "mega-progress",
  operands: [],
  flags: {},
  help: `
Reads the output of mega-fetch from standard input, and shows it as a bar with
the counts of new, resumed, skipped and failed files, bytes and speed.

Exits with 1 if a file failed, or if the input ends short of its total.
`,
  async run(): Promise<number> {
    const tally = new Tally();
    const endSummary = showSummary(tally);
    try {
      return await Promise.race([read(tally), whenStopped()]) ?? (tally.isSuccess ? EXIT.ok : EXIT.failed);
    } finally {
      tally.end();
      await endSummary();
    }
  },
});
