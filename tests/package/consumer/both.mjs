// Imports and requires the package, as a program does whose dependencies are of both kinds.

import assert from "node:assert/strict";
import { createRequire } from "node:module";
import * as imported from "@konsoru/core";

const require = createRequire(import.meta.url);

let copies = "one copy";
for (const subpath of Object.keys(require("@konsoru/core/package.json").exports)) {
  if (subpath === "./package.json") continue;
  const name = `@konsoru/core${subpath.slice(1)}`;
  const [byImport, byRequire] = [await import(name), require(name)];
  assert.deepEqual(Object.keys(byImport).sort(), Object.keys(byRequire).sort(), name);
  if (Object.keys(byImport).some((key) => byImport[key] !== byRequire[key])) copies = "two copies";
}

const template = "{label} {percent}";
const first = imported.Bar.start({ label: "imported", total: 4, current: 1, template });
const second = require("@konsoru/core/bar").Bar.start({ label: "required", total: 4, current: 2, template });

setTimeout(() => console.log(copies));
for await (const event of require("@konsoru/core/input").readInput()) {
  console.log(event.key);
  break;
}
first.finish();
second.finish();
