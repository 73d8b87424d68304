// The package as a user gets it, installed outside the checkout. Packing writes files, so it is done in a copy.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { binaries, isQuickRun, root, test, withFolder } from "../rig/runtime.ts";
import { checkMainJob, checkOneDisplay, checkRequire, createApp, npm } from "./app.ts";
import {
  copyBuiltCheckout,
  copyCheckout,
  entries,
  filesAt,
  filesIn,
  importsOf,
  loadedBy,
  read,
  readJson,
  succeed,
} from "./rig.ts";

const RUNTIMES = {
  node: [binaries.node],
  bun: [binaries.bun],
  deno: [binaries.deno, "run", "--allow-net=127.0.0.1", "--allow-write"],
};
const REQUIRERS = {
  ...RUNTIMES,
  deno: [...RUNTIMES.deno, "--allow-read"],
  "a node that cannot require ES modules": [binaries.node, "--no-experimental-require-module"],
};
const STRICTER = "--exactOptionalPropertyTypes --noUncheckedIndexedAccess --skipLibCheck false";
const TYPE_SETTINGS = {
  "Node's types and no DOM": "--module nodenext --lib es2022 --types node",
  "a bundler and the DOM": "--module preserve --lib es2022,dom",
};

/** The manual and what is reached from the entry points, and no other file. */
function neededFiles() {
  const follow = (paths, rename) => {
    const found = new Set(paths);
    for (const path of found) {
      for (const next of importsOf(path).filter((name) => !name.startsWith("node:"))) found.add(rename(next));
    }
    return [...found];
  };
  const joined = loadedBy(...entries.flatMap((entry) => [`dist/${entry}.js`, `dist/cjs/${entry}.js`]));
  return [
    ...joined.flatMap((path) => [path, `${path}.map`]),
    ...entries.map((entry) => `dist/cjs/${entry}.mjs`),
    "dist/cjs/package.json",
    ...filesAt(["LICENSE", "README.md", "CHANGELOG.md", "CONTRIBUTING.md", "docs", "package.json"]),
    ...follow(entries.map((entry) => `${entry}.ts`), (path) => path),
    ...follow(entries.map((entry) => `dist/${entry}.d.ts`), (path) => path.replace(/\.js$/, ".d.ts")),
    ...loadedBy(...entries.map((entry) => `dist/modules/${entry}.js`)),
  ].sort();
}

/** npm installs all of a repository's development tools before it builds. `npm test` has just done the same. */
function keepOnlyBuildTools(checkout) {
  const manifest = readJson("package.json");
  const tools = ["@types/node", "esbuild", "rollup", "typescript"];
  manifest.devDependencies = Object.fromEntries(tools.map((name) => [name, manifest.devDependencies[name]]));
  writeFileSync(join(checkout, "package.json"), JSON.stringify(manifest));
}

async function gitUrl(folder) {
  const cwd = copyCheckout(folder);
  if (isQuickRun) keepOnlyBuildTools(cwd);
  const git = ["git", "-c", "user.name=test", "-c", "user.email=test@localhost", "-c", "commit.gpgsign=false"];
  for (const step of [["init"], ["add", "."], ["commit", "-m", "Copy"]]) await succeed([...git, ...step], { cwd });
  return `git+file://${cwd}`;
}

/** Writes a program that prints every export of every entry point, and returns its name. */
function writeExportReader(cwd, name, specifierOf) {
  const imports = entries.map((entry) => `import * as ${entry} from "${specifierOf(entry)}";\n`).join("");
  writeFileSync(
    join(cwd, name),
    `${imports}import { printExports } from "./exports.mjs";\nprintExports({ ${entries} });`,
  );
  return name;
}

