// Wraps the ways in which a program writes to its terminal.

import type { Interceptor, Runtime, StreamName, Undo } from "./runtime.ts";

/** Where each console method prints. The runtimes disagree on those left `undefined`. */
const CONSOLE_METHODS: Record<string, StreamName | undefined> = {
  log: "stdout",
  info: "stdout",
  debug: "stdout",
  dir: "stdout",
  dirxml: "stdout",
  table: "stdout",
  count: "stdout",
  group: "stdout",
  groupCollapsed: "stdout",
  clear: "stdout",
  warn: "stderr",
  error: "stderr",
  assert: "stderr",
  trace: undefined,
  time: undefined,
  timeLog: undefined,
  timeEnd: undefined,
  countReset: undefined,
};

export function undoAll(undos: Undo[]): Undo {
  return () => undos.forEach((undo) => undo());
}

export function terminalStreams(runtime: Runtime): StreamName[] {
  return (["stdout", "stderr"] as const).filter((stream) => runtime.isTerminal(stream));
}

/** Replaces a method with `wrapper`, which is handed a function that makes the original call. */
export function wrapMethod(
  target: object,
  name: string,
  wrapper: (call: () => unknown, values: unknown[], receiver: unknown) => unknown,
): Undo {
  const original: unknown = Reflect.get(target, name);
  if (typeof original !== "function") return () => {};
  const wasOwn = Object.hasOwn(target, name);
  let isActive = true;
  function wrapped(this: unknown, ...values: unknown[]): unknown {
    const call = () => Reflect.apply(original as () => unknown, this, values);
    return isActive ? wrapper(call, values, this) : call();
  }
  // What the original carries stays, such as how `util.promisify` is to treat it.
  Object.setPrototypeOf(wrapped, original);
  Reflect.set(target, name, wrapped);
  return () => {
    isActive = false;
    // Someone else's wrapper has to stay, and ours inside it now only passes calls on.
    if (Reflect.get(target, name) !== wrapped) return;
    if (wasOwn) Reflect.set(target, name, original);
    else Reflect.deleteProperty(target, name);
  };
}

/** For Deno and Bun, whose consoles do not write through `process.stdout`. */
export function interceptConsole(streams: StreamName[], interceptor: Interceptor): Undo {
  const methods = Object.entries(CONSOLE_METHODS).filter(([, stream]) => !stream || streams.includes(stream));
  return undoAll(methods.map(([name]) =>
    wrapMethod(console, name, (call, values) => {
      const isSilent = name === "assert" ? values[0] : name.startsWith("group") && values.length === 0;
      // These two print only a warning, and only when they are misused.
      const isMostlySilent = name === "time" || name === "countReset";
      return isSilent ? call() : interceptor(call, isMostlySilent ? "" : undefined, values);
    })
  ));
}

export function asData(chunk: unknown): string | Uint8Array {
  if (typeof chunk === "string") return chunk;
  return ArrayBuffer.isView(chunk) ? new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength) : "";
}

/** Wraps a Node stream below `write`, where corked writes and calls through a saved `write` come by too. */
export function interceptSink(stream: object, interceptor: Interceptor): Undo {
  return undoAll([
    wrapMethod(stream, "_write", (call, [chunk]) => interceptor(call, asData(chunk))),
    wrapMethod(stream, "_writev", (call, [chunks]) => {
      const decoder = new TextDecoder();
      const texts = (chunks as { chunk: unknown }[]).map(({ chunk }) => asData(chunk))
        .map((data) => typeof data === "string" ? data : decoder.decode(data, { stream: true }));
      return interceptor(call, texts.join(""));
    }),
  ]);
}
