// Imports and requires the package, as a program does whose dependencies are of both kinds.

import assert from "node:assert/strict";
import { createRequire } from "node:module";
import * as imported from "@konsoru/core";

const require = createRequire(import.meta.url);
// If an older Deno sees a name in a call of `require`, it gives `import()` of that name the CommonJS file too.
const load = (subpath) => require(`@konsoru/core/${subpath}`);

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
const second = load("bar").Bar.start({ label: "required", total: 4, current: 2, template });

setTimeout(() => console.log(copies));
for await (const event of load("input").readInput()) {
  console.log(event.key);
  break;
}
first.finish();
second.finish();
