import { matches } from "@konsoru/core";
import { fullscreen } from "@konsoru/core/fullscreen";
import { box } from "@konsoru/core/layout";

let count = 0;
const screen = fullscreen();
screen.draw(({ columns, rows }) => {
  const text = `Count: ${count}\n\nPress ↑ to count, or q to quit.`;
  return box(text, { title: "Counter", width: columns, height: rows, padding: 1, borderStyle: "cyan" });
});
for await (const event of screen) {
  if (matches(event, "q")) break;
  if (matches(event, "up")) count++;
  screen.draw();
}
