// One try at bringing the store up to the source: what to ask for, and what to make of the answer.

import type { Bar } from "../bar/bar.ts";
import { describe } from "../internal/check.ts";
import { type Answer, hasWholeBody, mayEndUnnoticed, placeOf, refusal, sizeOf } from "./answer.ts";
import { Verifier } from "./checksum.ts";
import { Fault } from "./error.ts";
import { judgeExisting } from "./existing.ts";
import type { DownloadResult } from "./options.ts";
import { Proof, type Range } from "./proof.ts";
import type { Detour } from "./retry.ts";
import type { Source } from "./source.ts";
import { stamp } from "./stamp.ts";
import type { Store } from "./store.ts";
import { compare, contradicts, type Version, versionOf } from "./version.ts";
import { refuseWebPage } from "./web_page.ts";

/** How servers and firewalls say that they take no `Range`. */
const RANGE_REFUSALS = [400, 403, 405, 412, 416, 501];

type Outcome = DownloadResult | Detour;

interface Demands {
  readonly checksum: string | undefined;
  readonly force: boolean;
}

export class Transfer {
  readonly #source: Source;
  readonly #store: Store;
  readonly #bar: Bar;
  readonly #checksum: string | undefined;
  readonly #isForced: boolean;
  readonly #proof: Proof;
  /** The furthest that the bytes saved, and those compared, have reached in the file. */
  #furthestSaved = 0;
  #furthestCompared = 0;
  /** The bytes from before this download that it builds on. */
  #kept: number;
  #hasLooked: boolean;
  /** Whether the file at the path could still turn out to be the server's. */
  #maySkip: boolean;
  #doubtsExisting = false;
  #verifier = new Verifier();
  /** Whether the partial file holds the bytes of more than one response. */
  #isJoined = false;
  #hasFailedCheck = false;

  constructor(source: Source, store: Store, bar: Bar, { checksum, force }: Demands) {
    this.#source = source;
    this.#store = store;
    this.#bar = bar;
    this.#checksum = checksum;
    this.#isForced = force;
    this.#proof = new Proof(store);
    this.#kept = store.size;
    this.#hasLooked = force;
    this.#maySkip = !force && !checksum;
    if (force) this.#proof.lower("other");
  }

  get reached(): number {
    return this.#furthestSaved + this.#furthestCompared;
  }

