// Addresses that are written at random, well and badly. FUZZ_ROUNDS sets their number.

import assert from "node:assert/strict";
import { join } from "node:path";
import process from "node:process";
import { inspect } from "node:util";
import { Progress } from "../../bar.ts";
import { download, probe } from "../../download.ts";
import { withoutSecrets as shownByMegamaid } from "../../examples/megamaid/lib/address.ts";
import { upload } from "../../upload.ts";
import { seeded } from "../rig/random.ts";
import { withFolder } from "../rig/runtime.ts";
import { TestLog } from "../rig/terminal.ts";
import { test } from "./overlap.ts";

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 300);
const SCHEMES = [
  "http://",
  "HTTPS://",
  "http:",
  "http:/",
  "https:\\\\",
  "ftp://",
  "myapp://",
  "myapp:",
  "//",
  "",
  "://",
];
const HOSTS = ["site.invalid", "site.invalid:81", "site.invalid:99999", "[::g]", "si te.invalid"];
const PATHS = ["", "/", "/a.zip", "/@scope/a", "/a;jsessionid=SECRET", "/a b"];
const SIGNS = [..."@:/\\?#&=;%'\"<>()[]é", "//", "%40", "SECRET"];

function addressOf({ pick, text, below }) {
  const secret = () => `SECRET${text(SIGNS, 3)}SECRET`;
  const maybe = (part) => below(3) > 0 ? part : "";
  const start = pick(SCHEMES) + maybe(`me:${secret()}@`) + pick(HOSTS) + pick(PATHS);
  return start + maybe(`?user=me@x.org&key=${secret()}`) + maybe(`#${secret()}`);
}

/** Whether HTTP itself reads a part of the password as the host or the path, as in `http://me:a@b/c@site`. */
function isMisread(address) {
  const url = URL.canParse(address, "http://site.invalid") && new URL(address, "http://site.invalid");
  return /^https?:$/.test(url.protocol) && /secret/i.test(url.host + url.pathname.replace("jsessionid=SECRET", ""));
}

/** Each takes the place of the network, so no address is ever looked up. */
const SERVERS = {
  "is refused": (address) => [address, () => new Response("", { status: 503 })],
  "is in the error of fetch": (address) => [address, (url) => {
    throw new TypeError("fetch failed", { cause: new Error(`no answer from (${url}) for "${new URL(url).search}"`) });
  }],
  "is the target of a redirect": (address) => [
    "http://site.invalid/start",
    () => new Response("", { status: 307, headers: { location: address } }),
  ],
};

async function* stream() {
  yield "a";
}

for (const [name, serverFor] of Object.entries(SERVERS)) {
  test(`no error, label or log line has a secret of an address that ${name}`, () =>
    withFolder(async (folder) => {
      const random = seeded(32);
      const real = globalThis.fetch;
      for (const address of Array.from({ length: ROUNDS }, () => addressOf(random)).filter((one) => !isMisread(one))) {
        const output = new TestLog();
        const progress = new Progress({ output });
        const [url, answer] = serverFor(address);
        globalThis.fetch = (url) => Promise.resolve(url).then(answer);
        const calls = [
          () => download(url, join(folder, "file"), { progress, retries: 0 }),
          () => probe(url, { retries: 0 }),
          () => upload(url, stream(), { progress }).then((response) => Promise.reject(response.status)),
        ];
        const errors = await Promise.all(calls.map(async (call) => await call()).map((run) => run.catch((why) => why)));
        globalThis.fetch = real;
        assert.ok(errors[0] instanceof Error && errors[1] instanceof Error, address);
        const shown = errors.map((error) => inspect(error, { depth: 9 })).join() + output.text;
        assert.doesNotMatch(shown, /SECRET|me@x\.org/, address);
      }
    }), { alone: true });
}

test("Megamaid shows no secret of a line that is no address", () => {
  const random = seeded(33);
  for (let round = 0; round < ROUNDS; round++) assert.doesNotMatch(shownByMegamaid(addressOf(random)), /SECRET/);
});

test("an error still says where a redirect leads", async () => {
  for (const [location, shown] of [["myapp://login?token=SECRET", "myapp://login"], ["myapp://a?me@b&c", "myapp://"]]) {
    const fetch = () => Promise.resolve(new Response("", { status: 302, headers: { location } }));
    const reason = `the server redirects to "${shown}", which is no http: or https: address`;
    const message = `Cannot probe http://site.invalid/@scope/a: ${reason}`;
    await assert.rejects(probe("http://site.invalid/@scope/a", { fetch }), { message });
  }
});
