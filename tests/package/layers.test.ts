import assert from "node:assert/strict";
import { dirname } from "node:path";
import { transformSync } from "esbuild";
import { test } from "../rig/runtime.ts";
import { entries, importsOf, loadedBy, modulesIn, read, sources } from "./rig.ts";

const PURE = ["ansi", "color", "cursor", "screen", "style", "text"];

/** What each layer may import and load, besides itself and internal/. A layer is an entry point with its folder. */
const BELOW = {
  internal: [],
  runtime: [],
  ansi: [],
  cursor: ["ansi"],
  screen: ["ansi", "cursor"],
  style: ["ansi"],
  color: ["ansi", "style"],
  text: ["ansi"],
  layout: ["ansi", "style", "text"],
  chain: PURE,
  terminal: [...PURE, "runtime"],
  input: [...PURE, "runtime", "terminal"],
  fullscreen: [...PURE, "runtime", "terminal", "input"],
  bar: [...PURE, "runtime", "terminal"],
  download: [...PURE, "runtime", "terminal", "bar"],
  upload: [...PURE, "runtime", "terminal", "bar", "download"],
  node: [...PURE, "runtime", "terminal", "bar"],
  mod: [...PURE, "runtime", "terminal", "bar", "input", "chain"],
};

/** The folders of bar/, each of which may import only from those before it. */
const STAGES = ["bar/model", "bar/format", "bar/render", "bar"];

const layerOf = (path) => path.split(/[/.]/)[0];
const outside = (layer, paths) => paths.filter((path) => ![layer, "internal", ...BELOW[layer]].includes(layerOf(path)));

test("imports run one way, and name no package, and of node: modules only one type", () => {
  const importsButTypeOf = (path) =>
    importsOf(path).filter((name) => `${path} ${name}` !== "runtime/node_stream.ts node:stream");
  for (const path of sources) assert.deepEqual(outside(layerOf(path), importsButTypeOf(path)), [], path);
});

test("inside bar/, the model knows no format, and the format no renderer", () => {
  for (const path of sources.filter((path) => path.startsWith("bar/"))) {
    const stage = STAGES.indexOf(dirname(path));
    assert.notEqual(stage, -1, path);
    assert.deepEqual(importsOf(path).filter((each) => STAGES.indexOf(dirname(each)) > stage), [], path);
  }
});

test("the model imports no text and no terminal, and the format no terminal", () => {
  const layersOf = (folder) =>
    new Set(sources.filter((path) => dirname(path) === folder).flatMap(importsOf).map(layerOf));
  assert.deepEqual(layersOf("bar/model"), new Set(["bar", "internal", "runtime"]));
  assert.equal(layersOf("bar/format").has("terminal"), false);
});

test("no file leads back to itself, even through types", () => {
  const cleared = new Set();
  function visit(path, trail) {
    assert.ok(!trail.includes(path), [...trail, path].join(" -> "));
    if (cleared.has(path)) return;
    for (const next of importsOf(path).filter((name) => sources.includes(name))) visit(next, [...trail, path]);
    cleared.add(path);
  }
  for (const path of sources) visit(path, []);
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
    for (const modules of [loadedBy(`${entry}.ts`), loadedBy(`dist/${entry}.js`).flatMap(modulesIn)]) {
      assert.notEqual(modules.length, 0);
      assert.deepEqual(outside(entry, modules), []);
    }
  });
}
