// Runs commands in turns, each on a pseudo-terminal of its own, and prints the least milliseconds that each took. The
// arguments are the number of rounds, and the commands as JSON. Of the three runtimes only Bun can open a terminal.

import process from "node:process";

declare const Bun: {
  spawn(command: string[], options: object): { exited: Promise<number>; terminal: { close(): void } };
};

const commands: string[][] = JSON.parse(process.argv[3]!);
const env = { ...process.env, TERM: "xterm-256color", NO_COLOR: "", CI: "", KONSORU_PROGRESS: "" };
const least = commands.map(() => Infinity);
for (let round = 0; round < Number(process.argv[2]); round++) {
  for (const [index, command] of commands.entries()) {
    const start = performance.now();
    const child = Bun.spawn(command, { env, terminal: { cols: 100, rows: 40, data() {} } });
    if (await child.exited !== 0) throw new Error(`${command.join(" ")} failed`);
    least[index] = Math.min(least[index]!, performance.now() - start);
    child.terminal.close();
  }
}
console.log(JSON.stringify(least));
