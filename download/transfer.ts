// Carries out the decisions of `decide`: what to ask for, and what to do with each response.

import type { Bar } from "../bar/bar.ts";
import { describe } from "../internal/check.ts";
import { isPageInPlaceOf, PAGE_START, peek, showsContent } from "./body.ts";
import { Verifier } from "./checksum.ts";
import {
  contradicts,
  decide,
  type Decision,
  type ExistingFile,
  type PartialFile,
  type Route,
  seemsSameVersion,
  type ServerFile,
  stampTime,
  type Version,
} from "./decision.ts";
import { TransferError } from "./errors.ts";
import { statusError } from "./request.ts";
import type { FollowUp } from "./retry.ts";
import { hasWholeBody, type HttpResponse, type Source } from "./source.ts";
import type { Range, Store } from "./store.ts";
import { moveBarTo } from "./transfer_bar.ts";

/** What a download did. */
export interface DownloadResult {
  /** `"resumed"` if it kept bytes from before the call, and `"skipped"` if the file was there already. */
  status: "new" | "resumed" | "skipped";
  /** The bytes of the file that this call received. Each counts once, even if it had to be sent twice. */
  bytes: number;
  /** The size of the file. */
  size: number;
  /** The address that the redirects led to. It has no credentials, but it does have its query. */
  url: string;
  /** The headers of the last response about the file. */
  headers: Headers;
}

type Outcome = DownloadResult | FollowUp;

/** How many bytes a spot check compares at an end. It is more than the zeros at the end of a tar file. */
const OVERLAP = 16_384;
const MIN_OVERLAP = 256;
/** Bytes above which a spot check is too slow to repeat in each run. A smaller file keeps the time that it has. */
const LARGE_FILE = 4_194_304;
/** How servers and firewalls say that they take no `Range`. */
const RANGE_REFUSALS = [400, 403, 405, 412, 416, 501];
/** A refusal may be a passing one, so the range gets a second chance. */
const MAX_RANGE_REFUSALS = 2;
/** Some scripts answer every range with 500. Most such errors pass, so the range is kept until the last default try. */
const MAX_RANGE_ERRORS = 5;

/** A check of the bytes held against the server's. It may take several requests. */
interface ResumeCheck {
  readonly decision: Exclude<Decision, "skip" | "restart">;
  readonly server: ServerFile;
  /** All that has to be compared before this position is equal. */
  position: number;
}

interface Settings {
  readonly bar: Bar;
  readonly signal: AbortSignal;
  readonly checksum: string | undefined;
  readonly force: boolean;
}

export class Transfer {
  readonly #source: Source;
  readonly #store: Store;
  readonly #settings: Settings;
  #check: ResumeCheck | undefined;
  /** Whether the bytes held are not wanted, or are known to be wrong. */
  #mustRestart: boolean;
  #rangeRefusals = 0;
  #rangeErrors = 0;
  /** Whether the server has answered a range with something that cannot be used. */
  #isRangeUseless = false;
  #overlap = OVERLAP;
  #zeros: Range[] | undefined;
  #hasStarted = false;
  #hasWritten = false;
  /** The bytes from before this call that the file is built on. */
  #kept: number;
  /** Whether the partial file holds the bytes of more than one response. */
  #isJoined = false;
  #hasFailedChecksum = false;
  #verifier = new Verifier();
  #furthestSaved = 0;
  #furthestCompared = 0;

  constructor(source: Source, store: Store, settings: Settings) {
    this.#source = source;
    this.#store = store;
    this.#settings = settings;
    this.#mustRestart = settings.force;
    this.#kept = store.size;
  }

  get progress(): number {
    return this.#furthestSaved + this.#furthestCompared;
  }

