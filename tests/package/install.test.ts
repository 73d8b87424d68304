// The package as a user gets it, installed outside the checkout. Packing builds, so it is done in a copy.

import assert from "node:assert/strict";
import { cpSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { buildSync } from "esbuild";
import { seeded } from "../rig/random.ts";
import { binaries, quote, root, test, withFolder } from "../rig/runtime.ts";
import { withServer } from "../rig/server.ts";
import { withSession } from "../rig/session.ts";
import { copyCheckout, entries, filesAt, filesIn, importsOf, loadedBy, read, succeed } from "./rig.ts";

const BODY = seeded(1).bytes(300_000);
const RUNTIMES = {
  node: [binaries.node],
  bun: [binaries.bun],
  deno: [binaries.deno, "run", "--allow-net=127.0.0.1", "--allow-write"],
};
const STRICTER = "--exactOptionalPropertyTypes --noUncheckedIndexedAccess --skipLibCheck false";
const TYPE_SETTINGS = {
  "Node's types and no DOM": "--module nodenext --lib es2022 --types node",
  "a bundler and the DOM": "--module preserve --lib es2022,dom",
};

/** npm needs the user's own settings to reach a registry, but not those of an `npm test` around it. */
function npm(cwd, ...values) {
  const isInherited = (name) => /^npm_(?!config_(registry|cache|userconfig|cafile)$)/.test(name);
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !isInherited(name)));
  return succeed(["npm", ...values, "--prefer-offline", "--no-audit", "--no-fund"], { cwd, env });
}

/** The manual and what is reached from the entry points, and no other file. */
function neededFiles() {
  const follow = (paths, rename) => {
    const found = new Set(paths);
    for (const path of found) {
      for (const next of importsOf(path).filter((name) => !name.startsWith("node:"))) found.add(rename(next));
    }
    return [...found];
  };
  return [
    ...filesAt(["LICENSE", "README.md", "CHANGELOG.md", "CONTRIBUTING.md", "docs", "package.json"]),
    ...follow(entries.map((entry) => `${entry}.ts`), (path) => path),
    ...follow(entries.map((entry) => `dist/${entry}.d.ts`), (path) => path.replace(/\.js$/, ".d.ts")),
    ...loadedBy(...entries.flatMap((entry) => [`dist/${entry}.js`, `dist/modules/${entry}.js`])),
  ].sort();
}

function createApp(folder) {
  const app = join(folder, "app");
  cpSync(join(root, "tests/package/consumer"), app, { recursive: true });
  writeFileSync(join(app, "package.json"), "{}");
  return app;
}

async function gitUrl(folder) {
  const cwd = copyCheckout(folder);
  const git = ["git", "-c", "user.name=test", "-c", "user.email=test@localhost", "-c", "commit.gpgsign=false"];
  for (const step of [["init"], ["add", "."], ["commit", "-m", "Copy"]]) await succeed([...git, ...step], { cwd });
  return `git+file://${cwd}`;
}

/** Off a terminal, alone on one, and piped into cat. */
function checkMainJob(start, cwd) {
  const serve = (_, response) => response.writeHead(200, { "content-length": BODY.length }).end(BODY);
  const row = /^data\.bin .*100\.0%.*300\.0KB/;
  function checkFile() {
    assert.ok(readFileSync(join(cwd, "saved.bin")).equals(BODY));
    rmSync(join(cwd, "saved.bin"));
  }
  return withServer(serve, async (origin) => {
    const words = [...start, "job.mjs", `${origin}/data.bin`];
    const { stdout, stderr } = await succeed(words, { cwd });
    assert.deepEqual([stdout, stderr.split("\n").length], ["saved\n", 2]);
    assert.match(stderr.replace("✓ ", ""), row);
    checkFile();
    for (const pipe of ["", "| cat"]) {
      const line = `(cd '${cwd}' && ${quote(words)} ${pipe})`;
      const { status, lines } = await withSession("xterm", line, {}, (session) => session.end());
      assert.deepEqual([status, lines.length, lines[1]], [0, 2, "saved"], lines.join("\n"));
      assert.match(lines[0].replace("✓ ", ""), row);
      checkFile();
    }
  });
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
    await context.test(`require() works on ${name}`, async () => {
      const words = [...start, ...(name === "deno" ? ["--allow-read"] : []), "require.cjs"];
      assert.equal((await succeed(words, { cwd })).stdout, "25.0%\none copy: true\n");
    });
  }

  for (const [name, settings] of Object.entries(TYPE_SETTINGS)) {
    await context.test(`a strict consumer type-checks with ${name}`, () => checkTypes(`${STRICTER} ${settings}`, cwd));
  }
  await context.test("a strict consumer of Node streams type-checks", () =>
    checkTypes(`${STRICTER} --module nodenext --lib es2022 --types node`, cwd, "node.mts"));
  await context.test("a strict consumer type-checks on Deno", () =>
    succeed([binaries.deno, "check", "strict.mts"], { cwd }));
}

test("from a tarball", (context) =>
  withFolder(async (folder) => {
    const copy = copyCheckout(folder);
    symlinkSync(join(root, "node_modules"), join(copy, "node_modules"));
    const { stdout } = await npm(copy, "pack", "--silent");
    assert.equal(readFileSync(join(copy, "package.json"), "utf8"), read("package.json"));
    const cwd = createApp(folder);
    await checkInstall(context, cwd, join(copy, stdout.trim()));
    const resolved = await succeed([binaries.bun, "-p", 'import.meta.resolve("@konsoru/core")'], { cwd });
    assert.match(resolved.stdout, /dist\/mod\.js$/m);
  }));

test("from a git URL", (context) =>
  withFolder(async (folder) => checkInstall(context, createApp(folder), await gitUrl(folder))));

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
