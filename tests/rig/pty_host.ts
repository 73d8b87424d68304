// Runs shell commands on pseudo-terminals, which of the three runtimes only Bun can open. Each line of stdin and stdout
// is a message in JSON, with the id of its terminal. pty.ts is the other end.

import { Buffer } from "node:buffer";
import process from "node:process";

const children = new Map();
const send = (message) => process.stdout.write(`${JSON.stringify(message)}\n`);

function open(id, { script, columns, rows, env, cwd }) {
  const data = (_, bytes) => send({ id, bytes: Buffer.from(bytes).toString("base64") });
  children.set(id, Bun.spawn(["sh", "-c", script], { env, cwd, terminal: { cols: columns, rows, data } }));
}

async function close(id) {
  const child = children.get(id);
  children.delete(id);
  try {
    process.kill(-child.pid, "SIGKILL");
  } catch {
    // The command has ended by itself.
  }
  child.terminal.close();
  await child.exited;
  send({ id, isClosed: true });
}

for await (const line of console) {
  if (line === "") continue;
  const { id, start, keys, size } = JSON.parse(line);
  if (start) open(id, start);
  else if (size) children.get(id)?.terminal.resize(...size);
  else if (keys !== undefined) children.get(id)?.terminal.write(keys);
  else close(id);
}
await Promise.all([...children.keys()].map(close));
