import { checkFunction, checkString } from "../internal/check.ts";
import { processWide, runtime } from "../runtime/current.ts";
import type { Size, StreamName, WriterListener } from "../runtime/runtime.ts";
import { checkLevel, type ColorLevel } from "../style/colors.ts";
import { parseStyle, type Styler, stylerOf } from "../style/styler.ts";
import { detectColorLevel, detectRewrap, detectStyleTraits, detectUnicode } from "./detect.ts";
import { type Output, usableSize } from "./output.ts";

/** Standard output or standard error. Writes are synchronous, and a closed pipe takes them in silence. */
export interface StandardOutput extends Output {
  /** None, 16, 256 or 24-bit. It is detected until you assign it, as for a `--no-color` flag. 0 then drops every style. */
  colorLevel: ColorLevel;
  /** Whether the terminal and the locale can show more than ASCII. */
  readonly unicode: boolean;
  /** Whether the colour level is 3. */
  readonly supportsTrueColor: boolean;
  /** Whether the colour level is 2 or more. */
  readonly supports256Colors: boolean;
  /** `style.create(spec)` for what this output can show. Under `NO_COLOR` a terminal keeps all but the colours. */
  style(spec: string): Styler;
  /** Calls `listener` when the window changes size. Returns a function that stops it. */
  onResize(listener: (size: Size) => void): () => void;
}

interface OwnWrites {
  /** What `stdout.write` and `stderr.write` pass through. It is the terminal's owner, which they need not load. */
  listener?: WriterListener | undefined;
}

let writes: OwnWrites | undefined;
let levels: Partial<Record<StreamName, ColorLevel>> | undefined;

export function ownWrites(): OwnWrites {
  return writes ??= processWide("writes@2", () => ({}));
}

/** The colour levels that the program has assigned. They hold for every copy of this package. */
function assignedLevels(): NonNullable<typeof levels> {
  return levels ??= processWide("colors@1", () => ({}));
}

/** The colour level that was assigned to a standard stream, if `output` is one. */
export function assignedLevelOf(output: Output): ColorLevel | undefined {
  const name = streamNameOf(output);
  return name && assignedLevels()[name];
}

class Standard implements StandardOutput {
  readonly #name: StreamName;
  #isTerminal: boolean | undefined;

  constructor(name: StreamName) {
    this.#name = name;
  }

  get isTerminal(): boolean {
    return this.#isTerminal ??= runtime().isTerminal(this.#name);
  }

  get colorLevel(): ColorLevel {
    return assignedLevelOf(this) ?? detectColorLevel(runtime(), this.isTerminal);
  }

  set colorLevel(level: ColorLevel) {
    checkLevel(`set ${this.#name}.colorLevel`, "the value", level);
    assignedLevels()[this.#name] = level;
  }

  get supportsTrueColor(): boolean {
    return this.colorLevel === 3;
  }

  get supports256Colors(): boolean {
    return this.colorLevel >= 2;
  }

  get unicode(): boolean {
    return detectUnicode(runtime());
  }

  get rewraps(): boolean {
    return detectRewrap(runtime());
  }

  write(text: string): void {
    checkString(`write to ${this.#name}`, "text", text);
    const write = () => runtime().write(this.#name, text);
    const listener = this.isTerminal && ownWrites().listener;
    if (!listener) write();
    else if (!listener.divert(text)) listener.aroundWrite(write, text);
  }

  size(): Size | undefined {
    if (!this.isTerminal) return undefined;
    const size = runtime().size(this.#name);
    if (size && size.columns > 0 && size.rows > 0) return { columns: size.columns, rows: size.rows };
    const { env } = runtime();
    return usableSize(size, usableSize({ columns: Number(env("COLUMNS")), rows: Number(env("LINES")) }));
  }

  style(spec: string): Styler {
    const traits = assignedLevelOf(this) === 0 ? {} : detectStyleTraits(runtime(), this.isTerminal);
    return stylerOf(parseStyle(spec, this.colorLevel, traits));
  }

  onResize(listener: (size: Size) => void): () => void {
    checkFunction("listen for resizes", "listener", listener);
    return this.isTerminal ? runtime().onResize(this.#name, () => listener(this.size()!)) : () => {};
  }
}

/**
 * The process's standard output.
 *
 * ```ts
 * import { stdout } from "@konsoru/core";
 * stdout.write(stdout.style("green")("ok") + "\n");
 * ```
 */
export const stdout: StandardOutput = /* @__PURE__ */ new Standard("stdout");

/** The process's standard error, where bars go by default. */
export const stderr: StandardOutput = /* @__PURE__ */ new Standard("stderr");

/** Which standard stream an output is, if any. */
export function streamNameOf(output: Output): StreamName | undefined {
  return output === stdout ? "stdout" : output === stderr ? "stderr" : undefined;
}
