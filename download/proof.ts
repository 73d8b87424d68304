// Which of the bytes on disk have to be compared with the server's before a download may go on from them.

import type { Answer } from "./answer.ts";
import { judgeExisting } from "./existing.ts";
import type { Store } from "./store.ts";
import { compare, type Likeness, type Version, versionOf } from "./version.ts";

/** How many bytes at an end are compared. It is more than the zeros at the end of a tar file. */
const OVERLAP = 16 * 1024;
const LEAST_OVERLAP = 256;

/** From the most trust to the least. */
const ORDER: readonly Likeness[] = ["same", "alike", "doubtful", "other"];

export interface Range {
  readonly from: number;
  /** The position after the last byte, if the range stops short of the file's end. */
  readonly to?: number;
}

function trustIn({ route }: Version): Likeness {
  return route ? "same" : "doubtful";
}

export class Proof {
  /** The version that the bytes are taken to be of. For a file at the path there is none before the first answer. */
  version: Version | undefined;
  /** How many bytes from the start have been found equal. */
  compared = 0;
  readonly #store: Store;
  /** It only ever goes down, until the bytes are accepted or replaced. */
  #likeness: Likeness;
  #overlap = OVERLAP;
  #isFromEarlierCall = true;
  #needsStart = false;

  constructor(store: Store) {
    this.#store = store;
    this.version = store.recorded;
    this.#likeness = this.version ? trustIn(this.version) : "alike";
  }

  get likeness(): Likeness {
    return this.#likeness;
  }

  /** What to ask for. It starts inside the file, so that a partial that is already whole gets a 206 to check. */
  get range(): Range | undefined {
    const { size } = this.#store;
    if (size === 0 || this.#likeness === "other") return undefined;
    if (this.#likeness === "doubtful") return { from: Math.min(this.compared, size - 1) };
    const isVouchedFor = this.#likeness === "same" && this.version?.validator && size < (this.version.size ?? 0);
    const from = isVouchedFor ? size : Math.max(0, size - this.#overlap);
    const to = Math.min(OVERLAP, from);
    return this.#needsStart && this.compared < to ? { from: this.compared, to } : { from };
  }

  /** Weighs what an answer says about the file. */
  consider(answer: Answer): void {
    const sent = versionOf(answer);
    const likeness = this.version ? compare(this.version, sent) : judgeExisting(this.#store.existing!, answer);
    this.lower(likeness);
    if (likeness === "doubtful") this.compared = 0;
    // Some servers answer every HEAD with a length of 0.
    if (likeness === "doubtful" || !this.version) this.version = { ...sent, size: sent.size || undefined };
    // What looks like a signature could be all that tells two files apart, so both ends are compared.
    if (answer.isSigned && this.#isFromEarlierCall) {
      this.lower("alike");
      this.#needsStart = true;
    }
  }

  lower(likeness: Likeness): void {
    if (ORDER.indexOf(likeness) > ORDER.indexOf(this.#likeness)) this.#likeness = likeness;
  }

  /** Where each answer ends inside the overlap, only a shorter one can lead further. */
  shortenOverlap(received: number): void {
    this.#overlap = Math.max(LEAST_OVERLAP, Math.min(this.#overlap, Math.floor(received / 2)));
  }

  /** All the bytes in the store are now known to be of `version`. */
  accept(version: Version): void {
    this.version = version;
    this.compared = 0;
    this.#likeness = trustIn(version);
    this.#isFromEarlierCall = this.#needsStart = false;
  }
}
