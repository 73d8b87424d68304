import type { Runtime } from "./runtime.ts";

/** For a browser, or any host with no standard streams: nothing is a terminal, and lines go to the console. */
export function createBareRuntime(): Runtime {
  const nothing = () => () => {};
  return {
    http: {
      needsFetch: () => true,
      userAgent: () => navigator.userAgent,
      fetchDecodes: true,
      fetchChecksChunks: false,
    },
    windowsBuild: () => undefined,
    env: () => undefined,
    mayReadEnv: () => false,
    mayAccess: () => false,
    isTerminal: () => false,
    size: () => undefined,
    write: (_, text) => console.log(text.replace(/\n$/, "")),
    intercept: nothing,
    onResize: nothing,
    onExit: nothing,
    onSignal: nothing,
    hasSignalListener: () => false,
    raise() {},
    mayReopenTerminal: () => false,
    memory: () => 0,
  };
}
