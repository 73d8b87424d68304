// How each of the four tools starts, prints and ends.

import process from "node:process";
import { screen, stderr } from "@konsoru/core";
import { escapeControls } from "./address.ts";
import { codeOf, reasonOf, UsageError } from "./failure.ts";
import { type Flags, parseFlags } from "./flags.ts";
import { EXIT, stop } from "./stop.ts";

interface Tool<F> {
  readonly name: string;
  /** The flags, as the usage line shows them. */
  readonly synopsis?: string;
  /** Those in brackets may be left out. */
  readonly operands: readonly string[];
  readonly flags: F;
  readonly help: string;
  /** Resolves to the exit status. */
  run(operands: readonly string[], flags: F): Promise<number>;
}

/** Whether a row of the terminal can be written over. */
export function canRedraw(output: { readonly isTerminal: boolean }): boolean {
  return output.isTerminal && process.env.TERM !== "dumb";
}

let toolName = "";
let hasStdoutFailed = false;

export function warn(message: string): void {
  // mega-progress may have its bar on the cursor's row.
  const clear = canRedraw(stderr) ? `\r${screen.clearToEndOfLine()}` : "";
  stderr.write(`${clear}${toolName}: ${escapeControls(message)}\n`);
}

function onStdoutError(error: unknown): void {
  if (hasStdoutFailed) return;
  hasStdoutFailed = true;
  // A parent process may give us a socket for a pipe.
  const isClosed = codeOf(error) === "EPIPE" || codeOf(error) === "ECONNRESET";
  if (!isClosed) warn(`Cannot write to standard output: ${reasonOf(error)}`);
  stop(isClosed ? EXIT.SIGPIPE : EXIT.failed);
}

/** Resolves once stdout has taken the text. Konsoru's own `stdout` would not tell us that its reader has gone. */
export async function print(text: string): Promise<void> {
  if (hasStdoutFailed || text === "") return;
  await new Promise<void>((resolve, reject) => process.stdout.write(text, (error) => error ? reject(error) : resolve()))
    .catch(onStdoutError);
}

async function call<F extends Flags>(tool: Tool<F>, usage: string): Promise<number> {
  const { flags, operands } = parseFlags(process.argv.slice(2), { ...tool.flags, h: false, help: false });
  if (flags.h || flags.help) return await print(`${usage}\n${tool.help}`).then(() => EXIT.ok);
  const missing = tool.operands.slice(operands.length).find((name) => !name.startsWith("["));
  if (missing) throw new UsageError(`Missing ${missing}`);
  const extra = operands.at(tool.operands.length);
  if (extra !== undefined) throw new UsageError(`Unexpected argument "${extra}"`);
  if (operands.includes("")) throw new UsageError(`${tool.operands[operands.indexOf("")]} is empty`);
  return await tool.run(operands, flags);
}

export async function runTool<F extends Flags>(tool: Tool<F>): Promise<never> {
  const usage = ["Usage:", tool.name, tool.synopsis, ...tool.operands].filter(Boolean).join(" ");
  toolName = tool.name;
  process.stdout.on("error", onStdoutError);
  const status = await call(tool, usage).catch((error: unknown) => {
    warn(reasonOf(error));
    if (!(error instanceof UsageError)) return EXIT.failed;
    stderr.write(`${usage}\n`);
    return EXIT.usage;
  });
  // Standard input may still be open.
  process.exit(status);
}
