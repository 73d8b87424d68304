#!/usr/bin/env node
import { writeOutput } from "./filter/output_file.ts";
import { readRules, type Rules } from "./filter/rules.ts";
import { beforeCells, formatEntry } from "./lib/entry.ts";
import { reasonOf, UsageError } from "./lib/failure.ts";
import { type Input, type Line, openInput } from "./lib/input.ts";
import { ListReader } from "./lib/list.ts";
import { EXIT } from "./lib/stop.ts";
import { print, runTool, warn } from "./lib/tool.ts";

let hasUnreadLines = false;

async function* select({ name, batches }: Input, rules: Rules): AsyncGenerator<string> {
  const reader = new ListReader();
  function outputFor({ number, text }: Line): string {
    try {
      const row = reader.read(text);
      if (!row || rules.rejects(row.url)) return "";
      if (rules.accepts(row.url)) return `${row.standsAlone ? text : formatEntry(row)}\n`;
      if (!row.standsAlone || !rules.accepts(beforeCells(row.url))) return "";
      throw new Error("it is not clear where its URL ends; put that in quotes, or name the columns in a first row");
    } catch (error) {
      warn(`Cannot read line ${number} of ${name}: ${reasonOf(error)}`);
      hasUnreadLines = true;
      return "";
    }
  }
  for await (const lines of batches) yield lines.map(outputFor).join("");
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
without its size. Exits with 1 if a line cannot be read.
`,
  async run([filter = "", list = "", output = "-"]): Promise<number> {
    if (filter === "-" && list === "-") throw new UsageError("The filter and the list cannot both be standard input");
    const rules = await readRules(filter);
    const texts = select(await openInput(list), rules);
    if (output !== "-") await writeOutput(output, texts, [filter, list]);
    else for await (const text of texts) await print(text);
    return hasUnreadLines ? EXIT.failed : EXIT.ok;
  },
});
