// A bar's life: how it starts, moves and ends, and what that means for its parent, its children and its successors.

import { onAbort } from "../../runtime/listeners.ts";
import type { Undo } from "../../runtime/runtime.ts";
import { Children } from "./children.ts";
import { runningClock } from "./clock.ts";
import { abortFor, type End, EndNotice } from "./ending.ts";
import { createEstimator, type Estimator } from "./estimators.ts";
import { Meter } from "./meter.ts";
import { isByteUnit, knownTotal, type ModelOptions } from "./options.ts";
import { type BarHandle, SharedCount } from "./shared_count.ts";
import type { Outcome, Snapshot } from "./snapshot.ts";

/** Hears what happens to a bar. */
export interface Observer<Model> {
  /** Only its count has changed. */
  moved(model: Model): void;
  changed(model: Model): void;
  ended(model: Model): void;
  /** A bar that had finished by itself has been given its last message or outcome. */
  amended(model: Model): void;
  /** Takes an error from the user's code at `origin`. */
  report(error: unknown, origin: object): void;
}

const NO_DATA = Object.freeze({});

/** It keeps all of the bar's options, so that those who draw it can read theirs. */
export class BarModel<Options extends ModelOptions = ModelOptions> {
  readonly meter: Meter;
  readonly parent: BarModel<Options> | undefined;
  readonly successors: BarModel<Options>[] = [];
  /** Replaced on each change, never changed in place. */
  options: Options;
  outcome: Outcome | undefined;
  isRemoved = false;
  /** Whether it has ended with no call from the user, who may still give it a last message. */
  hasEndedByItself = false;
  /** Whether its message came with its ending, as the reason for an abort does. */
  hasEndingMessage = false;
  /** Whether it keeps its own count even with no total, where it would otherwise sum its children. */
  countsItself = false;
  /** Whether the bars under it go from the display when they are done, unless they say otherwise. */
  dropsDoneChildren = false;
  /** The time of day at which it ended. */
  endedAt: number | undefined;
  readonly #observer: Observer<BarModel<Options>> | undefined;
  readonly #notice = new EndNotice();
  #after: BarModel<Options> | undefined;
  #children: Children<BarModel<Options>> | undefined;
  #shared: SharedCount | undefined;
  #isBeginning = false;
  #isAwaited = false;
  #holds = 0;
  /** Whether it has ended because the children that it was held open for never came. */
  #hasWaitedInVain = false;
  #unlisten: Undo | undefined;

  constructor(
    options: Options,
    { parent, after }: Record<"parent" | "after", BarModel<Options> | undefined>,
    observer: Observer<BarModel<Options>> | undefined,
  ) {
    this.#observer = observer;
    this.options = options;
    this.meter = new Meter(options.now ?? runningClock, this.#estimatorMaker(options));
    this.meter.total = knownTotal(options.total);
    this.meter.moveTo(this.meter.resumed = options.current ?? 0, false);
    if (this.meter.total !== undefined) options.autoFinish ??= !options.overflow;
    this.parent = parent;
    this.#after = after;
  }

  /** Takes an error from the user's code at `origin`. */
  readonly report = (error: unknown, origin: object): void => this.#observer?.report(error, origin);

  #estimatorMaker({ estimator = "ewma" }: ModelOptions): () => Estimator {
    return () => createEstimator(estimator, this.report);
  }

  get hasEnded(): boolean {
    return this.outcome !== undefined;
  }

  /** The bar that this one still waits for. One that has ended without starting hands on its own. */
  get predecessor(): BarModel<Options> | undefined {
    let before = this.#after;
    while (before?.hasEnded) before = before.#after;
    return this.#after = before;
  }

  /** Milliseconds since 1970. Unlike the bar's stopwatch, this follows the system's clock through a sleep. */
  timeOfDay(): number {
    return (this.options.now ?? Date.now)();
  }

