#!/usr/bin/env node
import { writeOutput } from "./filter/output_file.ts";
import { readRules } from "./filter/rules.ts";
import { parseEntry } from "./lib/entry.ts";
import { UsageError } from "./lib/failure.ts";
import { type Input, isFilled, openInput } from "./lib/input.ts";
import { EXIT } from "./lib/stop.ts";
import { print, runTool } from "./lib/tool.ts";

async function* select({ batches }: Input, passes: (url: string) => boolean): AsyncGenerator<string> {
  for await (const lines of batches) {
    const kept = lines.filter((line) => isFilled(line) && passes(parseEntry(line.text).url));
    yield kept.map(({ text }) => `${text}\n`).join("");
  }
}

await runTool({
  name: "mega-filter",
  operands: ["FILTER.yaml|.json", "INPUT|-", "[OUTPUT]"],
  flags: {},
  help: `
Copies the lines of a URL list that pass a filter, to OUTPUT or standard output.
The filter has two optional lists of regular expressions:

  accept: ['\\.iso$', '(?i)readme']
  reject: ['/old/']

With no accept, all pass; reject wins. Patterns see the URL as it is listed,
without its size.
`,
  async run([filter, list, output = "-"]): Promise<number> {
    if (filter === "-" && list === "-") throw new UsageError("The filter and the list cannot both be standard input");
    const passes = await readRules(filter);
    const texts = select(await openInput(list), passes);
    if (output !== "-") await writeOutput(output, texts, [filter, list]);
    else for await (const text of texts) await print(text);
    return EXIT.ok;
  },
});
