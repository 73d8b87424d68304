import assert from "node:assert/strict";
import { test } from "../rig/runtime.ts";
import { entries, readJson, sources } from "./rig.ts";

const [npm, deno, jsr] = ["package.json", "deno.json", "jsr.json"].map(readJson);
const subpathOf = (entry) => entry === "mod" ? "." : `./${entry}`;
const exportsBy = (target) => Object.fromEntries(entries.map((entry) => [subpathOf(entry), target(entry)]));

test("the manifests and the lock file agree on name, version and licence", () => {
  const identity = ({ name, version, license }) => ({ name, version, license });
  for (const other of [deno, jsr, readJson("package-lock.json").packages[""]]) {
    assert.deepEqual(identity(other), identity(npm));
  }
});

test("every top-level module is a subpath in all three, and nothing else is", () => {
  for (const { exports } of [deno, jsr]) assert.deepEqual(exports, exportsBy((entry) => `./${entry}.ts`));
  // Bun builds nothing when it installs from git, so its users get both code and types from the sources.
  const conditions = (entry) => ({
    types: [`./dist/${entry}.d.ts`, `./${entry}.ts`],
    bun: `./${entry}.ts`,
    module: `./dist/modules/${entry}.js`,
    default: `./dist/${entry}.js`,
  });
  assert.deepEqual(npm.exports, { ...exportsBy(conditions), "./package.json": "./package.json" });
});

test("JSR gets every source folder, whichever manifest is read", () => {
  assert.deepEqual(jsr.publish, deno.publish);
  const folders = new Set(sources.map((path) => path.includes("/") ? path.split("/")[0] : "*.ts"));
  assert.deepEqual(
    new Set(jsr.publish.include),
    new Set([...folders, "docs", "README.md", "CHANGELOG.md", "CONTRIBUTING.md", "LICENSE", "deno.json", "jsr.json"]),
  );
});

test("the package depends on nothing", () => {
  assert.deepEqual(Object.keys(npm).filter((key) => /dependencies$/i.test(key)), ["devDependencies"]);
});

test("the lock file ties no package to one registry", () => {
  const packages = Object.entries(readJson("package-lock.json").packages);
  assert.deepEqual(packages.filter(([, { resolved }]) => resolved?.includes("://")).map(([name]) => name), []);
});
