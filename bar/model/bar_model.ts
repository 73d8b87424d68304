// The life of a bar: one table of phases and events, and what each change means for its parent, its children and the
// bars that come after it.

import { onAbort, type Undo } from "../../internal/hooks.ts";
import { startTicker, type Ticker } from "../../runtime/timers.ts";
import { runningClock } from "./clock.ts";
import { Meter } from "./meter.ts";
import { Sum } from "./sum.ts";
import { type BarHandle, createHandle, takeCount } from "./threads.ts";
import { isByteUnit, knownTotal, type ModelOptions, type Outcome, type Snapshot } from "./types.ts";

/**
 * `"idle"` is a summing parent whose children are paused. `"completed"` is an automatic ending, which later calls can
 * still change. `"ended"` is any other ending.
 */
type Phase = "waiting" | "running" | "paused" | "idle" | "completed" | "ended" | "removed";

type EndEvent = "complete" | "finish" | "fail" | "throw" | "stop" | "remove";

/**
 * `"complete"` is an automatic ending. `"extend"` is more work: a larger total, a lower count or a new child.
 * `"restart"` is a reset of a bar that has ended. `"throw"` is an error in the function of a bar that is done already.
 */
type LifeEvent = EndEvent | "update" | "resume" | "pause" | "idle" | "wake" | "extend" | "restart";

/** The phases in which each event is taken, and the one that it leads to. In any other phase it does nothing. */
const LIFE: Readonly<Record<LifeEvent, { from: readonly Phase[]; to?: Phase }>> = {
  update: { from: ["waiting", "running", "paused", "idle", "completed"] },
  resume: { from: ["waiting", "paused"], to: "running" },
  pause: { from: ["running", "idle"], to: "paused" },
  idle: { from: ["running"], to: "idle" },
  wake: { from: ["idle"], to: "running" },
  complete: { from: ["waiting", "running", "paused", "idle", "completed"], to: "completed" },
  finish: { from: ["waiting", "running", "paused", "idle", "completed"], to: "ended" },
  fail: { from: ["waiting", "running", "paused", "idle", "completed"], to: "ended" },
  throw: { from: ["completed", "ended"], to: "ended" },
  stop: { from: ["waiting", "running", "paused", "idle"], to: "ended" },
  extend: { from: ["completed"], to: "running" },
  restart: { from: ["completed", "ended"], to: "running" },
  remove: { from: ["waiting", "running", "paused", "idle", "completed", "ended"], to: "removed" },
};

export interface End {
  readonly outcome: Outcome;
  readonly message?: string | undefined;
  /** For an abort, what `signal` fires with. */
  readonly reason?: unknown;
  /** Whether the count goes up to the total. */
  readonly fills?: boolean;
}

/** Hears what happens to one bar. A callback can change the bar at any time, so it has to read the bar's state. */
export interface Observer {
  /**
   * Only the count has changed. With `wantsFrame`, a quick loop would go quicker if the count were drawn now. Returns
   * false if a frame that shows the count is still to come.
   */
  moved(wantsFrame: boolean): boolean;
  changed(): void;
  /** Takes an error from the user's code at `origin`. */
  report(error: unknown, origin: object): void;
}

/**
 * What is left to do of a change that spreads to other bars, if anything. It yields each further effect where it would
 * call it, so that no tree is too deep.
 */
type Effects = EffectGenerator | undefined;

interface EffectGenerator extends Generator<Effects, void, void> {}

/** Runs every effect, and then throws the first error, if there was one. */
function run(effects: Effects): void {
  if (!effects) return;
  const errors: unknown[] = [];
  for (const stack = [effects]; stack.length > 0;) {
    try {
      const { done, value } = stack.at(-1)!.next();
      if (done) stack.pop();
      else if (value) stack.push(value);
    } catch (error) {
      errors.push(error);
    }
  }
  if (errors.length > 0) throw errors[0];
}

/** Anything can be thrown, even a value that throws when it is read or turned into a string. */
export function messageOf(reason: unknown): string | undefined {
  try {
    if (typeof reason !== "object") return reason === undefined ? undefined : String(reason);
    const { message, errors } = Object(reason);
    // Node refuses a connection to a host with several addresses by an `AggregateError` that has no message.
    if (message === "" && Array.isArray(errors) && errors[0] instanceof Error) return errors[0].message;
    return message === undefined ? undefined : String(message);
  } catch {
    return undefined;
  }
}

