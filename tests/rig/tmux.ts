// A shell command in a tmux server of its own. One client in control mode takes every command, so that a look at the
// screen starts no process.

import { Buffer } from "node:buffer";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { environment, quote, root } from "./runtime.ts";

const CONFIG = "set -g status off\nset -g history-limit 50000\nset -g default-shell /bin/sh\n";

/**
 * tmux answers each command in turn, between a `%begin` line and an `%end` or `%error` line with the same numbers.
 * Other lines that start with `%` tell of a change.
 */
function readAnswers(client, waiting, onChange) {
  let answer;
  createInterface({ input: client.stdout }).on("line", (line) => {
    if (!answer && line.startsWith("%begin ")) answer = { numbers: line.slice("%begin ".length), lines: [] };
    else if (!answer) onChange();
    else if (line === `%end ${answer.numbers}` || line === `%error ${answer.numbers}`) {
      const { resolve, reject } = waiting.shift();
      if (line.startsWith("%end")) resolve(answer.lines);
      else reject(new Error(`tmux: ${answer.lines.join("\n")}`));
      answer = undefined;
    } else answer.lines.push(line);
  });
}

export async function openTmux(script, { columns, rows, env, folder }, onChange) {
  const config = join(folder, "tmux.conf");
  writeFileSync(config, CONFIG);
  const start = ["new-session", "-x", `${columns}`, "-y", `${rows}`, script];
  const client = spawn("tmux", ["-C", "-u", "-S", join(folder, "tmux"), "-f", config, ...start], {
    env: environment(env),
    cwd: root,
    stdio: ["pipe", "pipe", "inherit"],
  });
  const waiting = [];
  const nextAnswer = () => new Promise((resolve, reject) => waiting.push({ resolve, reject }));
  const closed = once(client, "close").then(() => waiting.forEach(({ reject }) => reject(new Error("tmux has ended"))));
  readAnswers(client, waiting, onChange);
  function tmux(...words) {
    client.stdin.write(`${quote(words)}\n`);
    return nextAnswer();
  }
  await nextAnswer();
  return {
    async lines({ screenOnly = false } = {}) {
      const lines = await tmux("capture-pane", "-p", ...(screenOnly ? [] : ["-S", "-"]));
      return lines.slice(0, lines.findLastIndex(Boolean) + 1);
    },
    type: (keys) => tmux("send-keys", "-H", ...Buffer.from(keys).toString("hex").match(/../g)),
    /** Keys by tmux's names for them, which it encodes itself. */
    press: (...names) => tmux("send-keys", ...names),
    resize: (columns, rows) => tmux("resize-window", "-x", `${columns}`, "-y", `${rows}`),
    async modes() {
      const hasMargins = "#{!=:#{scroll_region_lower},#{e|-:#{pane_height},1}}";
      const format = `#{cursor_flag}#{wrap_flag}#{mouse_any_flag}#{alternate_on}${hasMargins}`;
      const [flags] = await tmux("display", "-p", format);
      const [cursor, wrap, mouse, alternate, margins] = [...flags].map((flag) => flag === "1");
      return { cursor, wrap, mouse, alternate, margins };
    },
    async close() {
      tmux("kill-server").catch(() => {});
      await closed;
    },
  };
}
