// The filter file. JSON is YAML too, so one parser reads both.

import { parseDocument } from "yaml";
import { cannot, reasonOf } from "../lib/failure.ts";
import { openInput } from "../lib/input.ts";

const KEYS = ["accept", "reject"];
/** Other dialects have these. JavaScript would take them for plain letters, and match the wrong URLs. */
const FOREIGN = /(?<!\\)(?:\\\\)*(\\[AQzZ]|\[:[a-z]+:\])/;
/** It needs the u flag, which for other patterns would forbid harmless escapes such as `\-`. */
const PROPERTY = /\\p\{/i;

function parse(text: string): unknown {
  // Without numbers and booleans, so that the pattern 1.10 stays as it was written.
  const document = parseDocument(text, { schema: "failsafe", customTags: ["null"] });
  const [problem] = [...document.errors, ...document.warnings];
  if (problem) {
    const hint = problem.code === "BAD_DQ_ESCAPE" ? "; between double quotes, write each backslash twice" : "";
    throw new Error(problem.message.replace(/:?\n.*/s, "") + hint);
  }
  return document.toJS({ mapAsMap: true });
}

function compile(pattern: unknown, place: string): RegExp {
  if (!pattern) throw new Error(`${place} is empty`);
  if (typeof pattern !== "string") throw new Error(`${place} is not text; put it in single quotes`);
  const source = pattern.replace(/^\(\?i\)/, "");
  try {
    const foreign = FOREIGN.exec(source);
    if (foreign) throw new Error(`JavaScript has no ${foreign[1]}`);
    return new RegExp(source, (source === pattern ? "" : "i") + (PROPERTY.test(source) ? "u" : ""));
  } catch (error) {
    throw new Error(`${place}, '${pattern}', is not a regular expression: ${reasonOf(error).replace(/^.*: /s, "")}`);
  }
}

function toTest(text: string): (url: string) => boolean {
  const rules = parse(text) ?? new Map();
  if (!(rules instanceof Map)) throw new Error('it must hold the lists "accept" and "reject", or one of them');
  for (const key of rules.keys()) {
    if (!KEYS.includes(key)) throw new Error(`unknown key "${key}"; the keys are "accept" and "reject"`);
  }
  const [accept, reject] = KEYS.map((key) => {
    const patterns: unknown = rules.get(key) ?? [];
    if (!Array.isArray(patterns)) throw new Error(`"${key}" must be a list of patterns`);
    return patterns.map((pattern, index) => compile(pattern, `pattern ${index + 1} of "${key}"`));
  });
  return (url) =>
    (accept.length === 0 || accept.some((each) => each.test(url))) && !reject.some((each) => each.test(url));
}

/** Reads a filter file, and gives the test of whether a URL passes. */
export async function readRules(path: string): Promise<(url: string) => boolean> {
  const { name, batches } = await openInput(path);
  let text = "";
  for await (const lines of batches) for (const line of lines) text += `${line.text}\n`;
  try {
    return toTest(text);
  } catch (error) {
    return cannot(`use ${name}`)(error);
  }
}
