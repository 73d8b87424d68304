// One group of bars: which of them are to be seen, and in which order.

import { onAbort } from "../../runtime/listeners.ts";
import type { Undo } from "../../runtime/runtime.ts";
import { startTicker, type Ticker } from "../../runtime/timers.ts";
import { setProgress } from "../../screen.ts";
import type { ColorLevel } from "../../style/color_attribute.ts";
import { lowerColors } from "../../style/lower.ts";
import type { Host, Job } from "../job.ts";
import type { Setting } from "../look/appearance.ts";
import type { Card } from "../look/layout.ts";
import { trimEnd } from "../../text/slice.ts";
import { linesOf } from "../look/rows.ts";
import type { BarOptions } from "../options.ts";
import { Family } from "../state/family.ts";
import { steadyClock } from "../state/meter.ts";
import type { Board } from "./board.ts";
import { LogBoard } from "./log.ts";
import type { ProgressOptions } from "./options.ts";
import { Printer } from "./printer.ts";
import type { Entry, Owner } from "./roster.ts";

interface Row extends Entry {
  readonly job: Job;
  readonly parent: Row | undefined;
  /** Its place among bars of equal priority: when it was added, or where `sort` put it. */
  place: number;
  /** The priority that it is ranked by, which it may have taken over from a predecessor. */
  priority: number;
  isQueued: boolean;
  isParent?: boolean;
}

const DEFAULT_INTERVAL = 80;

export class Display implements Host, Owner {
  readonly printer: Printer;
  readonly defaults: BarOptions;
  readonly interval: number;
  readonly captureConsole: boolean;
  readonly hideCursor: boolean;
  readonly muteInput: boolean;
  readonly now: () => number;
  /** The jobs that have not left the screen. */
  readonly rows: Map<Job, Row> = new Map();
  readonly #options: ProgressOptions;
  /** The jobs that `delay` still holds back, with when each was added. */
  readonly #delayed = new Map<Job, number>();
  #delayTicker: Ticker | undefined;
  #added = 0;
  #unended = 0;
  #waiters: (() => void)[] = [];
  #unlisten: Undo | undefined;
  #shown: { board: Board; order: number; setting: Setting } | undefined;
  #colorLevel: ColorLevel = 0;
  /** The jobs with no parent, for the taskbar. */
  #overall: Family<Job> | undefined;

  constructor(options: ProgressOptions) {
    this.#options = options;
    this.printer = new Printer(options);
    this.now = options.now ?? steadyClock;
    this.defaults = { now: options.now, ...options.defaults };
    this.interval = options.interval ?? DEFAULT_INTERVAL;
    this.captureConsole = options.captureConsole ?? true;
    this.hideCursor = options.hideCursor ?? false;
    this.muteInput = options.muteInput ?? false;
  }

  get unicode(): boolean {
    return this.printer.output?.unicode ?? true;
  }

