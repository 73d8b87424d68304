// Children and workers that started before anyone listened for them.

import { GUARD_NAME } from "../guard.ts";
import { listProc, procTarget, readProc, statusOf } from "../proc.ts";
import type { WriterListener } from "./listener.ts";

/** Node has this many event loops of its own. Each worker adds one. */
const NODE_EVENT_LOOPS = 3;

function hasWorker(): boolean {
  if (Reflect.has(globalThis, "Deno") || Reflect.has(globalThis, "Bun")) {
    return listProc("self/task").some((id) => /^(worker-\d+|Worker)$/.test(readProc(`self/task/${id}/comm`).trim()));
  }
  // Node 20 does not name its threads.
  const loops = listProc("self/fd").filter((descriptor) => procTarget(`self/fd/${descriptor}`)?.includes("eventpoll"));
  return loops.length > NODE_EVENT_LOOPS;
}

let lastLook = { threads: 0, hasWorker: false };

export function announceEarlierWriters(listener: WriterListener): void {
  const self = statusOf("self");
  if (!self) return;
  if (self.threads !== lastLook.threads) lastLook = { threads: self.threads, hasWorker: hasWorker() };
  if (lastLook.hasWorker) listener.onWriter(() => true);

  for (const pid of readProc(`self/task/${self.pid}/children`).match(/\d+/g) ?? []) {
    const terminals = listener.streams.map((name) => procTarget(`self/fd/${name === "stdout" ? 1 : 2}`));
    const hasTerminal = () =>
      [1, 2].some((descriptor) => terminals.includes(procTarget(`${pid}/fd/${descriptor}`) ?? ""));
    // A guard that has just been killed can still be there.
    if (!readProc(`${pid}/cmdline`).includes(GUARD_NAME) && hasTerminal()) listener.onWriter(hasTerminal);
  }
}
