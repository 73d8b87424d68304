// A web page that comes in place of the file.

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as fs from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { Progress } from "../../bar.ts";
import { download } from "../../download.ts";
import { sleep } from "../rig/runtime.ts";
import { test } from "./overlap.ts";
import { answer, BODY, OTHER, RESUMED, withSite } from "./rig.ts";

const PAGE = "<!DOCTYPE html><title>Sign in</title>";
const HTML = { "content-type": "text/html; charset=utf-8" };

/** Sends each chunk by itself, with no length. */
function sending(chunks, headers = HTML) {
  return async (_, response) => {
    response.writeHead(200, headers);
    for (const chunk of chunks) await sleep(10, response.write(chunk));
    response.end();
  };
}

function sized(body, headers = HTML) {
  return (_, response) => response.writeHead(200, { ...headers, "content-length": Buffer.byteLength(body) }).end(body);
}

function afterRedirect(handle) {
  return (request, response) =>
    request.url === "/page" ? handle(request, response) : answer(response, 302, { location: "/page" });
}

/** What is at the path after a download over `old`, and the error if there was one. */
async function replace(site, name, old) {
  const path = join(site.folder, name);
  fs.writeFileSync(path, old);
  const progress = new Progress({ output: null });
  const error = await download(`${site.origin}/${name}`, path, { progress }).then(() => "", String);
  return { error, held: fs.readFileSync(path) };
}

const PAGES = {
  "a page": sized(PAGE),
  "an empty page that refreshes": sized("", { ...HTML, refresh: "0;url=/login" }),
  "a page of the file's own size": sized(PAGE.padEnd(BODY.length)),
  "a page after a long comment": sending([`<!-- ${"<a> ".repeat(50_000)}`, "-->\n", PAGE]),
  "a page after a blank chunk": sending(["\n\n", " ".repeat(5000), PAGE]),
  "a page that comes in single bytes": sending([..."<!DOCTYPE html>"]),
  "a page after a warning": sending(["Deprecated: ", "old call\n", "<html><body>Sign in"]),
  "a page with no label": sized(PAGE, {}),
  "a page labelled as plain text": sized("\ufeff<HTML lang=en>", { "content-type": "text/plain" }),
  "a bare refresh": sized('<meta http-equiv="refresh" content="0; url=/login">'),
  "a bare script": sized('<script>location = "/login"</script>'),
  "a page in XHTML": sized('<?xml version="1.0"?>\n<html xmlns="http://www.w3.org/1999/xhtml">'),
  "a page in UTF-16": sized(Buffer.from(`\ufeff${PAGE}`, "utf16le")),
  "a compressed page": sized(gzipSync(PAGE), { ...HTML, "content-encoding": "gzip" }),
};
const FILES = {
  "file.bin": BODY,
  "p.tar.gz": gzipSync(BODY),
  "feed": '<?xml version="1.0"?>\n<!-- news -->\n<title><body>News</body></title>',
  "logo.svg": '<svg xmlns="http://www.w3.org/2000/svg"/>',
  "README.md": '<p align="center">Logo</p>',
  "data.json": '{ "name": "value" }',
};
for (const [name, handle] of Object.entries(PAGES)) {
  for (const [way, behaviour] of [["answers with", handle], ["redirects to", afterRedirect(handle)]]) {
    test(`a file of another kind stays when the server ${way} ${name}`, () =>
      withSite(behaviour, async (site) => {
        await Promise.all(
          Object.entries(FILES).map(async ([name, old]) => {
            const { error, held } = await replace(site, name, old);
            assert.match(error, new RegExp(`the server ${way} a web page`), name);
            assert.ok(held.equals(Buffer.from(old)), name);
          }),
        );
        assert.deepEqual(fs.readdirSync(site.folder).sort(), Object.keys(FILES).sort());
      }));
  }
}

test("a download and a partial file both outlast a page, unless it is forced", () =>
  withSite({ etag: '"1"' }, async (site) => {
    await site.get();
    site.behaviour = sending([PAGE]);
    await assert.rejects(site.get(), /a web page/);
    site.holds();

    fs.rmSync(site.path);
    await site.interrupt(80_000, { etag: '"1"' });
    await assert.rejects(site.get(), /a web page/);
    Object.assign(site, { behaviour: { etag: '"1"' }, requests: [] });
    assert.deepEqual(await site.get(), RESUMED);
    assert.deepEqual(site.requests.map((each) => each.range), ["bytes=80000-"]);

    site.behaviour = sending([PAGE]);
    await site.get({ force: true });
    site.holds(Buffer.from(PAGE));
  }));

const UPDATES = {
  "a page by a page": ["index", "<!-- old -->\n<html>Old</html>", PAGE],
  "a fragment by a page": ["file.bin", "<p>Old</p>".repeat(9), PAGE],
  "text that is named as a page by a page": ["index.html", "Coming soon", PAGE],
  "an empty file by a page": ["file.bin", "", PAGE],
  "the start of a page by all of it": ["file.bin", "<!DOC", PAGE],
  "a file by one that is only called HTML": ["file.bin", BODY, OTHER],
  "text by text that is only called HTML": ["notes.txt", "Old notes", "New notes on <b>"],
  "XML by XML that is only called HTML": ["feed", '<?xml version="1.0"?><a>1</a>', '<?xml version="1.0"?><a>22</a>'],
  "text by Markdown that starts with a tag": ["README.md", "# Old", "<p>Logo</p>", { "content-type": "text/plain" }],
};
for (const [name, [file, old, body, headers]] of Object.entries(UPDATES)) {
  test(`nothing stops the replacement of ${name}`, () =>
    withSite({}, async (site) => {
      for (site.behaviour of [sending([body], headers), afterRedirect(sized(body, headers))]) {
        assert.deepEqual(await replace(site, file, old), { error: "", held: Buffer.from(body) });
      }
    }));
}