function isAbort(outcome: Outcome | undefined): boolean {
  return outcome === "failure" || outcome === "stopped";
}

/** Bars that wait for another come first, from the last, so that none starts just because its predecessor has ended. */
export function inEndingOrder<Model extends { predecessor: unknown }>(bars: readonly Model[]): Model[] {
  return [...bars.filter(({ predecessor }) => predecessor).reverse(), ...bars];
}

/** A parent holds only the children that it needs, so that those which have ended can be freed. */
interface Children<Model> {
  readonly sum: Sum;
  readonly unended: Set<Model>;
  /** Those that may have changed since the sum took in their numbers. */
  readonly stale: Set<Model>;
}

const FILLED: End = { outcome: "success", fills: true };
const NO_DATA = /* @__PURE__ */ Object.freeze({});
/** Milliseconds between looks at what other threads have counted. */
const POLL_INTERVAL = 25;

/** It keeps all of the bar's options, so that those who draw it can read theirs. */
export class BarModel<Options extends ModelOptions = ModelOptions> {
  readonly meter: Meter;
  readonly parent: BarModel<Options> | undefined;
  /** Replaced on each change, never changed in place. */
  options: Options;
  observer: Observer | undefined;
  /** The bars that wait for this one. */
  successors: Set<BarModel<Options>> | undefined;
  /** Whether it keeps its own count even with no total, where it would otherwise sum its children. */
  countsItself = false;
  /** Whether it stands for a bar of another process, which alone says when it runs again. */
  isRemote = false;
  /** Whether the bars under it go from the display when they are done, unless they say otherwise. */
  dropsDoneChildren: boolean;
  /** Whether its function still runs, and so may still fail it. */
  mayStillThrow = false;
  /** Whether it was removed before it ended. */
  hasLeftSum = false;
  /** The time of day at which it ended. */
  endedAt: number | undefined;
  /** Called as the bar ends, before the user hears of it. */
  onEnding: (() => void) | undefined;
  #phase: Phase = "waiting";
  #ending: End | undefined;
  /** The message that an ending has replaced. */
  #runningMessage: string | undefined;
  /** The outcome of a bar that counts for itself, and that runs again only until its new children have ended. */
  #outcomeAfterChildren: Outcome | undefined;
  /** The steps and the smaller total that came after an automatic ending. They count only if it runs again. */
  #late: { count?: number; total?: number } = {};
  /** The unit that it was given, where `options` may have that of its children. */
  #ownUnit: unknown;
  #after: BarModel<Options> | undefined;
  #children: Children<BarModel<Options>> | undefined;
  /** While there are any, it does not end with its children. */
  #holds = 0;
  #hasStarted = false;
  #isAwaited = false;
  #ended: Promise<Snapshot> | undefined;
  #resolveEnded: ((last: Snapshot) => void) | undefined;
  #controller: AbortController | undefined;
  #unlisten: Undo | undefined;
  #handle: BarHandle | undefined;
  #poller: Ticker | undefined;

  constructor(options: Options, parent?: BarModel<Options>, after?: BarModel<Options>) {
    const meter = this.meter = new Meter(options.now ?? runningClock, this.report);
    meter.useEstimator(options.estimator);
    meter.total = knownTotal(options.total);
    meter.moveTo(meter.resumed = options.current ?? 0, false);
    if (meter.total !== undefined) options.autoFinish ??= !options.overflow;
    this.options = options;
    this.parent = parent;
    this.dropsDoneChildren = parent?.dropsDoneChildren ?? false;
    this.#ownUnit = options.unit;
    this.#after = after;
  }

  /** Takes an error from the user's code at `origin`. */
  readonly report = (error: unknown, origin: object): void => this.observer?.report(error, origin);

  get outcome(): Outcome | undefined {
    return this.#ending?.outcome;
  }

  get hasEnded(): boolean {
    return this.#ending !== undefined;
  }

  /** Whether its clock has ever started. */
  get hasRun(): boolean {
    return this.hasEnded ? this.#hasStarted : this.#phase !== "waiting";
  }

