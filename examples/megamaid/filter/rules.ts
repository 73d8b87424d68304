// The filter file. JSON is YAML too, so one parser reads both.

import { type Document, isAlias, isMap, isNode, isScalar, isSeq, parseDocument } from "yaml";
import { cannot, reasonOf } from "../lib/failure.ts";
import { openInput } from "../lib/input.ts";

export interface Rules {
  accepts(url: string): boolean;
  rejects(url: string): boolean;
}

/** Other dialects have these. JavaScript would take them for plain letters, and match the wrong URLs. */
const FOREIGN = /(?<!\\)(?:\\\\)*(\\[AQzZ]|\[:[a-z]+:\])/;
/** It needs the u flag, which for other patterns would forbid harmless escapes such as `\-`. */
const PROPERTY = /\\p\{/i;
/** What a word processor makes of quotation marks. YAML takes them for a part of the pattern. */
const CURLY = /^[\u2018-\u201f\u00ab].*[\u2018-\u201f\u00bb]$/;

function compile(node: unknown, place: string, text: string): RegExp {
  if (!isScalar(node)) throw new Error(`${place} is not text; put it in single quotes`);
  if (!node.value) throw new Error(`${place} is empty`);
  const pattern = String(node.value);
  if (node.type === "PLAIN" && CURLY.test(pattern)) throw new Error(`${place} is in curly quotes; use straight ones`);
  if (node.type === "PLAIN" && text.slice(node.range?.[0], node.range?.[1]).includes("\n")) {
    throw new Error(
      `${place} runs on into the next line; is a dash or a comma missing, or a comment not marked with #?`,
    );
  }
  const source = pattern.replace(/^\(\?i\)/, "");
  try {
    const foreign = FOREIGN.exec(source);
    if (foreign) throw new Error(`JavaScript has no ${foreign[1]}`);
    return new RegExp(source, (source === pattern ? "" : "i") + (PROPERTY.test(source) ? "u" : ""));
  } catch (error) {
    throw new Error(`${place}, '${pattern}', is not a regular expression: ${reasonOf(error).replace(/^.*: /s, "")}`);
  }
}

function parse(text: string): Document {
  // Without numbers and booleans, so that the pattern 1.10 stays as it was written.
  const document = parseDocument(text, { schema: "failsafe", customTags: ["null"] });
  const [problem] = [...document.errors, ...document.warnings];
  if (!problem) return document;
  const hint = problem.code === "BAD_DQ_ESCAPE" ? "; between double quotes, write each backslash twice" : "";
  throw new Error(problem.message.replace(/:?\n.*/s, "") + hint);
}

function isNothing(node: unknown): boolean {
  return node === null || (isScalar(node) && node.value === null);
}

function toRules(text: string): Rules {
  const document = parse(text);
  const lineOf = (node: unknown) => `line ${text.slice(0, isNode(node) ? node.range?.[0] : 0).split("\n").length}`;
  const resolve = (node: unknown) => isAlias(node) ? node.resolve(document) ?? node : node;
  const { contents } = document;
  if (!isMap(contents) && !isNothing(contents)) {
    throw new Error(`${lineOf(contents)}: it must hold the lists "accept" and "reject", or one of them`);
  }
  const rules: Record<"accept" | "reject", RegExp[]> = { accept: [], reject: [] };
  for (const { key, value } of isMap(contents) ? contents.items : []) {
    const [name, list] = [String(key), resolve(value)];
    if (name !== "accept" && name !== "reject") {
      throw new Error(`${lineOf(key)}: unknown key "${name}"; the keys are "accept" and "reject"`);
    }
    if (isNothing(list)) continue;
    if (!isSeq(list)) throw new Error(`${lineOf(key)}: "${name}" must be a list of patterns`);
    rules[name] = list.items.map((item, index) => {
      const place = `${lineOf(item)}: pattern ${index + 1} of "${name}"`;
      if (isAlias(item) && !item.resolve(document)) {
        throw new Error(`${place}, '${item}', is not a regular expression; for any text write .* and not *`);
      }
      return compile(resolve(item), place, text);
    });
  }
  const { accept, reject } = rules;
  return {
    accepts: (url) => accept.length === 0 || accept.some((each) => each.test(url)),
    rejects: (url) => reject.some((each) => each.test(url)),
  };
}

export async function readRules(path: string): Promise<Rules> {
  const { name, batches } = await openInput(path);
  let text = "";
  for await (const lines of batches) for (const line of lines) text += `${line.text}\n`;
  try {
    return toRules(text);
  } catch (error) {
    return cannot(`use ${name}`)(error);
  }
}
