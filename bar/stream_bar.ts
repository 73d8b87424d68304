// The bar of a stream of either kind, Web or Node.

import type { Checks } from "../internal/check.ts";
import type { ResponseInfo } from "../internal/headers.ts";
import { type Bar, BAR_CHECKS, type BarOptions, checkBar, modelOf } from "./bar.ts";
import { byteCounter } from "./byte_count.ts";
import { mergeOptions } from "./options.ts";
import { byteUnitOf, checkProgress, startBar, type TrackOptions } from "./progress.ts";
import { checkResponse, type NodeResponse, optionsFrom } from "./response_info.ts";

interface StreamBarOptions extends TrackOptions {
  response?: ResponseInfo | NodeResponse;
  bar?: Bar;
}

export const STREAM_CHECKS: Checks<StreamBarOptions> = {
  ...BAR_CHECKS,
  progress: checkProgress,
  bar: checkBar,
  response: checkResponse,
};

export class StreamBar {
  readonly bar: Bar;
  readonly #bytesOf = byteCounter();
  /** A total that only a header vouches for. Past it, the header was about other bytes. */
  #headerTotal = Infinity;
  /** axios decodes a body, and keeps the length that it had before. */
  readonly #mayBeDecoded: boolean;

  constructor({ response, bar, progress, ...own }: StreamBarOptions) {
    const found = response ? optionsFrom(response) : {};
    const before = bar ? modelOf(bar).options : {};
    if (bar) {
      const { label = found.label, total = found.total, unit = "bytes" } = before;
      const current = bar.current === 0 ? found.current : undefined;
      this.bar = bar.update(mergeOptions<BarOptions>({ label, total, unit, current }, own));
    } else {
      this.bar = startBar(
        mergeOptions<TrackOptions>({ unit: byteUnitOf(progress), autoFinish: false, progress, ...found }, own),
      );
    }
    if (own.total === undefined && before.total === undefined) this.#headerTotal = found.total ?? Infinity;
    this.#mayBeDecoded = response !== undefined && "data" in response;
  }

  count(chunk: unknown): void {
    const bytes = this.#bytesOf(chunk);
    if (bytes === undefined) return;
    if (this.#headerTotal < Infinity && modelOf(this.bar).meter.current + bytes > this.#headerTotal) this.#doubtTotal();
    this.bar.advance(bytes);
  }

  end(): void {
    const { bar } = this;
    if (this.#mayBeDecoded && bar.current < this.#headerTotal) this.#doubtTotal();
    if (bar.current < (bar.total ?? 0)) bar.abort("ended early");
    else modelOf(bar).end({ outcome: "success", isAutomatic: true });
  }

  /** A reader that just leaves gives no reason, and is no failure. */
  cancel(reason: unknown): void {
    if (reason === undefined || reason === null) modelOf(this.bar).stop();
    else this.bar.abort(reason);
  }

  #doubtTotal(): void {
    const { total, overflow } = modelOf(this.bar).options;
    if (total === this.#headerTotal && !overflow) this.bar.update({ total: null });
    this.#headerTotal = Infinity;
  }
}
