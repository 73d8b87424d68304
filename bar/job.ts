// A bar's life: how it starts, moves and ends, and what that means for its parent, its children and its successors.

import { checkFunction } from "../ansi/check.ts";
import { onAbort } from "../runtime/listeners.ts";
import type { Undo } from "../runtime/runtime.ts";
import { startTicker, type Ticker } from "../runtime/timers.ts";
import type { Bar } from "./bar.ts";
import { Appearance, type Setting } from "./look/appearance.ts";
import type { Card } from "./look/layout.ts";
import { type BarOptions, jobOf, knownTotal, mergeOptions } from "./options.ts";
import { hasEnded, type Snapshot } from "./snapshot.ts";
import { type Estimator, ESTIMATORS } from "./state/estimators.ts";
import { Family } from "./state/family.ts";
import { Meter, steadyClock } from "./state/meter.ts";
import { type BarHandle, SharedCount } from "./state/shared.ts";

/** Whatever shows a job. */
export interface Host {
  readonly defaults: BarOptions;
  added(job: Job): void;
  /** Only its count has changed, at `time` on its clock. */
  moved(job: Job, time: number): void;
  changed(job: Job): void;
  ended(job: Job): void;
  /** Takes an error from the user's code at `source`. */
  report(error: unknown, source: object): void;
}

const INDENT = 2;
/** Milliseconds between looks at what other threads have counted. */
const POLL_INTERVAL = 25;
const NO_DATA = Object.freeze({});

function estimatorOf({ estimator = "ewma" }: BarOptions, report: Host["report"]): Estimator {
  if (typeof estimator === "string") return ESTIMATORS[estimator]();
  const own = estimator();
  checkFunction("create estimator", "its sample", own?.sample);
  return {
    sample(work, seconds) {
      try {
        return own.sample(work, seconds);
      } catch (error) {
        report(error, estimator);
      }
    },
  };
}

function messageOf(reason: unknown): string | undefined {
  const message = typeof reason === "object" ? Reflect.get(reason ?? {}, "message") : reason;
  return message === undefined ? undefined : String(message);
}

export class Job {
  readonly bar: Bar;
  readonly meter: Meter;
  readonly host: Host | undefined;
  readonly parent: Job | undefined;
  options: BarOptions;
  /** The job whose row this one waits for. */
  predecessor: Job | undefined;
  readonly successors: Job[] = [];
  isRemoved = false;
  /** What it was aborted with. */
  reason: unknown;
  #appearance: Appearance;
  #family: Family<Job> | undefined;
  #shared: { count: SharedCount; ticker: Ticker } | undefined;
  #isAwaited = false;
  #ended: Promise<Snapshot> | undefined;
  #resolve: ((snapshot: Snapshot) => void) | undefined;
  #endedAt: number | undefined;
  #unlisten: Undo | undefined;
  readonly #report: Host["report"] = (error, source) => this.host?.report(error, source);

  constructor(bar: Bar, { parent, after, ...options }: BarOptions, host: Host | undefined) {
    this.bar = bar;
    this.host = host;
    this.options = options;
    this.#appearance = new Appearance(options);
    this.meter = new Meter(options.now ?? steadyClock, estimatorOf(options, this.#report));
    this.meter.total = knownTotal(options.total);
    this.meter.moveTo(this.meter.resumed = options.current ?? 0, false);
    if (this.meter.total !== undefined) options.autoFinish ??= !options.overflow;
    this.parent = parent && jobOf(parent);
    this.predecessor = after && jobOf(after);
  }

  get hasEnded(): boolean {
    return hasEnded(this.meter.state);
  }

  get #sumsChildren(): boolean {
    return this.#family !== undefined && knownTotal(this.options.total) === undefined;
  }

  /** Joins its relatives and its host. Apart from the constructor, because this may end it, and run callbacks. */
  begin(): void {
    if (this.predecessor?.hasEnded) this.predecessor = undefined;
    this.predecessor?.successors.push(this);
    if (this.parent && !this.parent.hasEnded) this.parent.#adopt(this);
    const starts = !this.options.waiting && !this.predecessor;
    if (starts) this.meter.enter("running");
    this.host?.added(this);
    this.#listen();
    if (starts && !this.hasEnded) this.#started();
  }

  #adopt(child: Job): void {
    (this.#family ??= new Family()).children.add(child);
    if (this.#sumsChildren && this.options.unit === undefined && child.options.unit !== undefined) {
      this.#configure({ unit: child.options.unit });
    }
    this.#settle();
  }

  #listen(): void {
    const { signal } = this.options;
    this.#unlisten?.();
    if (signal?.aborted) this.abort(signal.reason);
    else if (!this.hasEnded) this.#unlisten = onAbort(signal, (reason) => this.abort(reason));
  }

