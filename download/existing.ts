// Whether a file at the path is the server's version, or the start of it.

import type { FileInfo } from "../runtime/files.ts";
import { type Answer, sizeOf } from "./answer.ts";
import { parseDate, serverTime } from "./dates.ts";
import { hasStampOf, isStamped, mayHaveBeenStamped } from "./stamp.ts";
import type { Likeness } from "./version.ts";

/** Milliseconds by which `Date` is late even on a right clock: it is rounded down, may be cached, and has to travel. */
const DATE_LAG = 2000;

/** Whether the server's copy was there by `time` on our clock. */
function compareAges(modified: number, headers: Headers, time: number): Likeness {
  const behind = Date.now() - serverTime(headers);
  const [least, most] = behind >= 0 && behind < DATE_LAG ? [0, 0] : [behind - DATE_LAG, behind];
  if (modified + least > time) return "other";
  // The change may have come at any moment of the second that the date names.
  return modified + most + 1000 <= time ? "alike" : "doubtful";
}

export function judgeExisting(file: FileInfo, answer: Answer): Likeness {
  const { headers } = answer;
  const size = sizeOf(answer);
  if (size === 0 && file.size === 0) return "same";
  const modified = parseDate(headers.get("last-modified"));
  if (isStamped(file)) {
    // It was whole when it was stamped, so another size means another version.
    if (size && size !== file.size) return "other";
    if (modified !== undefined && compareAges(modified, headers, file.ctimeMs) === "other") return "other";
    return hasStampOf(file, answer) ? "same" : "doubtful";
  }
  const likeness = judgeByDate(file, headers, modified);
  const isOtherVersion = mayHaveBeenStamped(file) && (size !== file.size || !hasStampOf(file, answer));
  return likeness === "alike" && isOtherVersion ? "doubtful" : likeness;
}

function judgeByDate(file: FileInfo, headers: Headers, modified: number | undefined): Likeness {
  // A server with no date may still have a way to show a change, which we have nothing to compare with.
  if (modified === undefined) return headers.has("etag") || headers.has("last-modified") ? "doubtful" : "alike";
  // wget and `curl -R` give a file the server's date.
  return file.mtimeMs === modified ? "alike" : compareAges(modified, headers, file.mtimeMs);
}
