// Each test of a transfer has its own server and folder, and mostly waits. So a few of them run at the same time.

import { isInstalled, test as testAlone } from "../rig/runtime.ts";

const AT_ONCE = 4;

/** The tests since the last one that has to run alone. */
let group;

function createGroup() {
  const waiting = [];
  let running = 0;

  function startMore() {
    for (; running < AT_ONCE && waiting.length > 0; running++) {
      waiting.shift()().catch(() => {}).then(() => (running--, startMore()));
    }
  }

  return function add(body) {
    let result;
    const start = () => result ??= Promise.resolve().then(body);
    waiting.push(start);
    return () => (startMore(), start());
  };
}

/** The rig's `test`. One that changes a global has to say `{ alone: true }`. */
export function test(name, body, { alone, ...options } = {}) {
  if (alone) group = undefined;
  const isSkipped = options.needs && !isInstalled(options.needs);
  testAlone(name, alone || isSkipped ? body : (group ??= createGroup())(body), options);
}