  get #avoidsRange(): boolean {
    return this.#isRangeUseless || this.#rangeRefusals >= MAX_RANGE_REFUSALS;
  }

  async attempt(): Promise<Outcome> {
    const skipped = !this.#hasStarted && await this.#tryToSkip();
    if (skipped) return skipped;
    let asked: Range | undefined;
    const headersFor = async (route: Route) => this.#headersFor(asked = await this.#rangeToAsk(route), route);
    return await this.#source.request("GET", headersFor, (response) => this.#receive(response, asked));
  }

  #headersFor(asked: Range | undefined, { route }: Route): Record<string, string> {
    if (!asked) return {};
    const { partial } = this.#store;
    const range = `bytes=${asked.start}-${asked.end < Infinity ? asked.end - 1 : ""}`;
    return partial?.validator && partial.route === route ? { range, "if-range": partial.validator } : { range };
  }

  /** Skips the file at the path if that takes no GET. */
  async #tryToSkip(): Promise<DownloadResult | undefined> {
    const [store, source, { checksum, signal }] = [this.#store, this.#source, this.#settings];
    this.#hasStarted = true;
    if (!store.existing || this.#mustRestart) return undefined;
    if (checksum && await store.existingMatches(checksum)) {
      // The file is right whatever the server says, so the request is only for the result's headers.
      const head = await source.describe("HEAD").catch(() => signal.throwIfAborted());
      return await this.#skip(head ?? { file: source.first, headers: new Headers() });
    }
    // A signed link may work only once, and a partial file is going to need a GET anyway.
    if (source.first.isSigned || store.partial || store.size === 0) return undefined;
    const head = await source.ifAnswered(source.describe("HEAD"));
    // Some servers answer every HEAD with a length of 0.
    if (!head?.file.size) return undefined;
    if (await this.#canSkip(head.file)) return await this.#skip(head);
    await this.#planCheck(head.file);
  }

  async #describeExisting(server: ServerFile): Promise<ExistingFile | undefined> {
    const store = this.#store;
    if (!store.existing) return undefined;
    const { size, mtimeMs, ctimeMs } = store.existing;
    const checksum = this.#settings.checksum ?? server.digest;
    const matchesChecksum = checksum && size === server.size ? await store.existingMatches(checksum) : undefined;
    return { kind: "existing", size, mtimeMs, ctimeMs, matchesChecksum, isUnfinished: store.isExistingUnfinished };
  }

  #describePartial(): PartialFile | undefined {
    const { partial: version, size } = this.#store;
    const hasChecksum = this.#settings.checksum !== undefined;
    return version && { kind: "partial", size, version, isFromThisCall: this.#hasWritten, hasChecksum };
  }

  async #canSkip(server: ServerFile): Promise<boolean> {
    if (this.#mustRestart || this.#hasWritten) return false;
    if (decide(await this.#describeExisting(server), server) !== "skip") return false;
    // A download with `force` may have been cut while it was replacing a damaged file.
    const { partial } = this.#store;
    return !partial || !seemsSameVersion(partial, server) || await this.#store.existingAgrees();
  }

  /** Decides about the bytes held. Gives the check that they have to pass, or nothing if they are to be replaced. */
  async #planCheck(server: ServerFile): Promise<ResumeCheck | undefined> {
    const isWanted = !this.#mustRestart && this.#store.size > 0;
    const held = isWanted ? this.#describePartial() ?? await this.#describeExisting(server) : undefined;
    const decision = decide(held, server);
    if (decision === "restart" || decision === "skip") return void this.#restart();
    const earlier = this.#check;
    // What was compared with one version says nothing about another, and a change between requests is itself a warning.
    const hasChanged = earlier && !seemsSameVersion(earlier.server, server);
    if (earlier && !hasChanged && [decision, "compare"].includes(earlier.decision)) return earlier;
    return this.#check = { decision: hasChanged ? "compare" : decision, server, position: 0 };
  }

  /** The next bytes to compare. The range that reaches the end of those held goes on into the rest of the file. */
  async #nextRange({ decision, position }: Omit<ResumeCheck, "server">): Promise<Range> {
    const { size, partial } = this.#store;
    if (decision !== "spot-check") return { start: decision === "resume" ? size : position, end: Infinity };
    const tail = Math.max(position, size - this.#overlap);
    const others = partial ? [] : [{ start: 0, end: OVERLAP }, ...this.#zeros ??= await this.#store.findZeros()];
    const next = others.find(({ start, end }) => end > position && start < tail);
    if (!next) return { start: tail, end: Infinity };
    return { start: Math.max(position, next.start), end: next.end < tail ? next.end : Infinity };
  }

  /** The first request is meant to be the only one, since a link may work only once. */
  async #rangeToAsk(route: Route): Promise<Range | undefined> {
    const [{ size }, partial] = [this.#store, this.#describePartial()];
    if (size === 0 || this.#mustRestart || this.#avoidsRange) return undefined;
    let range: Range | undefined;
    if (this.#check) range = await this.#nextRange(this.#check);
    else if (partial) {
      // Until the server has answered, its file is taken to be as recorded.
      const expected = { ...partial.version, ...route, size: partial.version.size ?? size, time: 0, clockLag: 0 };
      const decision = decide(partial, expected);
      if (decision !== "restart" && decision !== "skip") range = await this.#nextRange({ decision, position: 0 });
    } else if (!this.#source.first.isSigned) range = { start: Math.max(0, size - OVERLAP), end: Infinity };
    // To ask for it all needs no range, and so works with any server.
    return range?.start === 0 && range.end === Infinity ? undefined : range;
  }

  async #receive(response: HttpResponse, asked: Range | undefined): Promise<Outcome> {
    const { status, file, start } = response;
    const isWhole = hasWholeBody(response);
    if (asked && RANGE_REFUSALS.includes(status)) {
      this.#rangeRefusals++;
      this.#isRangeUseless ||= status === 416;
      return { followUp: "the server refuses to resume" };
    }
    this.#rangeErrors = asked && status === 500 ? this.#rangeErrors + 1 : 0;
    this.#isRangeUseless ||= this.#rangeErrors >= MAX_RANGE_ERRORS;
    if (!isWhole && status !== 206) throw await this.#refused(response);
    if (await this.#canSkip(file)) return await this.#skip(response);
    if (asked && (isWhole ? this.#mayBeMislabelled(response, asked) : file.size === undefined || start > asked.start)) {
      this.#isRangeUseless = true;
      return { followUp: "the server sends other parts than those asked for" };
    }
    if (!asked && !isWhole && (file.size === undefined || start > 0)) {
      const part = response.isAsSent ? describe(response.headers.get("content-range") ?? "") : "compressed";
      throw new TransferError(`the server sent a part that cannot be placed (${part})`);
    }
    const check = await this.#planCheck(file);
    if (start > 0 && !check) return { followUp: "the file keeps changing" };
    if (start > 0 && check && start > (await this.#nextRange(check)).start) {
      return { followUp: "the server does not say which version it sends" };
    }
    // The bytes of a server that does not take the range are received again, whether they are kept or not.
    if (isWhole && (asked || this.#avoidsRange)) this.#kept = 0;
    const { body, isPage } = await this.#sniffStart(response);
    return check ? await this.#compare(body, check, isPage) : await this.#replace(body, 0, isPage);
  }

  /**
   * If a link that works once was spent on a range that turned out useless, the next link would go the same way. So the
   * record is emptied, and the next call compares the partial file with one whole response.
   */
  async #refused(response: HttpResponse): Promise<TransferError> {
    const error = statusError(response);
    const needsAll = this.#check?.decision === "compare" || this.#isRangeUseless ||
      (this.#mustRestart && !this.#settings.force);
    if (this.#store.partial && needsAll && !error.details.isTemporary) await this.#store.record({});
    return error;
  }

  /** Some servers honour a range and still answer 200. With no length, or no size to expect, there is no telling. */
  #mayBeMislabelled({ headers, file }: HttpResponse, asked: Range): boolean {
    const size = (this.#check?.server ?? this.#store.partial)?.size;
    if (headers.has("content-range") || file.size === undefined || size === undefined) return true;
    return asked.start + file.size === Math.min(asked.end, size);
  }

  /** Waits for the first bytes of what may replace those on disk, and tells whether it is a web page in their place. */
  async #sniffStart(response: HttpResponse): Promise<{ body: HttpResponse; isPage: boolean }> {
    const [store, { headers }] = [this.#store, response];
    if (response.start > 0 || (store.size === 0 && !store.existing)) return { body: response, isPage: false };
    const { first, read } = await peek(response.read, (first) => showsContent(first, headers));
    const olds = this.#settings.force ? [] : await store.starts(PAGE_START);
    return {
      body: { ...response, read },
      isPage: olds.some((old) => isPageInPlaceOf(first, headers, old, store.path)),
    };
  }

  /** Reads the body as far as the bytes held go, and goes on from them if they are equal. */
  async #compare(response: HttpResponse, check: ResumeCheck, isPage: boolean): Promise<Outcome> {
    const [store, { bar }, { file, start }] = [this.#store, this.#settings, response];
    const isFromStart = start === 0 || check.decision === "compare";
    const isOverlap = store.partial !== undefined && check.decision !== "compare";
    let rest: Uint8Array = new Uint8Array();
    for (let position = start; position < store.size;) {
      let chunk: Uint8Array | undefined;
      try {
        chunk = await response.read();
      } finally {
        // Where each response ends inside the overlap, only a shorter one can lead further.
        const half = Math.floor((position - start) / 2);
        if (!chunk && isOverlap && half > 0) this.#overlap = Math.max(MIN_OVERLAP, Math.min(this.#overlap, half));
      }
      if (!chunk) return { followUp: "the server sends too little at a time" };
      const expected = Math.min(chunk.length, store.size - position);
      const equal = await store.countEqual(chunk.subarray(0, expected), position);
      position += equal;
      rest = chunk.subarray(equal);
      if (equal < expected) {
        // All before the difference is the server's too, so this response can serve for the new file.
        if (isFromStart) return await this.#replace(response, position, isPage, rest);
        this.#restart();
        return { followUp: "the file keeps changing" };
      }
      check.position = Math.max(check.position, position);
      if (!isOverlap) this.#furthestCompared = Math.max(this.#furthestCompared, position);
      if (isFromStart && position > bar.current) bar.update({ total: file.size!, current: position });
    }
    if (!store.partial && file.size === store.size) {
      if (check.decision === "compare" || store.size > LARGE_FILE) await store.setTime(stampTime(file, Date.now()));
      return await this.#skip(response);
    }
    this.#isJoined = true;
    // A part may leave out what the whole had said.
    const known = check.decision === "compare" ? check.server : store.partial ?? check.server;
    const version = { ...file, modified: file.modified ?? known.modified, digest: file.digest ?? known.digest };
    return await this.#save(response, version, store.size, rest);
  }

  /** Saves another version, which shares its first `count` bytes with those held. */
  #replace(response: HttpResponse, count: number, isPage: boolean, first?: Uint8Array): Promise<Outcome> {
    if (isPage) {
      const verb = response.file.url === this.#source.first.url ? "answers with" : "redirects to";
      throw new TransferError(`the server ${verb} a web page, perhaps to sign in; what is on disk is kept`);
    }
    this.#kept = 0;
    this.#isJoined = response.start > 0;
    this.#verifier = new Verifier();
    // Nothing that the headers of a compressed body say is true of the bytes that we save.
    return this.#save(response, response.isAsSent ? response.file : {}, count, first);
  }

  /** Keeps `count` of the bytes held, and adds `first` and the rest of the body. */
  async #save(response: HttpResponse, version: Version, count: number, first?: Uint8Array): Promise<Outcome> {
    const [store, { bar }] = [this.#store, this.#settings];
    if (version.size !== undefined || this.progress > 0) bar.update({ total: version.size ?? null });
    moveBarTo(bar, count);
    await store.keep(count, version);
    this.#hasWritten = true;
    this.#mustRestart = false;
    this.#check = undefined;
    this.#rangeRefusals = 0;
    this.#isRangeUseless = false;
    await this.#hashBytesHeld(new Verifier(this.#settings.checksum, version.digest));
    try {
      for (let chunk = first?.length ? first : await response.read(); chunk; chunk = await response.read()) {
        if (store.size + chunk.length > (version.size ?? Infinity)) {
          await (count > 0 ? store.keep(count, version) : store.discard());
          throw new TransferError(`the server sent more than the ${version.size} bytes that it announced`);
        }
        await store.append(chunk);
        this.#verifier.update(chunk);
        bar.advance(chunk.length);
        this.#furthestSaved = Math.max(this.#furthestSaved, store.size);
      }
      const size = version.size ?? (mayEndUnnoticed(response) ? await this.#askSize(version) : 0);
      if (store.size >= size) return await this.#complete(response);
      const reason = `the server stopped after ${store.size} of ${size} bytes`;
      if (response.status === 206) return { followUp: reason };
      throw new TransferError(reason, { isTemporary: true });
    } catch (error) {
      if (error instanceof TransferError && error.details.code === "ECHECKSUM") await store.discard();
      throw error;
    }
  }

  /** Hashes the bytes on disk, unless they have passed through the same check already. */
  async #hashBytesHeld(verifier: Verifier): Promise<void> {
    const old = this.#verifier;
    if (old.size === this.#store.size && String(old.expected) === String(verifier.expected)) return;
    if (verifier.expected.length > 0) { for await (const piece of this.#store.pieces()) verifier.update(piece); }
    this.#verifier = verifier;
  }

  /** The size that a body which may have been cut ought to have, or 0 if the server does not say. */
  async #askSize(version: Version): Promise<number> {
    const { file } = await this.#source.ifAnswered(this.#source.measure()) ?? {};
    if (file?.size && file.size !== this.#store.size && contradicts(version, file)) {
      this.#restart();
      throw new TransferError("the file changed while it was being sent", { isTemporary: true });
    }
    return file?.size ?? 0;
  }

  async #complete({ file, headers }: HttpResponse): Promise<Outcome> {
    const store = this.#store;
    const mismatch = this.#verifier.finish();
    if (mismatch && (!this.#isJoined || this.#hasFailedChecksum)) throw mismatch;
    if (mismatch) {
      this.#hasFailedChecksum = true;
      // The fresh try has its own retries.
      this.#furthestSaved = 0;
      this.#restart();
      return { followUp: mismatch.message };
    }
    await store.commit();
    await store.setTime(stampTime(file, Date.now()));
    const { size } = store;
    return { status: this.#kept > 0 ? "resumed" : "new", bytes: size - this.#kept, size, url: file.url, headers };
  }

  /** The bytes held stay on disk until their replacement has begun to arrive. */
  #restart(): void {
    this.#mustRestart = true;
    this.#check = undefined;
  }

  async #skip({ file, headers }: { file: Route; headers: Headers }): Promise<DownloadResult> {
    const { size } = this.#store.existing!;
    await this.#store.discard();
    this.#settings.bar.update({ total: size, current: size });
    return { status: "skipped", bytes: 0, size, url: file.url, headers };
  }
}

/** A body with no length that ends with its connection looks whole when it is cut. A compressed one has its own end. */
function mayEndUnnoticed({ headers, checksChunks, isAsSent }: HttpResponse): boolean {
  if (!isAsSent && checksChunks) return false;
  if (headers.has("transfer-encoding")) return !checksChunks && /close/i.test(headers.get("connection") ?? "");
  return !headers.has("content-length");
}
