// The examples of the README, the tutorial and the page on full screens, as they are printed, on a terminal.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { transformSync } from "esbuild";
import { binaries, quote, root, test, withFolder } from "../rig/runtime.ts";
import { withServer } from "../rig/server.ts";
import { withSession } from "../rig/session.ts";
import { filesAt, read } from "./rig.ts";

const FILE = Buffer.alloc(500_000, "iso");
const pages = filesAt(["docs"]).filter((path) => path.endsWith(".md"));
const examplesIn = (path) => [...read(path).matchAll(/^```[jt]s no-run\n([^]*?)^```/gm)].map(([, code]) => code);

function serve(request, response) {
  response.statusCode = request.url === "/missing.iso" ? 404 : 200;
  response.end(FILE);
}

/** Runs the first of the files in a project that has the package. */
function testProgram(name, files, values, use, env = {}) {
  for (const [runtime, binary] of Object.entries(binaries)) {
    test(`${name}, on ${runtime}`, () =>
      withServer(serve, (origin) =>
        withFolder((app) => {
          for (const [file, code] of Object.entries(files)) {
            const local = code.replaceAll("https://example.com", origin);
            writeFileSync(join(app, file), transformSync(local, { loader: "ts" }).code);
          }
          writeFileSync(join(app, "package.json"), "{}");
          symlinkSync(join(root, "node_modules"), join(app, "node_modules"));
          const flags = runtime === "deno" ? ["run", "-q", env.EDITOR ? "-A" : "-NRW"] : [];
          const urls = values.map((file) => `${origin}/${file}`);
          return withSession(
            "xterm",
            quote([binary, ...flags, join(app, Object.keys(files)[0]), ...urls]),
            { env },
            use,
          );
        })));
  }
}

async function ends(session, pattern, status = 0) {
  const end = await session.end();
  assert.match(end.lines.join("\n"), pattern);
  assert.equal(end.status, status);
}

const [mainJob] = examplesIn("README.md");
testProgram("the README's main job", { "main.mjs": mainJob }, [], async (session) => {
  await ends(session, /^✓ big\.iso .* 500\.0KB\/500\.0KB .*$/);
  assert.ok(readFileSync(join(session.folder, "big.iso")).equals(FILE));
});

test("the README's other examples are the programs that make its pictures", () => {
  for (const name of ["steps", "table", "fullscreen"]) {
    assert.ok(read("README.md").includes(`\n${read(`examples/readme/${name}.ts`)}\`\`\``), name);
  }
});

const [oneFile, manyFiles, choose] = examplesIn("docs/tutorial.md");
testProgram("the tutorial's first part", { "grab.mjs": oneFile }, ["a.iso"], async (session) => {
  await ends(session, /^✓ a\.iso .* 500\.0KB\/500\.0KB .*$/);
  assert.ok(readFileSync(join(session.folder, "download.bin")).equals(FILE));
});

const [, before, after] = /replace the line `(.*?)` with `(.*?)`/s.exec(read("docs/tutorial.md"));
const whole = { "grab.mjs": manyFiles.replace(before, after), "choose.mjs": choose };
testProgram("the tutorial's whole program", whole, ["a.iso", "b.iso", "missing.iso"], async (session) => {
  await session.sees(/^> \[x\] .*a\.iso$/m);
  session.type("\x1b[B ");
  await session.sees(/^> \[ \] .*b\.iso$/m);
  session.type("\r");
  await ends(
    session,
    /✗ missing\.iso[^]*404[^]*\nfile +size +result\n[─ ]+\na\.iso +500\.0KB +new\nmissing\.iso +failed$/,
    1,
  );
});

const [pager, editor] = examplesIn("docs/fullscreen.md");
testProgram("the pager", { "pager.mjs": pager }, [], async (session) => {
  await session.sees(/^Line 1\n[^]*Line 23\nPress/);
  session.type("jjk");
  await session.sees(/^Line 2\n[^]*Line 24\nPress/);
  session.type("q");
  await ends(session, /^$/);
});

testProgram("the program with an editor", { "notes.mjs": editor }, [], async (session) => {
  await session.sees(/^Press e/);
  session.type("e");
  await session.sees(() => assert.match(session.bytes(), /editing[^]*Press e/));
  session.type("q");
  await ends(session, /^editing notes\.txt$/);
}, { EDITOR: "echo editing" });

test("every link of the README and the manual leads to a file and a heading", () => {
  const anchorsOf = (path) =>
    [...read(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-")
    );
  const broken = ["README.md", "CHANGELOG.md", "CONTRIBUTING.md", ...pages].flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, file, anchor]) => {
      const target = file ? join(dirname(page), file) : page;
      return !existsSync(join(root, target)) || (anchor && !anchorsOf(target).includes(anchor));
    }).map(([link]) => `${page}: ${link}`)
  );
  assert.deepEqual(broken, []);
});
