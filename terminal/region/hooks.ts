// The hooks on the process that a live area needs, each in place only while it does.

import { runtime } from "../../runtime/current.ts";
import { hold } from "../../runtime/hold.ts";
import { terminalStreams, undoAll } from "../../runtime/intercept.ts";
import { isPipe, onRequestForRoom } from "../../runtime/job.ts";
import type { Interceptor, StreamName, Undo } from "../../runtime/runtime.ts";
import { announceEarlierWriters } from "../../runtime/writers/earlier.ts";
import type { WriterListener } from "../../runtime/writers/listener.ts";
import { watchWriters } from "../../runtime/writers/watch.ts";
import { ownWrites } from "../standard.ts";

export interface HookListener extends Omit<WriterListener, "streams"> {
  readonly aroundWrite: Interceptor;
  /** The process was stopped, and goes on. */
  onContinue(): void;
  onResize(): void;
  /** An earlier command of the pipeline is about to print. */
  onRequestForRoom(): void;
}

export class Hooks {
  readonly #stream: StreamName;
  readonly #listener: HookListener & WriterListener;
  #unhook: Undo | undefined;
  #uncapture: Undo | undefined;
  #unwatchSize: Undo | undefined;

  constructor(stream: StreamName, listener: HookListener) {
    this.#stream = stream;
    this.#listener = { ...listener, streams: terminalStreams(runtime()) };
  }

  announceEarlierWriters(): void {
    announceEarlierWriters(this.#listener);
  }

  set({ isOpen, captures, watchesSize }: Record<"isOpen" | "captures" | "watchesSize", boolean>): void {
    const listener = this.#listener;
    this.#unhook = hold(this.#unhook, isOpen, () => {
      ownWrites().interceptor = listener.aroundWrite;
      return undoAll([
        () => delete ownWrites().interceptor,
        runtime().onSignal("SIGCONT", listener.onContinue),
        ...isPipe("stdin") || isPipe("stdout") ? [onRequestForRoom(listener.onRequestForRoom)] : [],
      ]);
    });
    this.#uncapture = hold(this.#uncapture, captures, () => {
      return undoAll([runtime().intercept(listener.aroundWrite), watchWriters(listener)]);
    });
    this.#unwatchSize = hold(this.#unwatchSize, watchesSize, () => runtime().onResize(this.#stream, listener.onResize));
  }
}
