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
  // CONTRIBUTING.md gives the reason for each condition.
  const conditions = (entry) => ({
    types: { require: `./dist/cjs/${entry}.d.ts`, import: `./dist/${entry}.d.ts`, default: `./${entry}.ts` },
    bun: `./${entry}.ts`,
    deno: `./dist/${entry}.js`,
    module: `./dist/modules/${entry}.js`,
    "module-sync": `./dist/${entry}.js`,
    require: `./dist/cjs/${entry}.js`,
    node: `./dist/cjs/${entry}.mjs`,
    default: `./dist/${entry}.js`,
  });
  assert.deepEqual(npm.exports, { ...exportsBy(conditions), "./package.json": "./package.json" });
  for (const entry of entries) {
    const message = `The first condition that matches wins, and those of ${entry} are out of order`;
    assert.equal(JSON.stringify(npm.exports[subpathOf(entry)]), JSON.stringify(conditions(entry)), message);
  }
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
