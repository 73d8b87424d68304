// Who else writes to the process's terminal: the rest of its pipeline, its children and its workers.

import { isPipe, lookAtPipeline, type Pipeline, requestRoom } from "../../runtime/job.ts";
import type { Neighbours } from "./pinned.ts";

/** Milliseconds for which a process keeps its rows off the screen when another has asked for room. */
export const ROOM_TIME = 400;
/** Milliseconds that it is given to erase them. */
const ROOM_DELAY = 40;
/** Milliseconds between two looks at the pipeline. */
const LOOK_INTERVAL = 20;
const ALONE: Pipeline = { hasPager: false, drawingPids: [] };

export class OtherWriters implements Neighbours {
  readonly #isOwnTerminal: boolean;
  #isPiped: boolean | undefined;
  #pipeline = ALONE;
  #lookedAt = -Infinity;
  #askedAt = -Infinity;
  /** For each child or worker, whether it still runs. */
  #writers: (() => boolean)[] = [];

  /** Of any other terminal, nothing is known. */
  constructor(isOwnTerminal: boolean) {
    this.#isOwnTerminal = isOwnTerminal;
  }

  /** Whether a later command of a pipeline may print. */
  get isPiped(): boolean {
    return this.#isPiped ??= this.#isOwnTerminal && isPipe("stdout");
  }

  /** Whether a later command has taken the whole window. */
  get hasPager(): boolean {
    return this.#look().hasPager;
  }

  add(isRunning: () => boolean): void {
    // One that runs is enough to know of, and there may be one for each line of output.
    this.#writers = [...this.#writers.filter((each) => each()).slice(-100), isRunning];
  }

  forget(): void {
    this.#writers = [];
  }

  mayContinueLine(): boolean {
    return this.isPiped || this.#writers.some((isRunning) => isRunning());
  }

  mayDraw(): boolean {
    return this.#look().drawingPids.length > 0;
  }

  /** Call this before a line is printed. A later command with inline rows of its own would erase that line. */
  askForRoom(): void {
    const { drawingPids } = this.#look();
    if (drawingPids.length === 0) return;
    const since = performance.now() - this.#askedAt;
    if (since < ROOM_TIME / 4) return;
    drawingPids.forEach(requestRoom);
    this.#askedAt = performance.now();
    if (since > ROOM_TIME * 3 / 4) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ROOM_DELAY);
  }

  #look(): Pipeline {
    if (this.isPiped && performance.now() - this.#lookedAt >= LOOK_INTERVAL) {
      this.#pipeline = lookAtPipeline();
      this.#lookedAt = performance.now();
    }
    return this.#pipeline;
  }
}