  #started(): void {
    if (this.parent?.meter.state === "waiting") this.parent.resume();
    this.#call(this.options.onStart);
    this.#settle();
  }

  /** With no host to report to, an error goes to the caller. */
  #call(callback: BarOptions["onStart"]): void {
    try {
      callback?.(this.snapshot());
    } catch (error) {
      if (!this.host) throw error;
      this.host.report(error, callback!);
    }
  }

  /** Finishes if that is due, and sets the limit up to which a step needs no more than adding. */
  #settle(): void {
    const { meter } = this;
    const total = this.options.autoFinish && !this.#sumsChildren ? meter.total ?? Infinity : Infinity;
    // Ten steps of 0.1 fall just short of 1.
    const goal = total - Math.min(total * 1e-9, 1e-6);
    meter.limit = meter.state === "running" && !this.#sumsChildren && !this.#shared ? goal : -Infinity;
    if (meter.current >= goal && meter.state !== "waiting") this.finish();
  }

  /** Takes in what other threads and its children have counted. */
  sync(): void {
    if (this.hasEnded) return;
    if (this.#sumsChildren) {
      const { current, total, unearned } = this.#family!.sum();
      Object.assign(this.meter, { current, total: knownTotal(total), unearned });
    } else if (this.#shared) {
      this.meter.moveTo(Math.max(0, this.meter.current + this.#shared.count.take()), true);
    }
  }

  /** Syncs, and starts or finishes if other threads have called for that. */
  poll(): void {
    const before = this.meter.current;
    this.sync();
    if (!this.#shared || this.hasEnded) return;
    if (this.meter.state === "waiting" && this.meter.current !== this.meter.resumed) this.resume();
    else if (this.meter.current !== before) this.meter.look();
    this.#settle();
  }

  /** A step that may do more than add: start the clock, finish, or draw. */
  moveTo(value: number): void {
    const { meter } = this;
    if (meter.state === "waiting") this.resume();
    if (this.hasEnded || this.#sumsChildren) return;
    meter.moveTo(Math.max(0, value), true);
    meter.look();
    if (value >= meter.limit) this.#settle();
    if (!this.hasEnded) this.host?.moved(this, meter.lookedAt);
  }

  #configure(changes: BarOptions): void {
    const options = mergeOptions(this.options, changes);
    this.#appearance = new Appearance(options, this.#appearance);
    this.options = options;
  }

  update(changes: BarOptions): void {
    if (this.hasEnded) return;
    const { meter } = this;
    const estimator = changes.estimator && estimatorOf(changes, this.#report);
    this.#configure(changes);
    if (estimator) meter.useEstimator(estimator);
    if (changes.total !== undefined) meter.total = knownTotal(changes.total);
    if (changes.current !== undefined) meter.moveTo(meter.resumed = changes.current, false);
    if (changes.signal) this.#listen();
    this.#settle();
    if (!this.hasEnded) this.host?.changed(this);
  }

  pause(): void {
    if (this.meter.state !== "running") return;
    this.sync();
    this.meter.enter("paused");
    this.#settle();
    if (!this.hasEnded) this.host?.changed(this);
  }

  resume(): void {
    const { state } = this.meter;
    if (state !== "waiting" && state !== "paused") return;
    this.meter.enter("running");
    this.host?.changed(this);
    if (state === "waiting") this.#started();
    else this.#settle();
  }

  reset(): void {
    if (this.hasEnded || this.#sumsChildren) return;
    this.sync();
    this.meter.retry(estimatorOf(this.options, this.#report));
    this.host?.changed(this);
  }

  finish(message?: string): void {
    this.#end("done", message);
  }

  abort(reason?: unknown): void {
    // Other threads may have finished it first.
    if (this.#shared) this.poll();
    if (!this.hasEnded) this.reason = reason;
    this.#end("aborted", messageOf(reason));
  }

  remove(): void {
    if (!this.hasEnded) this.isRemoved = true;
    this.#end("aborted");
  }

  #end(state: "done" | "aborted", message?: string): void {
    if (this.hasEnded) return;
    const { meter } = this;
    this.sync();
    // Filling the bar is no work.
    if (state === "done") meter.moveTo(Math.max(meter.current, meter.total ?? 0), false);
    meter.enter(state);
    meter.limit = -Infinity;
    this.#endedAt = meter.now();
    if (message !== undefined) this.options = { ...this.options, message };
    this.#unlisten?.();
    this.#shared?.ticker.stop();
    this.#resolve?.(this.snapshot());
    try {
      this.#call(this.options.onEnd);
    } finally {
      this.#tellOthers();
    }
  }

  #tellOthers(): void {
    for (const child of this.#family?.children ?? []) {
      if (this.isRemoved) child.remove();
      else if (this.meter.state === "aborted") child.abort(this.reason);
      else if (this.#sumsChildren) child.finish();
    }
    this.host?.ended(this);
    for (const next of this.successors.splice(0)) {
      next.predecessor = undefined;
      if (!next.options.waiting) next.resume();
    }
    if (this.parent) this.parent.#childEnded(this);
  }

  #childEnded(child: Job): void {
    const family = this.#family;
    if (!family?.children.has(child)) return;
    family.settle(child, !child.isRemoved);
    if (!this.#sumsChildren || family.children.size > 0 || this.options.autoFinish === false) return;
    if (family.sum().hasFailure) this.abort();
    else this.finish();
  }

  share(): BarHandle {
    if (!this.#shared) {
      this.#shared = { count: new SharedCount(), ticker: startTicker(POLL_INTERVAL, () => this.poll()) };
      if (this.hasEnded) this.#shared.ticker.stop();
      else if (this.#isAwaited) this.expect();
      this.#settle();
    }
    return this.#shared.count.handle;
  }

  /** Someone waits for the end. The last worker may exit between two polls, and the process must last until the next. */
  expect(): void {
    this.#isAwaited = true;
    this.#shared?.ticker.keepAlive();
    for (const child of this.#family?.children ?? []) child.expect();
  }

  get ended(): Promise<Snapshot> {
    this.expect();
    return this.#ended ??= new Promise((resolve) => this.hasEnded ? resolve(this.snapshot()) : this.#resolve = resolve);
  }

  snapshot(): Snapshot {
    this.sync();
    const { meter, options: { label = "", message = "", data = NO_DATA, overflow } } = this;
    const { state, current, total } = meter;
    const time = meter.now();
    const share = total === undefined ? (state === "done" ? 1 : undefined) : total === 0 ? 1 : current / total;
    const ratio = share === undefined || overflow ? share : Math.min(1, share);
    const rate = meter.rate(time);
    const seconds = state === "aborted" || total === undefined ? NaN : Math.max(0, total - current) / (rate ?? NaN);
    const remaining = state === "done" ? 0 : Number.isFinite(seconds) ? seconds : undefined;
    return { label, message, state, current, total, ratio, elapsed: meter.elapsed(time), rate, remaining, data };
  }

  /** With `isLast` the process is ending, and work that has not ended is shown as aborted. */
  card(setting: Setting, isLast = false): Card {
    let snapshot = this.snapshot();
    if (isLast && !this.hasEnded) snapshot = { ...snapshot, state: "aborted", remaining: undefined };
    let indent = 0;
    for (let parent = this.parent; parent; parent = parent.parent) indent += parent.options.hidden ? 0 : INDENT;
    const { resumed, reached } = this.meter;
    const time = this.#endedAt ?? this.meter.now();
    return this.#appearance.card(snapshot, setting, { indent, report: this.#report, time, resumed, reached });
  }
}
