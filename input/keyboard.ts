// The one reader of stdin, which every `readInput` and query shares. It holds raw mode while it has a client.

import { hold, type Undo } from "../internal/hooks.ts";
import { processWide, runtime } from "../runtime/current.ts";
import type { ExitMoment, Signal, StreamName } from "../runtime/runtime.ts";
import { type KeySource, type StdinLease, stdinSource } from "../runtime/stdin.ts";
import { isDumb } from "../terminal/detect.ts";
import type { Mode } from "../terminal/modes.ts";
import { usableSize } from "../terminal/output.ts";
import { ownTerminal } from "../terminal/owner.ts";
import { mayRaiseTyped, type Restorable, signals } from "../terminal/signals.ts";
import type { InputEvent } from "./events.ts";
import { isModifierKey, matches } from "./keys.ts";
import { Drain, DRAIN_TIMEOUT, isKitty, watchScreenSwitches } from "./modes.ts";
import { Decoder, DEFAULT_ESCAPE_TIMEOUT, startInputTimeout } from "./parser.ts";

const PLAIN_KEYS: Readonly<Record<string, string>> = { Enter: "\r", Tab: "\t", Backspace: "\x7f" };

interface Entry {
  readonly event: InputEvent;
  readonly bytes: Uint8Array;
}

/** Only what was typed or pasted means anything to another reader. */
function isTyped({ event }: Entry): boolean {
  return event.type === "paste" || (event.type === "key" && event.action !== "release" && !isModifierKey(event.key));
}

/** The next reader may not know the protocol that a key came in. */
function plainBytes({ event, bytes }: Entry): Uint8Array {
  if (event.type !== "key" || bytes.length === 1 || event.ctrl || event.alt || event.meta) return bytes;
  const text = event.text || (!event.shift && PLAIN_KEYS[event.key]);
  return text ? new TextEncoder().encode(text) : bytes;
}

/** The events that no reader has taken yet. */
class EventQueue {
  #entries: Entry[] = [];
  #taken = 0;

  get length(): number {
    return this.#entries.length - this.#taken;
  }

  add(event: InputEvent, bytes: Uint8Array = new Uint8Array()): void {
    this.#entries.push({ event, bytes });
  }

  take(): InputEvent | undefined {
    const entry = this.#entries[this.#taken++];
    if (!entry) this.clear();
    return entry?.event;
  }

  clear(): void {
    this.#entries = [];
    this.#taken = 0;
  }

  /** Drops all but what was typed, and returns the bytes of that, followed by `rest`. */
  keepTyped(rest: Uint8Array): Uint8Array {
    this.#entries = this.#entries.slice(this.#taken).filter(isTyped);
    this.#taken = 0;
    const parts = [...this.#entries.map(plainBytes), rest];
    const all = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
    parts.reduce((offset, part) => (all.set(part, offset), offset + part.length), 0);
    return all;
  }
}

export interface Client {
  /** Of two modes with one name, that of the later client is set. */
  readonly modes?: Readonly<Record<string, Mode>>;
  readonly signals?: boolean;
  readonly escapeTimeout?: number | undefined;
  readonly expectsCursor?: boolean;
  /** The process may end while only such clients read. */
  readonly isPassive?: boolean;
  /** Called after its modes have been turned on or off, and now and then when they stay as they are. */
  onModes?(areOn: boolean): void;
  /** Called once the terminal has been given back for this reason. */
  onRestore?(cause: Signal | ExitMoment | undefined): void;
  /** Returns true if the program handles this signal, and the modes are to stay on. */
  passOn?(signal: Signal, isTyped: boolean): boolean;
  /** Returns true to keep an event from the queue. */
  claim?(event: InputEvent): boolean;
  /** The queue has grown, or stdin has ended. */
  notify(): void;
}

/** A pipe is not read while more events than this are in the queue. */
const HIGH_WATER = 4096;

/** The stream that leads to the terminal which stdin reads, if there is one. */
export function terminalStream(source: KeySource = stdinSource): StreamName | undefined {
  return source.isTerminal() ? ownTerminal().streams[0] : undefined;
}

export class Keyboard implements Restorable {
  hasEnded = false;
  readonly #source: KeySource;
  /** The latest first. */
  #clients: Client[] = [];
  readonly #queue = new EventQueue();
  #modes: readonly Mode[] = [];
  #unwatchScreens: Undo | undefined;
  #decoder = this.#newDecoder();
  #lease: StdinLease | undefined;
  #hooks: Undo[] = [];
  /** Which of our terminal settings are on. Before a signal is raised, the modes go off first, and then raw mode. */
  #holds: "everything" | "rawMode" | "nothing" = "everything";
  #typedSignal: "SIGINT" | "SIGTSTP" | undefined;
  #isTerminal = false;

