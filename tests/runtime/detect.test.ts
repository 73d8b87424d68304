// The rules are those of no-color.org and force-color.org. The builds are the first Windows 10 releases whose console
// took 256 and 24-bit colours.

import assert from "node:assert/strict";
import { detectColorLevel, detectRewrap, detectUnicode } from "../../terminal/detect.ts";
import { test } from "../rig/runtime.ts";

function machine(variables, windowsBuild) {
  return { env: (name) => variables[name], mayReadEnv: () => true, windowsBuild: () => windowsBuild };
}

function checkRows(detect, rows) {
  for (const [variables, expected, build] of rows) {
    assert.equal(detect(machine(variables, build)), expected, JSON.stringify({ ...variables, build }));
  }
}

const onTerminal = (environment) => detectColorLevel(environment, true);
const offTerminal = (environment) => detectColorLevel(environment, false);

test("FORCE_COLOR comes first: 0 to 3 exactly, and 1 for anything else", () => {
  const rows = [["0", 0], ["1", 1], ["2", 2], ["3", 3], ["", 1], ["true", 1], ["4", 1], ["22", 1]];
  for (const others of [{ COLORTERM: "truecolor" }, { NO_COLOR: "1" }, { TERM: "dumb" }]) {
    for (const detect of [onTerminal, offTerminal]) {
      checkRows(detect, rows.map(([FORCE_COLOR, level]) => [{ ...others, FORCE_COLOR }, level]));
    }
  }
});

test("NO_COLOR comes next, unless it is empty", () => {
  checkRows(onTerminal, [
    [{ NO_COLOR: "1", COLORTERM: "truecolor" }, 0],
    [{ NO_COLOR: "0", COLORTERM: "truecolor" }, 0],
    [{ NO_COLOR: "", COLORTERM: "truecolor" }, 3],
  ]);
});

test("a pipe and a dumb terminal have no colour, whatever else is set", () => {
  checkRows(offTerminal, [[{ COLORTERM: "truecolor", TERM: "xterm-256color" }, 0], [{}, 0, 22631]]);
  checkRows(onTerminal, [[{ COLORTERM: "truecolor", TERM: "dumb" }, 0]]);
});

test("then COLORTERM, TERM and TERM_PROGRAM decide", () => {
  checkRows(onTerminal, [
    [{ COLORTERM: "truecolor", TERM: "xterm" }, 3],
    [{ COLORTERM: "24bit", TERM: "xterm-256color" }, 3],
    [{ COLORTERM: "rxvt", TERM: "rxvt" }, 1],
    ...["xterm-direct", "xterm-kitty", "xterm-ghostty", "alacritty", "foot"].map((TERM) => [{ TERM }, 3]),
    ...["xterm-256color", "tmux-256color", "screen-256color"].map((TERM) => [{ TERM }, 2]),
    ...["xterm", "screen", "linux", undefined].map((TERM) => [{ TERM }, 1]),
    [{ TERM: "xterm-256color", TERM_PROGRAM: "iTerm.app" }, 3],
    [{ TERM: "xterm-256color", TERM_PROGRAM: "vscode" }, 3],
    [{ TERM: "xterm", TERM_PROGRAM: "Apple_Terminal" }, 2],
  ]);
});

test("on Windows the build decides last", () => {
  checkRows(onTerminal, [
    [{}, 1, 7601],
    [{}, 1, 10585],
    [{}, 2, 10586],
    [{}, 2, 14930],
    [{}, 3, 14931],
    [{ WT_SESSION: "id" }, 3, 10586],
    [{ NO_COLOR: "1" }, 0, 22631],
    // Deno may not read the build.
    [{}, 2, 0],
  ]);
});

test("a locale or a console without Unicode gets ASCII", () => {
  checkRows(detectUnicode, [
    [{}, true],
    [{ LANG: "en_GB.UTF-8" }, true],
    [{ LANG: "de_DE.utf8" }, true],
    [{ LANG: "C" }, false],
    [{ LANG: "de_DE.ISO-8859-1" }, false],
    [{ LANG: "C.UTF-8", LC_CTYPE: "POSIX" }, false],
    [{ LC_CTYPE: "C", LC_ALL: "C.UTF-8" }, true],
    [{ LANG: "C", LC_ALL: "" }, false],
    [{ LANG: "C.UTF-8", TERM: "linux" }, false],
    [{}, false, 19045],
    [{ WT_SESSION: "id" }, true, 19045],
    [{ TERM_PROGRAM: "vscode" }, true, 19045],
  ]);
});

test("only xterm itself and consoles are taken not to wrap their lines again", () => {
  checkRows(detectRewrap, [
    [{ TERM: "linux" }, false],
    [{ TERM: "vt220" }, false],
    [{ TERM: "xterm-256color", XTERM_VERSION: "XTerm(390)" }, false],
    [{ TERM: "xterm-256color" }, true],
    [{ TERM: "tmux-256color", XTERM_VERSION: "XTerm(390)", TMUX: "socket" }, true],
    [{ TERM: "xterm-256color", XTERM_VERSION: "XTerm(390)", VTE_VERSION: "7600" }, true],
  ]);
});