  added(job: Job): void {
    const { delay = 0, signal } = this.#options;
    if (this.#unended++ === 0) this.#open();
    const setting = this.#shown?.setting;
    const parent = job.parent && this.rows.get(job.parent);
    if (parent) parent.isParent = true;
    this.rows.set(job, {
      job,
      owner: this,
      parent,
      place: this.#added++,
      priority: 0,
      isQueued: job.predecessor !== undefined,
      rank: [],
      card: (isLast) => job.card(setting!, isLast),
      release: () => this.#release(job),
    });
    if (!job.parent) this.#overall?.children.add(job);
    if (this.#waiters.length > 0) job.expect();
    if (delay > 0) {
      this.#delayed.set(job, this.now());
      this.#delayTicker ??= startTicker(Math.min(delay, DEFAULT_INTERVAL), () => this.#endDelays());
    }
    if (signal?.aborted) job.abort(signal.reason);
    else this.changed(job);
  }

  moved(job: Job, time: number): void {
    if (this.#delayed.size > 0) this.#endDelays();
    this.#shown?.board.tick(job.meter.now, time);
  }

  changed(job: Job): void {
    const row = this.rows.get(job)!;
    const { priority = row.priority } = job.options;
    const movesChildren = priority !== row.priority && row.rank.length > 0;
    row.priority = priority;
    for (const each of movesChildren ? this.rows.values() : [row]) this.#place(each);
    this.#shown?.board.touch();
  }

  ended(job: Job): void {
    this.#endDelays();
    const row = this.rows.get(job)!;
    const board = this.#shown?.board;
    const { state } = job.meter;
    const ending = job.isRemoved ? "remove" : job.options[state === "done" ? "whenDone" : "whenAborted"];
    const isUnseen = this.#delayed.delete(job) || job.options.hidden;
    const isReplaced = this.#handOver(job);
    row.isQueued = false;
    this.#overall?.settle(job, !job.isRemoved);
    if (!board || isUnseen || ending === "remove") this.#release(job);
    // A failure is not lost to the bar that takes its row.
    else if (board instanceof LogBoard || ending === "pop" || (isReplaced && state === "aborted")) board.pop(row);
    else if (isReplaced) this.#release(job);
    else this.#place(row);
    if (--this.#unended === 0) this.#close();
    else board?.noteEnding();
  }

  report(error: unknown, source: object): void {
    this.printer.report(error, source);
  }

  outputFailed(error: unknown): void {
    this.printer.outputFailed(error);
  }

  refresh(): void {
    this.#endDelays();
    this.#shown?.board.draw();
  }

  wait(): Promise<void> {
    for (const job of this.rows.keys()) job.expect();
    return new Promise((resolve) => this.#unended === 0 ? resolve() : this.#waiters.push(resolve));
  }

  stop(reason?: unknown): void {
    // From the last, so that no bar starts just because the one that it waits for has ended.
    for (const job of [...this.rows.keys()].reverse()) if (job.meter.state === "waiting") job.abort(reason);
    for (const job of [...this.rows.keys()]) job.abort(reason);
  }

  prepare(): void {
    const { sort } = this.#options;
    if (!sort) return;
    const rows = [...this.rows.values()].filter((row) => row.queue).map((row) => ({ row, shot: row.job.snapshot() }));
    const places = rows.map(({ row }) => row.place).sort((a, b) => a - b);
    try {
      rows.sort((a, b) => sort(a.shot, b.shot));
    } catch (error) {
      return this.report(error, sort);
    }
    rows.forEach(({ row }, index) => row.place = places[index]);
    for (const { row } of rows) this.#place(row);
  }

  taskbar(): string | undefined {
    const sum = this.#overall?.sum();
    if (!sum) return undefined;
    if (Number.isNaN(sum.total)) return setProgress("indeterminate");
    return setProgress(sum.hasFailure ? "error" : "normal", sum.total && Math.min(100, 100 * sum.current / sum.total));
  }

  lines(sections: readonly (readonly Card[])[], width: number): string[][] {
    // Terminals differ on whether spaces at the end of a row wrap when the window narrows.
    return linesOf(sections, width).map((lines) => lines.map((line) => trimEnd(lowerColors(line, this.#colorLevel))));
  }

  #open(): void {
    const board = this.printer.board();
    if (this.#options.taskbar) this.#overall = new Family();
    this.#unlisten = onAbort(this.#options.signal, (reason) => this.stop(reason));
    this.#colorLevel = board ? this.printer.output!.colorLevel : 0;
    this.#shown = board &&
      { board, order: board.join(this), setting: { unicode: this.unicode, isLog: board instanceof LogBoard } };
  }

  #close(): void {
    const board = this.#shown?.board;
    this.#shown = undefined;
    this.#unlisten?.();
    this.#endDelays();
    board?.leave(this);
    for (const resolve of this.#waiters.splice(0)) resolve();
  }

  #rankOf(row: Row): number[] {
    return [...(row.parent ? this.#rankOf(row.parent) : [this.#shown!.order]), row.priority, row.place];
  }

  #place(row: Row): void {
    const { job } = row;
    if (!this.#shown || row.isLeaving) return;
    if (job.options.hidden || this.#delayed.has(job) || (row.isQueued && job.predecessor)) row.queue?.delete(row);
    else this.#shown.board.roster.place(row, this.#rankOf(row), job.meter.state);
  }

  /** Gives a job's place to those that wait for it, and says whether any took it. */
  #handOver(job: Job): boolean {
    const { place: own, priority, isParent } = this.rows.get(job)!;
    // A group's row stays over its children, so what follows it goes between them and the next place.
    const place = isParent ? (own + Math.floor(own) + 1) / 2 : own;
    const heirs = job.successors.filter((next) => next.host === this && !next.hasEnded);
    for (const heir of heirs) this.#place(Object.assign(this.rows.get(heir)!, { place, priority, isQueued: false }));
    return heirs.length > 0 && !isParent;
  }

  #release(job: Job): void {
    const row = this.rows.get(job);
    row?.queue?.delete(row);
    this.rows.delete(job);
  }

  #endDelays(): void {
    for (const [job, addedAt] of this.#delayed) {
      if (this.now() - addedAt < this.#options.delay!) return;
      this.#delayed.delete(job);
      if (!job.hasEnded) this.changed(job);
    }
    this.#delayTicker?.stop();
    this.#delayTicker = undefined;
  }
}

let shared: Display | undefined;

/** The group of the bars that name none. */
export function defaultDisplay(): Display {
  return shared ??= new Display({});
}