  /** Whether its ending was automatic. */
  get hasEndedByItself(): boolean {
    return this.#phase === "completed";
  }

  /** Whether it has only run out of work, as a crawler does again and again. */
  get mayGetMoreWork(): boolean {
    return this.hasEndedByItself && this.outcome === "success";
  }

  /** Whether its message is the reason for a failure. */
  get hasReason(): boolean {
    return this.outcome === "failure" && this.#ending!.message !== undefined;
  }

  get isRemoved(): boolean {
    return this.#phase === "removed";
  }

  /** Whether it has reached a total that it got too late to finish by. A stop takes that for a success. */
  get isFull(): boolean {
    return this.#hasStarted && !this.hasEnded &&
      this.meter.current >= this.#goal(this.options.autoFinish ?? !this.options.overflow);
  }

  /** The sum of its children, if that gives its numbers. */
  get sum(): Sum | undefined {
    return this.countsItself || knownTotal(this.options.total) !== undefined ? undefined : this.#children?.sum;
  }

  /** The bar that this one still waits for. One that has ended without starting hands on its own. */
  get predecessor(): BarModel<Options> | undefined {
    let before = this.#after;
    while (before?.hasEnded) before = before.#after;
    return this.#after = before;
  }

  /** The last snapshot of this run. */
  get ended(): Promise<Snapshot> {
    this.keepAlive();
    return this.#ended ??= new Promise((done) => this.hasEnded ? done(this.snapshot()) : this.#resolveEnded = done);
  }

  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (isAbort(this.outcome)) this.#controller.abort(this.#ending!.reason);
    return this.#controller.signal;
  }

  /** Milliseconds since 1970. Unlike the bar's stopwatch, this follows the system's clock through a sleep. */
  timeOfDay(): number {
    return (this.options.now ?? Date.now)();
  }

  /** With `isExiting` the process is ending, and a bar that has not ended is shown as a stop would leave it. */
  snapshot(isExiting = false): Snapshot {
    this.sync();
    const { label = "", message = "", data = NO_DATA, overflow = false } = this.options;
    const { state, current, total, ratio, elapsed, rate, remaining } = this.meter.read(overflow);
    const { outcome } = this;
    const now = { label, message, state, outcome, current, total, ratio, elapsed, rate, remaining, data } as Snapshot;
    if (!isExiting || outcome) return now;
    return this.isFull
      ? { ...now, state: "done", outcome: "success", remaining: 0 }
      : { ...now, state: "aborted", outcome: "stopped", remaining: undefined };
  }

  // The calls.

  /** Joins its relatives, and starts. This may end it and run callbacks, so the constructor does not do it. */
  begin(): void {
    const { parent, predecessor } = this;
    if (predecessor) (predecessor.successors ??= new Set()).add(this);
    else if (!this.options.waiting) this.#enter("resume");
    if (!parent) return run(this.#startRun(true));
    // A child that is empty from the start says nothing of the siblings that are about to be added.
    parent.#holds++;
    try {
      run(this.#startRun(true));
    } finally {
      if (this.hasEnded) Promise.resolve().then(() => parent.#release());
      else parent.#holds--;
    }
  }

  advance(amount: number): void {
    this.moveTo((this.#late.count ?? this.meter.current) + amount);
  }

  /** A step that may do more than add: start the clock, finish, run again, or draw. */
  moveTo(value: number): void {
    const { meter } = this;
    value = Math.max(0, value);
    if (meter.state === "waiting") this.change("resume");
    if (this.sum) return;
    if (this.hasEnded) {
      if (value < meter.current) this.extend(() => meter.moveTo(value, false));
      else if (this.hasEndedByItself) this.#late.count = value;
      return;
    }
    if (value < meter.current) this.#outcomeAfterChildren = undefined;
    const wantsFrame = meter.step(value);
    this.#markStale();
    if (value >= this.#setLimit()) run(this.#updatePhase());
    if (!this.hasEnded && this.observer?.moved(wantsFrame) !== false) meter.noteShown();
  }

  /** `options` are the old ones with `changes` merged in. */
  update(options: Options, changes: Options): void {
    if (!this.#next("update")) return;
    this.sync();
    const { meter } = this;
    if (changes.estimator) meter.useEstimator(changes.estimator);
    const apply = () => {
      const total = changes.total === undefined ? meter.total : knownTotal(changes.total);
      const { autoFinish = this.options.autoFinish, total: givenTotal = this.options.total } = changes;
      this.options = { ...options, autoFinish, total: givenTotal };
      if (total !== meter.total || changes.current! < meter.current) this.#outcomeAfterChildren = undefined;
      meter.setTotal(total);
      if (changes.current !== undefined) meter.moveTo(meter.resumed = changes.current, false);
    };
    this.#ownUnit = changes.unit ?? this.#ownUnit;
    this.#runningMessage = changes.message ?? this.#runningMessage;
    if (!this.hasEnded) apply();
    else if (this.#isMoreWork(changes)) return this.extend(apply);
    else {
      this.options = { ...options, total: this.options.total };
      if (!this.sum && typeof changes.total === "number") this.#late.total = changes.total;
      this.#ended = undefined;
    }
    this.#applySum();
    this.#markStale();
    if (changes.signal) this.#listen();
    run(this.#updatePhase());
    this.observer?.changed();
  }

  #isMoreWork({ total, current }: Options): boolean {
    const { meter, sum } = this;
    if (!sum && current! < meter.current) return true;
    return total !== undefined && (knownTotal(total) ?? (sum ? 0 : Infinity)) > (meter.total ?? meter.current);
  }

  /** Runs a bar again that has ended by itself, once `change` has given it more work. It will end by itself again. */
  extend(change: () => void): void {
    run(this.#reopen("extend", change));
  }

  reset(): void {
    const startOver = () => {
      if (this.#handle) takeCount(this.#handle);
      this.#outcomeAfterChildren = undefined;
      this.meter.reset();
    };
    if (this.hasEnded) return run(this.#reopen("restart", startOver));
    if (this.sum) return;
    this.sync();
    startOver();
    this.#markStale();
    this.observer?.changed();
    run(this.#updatePhase());
  }

  change(event: "pause" | "resume"): void {
    run(this.#change(event));
  }

  /** With no outcome, it is a success, though not for a parent that has just failed or stopped with its children. */
  finish(message?: string, outcome: Outcome = isAbort(this.outcome) ? this.outcome! : "success"): void {
    this.end("finish", { outcome, message, reason: this.#ending?.reason, fills: outcome !== "skipped" });
  }

  /** It is a failure, unless the reason says that the work was cancelled. */
  abort(reason?: unknown): void {
    if (Object(reason).name === "AbortError") return this.stop(reason);
    // With no reason it is only tidying up, as in a `finally`, and so changes no ending.
    const event = reason === undefined || reason === null ? "stop" : "fail";
    this.end(event, { outcome: "failure", reason, message: messageOf(reason) });
  }

  /** Aborts it for a reason that is not its own failure. */
  stop(reason?: unknown): void {
    this.end("stop", { outcome: "stopped", reason, message: messageOf(reason) });
  }

  remove(): void {
    this.end("remove", { outcome: "stopped" });
  }

  end(event: EndEvent, ending: End): void {
    run(this.#end(event, ending));
  }

  stopChildren(reason: unknown): void {
    run(this.#stopChildren([...this.#children?.unended ?? []], reason));
  }

  /**
   * Keeps a summing parent from ending with its children, until the returned function is called. That says whether the
   * parent is left with nothing to end it: no child has come, and it counts nothing itself.
   */
  holdOpen(): () => boolean {
    this.#holds++;
    return () => {
      this.#release();
      const { total, current } = this.meter;
      return !this.#holds && !this.#children && !this.countsItself && total === undefined && current === 0 &&
        this.options.autoFinish !== false && !this.hasEnded;
    };
  }

  #release(): void {
    this.#holds--;
    run(this.#updatePhase());
  }

  share(): BarHandle {
    this.#handle ??= createHandle();
    this.#watchThreads();
    this.#markStale();
    this.#setLimit();
    return this.#handle;
  }

  /** Someone waits for the end. The last worker may exit between two polls, so the process must last until the next. */
  keepAlive(): void {
    const bars: BarModel<Options>[] = [this];
    for (const bar of bars) {
      if (bar.#isAwaited) continue;
      bar.#isAwaited = true;
      bar.#poller?.keepAlive();
      for (const child of bar.#children?.unended ?? []) bars.push(child);
    }
  }

  /** Takes in what its children and other threads have counted, and starts or finishes if that calls for it. */
  poll(): void {
    this.sync();
    if (!this.#poller) return;
    if (this.meter.state === "waiting" && this.meter.current !== this.meter.resumed) this.change("resume");
    else run(this.#updatePhase());
  }

  // The changes of phase.

  #next(event: LifeEvent): Phase | undefined {
    // A parent does not hold the children that have ended, so they learn here that it was removed.
    for (let above = this.hasEnded && this.parent; above; above = above.parent) if (above.isRemoved) return undefined;
    const { from, to = this.#phase } = LIFE[event];
    return from.includes(this.#phase) ? to : undefined;
  }

  /** Takes an event that does not end the bar, and says whether the table allows it. */
  #enter(event: LifeEvent): boolean {
    const phase = this.#next(event);
    if (!phase) return false;
    this.sync();
    this.#phase = phase;
    this.meter.enter(phase === "running" ? phase : "paused");
    this.#markStale();
    return true;
  }

  #change(event: "resume" | "pause" | "idle" | "wake"): Effects {
    if (!this.#enter(event)) return;
    this.observer?.changed();
    return this.#propagatePhase();
  }

  #reopen(event: "extend" | "restart", change: () => void): Effects {
    if (!this.#next(event)) return;
    if (!this.hasEndedByItself || isAbort(this.outcome)) this.#controller = undefined;
    this.#enter(event);
    this.options = { ...this.options, message: this.#runningMessage };
    this.#ending = this.#ended = this.endedAt = undefined;
    this.#after = this.#outcomeAfterChildren = undefined;
    if (event === "extend") this.options.autoFinish = this.sum !== undefined || !this.options.overflow;
    else this.#forgetEndedChildren();
    const { count, total } = this.#late;
    this.#late = {};
    if (count !== undefined) this.meter.moveTo(count, false);
    if (total !== undefined) this.meter.setTotal(this.options.total = total);
    change();
    // A signal that has ended one run does not end the next.
    if (event === "restart" && this.options.signal?.aborted) delete this.options.signal;
    this.#applySum();
    return this.#startRun(false);
  }

  #forgetEndedChildren(): void {
    const unended = this.#children?.unended ?? [];
    if (this.sum) {
      this.meter.total = undefined;
      this.options = { ...this.options, unit: this.#ownUnit };
    }
    this.#children = undefined;
    for (const child of unended) this.#addChild(child);
  }

  #addChild(child: BarModel<Options>): void {
    const children = this.#children ??= { sum: new Sum(), unended: new Set(), stale: new Set() };
    children.unended.add(child);
    children.sum.set(child);
    child.#markStale();
    if (this.#isAwaited) child.keepAlive();
  }

  /** Starts a run. Its parent runs again first, so that the row of the parent is there to go under. */
  *#startRun(isNew: boolean): EffectGenerator {
    const { parent } = this;
    if (parent) {
      const { outcome } = parent;
      parent.#addChild(this);
      // Only a parent that has been removed cannot start again.
      if (isNew && outcome && !parent.#next("restart")) yield this.#end("remove", { outcome: "stopped" });
      else if (isNew && outcome === "stopped" && !parent.hasEndedByItself) {
        yield parent.#stopChildren([this], parent.#ending!.reason);
      } else if (outcome && !parent.isRemote && (isNew || parent.sum)) {
        yield parent.#reopen("extend", () => parent.#outcomeAfterChildren = parent.sum ? undefined : outcome);
      }
    }
    if (this.hasEnded) return;
    this.#watchThreads();
    this.observer?.changed();
    this.#listen();
    yield this.#propagatePhase();
  }

  /** Does what follows from a new phase that is no ending. */
  *#propagatePhase(): EffectGenerator {
    const { parent } = this;
    if (this.#phase === "running" && parent?.meter.state === "waiting") yield parent.#change("resume");
    if (this.#phase === "running" && !this.#hasStarted) {
      this.#hasStarted = true;
      if (this.options.onStart) yield this.#call(this.options.onStart, this.snapshot());
    }
    yield this.#updatePhase();
    if (parent) yield parent.#updatePhase();
  }

  /** Takes the event that its count or its children call for, if any. */
  #updatePhase(): Effects {
    this.sync();
    const { sum, meter } = this;
    const goal = this.#setLimit();
    const hasNoChildLeft = !this.#children?.unended.size && this.#holds === 0;
    if (sum && hasNoChildLeft && this.options.autoFinish !== false) {
      return sum.outcome === this.outcome ? undefined : this.#end("complete", { outcome: sum.outcome });
    }
    if (this.hasEnded) return;
    const outcome = this.#outcomeAfterChildren;
    if (outcome) return hasNoChildLeft ? this.#end("complete", { outcome }) : undefined;
    if (meter.current >= goal && meter.state !== "waiting") return this.#end("complete", FILLED);
    if (this.#children) return this.#change(sum?.get("paused") && !sum.get("running") ? "idle" : "wake");
  }

  #end(event: EndEvent, ending: End): Effects {
    // Other threads may have finished it first.
    if (isAbort(ending.outcome) && event !== "remove") this.poll();
    if (event === "stop" && ending.outcome === "stopped" && this.isFull) return this.#end("complete", FILLED);
    const phase = this.#next(event);
    if (!phase) return;
    const isFirst = !this.hasEnded;
    this.#takeEnding(phase, event === "remove" ? this.#ending ?? ending : ending);
    return this.#propagateEnding(isFirst);
  }

  /** Ends the bar, or changes how it has ended. No callback runs. */
  #takeEnding(phase: Phase, ending: End): void {
    this.sync();
    const { meter, parent } = this;
    const { outcome, message } = ending;
    if (!this.hasEnded) {
      if (ending.fills && !this.sum) meter.fill(!isByteUnit(this.options.unit));
      this.predecessor?.successors?.delete(this);
      if (meter.state !== "waiting") this.#after = undefined;
      this.#runningMessage = this.options.message;
      this.hasLeftSum = phase === "removed";
      this.endedAt = this.timeOfDay();
    } else this.#ended = undefined;
    if (isAbort(this.outcome) && !isAbort(outcome)) this.#controller = undefined;
    this.#phase = phase;
    this.#ending = ending;
    meter.enter(isAbort(outcome) ? "aborted" : "done");
    if (message !== undefined) this.options = { ...this.options, message };
    if (parent) parent.#children?.unended.delete(this);
    this.#markStale();
    this.#setLimit();
    this.#listen();
    this.#watchThreads();
  }

  /** Any callback may start the bar's next run, so all that belongs to this run is read first. */
  *#propagateEnding(isFirst: boolean): EffectGenerator {
    const { parent, isRemoved } = this;
    const { outcome, reason } = this.#ending!;
    const resolve = this.#resolveEnded;
    const controller = this.#controller;
    const children = this.#children ? [...this.#children.unended] : [];
    const onEnd = isFirst ? this.options.onEnd : undefined;
    let last = resolve || onEnd ? this.snapshot() : undefined;
    this.#resolveEnded = undefined;
    if (isFirst) this.onEnding?.();
    if (!isAbort(outcome) && !isRemoved && this.sum && children.length > 0) {
      yield this.#endAll(children, "finish", outcome === "skipped" ? { outcome } : FILLED);
      // Its last numbers are those that its children end with.
      this.#applySum(true);
      this.#markStale();
      if (last && this.hasEnded) last = this.snapshot();
    }
    resolve?.(last!);
    if (onEnd) yield this.#call(onEnd, last!);
    if (isAbort(outcome) || isRemoved) yield this.#stopChildren(children, reason);
    this.observer?.changed();
    if (this.hasEnded && this.successors) yield this.#startSuccessors();
    if (isAbort(outcome)) controller?.abort(reason);
    if (parent) yield parent.#updatePhase();
  }

  /** A child's signal has the reason, but its line does not: the error is not its own. */
  #stopChildren(children: BarModel<Options>[], reason: unknown): Effects {
    return this.#endAll(children, this.isRemoved ? "remove" : "stop", { outcome: "stopped", reason });
  }

  *#endAll(bars: BarModel<Options>[], event: EndEvent, ending: End): EffectGenerator {
    for (const bar of inEndingOrder(bars)) if (!bar.hasEnded) yield bar.#end(event, ending);
  }

  *#startSuccessors(): EffectGenerator {
    const { successors = [], predecessor } = this;
    this.successors = undefined;
    for (const next of successors) next.#after = predecessor;
    for (const next of successors) {
      if (next.predecessor && !next.hasEnded) (next.predecessor.successors ??= new Set()).add(next);
      else if (!next.options.waiting && next.#phase === "waiting") yield next.#change("resume");
    }
  }

  /** With no observer to report to, an error goes to the caller. */
  // deno-lint-ignore require-yield
  *#call(callback: (snapshot: Snapshot) => void, snapshot: Snapshot): EffectGenerator {
    try {
      callback(snapshot);
    } catch (error) {
      if (!this.observer) throw error;
      this.observer.report(error, callback);
    }
  }

  #listen(): void {
    this.#unlisten?.();
    this.#unlisten = undefined;
    const { signal } = this.options;
    if (!signal || this.hasEnded) return;
    if (signal.aborted) this.stop(signal.reason);
    else this.#unlisten = onAbort(signal, (reason) => this.stop(reason));
  }

  /** Other threads cannot call us, so a shared count is polled until the bar ends. */
  #watchThreads(): void {
    this.#poller?.stop();
    this.#poller = this.#handle && !this.hasEnded ? startTicker(POLL_INTERVAL, () => this.poll()) : undefined;
    if (this.#isAwaited) this.#poller?.keepAlive();
  }

  // The numbers.

  /** The count at which it is complete. Ten steps of 0.1 fall just short of 1. */
  #goal(autoFinish: boolean | undefined): number {
    const { total } = this.meter;
    return autoFinish && total !== undefined && !this.sum ? total - Math.min(total * 1e-9, 1e-6) : Infinity;
  }

  /** Sets the limit up to which a step needs no more than adding, and returns the goal. */
  #setLimit(): number {
    const goal = this.#goal(this.options.autoFinish);
    const siblings = this.parent && this.parent.#children;
    // A step that is only added does not tell the parent, so the parent has to know already that its sum is stale.
    const isKnown = !siblings || siblings.stale.has(this);
    this.meter.setLimit(this.#phase === "running" && !this.sum && !this.#handle && isKnown ? goal : -Infinity);
    return goal;
  }

  /** Tells the sums above a bar that its numbers have changed. */
  #markStale(bar: BarModel<Options> = this): void {
    for (; bar.parent; bar = bar.parent) {
      const siblings = bar.parent.#children;
      if (!siblings || siblings.stale.has(bar) || !siblings.sum.has(bar)) return;
      siblings.stale.add(bar);
    }
  }

  /** Takes in what its children and other threads have counted. It visits only the bars that have changed. */
  sync(): void {
    if (!this.#poller && !this.#children?.stale.size) return;
    const bars: BarModel<Options>[] = [this];
    for (const bar of bars) for (const child of bar.#children?.stale ?? []) bars.push(child);
    for (const bar of bars.reverse()) {
      const { meter } = bar;
      bar.#applySum();
      if (bar.#poller && !bar.sum) {
        meter.moveTo(Math.max(0, meter.current + takeCount(bar.#handle!)), true);
        meter.sample();
      }
      if (bar === this) return;
      const { sum, stale } = bar.parent!.#children!;
      sum.set(bar);
      meter.setLimit(-Infinity);
      // Other threads do not say when they count, so their bar is always stale.
      if (!bar.#poller && !bar.#children?.stale.size) stale.delete(bar);
    }
  }

  /** Takes its numbers and its unit from its sum. An ending that was not automatic keeps those that it had. */
  #applySum(isForced = false): void {
    const { sum } = this;
    if (!sum || (this.hasEnded && !this.hasEndedByItself && !isForced)) return;
    const unit = sum.applyTo(this.meter, this.#ownUnit);
    if (unit !== this.options.unit) this.options = { ...this.options, unit };
  }
}
