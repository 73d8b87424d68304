import { type InputEvent, matches, readInput, stdout } from "@konsoru/core";
import { print } from "./page.ts";

function describe(event: InputEvent): string {
  if (event.type === "mouse") return `${event.action} ${event.button} at row ${event.row}, column ${event.column}`;
  if (event.type === "paste") return `${event.text.length} characters`;
  if (event.type === "resize") return `${event.columns} by ${event.rows}`;
  if (event.type !== "key") return "";
  const held = (["ctrl", "alt", "shift", "meta"] as const).filter((name) => event[name]);
  return [...held, event.key === " " ? "space" : event.key].join("+");
}

export async function showInput(): Promise<void> {
  if (!stdout.isTerminal) return print("This part needs a terminal.");
  print("Type, click, paste or resize. Press q to leave.");
  for await (const event of readInput({ mouse: "click", paste: true })) {
    if (matches(event, "q")) break;
    print(`${stdout.style("cyan")(event.type)} ${describe(event)}`);
  }
}
