import assert from "node:assert/strict";
import { transformSync } from "esbuild";
import { test } from "../rig/runtime.ts";
import { entries, importsOf, loadedBy, read, sources } from "./rig.ts";

const PURE = ["ansi", "color", "cursor", "screen", "style", "text"];

/** What each layer may import and load, besides itself. A layer is an entry point with its folder. */
const BELOW = {
  runtime: [],
  ansi: [],
  cursor: ["ansi"],
  screen: ["ansi", "cursor"],
  style: ["ansi"],
  color: ["ansi", "style"],
  text: ["ansi"],
  chain: PURE,
  terminal: [...PURE, "runtime"],
  input: [...PURE, "runtime", "terminal"],
  bar: [...PURE, "runtime", "terminal"],
  download: [...PURE, "runtime", "terminal", "bar"],
  mod: [...PURE, "runtime", "terminal", "bar", "input", "chain"],
};

/** What each stage inside bar/ may import of bar/, besides itself. */
const UPSTREAM = {
  "bar/state/": ["bar/snapshot.ts"],
  "bar/look/": ["bar/snapshot.ts", "bar/options.ts"],
  "bar/live/": [],
};

const layerOf = (path) => path.split(/[/.]/)[0];
const outside = (layer, paths) => paths.filter((path) => ![layer, ...BELOW[layer]].includes(layerOf(path)));

test("imports run one way, and name no package or node: module", () => {
  for (const path of sources) assert.deepEqual(outside(layerOf(path), importsOf(path)), [], path);
});

test("state knows nothing of looks, looks nothing of the screen, and the live region nothing of bars", () => {
  for (const [stage, upstream] of Object.entries(UPSTREAM)) {
    const imports = sources.filter((path) => path.startsWith(stage)).flatMap(importsOf);
    assert.notEqual(imports.length, 0, stage);
    const fromBar = imports.filter((path) => layerOf(path) === "bar" && !path.startsWith(stage));
    assert.deepEqual(fromBar.filter((path) => !upstream.includes(path)), [], stage);
  }
});

test("only runtime/ touches Deno, Bun, process or node:*", () => {
  // esbuild replaces only real uses of a global, and drops the comments.
  const globals = ["Deno", "Bun", "process", "Buffer", "require", "globalThis", "global", "self", "window"];
  const define = Object.fromEntries(globals.map((name) => [name, "$host"]));
  const touching = sources.filter((path) => {
    const { code } = transformSync(read(path), { loader: "ts", define, minifyWhitespace: true });
    return /\$host\b|"node:|\bnodeProcess\b|\bbuiltin\b/.test(code);
  });
  assert.deepEqual([...new Set(touching.map(layerOf))], ["runtime"], touching.join(" "));
});

test("nothing uses Intl.Segmenter or \\p{RGI_Emoji}, which are slow to start", () => {
  const codeOf = (path) => transformSync(read(path), { loader: "ts", minifyWhitespace: true }).code;
  assert.deepEqual(sources.filter((path) => /Segmenter|RGI_Emoji/.test(codeOf(path))), []);
});

for (const entry of entries) {
  test(`${entry} loads only its own layer and those below, from the sources and from dist/`, () => {
    // In a bundle, a comment names each module that went into it.
    const modulesIn = (file) => [...read(file).matchAll(/^\/\/ (\S+\.js)$/gm)].map(([, path]) => path);
    for (const modules of [loadedBy(`${entry}.ts`), loadedBy(`dist/${entry}.js`).flatMap(modulesIn)]) {
      assert.notEqual(modules.length, 0);
      assert.deepEqual(outside(entry, modules), []);
    }
  });
}
