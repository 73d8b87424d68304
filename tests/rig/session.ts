// Whole programs on a real pseudo-terminal, seen through either of two independent emulators.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { existsSync, readdirSync, readFileSync, readlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { openPty } from "./pty.ts";
import { eventually, isQuickRun, quote, runtime, sleep, test, withFolder } from "./runtime.ts";
import { TestTerminal } from "./terminal.ts";
import { openTmux } from "./tmux.ts";

function openXterm(script, { columns, rows, env, emulator }, onChange) {
  const terminal = new TestTerminal({ columns, rows, emulator });
  const pty = openPty(script, { columns, rows, env }, (bytes) => {
    terminal.write(bytes);
    onChange();
  });
  terminal.xterm.onData(pty.type);
  return {
    lines: (options) => terminal.lines(options),
    bytes: () => Buffer.concat(terminal.writes).toString(),
    type: pty.type,
    async resize(columns, rows) {
      await terminal.resize(columns, rows);
      pty.resize(columns, rows);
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
    close: pty.close,
  };
}

/** A screen that has not changed needs no new look, though a check may read more than the screen. */
function watchChanges() {
  let hasChanged = false;
  return {
    note: () => hasChanged = true,
    async next() {
      let waited = 0;
      do await sleep(15); while (!hasChanged && ++waited < 10);
      hasChanged = false;
    },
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
    const changes = watchChanges();
    const open = kind === "tmux" ? openTmux : openXterm;
    const session = await open(script, { columns: 80, rows: 24, ...options, folder }, changes.note);
    const read = (name) => readFileSync(join(folder, name), "utf8");
    const sees = (check, view) => eventually(async () => check(await session.lines(view)), undefined, changes.next);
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
          await sees((all) => assert.ok(existsSync(join(folder, "status")), `It has not ended:\n${all.join("\n")}`));
          // A guard acts a moment after the process has died.
          await eventually(() => assert.equal(guardsIn(folder).length, 0, "A guard is left"));
          const lines = await sees((all) => {
            assert.ok(all.at(-1)?.endsWith(PROMPT), `The prompt is not last:\n${all.join("\n")}`);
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

/**
 * One test for each emulator. In a quick run every runtime gets xterm.js, and Bun alone gets tmux too. So a test that
 * Bun does not run has to set the option `isNotOnBun`.
 */
export function testOnTerminals(name, words, options, use) {
  test(`${name} (xterm.js)`, () => withSession("xterm", words, options, use));
  if (isQuickRun && runtime !== "bun" && !options.isNotOnBun) return;
  test(`${name} (tmux)`, () => withSession("tmux", words, options, use), { needs: "tmux" });
}
