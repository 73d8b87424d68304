// One try at bringing the store up to the source: what to ask for, and what to make of the answer.

import type { Bar } from "../bar/bar.ts";
import { extentOf } from "../internal/headers.ts";
import { Fault } from "./error.ts";
import type { Exchange } from "./exchange.ts";
import type { DownloadResult } from "./options.ts";
import { checkRange, hasWholeBody, refusal, sizeOf, type Source } from "./source.ts";
import type { Store } from "./store.ts";
import { compare, isStrong, versionOf } from "./version.ts";

/** How many of the last bytes on disk are compared. It is more than the zeros at the end of a tar file. */
const OVERLAP = 16 * 1024;
const LEAST_OVERLAP = 256;

/** Nothing is broken, but it takes another request. The text says why, should that go on and on. */
export interface Detour {
  readonly detour: string;
}

type Outcome = DownloadResult | Detour;

export class Transfer {
  /** The furthest that the bytes received have reached in the file. */
  reached = 0;
  readonly #source: Source;
  readonly #store: Store;
  readonly #bar: Bar;
  /** The bytes from before this download that it builds on. */
  #kept: number;
  #overlap = OVERLAP;
  #hasAskedSize = false;
  /** The size by HEAD. */
  #announced: number | undefined;
  /** How the bytes held are to be vouched for. With `"none"` they are dropped, once a new start has arrived. */
  #proof: "validator" | "overlap" | "none" = "validator";

  constructor(source: Source, store: Store, bar: Bar) {
    this.#source = source;
    this.#store = store;
    this.#bar = bar;
    this.#kept = store.size;
  }

  async attempt(): Promise<Outcome> {
    const store = this.#store;
    // Some servers answer every HEAD with a length of 0, so an empty file is left to GET.
    if (store.existingSize && !this.#hasAskedSize) {
      this.#hasAskedSize = true;
      this.#announced = await this.#source.size("HEAD");
      if (this.#announced === store.existingSize) return this.#skip();
    }
    const from = this.#resumePoint();
    const headers: Record<string, string> = {};
    if (from !== undefined) {
      headers.range = `bytes=${from}-`;
      if (isStrong(store.version.validator)) headers["if-range"] = store.version.validator;
    }
    return await this.#source.ask("GET", headers, (response, exchange) => this.#receive(response, exchange, from));
  }

  /** It is always inside the file, so that a partial that is already whole gets a 206 that can be checked. */
  #resumePoint(): number | undefined {
    const { size, version } = this.#store;
    if (size === 0 || this.#proof === "none") return undefined;
    const isVouchedFor = this.#proof === "validator" && isStrong(version.validator) && size < (version.size ?? 0);
    return isVouchedFor ? size : Math.max(0, size - this.#overlap);
  }

  async #receive(response: Response, exchange: Exchange, from: number | undefined): Promise<Outcome> {
    if (from !== undefined && response.status === 416) return this.#startOver("the server refuses to resume");
    if (!hasWholeBody(response) && response.status !== 206) throw refusal(response);
    const total = sizeOf(response);
    if (from && hasWholeBody(response) && this.#isMislabelled(response, from)) {
      return this.#startOver("the server sends a part as if it were the whole");
    }
    if (total !== undefined && total === this.#store.existingSize) return this.#skip();

    if (from !== undefined && response.status === 206) return await this.#resume(response, exchange, from);
    if (response.status === 206) {
      const fault = checkRange(response);
      if (fault || extentOf(response).start > 0) throw fault ?? new Fault("the server left out the start of the file");
    }
    await this.#store.begin(versionOf(response));
    this.#kept = 0;
    this.#proof = "validator";
    if (this.#bar.current > 0) this.#bar.reset();
    this.#bar.update({ total: total ?? (this.reached > 0 ? null : undefined) });
    return await this.#save(response, exchange);
  }

  async #resume(response: Response, exchange: Exchange, from: number): Promise<Outcome> {
    const store = this.#store;
    const { start, total = -1 } = checkRange(response) ? { start: 0 } : extentOf(response);
    if (start > from || total < store.size) return this.#startOver("the server sends other parts than those asked for");
    const likeness = compare(store.version, response);
    if (likeness === "other") return this.#startOver("the file keeps changing");
    if (likeness === "unsure" && from === store.size) {
      this.#proof = "overlap";
      return { detour: "the server does not say which version it sends" };
    }

    let rest: Uint8Array | undefined;
    for (let position = start; position < store.size;) {
      let chunk: Uint8Array | undefined;
      try {
        chunk = await exchange.read();
      } finally {
        // Where each answer ends inside the overlap, only a shorter one can lead further.
        if (!chunk && position > from) this.#overlap = Math.max(LEAST_OVERLAP, (position - from) >> 1);
      }
      if (!chunk) return { detour: "the server sends too little at a time" };
      const held = chunk.subarray(0, store.size - position);
      if (!await store.holds(held, position)) return this.#startOver("the file keeps changing");
      position += held.length;
      rest = chunk.subarray(held.length);
    }
    this.#bar.update({ total, current: this.#bar.current === store.size ? undefined : store.size });
    await store.resume(
      likeness === "same" ? { ...store.version, size: total } : versionOf(response),
      this.#source.signal,
    );
    return await this.#save(response, exchange, rest);
  }

  async #save(response: Response, exchange: Exchange, first?: Uint8Array): Promise<Outcome> {
    const store = this.#store;
    let total = sizeOf(response);
    for (let chunk = first?.length ? first : await exchange.read(); chunk; chunk = await exchange.read()) {
      if (store.size + chunk.length > (total ?? Infinity)) {
        await store.discard();
        throw new Fault(`the server sent more than the ${total} bytes that it announced`);
      }
      await store.append(chunk);
      this.#bar.advance(chunk.length);
      this.reached = Math.max(this.reached, store.size);
    }
    if (total === undefined && mayEndUnnoticed(response)) {
      total = await this.#source.size("HEAD") || await this.#source.size("GET");
    }
    if (store.size < (total ?? 0)) {
      const reason = `the server stopped after ${store.size} of ${total} bytes`;
      if (response.status === 206) return { detour: reason };
      throw new Fault(reason, { isPassing: true });
    }
    await store.commit();
    return { status: this.#kept > 0 ? "resumed" : "new", bytes: store.size - this.#kept, size: store.size };
  }

  /** Some servers honour a range and still answer 200. */
  #isMislabelled(response: Response, from: number): boolean {
    const sent = sizeOf(response);
    const known = this.#store.version.size ?? this.#announced;
    return response.headers.has("content-range") || (sent !== undefined && from + sent === known);
  }

  #startOver(detour: string): Detour {
    this.#proof = "none";
    return { detour };
  }

  async #skip(): Promise<DownloadResult> {
    const size = this.#store.existingSize!;
    await this.#store.discard();
    this.#bar.update({ total: size, current: size });
    return { status: "skipped", bytes: 0, size };
  }
}

/** A body with no length that ends with its connection looks whole when it is cut; on Node, even a chunked one does. */
function mayEndUnnoticed({ headers }: Response): boolean {
  if (headers.has("transfer-encoding")) return /close/i.test(headers.get("connection") ?? "");
  return !headers.has("content-length");
}
