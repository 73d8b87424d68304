// The rules are those of no-color.org, force-color.org and bixense.com/clicolors. The builds are the first Windows 10
// releases whose console took 256 and 24-bit colours.

import assert from "node:assert/strict";
import { detectColorLevel, detectRewrap, detectUnicode, taskbarSequence } from "../../terminal/detect.ts";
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

test("FORCE_COLOR comes first: 0 to 3 exactly, 0 for false, and 1 for anything else", () => {
  const rows = [["0", 0], ["1", 1], ["2", 2], ["3", 3], ["false", 0], ["true", 1], ["4", 1], ["22", 1]];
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

test("an empty FORCE_COLOR counts as not set", () => {
  checkRows(onTerminal, [[{ FORCE_COLOR: "", NO_COLOR: "1" }, 0], [{ FORCE_COLOR: "", COLORTERM: "truecolor" }, 3]]);
  checkRows(offTerminal, [[{ FORCE_COLOR: "" }, 0]]);
});

test("CLICOLOR_FORCE gives colour anywhere but under NO_COLOR, and CLICOLOR=0 takes it away", () => {
  checkRows(offTerminal, [
    [{ CLICOLOR_FORCE: "1" }, 1],
    [{ CLICOLOR_FORCE: "1", TERM: "dumb" }, 1],
    [{ CLICOLOR_FORCE: "1", TERM: "xterm-256color", CLICOLOR: "0" }, 2],
    [{ CLICOLOR_FORCE: "1", NO_COLOR: "1" }, 0],
    [{ CLICOLOR_FORCE: "0" }, 0],
    [{ CLICOLOR_FORCE: "" }, 0],
    [{ CLICOLOR: "1" }, 0],
  ]);
  checkRows(onTerminal, [[{ CLICOLOR: "0", COLORTERM: "truecolor" }, 0], [{ CLICOLOR: "1", TERM: "xterm" }, 1]]);
});

test("GNU screen has 256 colours at most, whatever the terminal around it has left set", () => {
  checkRows(onTerminal, [
    [{ STY: "1.pts-0", TERM: "screen", COLORTERM: "truecolor" }, 2],
    [{ STY: "1.pts-0", TERM: "xterm-256color", TERM_PROGRAM: "iTerm.app" }, 2],
    [{ STY: "1.pts-0", TERM: "screen.xterm-256color", TMUX: "socket", WT_SESSION: "id" }, 2],
    [{ TERM: "screen-256color", COLORTERM: "truecolor" }, 2],
    [{ TMUX: "socket", TERM: "screen-256color", COLORTERM: "truecolor" }, 3],
    [{ STY: "1.pts-0", TMUX: "socket", TERM: "tmux-256color", COLORTERM: "truecolor" }, 3],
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
    [{ LANG: "C.UTF-8", KONSORU_UNICODE: "0" }, false],
    [{ LANG: "C", KONSORU_UNICODE: "1" }, true],
    [{ LANG: "C.UTF-8", KONSORU_UNICODE: "" }, true],
    [{ LANG: "de_DE.ISO-8859-1" }, false],
    [{ LANG: "C.UTF-8", LC_CTYPE: "POSIX" }, false],
    [{ LC_CTYPE: "C", LC_ALL: "C.UTF-8" }, true],
    [{ LANG: "C", LC_ALL: "" }, false],
    [{ LANG: "C.UTF-8", TERM: "linux" }, false],
    [{}, false, 19045],
    [{}, true, 22000],
    [{}, true, 26100],
    [{ KONSORU_UNICODE: "0" }, false, 26100],
    [{ WT_SESSION: "id" }, true, 19045],
    [{ TERM_PROGRAM: "vscode" }, true, 19045],
  ]);
});

test("only xterm itself, urxvt, st, PuTTY and consoles are taken not to wrap their lines again", () => {
  checkRows(detectRewrap, [
    [{ TERM: "linux" }, false],
    [{ TERM: "vt220" }, false],
    [{ TERM: "rxvt-unicode-256color", VTE_VERSION: "7600" }, false],
    [{ TERM: "xterm-256color", COLORTERM: "rxvt-xpm" }, false],
    [{ TERM: "st-256color" }, false],
    [{ TERM: "putty" }, false],
    [{ TERM: "tmux-256color", COLORTERM: "rxvt-xpm", TMUX: "socket" }, true],
    [{ TERM: "xterm-kitty", XTERM_VERSION: "XTerm(390)" }, true],
    [{ TERM: "xterm-256color", XTERM_VERSION: "XTerm(390)" }, false],
    [{ TERM: "xterm-256color" }, true],
    [{ TERM: "tmux-256color", XTERM_VERSION: "XTerm(390)", TMUX: "socket" }, true],
    [{ TERM: "xterm-256color", XTERM_VERSION: "XTerm(390)", VTE_VERSION: "7600" }, true],
  ]);
});

// The versions are the first whose release notes name OSC 9;4.
test("the taskbar is set only where the terminal is known to take it", () => {
  const plain = "\x1b]9;4;0\x07";
  const wrapped = "\x1bPtmux;\x1b\x1b]9;4;0\x07\x1b\\";
  const program = (TERM_PROGRAM, TERM_PROGRAM_VERSION) => ({ TERM_PROGRAM, TERM_PROGRAM_VERSION });
  const tmux = (version) => ({ ...program("tmux", version), TMUX: "socket", TERM: "tmux-256color" });
  checkRows((environment) => taskbarSequence(environment, plain), [
    [{ TERM: "xterm-256color" }, undefined],
    [program("iTerm.app", "3.5.14"), undefined],
    [program("iTerm.app", "3.6.5"), undefined],
    [program("iTerm.app", "3.6.6"), plain],
    [program("iTerm.app", "3.10"), plain],
    [program("iTerm.app"), undefined],
    [program("ghostty", "1.1.3"), undefined],
    [program("ghostty", "1.2.0"), plain],
    [program("WezTerm", "20240203-110809-5046fc22"), undefined],
    [program("WezTerm", "20250209-182623-44866cc1"), plain],
    [{ VTE_VERSION: "7006" }, undefined],
    [{ VTE_VERSION: "8000" }, plain],
    [{ KONSOLE_VERSION: "251200" }, undefined],
    [{ KONSOLE_VERSION: "260400" }, plain],
    [{ WT_SESSION: "id" }, plain],
    [{ ConEmuANSI: "ON" }, plain],
    [{ TERM: "xterm-kitty", VTE_VERSION: "8000" }, undefined],
    [{ STY: "1.pts-0", WT_SESSION: "id" }, undefined],
    [tmux("3.3a"), undefined],
    [{ ...tmux("3.3a"), WT_SESSION: "id" }, wrapped],
    [{ ...tmux("3.3a"), LC_TERMINAL: "iTerm2", LC_TERMINAL_VERSION: "3.5.0" }, undefined],
    [{ ...tmux("3.3a"), LC_TERMINAL: "iTerm2", LC_TERMINAL_VERSION: "3.6.6" }, wrapped],
    [tmux("3.7"), plain],
  ]);
});