  get #sumsChildren(): boolean {
    return this.#children !== undefined && !this.countsItself && knownTotal(this.options.total) === undefined;
  }

  /**
   * Joins its relatives, calls `onJoined`, and starts. This may end it and run callbacks, so the constructor does not.
   */
  begin(onJoined: () => void): void {
    const { parent, predecessor } = this;
    predecessor?.successors.push(this);
    if (parent && !parent.hasEnded) parent.#adopt(this);
    const starts = !this.options.waiting && !predecessor;
    if (starts) this.meter.enter("running");
    this.#isBeginning = true;
    try {
      onJoined();
      if (parent?.outcome === "stopped" && !parent.hasEndedByItself) parent.#stopChild(this, parent.#notice.reason);
      this.#listen();
      if (starts && !this.hasEnded) this.#started();
    } finally {
      this.#isBeginning = false;
    }
  }

  #adopt(child: BarModel<Options>): void {
    (this.#children ??= new Children()).unended.add(child);
    if (this.#sumsChildren && this.options.unit === undefined && child.options.unit !== undefined) {
      this.options = { ...this.options, unit: child.options.unit };
      this.#children.hasGivenUnit = true;
    }
    this.#checkGoal();
  }

  #listen(): void {
    const { signal } = this.options;
    this.#unlisten?.();
    if (signal?.aborted) this.stop(signal.reason);
    else if (signal && !this.hasEnded) this.#unlisten = onAbort(signal, (reason) => this.stop(reason));
  }

  #started(): void {
    if (this.parent?.meter.state === "waiting") this.parent.resume();
    this.#call(this.options.onStart);
    this.#checkGoal();
  }

  /** With no observer to report to, an error goes to the caller. */
  #call(callback: ModelOptions["onStart"]): void {
    try {
      callback?.(this.snapshot());
    } catch (error) {
      if (!this.#observer) throw error;
      this.#observer.report(error, callback!);
    }
  }

  /** Finishes if that is due, and sets the limit up to which a step needs no more than adding. */
  #checkGoal(): void {
    const { meter } = this;
    const total = this.options.autoFinish && !this.#sumsChildren ? meter.total ?? Infinity : Infinity;
    // Ten steps of 0.1 fall just short of 1.
    const goal = total - Math.min(total * 1e-9, 1e-6);
    meter.limit = meter.state === "running" && !this.#sumsChildren && !this.#shared ? goal : -Infinity;
    if (meter.current >= goal && meter.state !== "waiting") {
      this.end({ outcome: "success", isAutomatic: true, fills: true });
    }
  }

  /** Takes in what other threads and its children have counted. */
  sync(): void {
    if (this.hasEnded) return;
    if (this.#sumsChildren) this.#sum();
    else if (this.#shared) this.meter.moveTo(Math.max(0, this.meter.current + this.#shared.take()), true);
  }

  #sum(): void {
    const unit = this.#children!.sumInto(this.meter, this.options.unit);
    if (unit !== this.options.unit) this.options = { ...this.options, unit };
  }

  /** Syncs, and starts or finishes if other threads have called for that. */
  poll(): void {
    const before = this.meter.current;
    this.sync();
    if (!this.#shared || this.hasEnded) return;
    if (this.meter.state === "waiting" && this.meter.current !== this.meter.resumed) this.resume();
    else if (this.meter.current !== before) this.meter.look();
    this.#checkGoal();
  }

  /** A step that may do more than add: start the clock, finish, or draw. */
  moveTo(value: number): void {
    const { meter } = this;
    if (meter.state === "waiting") this.resume();
    if (this.hasEnded || this.#sumsChildren) return;
    meter.moveTo(Math.max(0, value), true);
    meter.look();
    if (value >= meter.limit) this.#checkGoal();
    if (!this.hasEnded) this.#observer?.moved(this);
  }

  /** `options` are the old ones with `changes` merged in. */
  update(options: Options, changes: Options): void {
    const { meter } = this;
    if (changes.estimator) meter.useEstimator(this.#estimatorMaker(changes));
    this.options = options;
    if (changes.total !== undefined) meter.total = knownTotal(changes.total);
    if (changes.current !== undefined) meter.moveTo(meter.resumed = changes.current, false);
    if (changes.signal) this.#listen();
    this.#checkGoal();
    if (!this.hasEnded) this.#observer?.changed(this);
  }

  pause(): void {
    if (this.meter.state !== "running") return;
    this.sync();
    this.meter.enter("paused");
    this.#checkGoal();
    if (!this.hasEnded) this.#observer?.changed(this);
  }

  resume(): void {
    const { state } = this.meter;
    if (state !== "waiting" && state !== "paused") return;
    this.meter.enter("running");
    this.#observer?.changed(this);
    if (state === "waiting") this.#started();
    else this.#checkGoal();
  }

  reset(): void {
    if (this.hasEnded || this.#sumsChildren) return;
    this.sync();
    this.meter.retry();
    this.#observer?.changed(this);
  }

  finish(message: string | undefined, outcome: Outcome): void {
    if (!this.hasEnded) return this.end({ outcome, message, fills: outcome !== "skipped" });
    // Most people fill a bar and then finish it.
    if (!this.hasEndedByItself || (this.outcome !== "success" && !this.#hasWaitedInVain)) return;
    this.hasEndedByItself = false;
    if (message === undefined && outcome === this.outcome) return;
    this.outcome = outcome;
    if (message !== undefined) this.options = { ...this.options, message };
    this.#observer?.amended(this);
  }

  /** Aborts it for a reason that is not its own failure. */
  stop(reason?: unknown): void {
    this.end(abortFor(reason, true));
  }

  remove(): void {
    if (this.hasEnded) return;
    this.isRemoved = true;
    this.end({ outcome: "stopped" });
  }

  /** The first ending wins. */
  end({ outcome, message, reason, isAutomatic = false, fills = false }: End): void {
    const { meter } = this;
    const isAbort = outcome === "failure" || outcome === "stopped";
    // Other threads may have finished it first.
    if (isAbort && this.#shared && !this.isRemoved) this.poll();
    if (this.hasEnded) return;
    this.sync();
    if (fills && !this.#sumsChildren) meter.fill(!isByteUnit(this.options.unit));
    if (meter.state !== "waiting") this.#after = undefined;
    meter.enter(isAbort ? "aborted" : "done");
    meter.limit = -Infinity;
    this.outcome = outcome;
    this.hasEndedByItself = isAutomatic;
    this.hasEndingMessage = message !== undefined;
    this.endedAt = this.timeOfDay();
    this.#notice.reason = reason;
    if (message !== undefined) this.options = { ...this.options, message };
    this.#unlisten?.();
    this.#shared?.ticker.stop();
    try {
      // Its last numbers are those that its children end with.
      if (!isAbort && this.#sumsChildren) {
        for (const child of this.#children!.unended) {
          child.finish(undefined, outcome === "skipped" ? outcome : "success");
        }
        this.#sum();
      }
      this.#notice.resolve(() => this.snapshot());
      this.#call(this.options.onEnd);
    } finally {
      this.#tellOthers(isAbort);
    }
  }

  stopChildren(reason: unknown): void {
    const children = [...this.#children?.unended ?? []];
    // From the last, so that no child starts just because the one that it waits for has ended.
    for (const child of children.filter(({ predecessor }) => predecessor).reverse()) this.#stopChild(child, reason);
    for (const child of children) this.#stopChild(child, reason);
  }

  #tellOthers(isAbort: boolean): void {
    if (isAbort) this.stopChildren(this.#notice.reason);
    this.#observer?.ended(this);
    for (const next of this.successors.splice(0)) {
      if (next.predecessor) next.predecessor.successors.push(next);
      else if (!next.options.waiting) next.resume();
    }
    if (isAbort) this.#notice.abort();
    if (this.parent) this.parent.#childEnded(this);
  }

  /** The child's signal has the reason, but its line does not: the error is not its own. */
  #stopChild(child: BarModel<Options>, reason: unknown): void {
    if (this.isRemoved) child.remove();
    else child.end({ outcome: "stopped", reason });
  }

  #childEnded(child: BarModel<Options>): void {
    if (!this.#children?.unended.has(child)) return;
    this.#children.noteEnded(child, !child.isRemoved);
    // A child that is empty from the start says nothing of the siblings that are about to be added.
    if (child.#isBeginning) Promise.resolve().then(() => this.#endWithChildren());
    else this.#endWithChildren();
  }

  #endWithChildren(): void {
    if (!this.#sumsChildren || this.#children!.unended.size + this.#holds > 0 || this.options.autoFinish === false) {
      return;
    }
    this.end({ outcome: this.#children!.outcome(), isAutomatic: true });
  }

  /**
   * Keeps a summing parent from ending with its children, until the returned function is called. If no child has come
   * by then, it ends in the way that the function is given.
   */
  holdOpen(): (ifChildless: End) => void {
    this.#holds++;
    return (ifChildless) => {
      const { autoFinish, total } = this.options;
      const isIdle = !this.#children && !this.countsItself && knownTotal(total) === undefined &&
        this.meter.current === 0;
      this.#hasWaitedInVain = --this.#holds === 0 && isIdle && autoFinish !== false && !this.hasEnded;
      if (this.#hasWaitedInVain) this.end(ifChildless);
      else this.#endWithChildren();
    };
  }

  share(): BarHandle {
    if (!this.#shared) {
      this.#shared = new SharedCount(() => this.poll());
      if (this.hasEnded) this.#shared.ticker.stop();
      else if (this.#isAwaited) this.keepAlive();
      this.#checkGoal();
    }
    return this.#shared.handle;
  }

  /**
   * Someone waits for the end. The last worker may exit between two polls, and the process must last until the next.
   */
  keepAlive(): void {
    this.#isAwaited = true;
    this.#shared?.ticker.keepAlive();
    for (const child of this.#children?.unended ?? []) child.keepAlive();
  }

  get ended(): Promise<Snapshot> {
    this.keepAlive();
    return this.#notice.promise(this.hasEnded ? this.snapshot() : undefined);
  }

  /** Calls `listener` as the bar ends, before the user hears of it. A bar has at most one. */
  whenEnded(listener: () => void): void {
    if (this.hasEnded) listener();
    else this.#notice.listener = listener;
  }

  get signal(): AbortSignal {
    return this.#notice.signal;
  }

  snapshot(): Snapshot {
    this.sync();
    const { label = "", message = "", data = NO_DATA, overflow = false } = this.options;
    const { state, current, total, ratio, elapsed, rate, remaining } = this.meter.read(overflow);
    return { label, message, state, outcome: this.outcome, current, total, ratio, elapsed, rate, remaining, data };
  }
}
