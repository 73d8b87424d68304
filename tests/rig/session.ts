// Whole programs on a real pseudo-terminal, seen through either of two independent emulators.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, readlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { command, environment, eventually, quote, run, test, withFolder } from "./runtime.ts";
import { TestTerminal } from "./terminal.ts";

function openXterm(script, { columns, rows, env, emulator }) {
  const terminal = new TestTerminal({ columns, rows, emulator });
  const [bun, host] = command("tests/rig/pty_host.ts", [], "bun");
  const child = spawn(bun, [host, `${columns}`, `${rows}`, script], {
    env: environment({ TERM: "xterm-256color", ...env }),
    stdio: ["pipe", "pipe", "inherit"],
  });
  const send = (message) => child.stdin.write(`${JSON.stringify(message)}\n`);
  child.stdout.on("data", (bytes) => terminal.write(bytes));
  terminal.xterm.onData((keys) => send({ keys }));
  return {
    lines: (options) => terminal.lines(options),
    bytes: () => Buffer.concat(terminal.writes).toString(),
    type: (keys) => send({ keys }),
    async resize(columns, rows) {
      await terminal.resize(columns, rows);
      send({ size: [columns, rows] });
    },
    async modes() {
      await terminal.settle();
      const { modes, _core, buffer } = terminal.xterm;
      return {
        cursor: !_core.coreService.isCursorHidden,
        wrap: modes.wraparoundMode,
        mouse: modes.mouseTrackingMode !== "none",
        alternate: buffer.active.type === "alternate",
        margins: _core.buffers.normal.scrollBottom !== terminal.xterm.rows - 1,
      };
    },
    async close() {
      child.stdin.end();
      await once(child, "close");
    },
  };
}

async function openTmux(script, { columns, rows, env, folder }) {
  async function tmux(...values) {
    const { status, stdout, stderr } = await run(["tmux", "-u", "-S", join(folder, "tmux"), "-f", config, ...values], {
      env,
    });
    assert.equal(status, 0, stderr);
    return stdout;
  }
  const config = join(folder, "tmux.conf");
  writeFileSync(config, "set -g status off\nset -g history-limit 50000\nset -g default-shell /bin/sh\n");
  await tmux("new-session", "-d", "-x", `${columns}`, "-y", `${rows}`, script);
  return {
    async lines({ screenOnly = false } = {}) {
      const lines = (await tmux("capture-pane", "-p", ...(screenOnly ? [] : ["-S", "-"]))).split("\n");
      return lines.slice(0, lines.findLastIndex(Boolean) + 1);
    },
    type: (keys) => tmux("send-keys", "-H", ...Buffer.from(keys).toString("hex").match(/../g)),
    /** Keys by tmux's names for them, which it encodes itself. */
    press: (...names) => tmux("send-keys", ...names),
    resize: (columns, rows) => tmux("resize-window", "-x", `${columns}`, "-y", `${rows}`),
    async modes() {
      const hasMargins = "#{!=:#{scroll_region_lower},#{e|-:#{pane_height},1}}";
      const flags = await tmux(
        "display",
        "-p",
        `#{cursor_flag}#{wrap_flag}#{mouse_any_flag}#{alternate_on}${hasMargins}`,
      );
      const [cursor, wrap, mouse, alternate, margins] = [...flags].map((flag) => flag === "1");
      return { cursor, wrap, mouse, alternate, margins };
    },
    close: () => tmux("kill-server"),
  };
}

export const PROMPT = "$";
const SANE = { cursor: true, wrap: true, mouse: false, alternate: false, margins: false };

/**
 * The guard processes that were started in a folder. One is ready once it has set its traps, of which TSTP is the last.
 */
function guardsIn(folder) {
  return (existsSync("/proc") ? readdirSync("/proc") : []).filter(Number).flatMap((pid) => {
    try {
      const read = (name) => readFileSync(`/proc/${pid}/${name}`, "utf8");
      if (readlinkSync(`/proc/${pid}/cwd`) !== folder || !read("cmdline").includes("konsoru-guard")) return [];
      return [{ pid, isReady: (parseInt(/SigCgt:\s*\w{8}(\w+)/.exec(read("status"))[1], 16) & 1 << 19) !== 0 }];
    } catch {
      return [];
    }
  });
}

/**
 * Runs a command (words, or a line for the shell) and hands its session to `use`. When the command ends, a prompt is
 * printed where the cursor is. The folder in `$CUES` lets a program wait for `session.cue(name)`.
 */
export function withSession(kind, words, options, use) {
  return withFolder(async (folder) => {
    const line = typeof words === "string" ? words : quote(words);
    const script = `trap : INT; cd '${folder}'; export CUES='${folder}'; stty -g > before; ${line}; status=$?; ` +
      `stty -g > after; echo $status > status; printf '${PROMPT} '; exec sleep 600`;
    const session = await (kind === "tmux" ? openTmux : openXterm)(script, {
      columns: 80,
      rows: 24,
      ...options,
      folder,
    });
    const read = (name) => readFileSync(join(folder, name), "utf8");
    const sees = (check, view) => eventually(async () => check(await session.lines(view)));
    try {
      return await use({
        ...session,
        folder,
        read,
        /** Waits until `check` passes for the lines, or until the screen matches a pattern. */
        sees: (wanted, view) =>
          sees(wanted instanceof RegExp ? (all) => assert.match(all.join("\n"), wanted) : wanted, view),
        guards: () => guardsIn(folder),
        cue: (name) => writeFileSync(join(folder, name), ""),
        /** Waits for the end, checks that the terminal is sane, and gives the status and the lines above the prompt. */
        async end() {
          // A guard acts a moment after the process has died.
          await eventually(() => assert.ok(existsSync(join(folder, "status")) && guardsIn(folder).length === 0));
          const lines = await sees((all) => {
            assert.ok(existsSync(join(folder, "status")) && all.at(-1)?.endsWith(PROMPT), all.join("\n"));
            return all;
          });
          // A terminal echoes ^C, after which an interactive shell starts a new line itself.
          assert.match(lines.at(-1), /^(\^C)?\$$/, `The prompt is not on a fresh row:\n${lines.join("\n")}`);
          await eventually(async () => assert.deepEqual(await session.modes(), SANE));
          assert.equal(read("after"), read("before"), "The tty's settings have changed");
          return { status: Number(read("status")), lines: lines.slice(0, -1) };
        },
      });
    } finally {
      await session.close();
    }
  });
}

/** One test for each emulator. */
export function testOnTerminals(name, words, options, use) {
  test(`${name} (xterm.js)`, () => withSession("xterm", words, options, use));
  test(`${name} (tmux)`, () => withSession("tmux", words, options, use), { needs: "tmux" });
}
