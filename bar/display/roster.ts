// The bars on one output, kept in order so that a frame need only look at those that it shows. A second copy of this
// package may add to the same roster, so what it holds is plain interfaces.

import type { Card } from "../look/layout.ts";
import type { BarState } from "../snapshot.ts";

/** A `Progress`, as its output sees it. */
export interface Owner {
  readonly interval: number;
  readonly captureConsole: boolean;
  readonly hideCursor: boolean;
  readonly muteInput: boolean;
  readonly unicode: boolean;
  readonly now: () => number;
  /** Called before each frame. */
  prepare(): void;
  /** The sequence that sets the taskbar, if this owner wants it set. */
  taskbar(): string | undefined;
  /** The finished lines for each section of its own cards. */
  lines(sections: readonly (readonly Card[])[], width: number): string[][];
  outputFailed(error: unknown): void;
}

/** A bar, as its output sees it. */
export interface Entry {
  readonly owner: Owner;
  /** Compared number by number; a rank goes before the longer ones that start with it. */
  rank: readonly number[];
  /** The queue that it is in, if any. */
  queue?: Queue;
  isLeaving?: boolean;
  card(isLast: boolean): Card;
  /** It has left the screen. */
  release(): void;
}

export function byRank({ rank: a }: Entry, { rank: b }: Entry): number {
  for (let index = 0; index < a.length && index < b.length; index++) {
    if (a[index] !== b[index]) return a[index] - b[index];
  }
  return a.length - b.length;
}

export class Queue {
  entries: Entry[] = [];

  add(entry: Entry): void {
    this.entries.splice(this.#search(entry), 0, entry);
    entry.queue = this;
  }

  delete(entry: Entry): void {
    const index = this.entries.indexOf(entry, this.#search(entry));
    if (index === 0) this.entries.shift();
    else this.entries.splice(index, 1);
    entry.queue = undefined;
  }

  /** Takes out the entries that `test` holds for. */
  take(test: (entry: Entry, index: number) => boolean): Entry[] {
    const taken = this.entries.filter(test);
    for (const entry of taken) entry.queue = undefined;
    this.entries = this.entries.filter((entry) => entry.queue);
    return taken;
  }

  /** The index of the first entry that does not rank before `entry`. */
  #search(entry: Entry): number {
    let [low, high] = [0, this.entries.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (byRank(this.entries[middle], entry) < 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

export class Roster {
  readonly owners: Set<Owner> = new Set();
  readonly running: Queue = new Queue();
  readonly waiting: Queue = new Queue();
  /** Ended, and staying in their rows while there is room. */
  readonly ended: Queue = new Queue();
  /** Ended, and to be written for good by the next frame. */
  readonly leaving: Entry[] = [];

  dismiss(entry: Entry): void {
    entry.queue?.delete(entry);
    entry.isLeaving = true;
    this.leaving.push(entry);
  }

  place(entry: Entry, rank: readonly number[], state: BarState): void {
    const queue = state === "waiting"
      ? this.waiting
      : state === "running" || state === "paused"
      ? this.running
      : this.ended;
    if (entry.queue === queue && rank.length === entry.rank.length && rank.every((n, at) => n === entry.rank[at])) {
      return;
    }
    entry.queue?.delete(entry);
    entry.rank = rank;
    queue.add(entry);
  }

  /** The entries that have not ended, with the running ones first. */
  *live(): Generator<Entry> {
    yield* this.running.entries;
    yield* this.waiting.entries;
  }

  /** A line for the live entries past the first `shown`, or `""`. */
  summary(shown: number): string {
    const running = Math.max(0, this.running.entries.length - shown);
    const all = this.running.entries.length + this.waiting.entries.length - shown;
    if (all <= 0) return "";
    const parts = [running > 0 && `${running} running`, all > running && `${all - running} waiting`].filter(Boolean);
    const ellipsis = [...this.owners].every((owner) => owner.unicode) ? "…" : "...";
    return `${ellipsis} ${all} more: ${parts.join(", ")}`;
  }
}

export interface Drawn {
  readonly entry: Entry;
  readonly card: Card;
}

/** The lines for each section, with each owner laying out its own cards. */
export function linesOfSections(sections: readonly (readonly Drawn[])[], width: number): string[][] {
  const byOwner = new Map<Owner, Card[][]>();
  sections.forEach((section, index) => {
    for (const { entry: { owner }, card } of section) {
      if (!byOwner.has(owner)) byOwner.set(owner, sections.map(() => []));
      byOwner.get(owner)![index].push(card);
    }
  });
  const lines = new Map([...byOwner].map(([owner, cards]) => [owner, owner.lines(cards, width)]));
  return sections.map((section, index) =>
    [...new Set(section.map(({ entry }) => entry.owner))].flatMap((owner) => lines.get(owner)![index])
  );
}
