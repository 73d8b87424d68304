// A full screen on a terminal emulator, and what each cell of the emulator shows.

import { fullscreen } from "../../fullscreen.ts";
import { sleep } from "../rig/runtime.ts";
import { TestTerminal } from "../rig/terminal.ts";

/** Gives `use` the terminal, and a `draw` that waits for the frame and resolves with its bytes. */
export async function withScreen(options, use) {
  const terminal = new TestTerminal({ columns: 20, rows: 5, ...options });
  const screen = fullscreen({ output: terminal });
  async function draw(frame, drawOptions) {
    const writes = terminal.writes.length;
    let isPainted = false;
    screen.draw(() => (isPainted = true, frame), drawOptions);
    do await sleep(0); while (!isPainted);
    await terminal.settle();
    return terminal.writes.slice(writes).join("");
  }
  try {
    await draw("");
    return await use({ terminal, screen, draw });
  } finally {
    screen.close();
  }
}

const FLAGS = ["Bold", "Dim", "Italic", "Underline", "Blink", "Inverse", "Invisible", "Strikethrough", "Overline"];

/** Each cell of the window as text, such as "a fg1 Bold". A blank one is " ". */
export function cellsOf({ xterm }, columns = xterm.cols) {
  const buffer = xterm.buffer.active;
  return Array.from({ length: xterm.rows }, (_, row) => {
    const line = buffer.getLine(buffer.baseY + row);
    return Array.from({ length: columns }, (_, column) => {
      const cell = line.getCell(column);
      if (cell.getWidth() === 0) return "";
      // A wide character that crosses the edge is not shown.
      const parts = [column + cell.getWidth() > columns ? " " : cell.getChars() || " "];
      if (cell.isAttributeDefault()) return parts[0];
      if (!cell.isFgDefault()) parts.push(`fg${cell.getFgColor()}`);
      if (!cell.isBgDefault()) parts.push(`bg${cell.getBgColor()}`);
      parts.push(...FLAGS.filter((flag) => cell[`is${flag}`]()));
      if (cell.hasExtendedAttrs()) {
        const { urlId, underlineStyle } = cell.extended;
        parts.push(urlId ? xterm._core._oscLinkService.getLinkData(urlId)?.uri : `line${underlineStyle}`);
      }
      return parts.join(" ");
    });
  });
}

/** From 1, or `undefined` while it is hidden. */
export function cursorOf({ xterm }) {
  const { cursorY, cursorX } = xterm.buffer.active;
  return xterm._core.coreService.isCursorHidden ? undefined : { row: cursorY + 1, column: cursorX + 1 };
}