  constructor(source: KeySource) {
    this.#source = source;
  }

  /** A client that has changed joins again. */
  join(client: Client): void {
    if (!this.#clients.includes(client)) this.#clients.unshift(client);
    try {
      if (!this.#lease) this.#open();
    } catch (error) {
      this.leave(client);
      throw error;
    }
    this.#configure();
  }

  /** With `mayWait`, the caller does nothing with stdin until the promise, if there is one, has resolved. */
  leave(client: Client, mayWait = false): Promise<void> | undefined {
    this.#clients = this.#clients.filter((each) => each !== client);
    const drained = this.#configure(mayWait);
    client.onModes?.(false);
    if (this.#clients.length === 0) this.#close();
    // Keys may have come with the terminal's answer.
    queueMicrotask(() => this.#deliver());
    return drained;
  }

  take(): InputEvent | undefined {
    const event = this.#queue.take();
    if (!event && !this.#isTerminal) this.#lease?.setFlowing(true);
    return event;
  }

  restore(cause?: Signal | ExitMoment): void {
    this.#holds = "nothing";
    this.#configure();
    this.#typedSignal = undefined;
    for (const client of this.#clients) client.onRestore?.(cause);
  }

  passOn(signal: Signal, isTyped = false): boolean {
    return this.#holds === "everything" && this.#clients.some((client) => client.passOn?.(signal, isTyped));
  }

  /** Adds a resize event. */
  reportSize(): void {
    this.#queue.add({ type: "resize", ...usableSize(runtime().size(terminalStream(this.#source)!)) });
    this.#deliver();
  }

  reapply(): void {
    this.#holds = "everything";
    this.#configure();
    this.#deliver();
  }

  #newDecoder(): Decoder {
    return new Decoder((event, bytes, start, end) => {
      if (this.#clients.findLast((client) => client.claim?.(event)) || this.#isSignal(event)) return;
      this.#queue.add(event, new Uint8Array(bytes.subarray(start, end)));
    });
  }

  #isSignal(event: InputEvent): boolean {
    if (!this.#isTerminal || event.type !== "key" || !event.ctrl) return false;
    if (this.#clients.find((client) => client.signals !== undefined)?.signals === false) return false;
    const signal = matches(event, "ctrl+c") ? "SIGINT" : matches(event, "ctrl+z") ? "SIGTSTP" : undefined;
    if (!signal || !mayRaiseTyped(signal)) return false;
    this.#typedSignal ??= signal;
    return true;
  }

  #open(): void {
    this.hasEnded = false;
    this.#holds = "everything";
    this.#isTerminal = this.#source.isTerminal();
    // The lease turns raw mode on, so the hooks that turn it off come before it and go after it.
    if (this.#isTerminal) this.#addHooks();
    this.#lease = this.#source.lease({
      onData: (bytes) => this.#receive(bytes),
      onEnd: () => this.#end(),
      keepsAlive: () => this.#clients.some((client) => !client.isPassive),
    });
  }

  #addHooks(): void {
    this.#hooks = [signals().add(this)];
    const stream = terminalStream(this.#source);
    if (stream) this.#hooks.push(runtime().onResize(stream, () => this.reportSize()));
  }

  #close(): void {
    this.#decoder.cancel();
    // Where stdin cannot take them back, the events wait here for the next `readInput`.
    if (this.#lease?.release(this.#queue.keepTyped(this.#decoder.pending))) this.#queue.clear();
    this.#decoder = this.#newDecoder();
    this.#lease = undefined;
    for (const undo of this.#hooks.splice(0)) undo();
  }

  #configure(mayWait = false): Promise<void> | undefined {
    const clients = this.#clients;
    this.#decoder.source.expectsCursor = clients.some((client) => client.expectsCursor);
    // Raw mode is on for as long as the others are, or their reports would be echoed.
    if (this.#holds !== "nothing") this.#lease?.setRaw(true);
    const hasModes = this.#holds === "everything" && terminalStream(this.#source) !== undefined;
    const byName = clients.reduce((later, client) => ({ ...client.modes, ...later }), {});
    const drained = this.#setModes(hasModes ? Object.values(byName) : [], mayWait);
    this.#decoder.source.expectsLocks = this.#modes.some(isKitty);
    if (this.#holds === "nothing") this.#lease?.setRaw(false);
    for (const client of clients) client.onModes?.(hasModes);
    return drained;
  }

  /**
   * When a mode with reports goes off, this reads until the reports stop. It blocks if the runtime has a blocking read.
   * Otherwise, with `mayWait`, it returns a promise.
   */
  #setModes(modes: readonly Mode[], mayWait: boolean): Promise<void> | undefined {
    const owner = ownTerminal();
    this.#modes = modes;
    // The kitty flags are popped before the program switches screens, and pushed again on the new one.
    this.#unwatchScreens = hold(this.#unwatchScreens, modes.some(isKitty), () =>
      watchScreenSwitches((isSwitching) => {
        owner.send(owner.modes.set(this, this.#modes.filter((mode) => !(isSwitching && isKitty(mode)))).bytes);
      }));
    const change = owner.modes.set(this, modes);
    // The answer also ends a read that the runtime cannot take back, and that would swallow the next key.
    const endsRead = mayWait && this.#clients.length === 0 && runtime().pendingRead && this.#holds !== "nothing";
    const drains = (endsRead || change.turnedOff.some((mode) => mode.reports)) && !this.hasEnded &&
      terminalStream(this.#source) !== undefined && !isDumb(runtime());
    const readDirectly = drains ? this.#source.openDirect() : undefined;
    if (!readDirectly && !(drains && mayWait)) return void owner.send(change.bytes);

    const drain = new Drain(change);
    if (!readDirectly) return this.#waitFor(drain);
    this.#clients.unshift({ claim: (event) => drain.claim(event), notify() {} });
    readDirectly((bytes) => (this.#decoder.feed(bytes), drain.isDone), DRAIN_TIMEOUT);
    this.#clients.shift();
  }

  #waitFor(drain: Drain): Promise<void> {
    return new Promise((resolve) => {
      const finish = () => {
        cancelTimeout();
        this.leave(client);
        resolve();
      };
      const cancelTimeout = startInputTimeout(DRAIN_TIMEOUT, finish);
      const client: Client = {
        claim: (event) => drain.claim(event),
        notify: () => void ((drain.isDone || this.hasEnded) && finish()),
      };
      this.#clients.unshift(client);
    });
  }

  #receive(bytes: Uint8Array): void {
    this.#decoder.feed(bytes);
    const isFull = !this.#isTerminal && this.#queue.length > HIGH_WATER;
    const timeout = this.#clients.find((client) => client.escapeTimeout !== undefined)?.escapeTimeout;
    // While we do not read, a pause says nothing about the end of a key.
    if (isFull) this.#decoder.cancel();
    else this.#decoder.waitForSilence(timeout ?? DEFAULT_ESCAPE_TIMEOUT, () => this.#deliver());
    if (isFull) this.#lease!.setFlowing(false);
    this.#deliver();
  }

  #end(): void {
    this.#decoder.settle("nothing");
    this.hasEnded = true;
    this.#deliver();
  }

  #deliver(): void {
    if (this.#typedSignal && this.#holds !== "rawMode") this.#raise(this.#typedSignal);
    for (const client of [...this.#clients]) client.notify();
  }

  #raise(signal: "SIGINT" | "SIGTSTP"): void {
    this.#typedSignal = undefined;
    if (this.passOn(signal, true)) return;
    this.#typedSignal = signal;
    const raise = () => {
      this.#typedSignal = undefined;
      this.#holds = "nothing";
      signals().raiseTyped(signal);
    };
    this.#holds = "rawMode";
    const drained = this.#configure(true);
    if (drained) drained.then(raise);
    else raise();
  }
}

export function keyboard(): Keyboard {
  return processWide("keyboard@1", () => new Keyboard(stdinSource));
}
