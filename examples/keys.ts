// Prints each key, click, paste and resize as it comes.

import { matches, readInput, stdout } from "@konsoru/core";

const faint = stdout.style("faint");
console.log(faint("Type, click, paste or resize. Press q to leave."));

for await (const event of readInput({ mouse: "drag", paste: true, focus: true, kitty: true, modifyOtherKeys: true })) {
  const { type, ...details } = event;
  const shown = Object.entries(details).filter(([name, value]) =>
    value !== "" && (value !== false || name === "focused")
  );
  const json = (value: unknown) => JSON.stringify(value instanceof Uint8Array ? [...value] : value);
  console.log(
    type.padEnd(8) + shown.map(([name, value]) => value === true ? name : `${faint(name)} ${json(value)}`).join("  "),
  );
  if (matches(event, "q")) break;
}