async function checkExports(context, cwd) {
  const exportsIn = async (start, file) => JSON.parse((await succeed([...start, file], { cwd })).stdout);
  const expected = await exportsIn(
    RUNTIMES.bun,
    writeExportReader(cwd, "sources.mjs", (entry) => join(root, `${entry}.ts`)),
  );
  assert.equal(expected.mod.ansi.BEL, "string \x07");
  const file = writeExportReader(cwd, "installed.mjs", (entry) => `@konsoru/core${entry === "mod" ? "" : `/${entry}`}`);
  for (const [name, start] of Object.entries(RUNTIMES)) {
    await context.test(`every export has the value of the sources on ${name}`, async () => {
      assert.deepEqual(await exportsIn(start, file), expected);
    });
  }
  for (const platform of ["browser", "node"]) {
    await context.test(`every export has the value of the sources in a bundle for ${platform}`, async () => {
      const outfile = join(cwd, "bundle.mjs");
      buildSync({
        absWorkingDir: cwd,
        entryPoints: [file],
        outfile,
        platform,
        format: "esm",
        bundle: true,
        minify: true,
      });
      assert.deepEqual(await exportsIn(RUNTIMES.node, outfile), expected);
    });
  }
}

function checkTypes(settings, cwd, file = "strict.mts") {
  const tsc = [join(root, "node_modules/.bin/tsc"), "--typeRoots", join(root, "node_modules/@types")];
  return succeed([...tsc, ...`--noEmit --strict --target es2022 ${settings} ${file}`.split(" ")], { cwd });
}

async function checkInstall(context, cwd, specifier) {
  await npm(cwd, "install", specifier);

  await context.test("it holds what users need, and nothing else", () => {
    const installed = filesIn(join(cwd, "node_modules")).filter((path) => path !== ".package-lock.json");
    assert.deepEqual(installed, neededFiles().map((path) => `@konsoru/core/${path}`));
  });

  await checkExports(context, cwd);
  for (const [name, start] of Object.entries(RUNTIMES)) {
    await context.test(`the main job runs on ${name}`, () => checkMainJob(start, cwd));
  }
}

/** What follows from the files alone, which are the same however they were installed. */
async function checkConsumers(context, cwd) {
  for (const [name, start] of Object.entries(REQUIRERS)) {
    await context.test(`require() works on ${name}`, () => checkRequire(start, cwd));
    await context.test(`import and require() share one display on ${name}`, () => checkOneDisplay(start, cwd));
  }

  for (const [name, settings] of Object.entries(TYPE_SETTINGS)) {
    await context.test(`a strict consumer type-checks with ${name}`, () => checkTypes(`${STRICTER} ${settings}`, cwd));
  }
  await context.test("a strict consumer of Node streams type-checks", () =>
    checkTypes(`${STRICTER} --module nodenext --lib es2022 --types node`, cwd, "node.mts"));
  for (const module of ["commonjs", "node16"]) {
    await context.test(`a CommonJS consumer type-checks with module: ${module}`, () =>
      checkTypes(`${STRICTER} --module ${module} --lib es2022 --types node`, cwd, "typed.cts"));
  }
  await context.test("a strict consumer type-checks on Deno", () =>
    succeed([binaries.deno, "check", "strict.mts"], { cwd }));
}

test("from a tarball", (context) =>
  withFolder(async (folder) => {
    const copy = copyBuiltCheckout(folder);
    const { stdout } = await npm(copy, "pack", "--silent");
    assert.equal(readFileSync(join(copy, "package.json"), "utf8"), read("package.json"));
    const cwd = createApp(folder);
    await checkInstall(context, cwd, join(copy, stdout.trim()));
    await checkConsumers(context, cwd);
    const resolved = await succeed([binaries.bun, "-p", 'import.meta.resolve("@konsoru/core")'], { cwd });
    assert.match(resolved.stdout, /dist\/mod\.js$/m);
  }));

test("from a git URL", (context) =>
  withFolder(async (folder) => {
    const cwd = createApp(folder);
    await checkInstall(context, cwd, await gitUrl(folder));
    if (!isQuickRun) await checkConsumers(context, cwd);
  }));

test("from a git URL by Bun, which builds nothing", () =>
  withFolder(async (folder) => {
    const cwd = createApp(folder);
    await succeed([binaries.bun, "add", await gitUrl(folder)], {
      cwd,
      env: { BUN_INSTALL_CACHE_DIR: join(folder, "cache") },
    });
    await checkMainJob(RUNTIMES.bun, cwd);
    await checkTypes("--module preserve --lib esnext,dom --allowImportingTsExtensions", cwd);
  }));
