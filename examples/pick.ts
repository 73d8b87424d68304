// A picker for a pipeline, as in `ls | pick | xargs wc`. It filters the lines of stdin as you type, and prints the one
// that you choose. It ends with status 1 if you choose none.

import process from "node:process";
import { createInterface } from "node:readline";
import { matches, pad, sanitize, stderr, stripAnsi, visibleLength } from "@konsoru/core";
import { fullscreen } from "@konsoru/core/fullscreen";

if (process.stdin.isTTY) {
  console.error("Pipe some lines into this program, as in: ls | pick");
  process.exit(2);
}

const [selected, faint] = [stderr.style("inverse"), stderr.style("faint")];
const HEADER_ROWS = 2;
const items: { line: string; searchable: string }[] = [];
let found: typeof items = [];
let query = "";
let words: string[] = [];
let index = 0;
/** The index of the first line that shows. */
let top = 0;

const screen = fullscreen({ mouse: "click", paste: true });

function draw(): void {
  screen.draw(({ columns, rows }) => {
    const height = Math.max(1, rows - HEADER_ROWS);
    top = Math.max(Math.min(top, index), index - height + 1);
    const list = found.slice(top, top + height).map(({ line }, row) => {
      return top + row === index ? selected(pad(`> ${sanitize(line)}`, columns)) : `  ${sanitize(line)}`;
    });
    return [`? ${query}`, faint(`  ${found.length}/${items.length}`), ...list];
  }, { cursor: { row: 1, column: 3 + visibleLength(query) } });
}

function isFound({ searchable }: (typeof items)[number]): boolean {
  return words.every((word) => searchable.includes(word));
}

function search(text: string): void {
  // A longer query can only narrow the list.
  const candidates = text.startsWith(query) ? found : items;
  query = text;
  words = query.toLowerCase().split(" ");
  found = candidates.filter(isFound);
  index = 0;
}

function move(rows: number): void {
  index = Math.max(0, Math.min(found.length - 1, index + rows));
}

// The lines may still be coming while you type.
createInterface({ input: process.stdin }).on("line", (line) => {
  const item = { line, searchable: stripAnsi(line).toLowerCase() };
  items.push(item);
  if (isFound(item)) found.push(item);
  draw();
});
// A pause after each chunk gives the keys their turn, however fast the lines come.
process.stdin.on("data", () => {
  process.stdin.pause();
  setTimeout(() => process.stdin.resume());
});

let choice: string | undefined;
draw();
for await (const event of screen) {
  if (matches(event, "escape")) break;
  if (matches(event, "enter") && (choice = found[index]?.line) !== undefined) break;
  if (matches(event, "up", "ctrl+p")) move(-1);
  else if (matches(event, "down", "ctrl+n")) move(1);
  else if (matches(event, "pageup")) move(HEADER_ROWS - screen.size.rows);
  else if (matches(event, "pagedown")) move(screen.size.rows - HEADER_ROWS);
  else if (matches(event, "backspace")) search([...query].slice(0, -1).join(""));
  else if (matches(event, "ctrl+u")) search("");
  else if (event.type === "paste") search(query + stripAnsi(sanitize(event.text)));
  else if (event.type === "key" && /^\P{Cc}/u.test(event.text)) search(query + event.text);
  else if (event.type === "mouse" && event.action === "wheel") move(event.button === "up" ? -1 : 1);
  else if (event.type === "mouse" && event.row > HEADER_ROWS) move(top + event.row - HEADER_ROWS - 1 - index);
  draw();
}

// The command before this one may never end.
process.stdout.write(choice === undefined ? "" : `${choice}\n`, () => process.exit(choice === undefined ? 1 : 0));
