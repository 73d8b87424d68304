// The tables of the manual, row by row.

import assert from "node:assert/strict";
import { decide, stampTime } from "../../download/decision.ts";
import { test } from "../rig/runtime.ts";

const NOW = Date.UTC(2024, 0, 1, 12);
const HOUR = 3_600_000;
const dateAt = (time) => new Date(time).toUTCString();
const OLD = dateAt(NOW - 9 * HOUR);

const ROUTE = { url: "http://a/f", route: "direct", directRoute: "direct", isSigned: false, hasQuery: false };
const SERVER = { ...ROUTE, size: 1e6, time: NOW, clockLag: 0 };
const TAG = { etag: '"1"', validator: '"1"' };
const OTHER_TAG = { etag: '"2"', validator: '"2"' };
const DATE = { modified: OLD, validator: OLD };

/** A file that another program wrote an hour ago. */
function foreign(more) {
  return { kind: "existing", size: 1e6, mtimeMs: NOW - HOUR, ctimeMs: NOW - HOUR, isUnfinished: false, ...more };
}

/** A file that was downloaded then. */
function saved(version, more) {
  return foreign({ mtimeMs: stampTime({ ...SERVER, ...version }, NOW - HOUR + 500), ...more });
}

function partial(version, more) {
  return { kind: "partial", size: 5e5, version: { route: "direct", size: 1e6, ...version }, ...more };
}

/** What is on disk, what the server says, and the decision. */
const TABLE = {
  "nothing on disk": [undefined, TAG, "restart"],
  "a server that tells no size": [saved(TAG), { ...TAG, size: undefined }, "restart"],
  "a file longer than the server's": [foreign({ size: 1e6 + 1 }), {}, "restart"],
  "a partial longer than the server's": [partial({ size: undefined }), { size: 9 }, "restart"],
  "an empty file, and an empty one there": [foreign({ size: 0 }), { size: 0 }, "skip"],
  "an empty file": [foreign({ size: 0 }), {}, "restart"],

  "a file with the checksum": [foreign({ matchesChecksum: true }), { modified: dateAt(NOW) }, "skip"],
  "a download without the checksum": [saved(TAG, { matchesChecksum: false }), TAG, "restart"],

  "a download, unchanged": [saved(TAG), TAG, "skip"],
  "a download with no validator": [saved({}), {}, "spot-check"],
  "a download whose tag is no longer weak": [saved({ etag: 'W/"1"' }), TAG, "skip"],
  "a download signed anew, with a tag": [
    saved({ ...TAG, isSigned: true }),
    { ...TAG, isSigned: true, url: "b" },
    "skip",
  ],
  "a download signed anew, with no tag": [saved({ isSigned: true }), { isSigned: true, url: "b" }, "compare"],
  "a download of another size": [saved(TAG), { ...TAG, size: 2e6 }, "restart"],
  "a download that is newer there": [saved(DATE), { modified: dateAt(NOW - 60_000) }, "restart"],
  "a download with another tag": [saved(TAG), OTHER_TAG, "compare"],
  "a download from another address": [saved(TAG), { ...TAG, route: "other" }, "compare"],
  "a download made in the second of its date": [saved({ ...DATE, time: Date.parse(OLD) }), DATE, "compare"],
  "a download that was moved": [saved(DATE, { ctimeMs: NOW }), DATE, "spot-check"],
  "a download that was moved, with another tag": [saved(DATE, { ctimeMs: NOW }), { ...DATE, ...TAG }, "compare"],

  "a foreign file, older there": [foreign(), DATE, "spot-check"],
  "a shorter foreign file": [foreign({ size: 9 }), DATE, "spot-check"],
  "a foreign file, and no validator": [foreign(), {}, "spot-check"],
  "a foreign file with the server's date": [foreign(), { modified: dateAt(NOW - HOUR) }, "spot-check"],
  "a foreign file, newer there": [foreign(), { modified: dateAt(NOW - 60_000) }, "restart"],
  "a foreign file, newer by a clock that is behind": [foreign(), { ...DATE, clockLag: 8.5 * HOUR }, "restart"],
  "a foreign file of the same second": [foreign({ mtimeMs: Date.parse(OLD) + 400 }), DATE, "compare"],
  "a foreign file, and only a tag": [foreign(), TAG, "compare"],
  "a file that aria2 has not finished": [foreign({ isUnfinished: true }), DATE, "compare"],

  "a partial with the same tag": [partial(TAG), TAG, "resume"],
  "a partial with the same strong date": [partial(DATE), DATE, "resume"],
  "a partial whose tag comes without its date": [partial({ ...DATE, ...TAG }), TAG, "resume"],
  "a partial that is whole": [partial(TAG, { size: 1e6 }), TAG, "spot-check"],
  "a partial with the same weak tag": [partial({ etag: 'W/"1"' }), { etag: 'W/"1"' }, "spot-check"],
  "a partial with no validator": [partial({}), {}, "spot-check"],
  "a partial signed anew": [partial(TAG), { ...TAG, isSigned: true }, "spot-check"],
  "a small partial signed anew": [partial(TAG, { size: 256 * 1024 }), { ...TAG, isSigned: true }, "compare"],
  "a signed partial of this call": [partial(TAG, { isFromThisCall: true }), { ...TAG, isSigned: true }, "resume"],
  "a partial signed anew, with only a date": [partial(DATE), { ...DATE, isSigned: true }, "compare"],
  "a partial from a mirror with only a date": [partial({ ...DATE, route: "a" }), { ...DATE, route: "b" }, "compare"],
  "a partial from another mirror": [partial({ ...TAG, route: "a" }), { ...TAG, route: "b" }, "spot-check"],
  "a partial from a mirror with another tag": [
    partial({ ...TAG, route: "a" }),
    { ...OTHER_TAG, route: "b" },
    "compare",
  ],
  "a partial from a mirror with no validator": [partial({ route: "a" }), { route: "b" }, "compare"],
  "a partial from a mirror of another size": [
    partial({ ...TAG, route: "a" }),
    { ...TAG, route: "b", size: 2e6 },
    "compare",
  ],
  "a partial from any mirror, with a checksum": [
    partial({ route: "a" }, { hasChecksum: true }),
    { route: "b" },
    "spot-check",
  ],
  "a partial that may be of another query": [
    partial({ ...TAG, route: "a" }),
    { ...TAG, route: "b", hasQuery: true },
    "compare",
  ],
  "a partial of this call, with a query": [partial({ ...TAG, route: "a" }, { isFromThisCall: true }), {
    ...TAG,
    route: "b",
    hasQuery: true,
  }, "spot-check"],
  "a partial whose address has begun to redirect": [partial(TAG), { ...TAG, route: "b" }, "compare"],
  "a partial with no record": [{ ...partial(), version: {} }, TAG, "compare"],
  "a partial that has lost its tag": [partial(TAG), {}, "compare"],
  "a partial that has gained a tag": [partial({}), TAG, "compare"],
  "a partial with another tag": [partial(TAG), OTHER_TAG, "restart"],
  "a partial with another date": [partial({ ...DATE, ...TAG }), { ...TAG, modified: dateAt(NOW) }, "restart"],
  "a partial of another size": [partial(TAG), { ...TAG, size: 2e6 }, "restart"],
  "a partial with another digest": [partial({ ...TAG, digest: "md5:1" }), { ...TAG, digest: "md5:2" }, "restart"],
};
for (const [name, [disk, server, decision]] of Object.entries(TABLE)) {
  test(`${name}: ${decision}`, () => assert.equal(decide(disk, { ...SERVER, ...server }), decision));
}
