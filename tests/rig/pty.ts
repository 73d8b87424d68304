// A shell command on a real pseudo-terminal. One process, pty_host.ts, holds all those of a test file.

import { Buffer } from "node:buffer";
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { command, environment, root } from "./runtime.ts";

const ptys = new Map();
let host;
let lastId = 0;

function startHost() {
  const [bun, file] = command("tests/rig/pty_host.ts", [], "bun");
  const child = spawn(bun, [file], { env: environment(), stdio: ["pipe", "pipe", "inherit"] });
  createInterface({ input: child.stdout }).on("line", (line) => {
    const { id, bytes, isClosed } = JSON.parse(line);
    if (isClosed) ptys.get(id).onClose();
    else ptys.get(id)?.onData(Buffer.from(bytes, "base64"));
  });
  child.on("exit", (status, signal) => {
    throw new Error(`The host of the pseudo-terminals has ended: ${status ?? signal}`);
  });
  return child;
}

/** An idle host does not keep the tests' process alive, and ends with it. */
function holdHost() {
  for (const handle of [host, host.stdin, host.stdout]) handle[ptys.size > 0 ? "ref" : "unref"]?.();
}

/** `onData` gets the bytes that the command writes. */
export function openPty(script, { columns = 80, rows = 24, env }, onData) {
  host ??= startHost();
  const id = ++lastId;
  const send = (message) => void host.stdin.write(`${JSON.stringify({ id, ...message })}\n`);
  const closed = new Promise((onClose) => ptys.set(id, { onData, onClose }));
  holdHost();
  send({ start: { script, columns, rows, env: environment({ TERM: "xterm-256color", ...env }), cwd: root } });
  return {
    type: (keys) => send({ keys }),
    resize: (columns, rows) => send({ size: [columns, rows] }),
    async close() {
      send({});
      await closed;
      ptys.delete(id);
      holdHost();
    },
  };
}
