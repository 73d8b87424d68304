import assert from "node:assert/strict";
import { spinners, themes } from "../../mod.ts";
import { command, eventually, quote, run, test } from "../rig/runtime.ts";
import { withServer } from "../rig/server.ts";
import { withSession } from "../rig/session.ts";

test("the main job shows name, bar, percentage, bytes, speed and time left", () =>
  withSession("xterm", command("examples/fetch.ts", ["--allow-net=127.0.0.1"]), { columns: 100 }, async (session) => {
    await session.sees(/debian-netinst\.iso ━+╸?─+ +\d+\.\d% +[\d.]+MB\/48\.2MB +[\d.]+MB\/s +\d+s left/);
    const { status, lines } = await session.end();
    assert.deepEqual([status, lines.map((line) => /^✓ .* 100\.0% /.test(line))], [0, [true, true, true, true]]);
  }));

test("the main job names an address that fails", () =>
  withServer((_, response) => response.writeHead(404).end(), async (origin) => {
    const { status, stderr } = await run([...command("examples/fetch.ts", ["--allow-net=127.0.0.1"]), `${origin}/x`]);
    assert.equal(status, 1);
    assert.match(stderr, /^Cannot fetch http.*\/x: the server answered 404/);
  }));

test("each group's example runs to its end", async () => {
  const endings = {
    looks: /own filler \.+ ok\n/,
    numbers: /30000000 rows of 30000000 rows/,
    lifecycle: /✗ client .*2 type errors\n(.*\n)*✓ clean up/,
    threads: /100\.0% 20,000,000\/20,000,000/,
  };
  await Promise.all(
    Object.entries(endings).map(async ([name, ending]) => {
      const { status, stderr } = await run(command(`examples/${name}.ts`, ["--allow-read"]));
      assert.match(stderr, ending);
      assert.equal(status, 0);
    }),
  );
});

test("the keys example prints events", async () => {
  const { stdout } = await run(command("examples/keys.ts"), { input: "\x1b[1;5Aq" });
  assert.match(stdout, /key +key "ArrowUp" +ctrl/);
});

async function turnPages(session, count) {
  for (let page = 1; page <= count; page++) {
    await session.sees((lines) => assert.equal(lines.filter((line) => line.startsWith("Any key")).length, page));
    await eventually(async () =>
      assert.match((await run(["sh", "-c", `stty -a < ${session.read("tty")}`])).stdout, /-icanon/)
    );
    session.type(" ");
  }
}

test("the demo tours everything, and leaves a sane terminal however it ends", async () => {
  const demo = (use) => withSession("xterm", `tty > tty; ${quote(command("examples/demo.ts"))}`, {}, use);
  await Promise.all([
    demo(async (session) => {
      await turnPages(session, 10);
      await session.sees(/Press q to leave/);
      await session.sees(async () => assert.ok((await session.modes()).mouse));
      session.type("\x1b[Aq");
      const { status, lines } = await session.end();
      assert.equal(status, 0);
      for (
        const name of [
          ...Object.keys({ ...themes, ...spinners }),
          "✓ all files",
          "✓ resize",
          "✗ test",
          "file 14 of 14",
          "key ArrowUp",
        ]
      ) {
        assert.ok(lines.some((line) => line.includes(name)), name);
      }
    }),
    demo(async (session) => {
      await turnPages(session, 5);
      await session.sees(/braille/);
      session.type("\x03");
      assert.equal((await session.end()).status, 130);
    }),
  ]);
});

test("four kinds of child report to one screen, and one of them is killed", () =>
  withSession("xterm", command("examples/processes.ts", ["-A"]), { columns: 120 }, async (session) => {
    await session.sees(/^› node .*\n {2}› compile .* \d+\/40 files .*left\n/m);
    const { status, lines } = await session.end();
    const whole = (name) => [`✓ ${name} .* 60/60 files`, " {2}✓ compile .* 40/40 files", " {2}✓ link .* 20/20 files"];
    const expected = [
      ...Array(3).fill("compile: one warning$"),
      ...whole("deno"),
      "✗ bun .* [345]\\d/60 files",
      " {2}✗ compile .* [23]\\d/40 files .*ended early$",
      " {2}✗ link .* 1?\\d/20 files .*ended early$",
      ...whole("node"),
      "✓ shell .* 5/5",
      " {2}✓ backup .* 5/5",
    ];
    assert.deepEqual([status, lines.length], [0, expected.length], lines.join("\n"));
    expected.forEach((pattern, index) => assert.match(lines[index], new RegExp(`^${pattern}`)));
  }));
