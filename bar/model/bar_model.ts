// A bar's life: how it starts, moves and ends, and what that means for its parent, its children and its successors.

import { onAbort } from "../../runtime/listeners.ts";
import type { Undo } from "../../runtime/runtime.ts";
import { Children } from "./children.ts";
import { createEstimator, type Estimator } from "./estimators.ts";
import { Meter, steadyClock } from "./meter.ts";
import { knownTotal, type ModelOptions } from "./options.ts";
import { type BarHandle, SharedCount } from "./shared_count.ts";
import { hasEnded, type Snapshot } from "./snapshot.ts";

/** Hears what happens to a bar. */
export interface Observer<Model> {
  /** Only its count has changed, at `time` on its clock. */
  moved(model: Model, time: number): void;
  changed(model: Model): void;
  ended(model: Model): void;
  /** Takes an error from the user's code at `origin`. */
  report(error: unknown, origin: object): void;
}

const NO_DATA = Object.freeze({});

function messageOf(reason: unknown): string | undefined {
  const message = typeof reason === "object" ? Reflect.get(reason ?? {}, "message") : reason;
  return message === undefined ? undefined : String(message);
}

/** It keeps all of the bar's options, so that those who draw it can read theirs. */
export class BarModel<Options extends ModelOptions = ModelOptions> {
  readonly meter: Meter;
  readonly parent: BarModel<Options> | undefined;
  /** Replaced on each change, never changed in place. */
  options: Options;
  /** The bar that this one waits for. */
  predecessor: BarModel<Options> | undefined;
  readonly successors: BarModel<Options>[] = [];
  isRemoved = false;
  /** What it was aborted with. */
  reason: unknown;
  /** The time on its clock at which it ended. */
  endedAt: number | undefined;
  readonly #observer: Observer<BarModel<Options>> | undefined;
  #children: Children<BarModel<Options>> | undefined;
  #shared: SharedCount | undefined;
  #isAwaited = false;
  #ended: Promise<Snapshot> | undefined;
  #resolve: ((snapshot: Snapshot) => void) | undefined;
  #unlisten: Undo | undefined;

  constructor(
    options: Options,
    { parent, after }: Record<"parent" | "after", BarModel<Options> | undefined>,
    observer: Observer<BarModel<Options>> | undefined,
  ) {
    this.#observer = observer;
    this.options = options;
    this.meter = new Meter(options.now ?? steadyClock, this.#estimatorOf(options));
    this.meter.total = knownTotal(options.total);
    this.meter.moveTo(this.meter.resumed = options.current ?? 0, false);
    if (this.meter.total !== undefined) options.autoFinish ??= !options.overflow;
    this.parent = parent;
    this.predecessor = after;
  }

  /** Takes an error from the user's code at `origin`. */
  readonly report = (error: unknown, origin: object): void => this.#observer?.report(error, origin);

  #estimatorOf({ estimator = "ewma" }: ModelOptions): Estimator {
    return createEstimator(estimator, this.report);
  }

  get hasEnded(): boolean {
    return hasEnded(this.meter.state);
  }

  get #sumsChildren(): boolean {
    return this.#children !== undefined && knownTotal(this.options.total) === undefined;
  }

  /** Joins its relatives, calls `onJoined`, and starts. This may end it and run callbacks, so the constructor does not. */
  begin(onJoined: () => void): void {
    if (this.predecessor?.hasEnded) this.predecessor = undefined;
    this.predecessor?.successors.push(this);
    if (this.parent && !this.parent.hasEnded) this.parent.#adopt(this);
    const starts = !this.options.waiting && !this.predecessor;
    if (starts) this.meter.enter("running");
    onJoined();
    this.#listen();
    if (starts && !this.hasEnded) this.#started();
  }

  #adopt(child: BarModel<Options>): void {
    (this.#children ??= new Children()).unended.add(child);
    if (this.#sumsChildren && this.options.unit === undefined && child.options.unit !== undefined) {
      this.options = { ...this.options, unit: child.options.unit };
    }
    this.#checkGoal();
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
    if (meter.current >= goal && meter.state !== "waiting") this.finish();
  }

  /** Takes in what other threads and its children have counted. */
  sync(): void {
    if (this.hasEnded) return;
    if (this.#sumsChildren) {
      const { current, total, excludedFromRate } = this.#children!.sum();
      Object.assign(this.meter, { current, total: knownTotal(total), excludedFromRate });
    } else if (this.#shared) {
      this.meter.moveTo(Math.max(0, this.meter.current + this.#shared.take()), true);
    }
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
    if (!this.hasEnded) this.#observer?.moved(this, meter.lookedAt);
  }

  /** `options` are the old ones with `changes` merged in. */
  update(options: Options, changes: Options): void {
    const { meter } = this;
    const estimator = changes.estimator && this.#estimatorOf(changes);
    this.options = options;
    if (estimator) meter.useEstimator(estimator);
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
    this.meter.retry(this.#estimatorOf(this.options));
    this.#observer?.changed(this);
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
    this.endedAt = meter.now();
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
    for (const child of this.#children?.unended ?? []) {
      if (this.isRemoved) child.remove();
      else if (this.meter.state === "aborted") child.abort(this.reason);
      else if (this.#sumsChildren) child.finish();
    }
    this.#observer?.ended(this);
    for (const next of this.successors.splice(0)) {
      next.predecessor = undefined;
      if (!next.options.waiting) next.resume();
    }
    if (this.parent) this.parent.#childEnded(this);
  }

  #childEnded(child: BarModel<Options>): void {
    const children = this.#children;
    if (!children?.unended.has(child)) return;
    children.noteEnded(child, !child.isRemoved);
    if (!this.#sumsChildren || children.unended.size > 0 || this.options.autoFinish === false) return;
    if (children.sum().hasFailure) this.abort();
    else this.finish();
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

  /** Someone waits for the end. The last worker may exit between two polls, and the process must last until the next. */
  keepAlive(): void {
    this.#isAwaited = true;
    this.#shared?.ticker.keepAlive();
    for (const child of this.#children?.unended ?? []) child.keepAlive();
  }

  get ended(): Promise<Snapshot> {
    this.keepAlive();
    return this.#ended ??= new Promise((resolve) => this.hasEnded ? resolve(this.snapshot()) : this.#resolve = resolve);
  }

  snapshot(): Snapshot {
    this.sync();
    const { label = "", message = "", data = NO_DATA, overflow = false } = this.options;
    return { label, message, ...this.meter.read(overflow), data };
  }
}
