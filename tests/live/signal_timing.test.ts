// A signal at the worst moment: just before a listener is in place, or just after it has gone. A second Ctrl-C can come
// then, since `npm run` and `timeout` pass the first one on. `session.end` checks that the terminal is left sane.

import assert from "node:assert/strict";
import { command, test, unguardedCommand } from "../rig/runtime.ts";
import { withSession } from "../rig/session.ts";

/** Node calls these two while the signal has its default effect, so the process dies on the spot. */
const die = "process.kill(process.pid, 'SIGTERM')";
const afterListening = `process.on('removeListener', (name) => name === 'SIGTERM' && ${die})`;
// Until a first listener has come and gone, Node resets the tty itself.
const beforeListening = (time) =>
  `process.on('SIGTERM', Date).off('SIGTERM', Date);
  let times = 0;
  process.prependListener('newListener', (name) => name === 'SIGTERM' && ++times === ${time} && ${die});`;

function withSignal(moment, [node, ...values], use) {
  const words = [node, "--import", `data:text/javascript,${encodeURIComponent(moment)}`, ...values];
  return withSession("xterm", words, {}, async (session) => {
    await use?.(session);
    assert.equal((await session.end()).status, 143);
  });
}

const reader = (name) => [...command("tests/programs/input.ts", [], "node"), name];
/** Pinned bars that can have no guard. */
const bars = (how) => [...unguardedCommand("tests/programs/shared.ts"), "ending", how];
const typing = (keys, pattern = /ready/) => async (session) => {
  await session.sees(pattern);
  await session.type(keys);
};

test("a signal as readInput starts", () => withSignal(beforeListening(1), reader("echo")));

test("a signal as readInput ends", () => withSignal(afterListening, reader("echo"), typing("q")));

test("a signal as readInput goes on after a Ctrl-C that the program has handled", () =>
  withSignal(beforeListening(2), reader("handled"), typing("\x03")));

test("a signal right after Ctrl-C, under bars", () => withSignal(afterListening, bars("wait"), typing("\x03", /work/)));

test("a signal as a blocking loop gets the listeners taken off", () => withSignal(afterListening, bars("blocking")));
