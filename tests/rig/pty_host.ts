// Runs a shell command on a pseudo-terminal, which of the three runtimes only Bun can open. Its output goes to stdout,
// and each line of stdin is JSON: keys to type, or a new size.

import process from "node:process";
import { createInterface } from "node:readline";

const [cols, rows, script] = process.argv.slice(2);
const child = Bun.spawn(["sh", "-c", script], {
  terminal: { cols: Number(cols), rows: Number(rows), data: (_, bytes) => process.stdout.write(bytes) },
});

for await (const line of createInterface({ input: process.stdin })) {
  const { keys, size } = JSON.parse(line);
  if (size) child.terminal.resize(...size);
  else child.terminal.write(keys);
}
process.kill(-child.pid, "SIGKILL");
process.exit();
