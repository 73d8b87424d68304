// Imports and requires the package, as a program does whose dependencies are of both kinds.

import assert from "node:assert/strict";
import { createRequire } from "node:module";
import * as imported from "@konsoru/core";

const require = createRequire(import.meta.url);

// With the same functions, there is one display, one keyboard and one full screen.
for (const subpath of Object.keys(require("@konsoru/core/package.json").exports)) {
  if (subpath === "./package.json") continue;
  const name = `@konsoru/core${subpath.slice(1)}`;
  const [byImport, byRequire] = [await import(name), require(name)];
  assert.deepEqual(Object.keys(byImport).sort(), Object.keys(byRequire).sort(), name);
  for (const key of Object.keys(byImport)) assert.equal(byImport[key], byRequire[key], `${key} of ${name}`);
}

const template = "{label} {percent}";
const first = imported.Bar.start({ label: "imported", total: 4, current: 1, template });
const second = require("@konsoru/core/bar").Bar.start({ label: "required", total: 4, current: 2, template });

setTimeout(() => console.log("one copy"));
for await (const event of require("@konsoru/core/input").readInput()) {
  console.log(event.key);
  break;
}
first.finish();
second.finish();