  async attempt(): Promise<Outcome> {
    const skipped = !this.#hasLooked && await this.#lookFirst();
    if (skipped) return skipped;
    const { range, version, likeness } = this.#proof;
    const headers: Record<string, string> = {};
    // To compare it all needs no range, and so works with any server.
    if (range && (range.from > 0 || likeness !== "doubtful")) {
      headers.range = `bytes=${range.from}-${range.to ? range.to - 1 : ""}`;
      if (this.#store.hasPartial && version?.validator) headers["if-range"] = version.validator;
    }
    try {
      return await this.#source.ask("GET", headers, (answer) => this.#receive(answer, range, "range" in headers));
    } catch (error) {
      if (error instanceof Fault && error.details.code === "ECHECKSUM") await this.#store.discard();
      throw error;
    }
  }

  /** Skips the file at the path if that takes no GET. */
  async #lookFirst(): Promise<DownloadResult | undefined> {
    const [store, source] = [this.#store, this.#source];
    this.#hasLooked = true;
    if (this.#checksum && await store.existingMatches(this.#checksum)) {
      // The file is right whatever the server says, so the request is only for the result's headers.
      const answer = await source.describe("HEAD").catch(() => source.signal?.throwIfAborted());
      return await this.#skip(answer ?? { url: source.url, headers: new Headers() });
    }
    // Some servers answer every HEAD with a length of 0, so an empty file is left to GET.
    const answer = store.existing?.size ? await source.ifAnswered(source.describe("HEAD")) : undefined;
    if (!answer) return undefined;
    if (await this.#isExistingCurrent(answer)) return await this.#skip(answer);
    if (!store.hasPartial) this.#proof.consider(answer);
    if (!store.hasPartial && !this.#maySkip && sizeOf(answer) === store.size) this.#proof.lower("other");
  }

  async #isExistingCurrent(answer: Answer): Promise<boolean> {
    const { existing } = this.#store;
    if (!existing || !this.#maySkip) return false;
    const { size, digest } = versionOf(answer);
    if (digest && size === existing.size) return this.#maySkip = await this.#store.existingMatches(digest);
    const likeness = judgeExisting(existing, answer);
    // Once there is doubt, an answer that merely shows no change cannot lift it.
    const isTrusted = likeness === "same" || (likeness === "alike" && !this.#doubtsExisting);
    this.#doubtsExisting ||= !isTrusted || (Boolean(size) && size !== existing.size);
    if (!isTrusted || size !== existing.size) return false;
    // A download with `force` may have been cut while it was replacing a damaged file.
    const { recorded } = this.#store;
    const isBeingReplaced = recorded && ["same", "alike"].includes(compare(recorded, versionOf(answer)));
    return this.#maySkip = !isBeingReplaced || await this.#store.existingAgrees();
  }

  async #receive(answer: Answer, range: Range | undefined, isRanged: boolean): Promise<Outcome> {
    const isWhole = hasWholeBody(answer);
    if (isRanged && RANGE_REFUSALS.includes(answer.status)) return this.#startOver("the server refuses to resume");
    if (!isWhole && answer.status !== 206) throw refusal(answer);
    if (isWhole && range && (range.from > 0 || range.to) && this.#isMislabelled(answer, range)) {
      return this.#startOver("the server sends a part as if it were the whole");
    }
    if (await this.#isExistingCurrent(answer)) return await this.#skip(answer);
    if (range) {
      this.#proof.consider(answer);
      const isWorthComparing = this.#proof.likeness === "doubtful" && !isRanged &&
        (sizeOf(answer) ?? 0) >= this.#store.size;
      if (!isWhole || isWorthComparing) return await this.#resume(answer, range);
    }
    if (!isWhole && placeOf(answer)?.start !== 0) {
      const part = answer.isAsSent ? describe(answer.headers.get("content-range") ?? "") : "compressed";
      throw new Fault(`the server sent a part that cannot be placed (${part})`);
    }
    return await this.#begin(answer);
  }

  async #begin(answer: Answer): Promise<Outcome> {
    const version = versionOf(answer);
    const first = this.#isForced ? undefined : await refuseWebPage(answer, this.#source.url, this.#store);
    await this.#store.begin(version);
    this.#kept = 0;
    this.#isJoined = false;
    this.#verifier = new Verifier(this.#checksum, version.digest);
    if (this.#bar.current > 0) this.#bar.reset();
    if (version.size !== undefined || this.reached > 0) this.#bar.update({ total: version.size ?? null });
    return await this.#save(answer, version, first);
  }

  async #resume(answer: Answer, asked: Range): Promise<Outcome> {
    const [store, proof] = [this.#store, this.#proof];
    const place = placeOf(answer);
    if (!place || place.start > asked.from || place.size < store.size) {
      return this.#startOver("the server sends other parts than those asked for");
    }
    const needed = proof.range;
    if (!needed) return { detour: "the file keeps changing" };
    if (needed.from < place.start) return { detour: "the server does not say which version it sends" };
    const rest = await this.#compare(answer, place.start, place.size, asked);
    if ("detour" in rest) return rest;

    if (!store.hasPartial && place.size === store.size && this.#maySkip) {
      await stamp(store.path, answer);
      return await this.#skip(answer);
    }
    const sent = versionOf(answer);
    // A part may leave out what the whole had said.
    const known = proof.version;
    const version = { ...sent, modified: sent.modified ?? known?.modified, digest: sent.digest ?? known?.digest };
    this.#bar.update({ total: place.size, ...(this.#bar.current !== store.size && { current: store.size }) });
    await store.resume(version);
    await this.#catchUp(new Verifier(this.#checksum, version.digest));
    this.#isJoined = true;
    return await this.#save(answer, version, rest);
  }

  /** Reads the body as far as the bytes held go. If they are equal, it gives what it has read beyond them. */
  async #compare(answer: Answer, start: number, total: number, asked: Range): Promise<Uint8Array | Detour> {
    const [store, proof] = [this.#store, this.#proof];
    const isThorough = proof.likeness === "doubtful";
    let rest: Uint8Array = new Uint8Array();
    for (let position = start; position < store.size;) {
      let chunk: Uint8Array | undefined;
      try {
        chunk = await answer.read();
      } finally {
        if (!chunk && position > asked.from && !asked.to && !isThorough) proof.shortenOverlap(position - asked.from);
      }
      if (!chunk) return { detour: "the server sends too little at a time" };
      const held = chunk.subarray(0, store.size - position);
      if (!await store.holds(held, position)) {
        if (!store.hasPartial) this.#maySkip = false;
        return this.#startOver("the file keeps changing");
      }
      position += held.length;
      rest = chunk.subarray(held.length);
      if (start <= proof.compared) proof.compared = Math.max(proof.compared, position);
      this.#furthestCompared = Math.max(this.#furthestCompared, proof.compared);
      if (isThorough && position > this.#bar.current) this.#bar.update({ total, current: position });
    }
    return rest;
  }

  /** Hashes the bytes on disk, unless they have passed through the same check already. */
  async #catchUp(verifier: Verifier): Promise<void> {
    const old = this.#verifier;
    if (old.size === this.#store.size && String(old.expected) === String(verifier.expected)) return;
    const pieces = verifier.expected.length > 0 ? this.#store.readPartial() : [];
    for await (const piece of pieces) verifier.update(piece);
    this.#verifier = verifier;
  }

  async #save(answer: Answer, version: Version, first?: Uint8Array): Promise<Outcome> {
    const store = this.#store;
    const { size: total = Infinity } = version;
    this.#proof.accept(version);
    for (let chunk = first?.length ? first : await answer.read(); chunk; chunk = await answer.read()) {
      this.#source.signal?.throwIfAborted();
      if (store.size + chunk.length > total) {
        await store.discard();
        throw new Fault(`the server sent more than the ${total} bytes that it announced`);
      }
      await store.append(chunk);
      this.#verifier.update(chunk);
      this.#bar.advance(chunk.length);
      this.#furthestSaved = Math.max(this.#furthestSaved, store.size);
    }
    const size = version.size ?? (mayEndUnnoticed(answer) ? await this.#askSize(version) : 0);
    if (store.size >= size) return await this.#complete(answer);
    const reason = `the server stopped after ${store.size} of ${size} bytes`;
    if (answer.status === 206) return { detour: reason };
    throw new Fault(reason, { isPassing: true });
  }

  /** The size that a body which may have been cut ought to have, or 0 if the server does not say. */
  async #askSize(version: Version): Promise<number> {
    const answer = await this.#source.ifAnswered(this.#source.measure());
    const size = (answer && sizeOf(answer)) ?? 0;
    if (answer && size > 0 && size !== this.#store.size && contradicts(version, versionOf(answer))) {
      this.#proof.lower("other");
      throw new Fault("the file changed while it was being sent", { isPassing: true });
    }
    return size;
  }

  async #complete(answer: Answer): Promise<Outcome> {
    const store = this.#store;
    const fault = this.#verifier.finish();
    if (fault) {
      if (!this.#isJoined || this.#hasFailedCheck) throw fault;
      await store.discard();
      this.#hasFailedCheck = true;
      // The fresh try has its own retries.
      this.#furthestSaved = 0;
      return this.#startOver(fault.message);
    }
    await store.commit();
    await stamp(store.path, answer);
    const { url, headers } = answer;
    return {
      status: this.#kept > 0 ? "resumed" : "new",
      bytes: store.size - this.#kept,
      size: store.size,
      url,
      headers,
    };
  }

  /** Some servers honour a range and still answer 200. */
  #isMislabelled(answer: Answer, { from, to }: Range): boolean {
    const [sent, end] = [sizeOf(answer), to ?? this.#proof.version?.size];
    // With no length, there is no telling.
    return answer.headers.has("content-range") || (end !== undefined && (sent === undefined || from + sent === end));
  }

  #startOver(detour: string): Detour {
    this.#proof.lower("other");
    return { detour };
  }

  async #skip({ url, headers }: Pick<Answer, "url" | "headers">): Promise<DownloadResult> {
    const { size } = this.#store.existing!;
    await this.#store.discard();
    this.#bar.update({ total: size, current: size });
    return { status: "skipped", bytes: 0, size, url, headers };
  }
}
