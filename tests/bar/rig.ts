import process from "node:process";
import { Progress } from "../../mod.ts";
import { testClock, TestTerminal } from "../rig/terminal.ts";

// The tests themselves may run there, where a log has groups.
delete process.env.GITHUB_ACTIONS;

/** A group on an emulated terminal, with a clock of its own. `screen()` draws a frame and gives the lines. */
export function scene({ defaults, ...options } = {}, window = {}) {
  const terminal = new TestTerminal({ columns: 40, rows: 10, ...window });
  const clock = testClock();
  const errors = [];
  const progress = new Progress({
    output: terminal,
    now: clock.now,
    interval: Infinity,
    onError: (error) => errors.push(error),
    defaults: { template: "{label} {percent}", ...defaults },
    ...options,
  });
  const screen = () => (progress.refresh(), terminal.lines());
  return { terminal, clock, progress, errors, screen };
}

export const unseen = (options) => new Progress({ output: null, ...options });

/** A bar's line without its colours. */
export const lineOf = (bar, width = 200) => bar.render(width, { colorLevel: 0 });
