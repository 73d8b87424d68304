// Node's streams, which all three runtimes have.

import type { Readable, Transform } from "node:stream";
import { builtin } from "./builtins.ts";

export type { Transform };

export interface StreamWatcher {
  count(chunk: unknown): void;
  end(): void;
  cancel(reason: unknown): void;
}

/** A transform that hands on each chunk as it is, and tells `watcher` what happens. */
export function watchedTransform(watcher: StreamWatcher): Transform {
  const streams = builtin<{ Transform: typeof Transform }>("node:stream");
  const transform = new streams.Transform({
    transform(chunk, _, done) {
      watcher.count(chunk);
      done(null, chunk);
    },
    flush(done) {
      watcher.end();
      done();
    },
    destroy(error, done) {
      watcher.cancel(error);
      done(error);
    },
  });

  // Unlike `pipeline`, `.pipe` does not destroy a stream whose neighbour has failed. These listen for "close", since a
  // listener for "error" would hide an error that the program does not handle.
  transform.on("pipe", (source: Readable) => {
    source.once("close", () => source.readableEnded || watcher.cancel(source.errored ?? "ended early"));
  });
  const { pipe } = transform;
  transform.pipe = (destination, options) => {
    destination.once("close", () => watcher.cancel(Reflect.get(destination, "errored")));
    return pipe.call(transform, destination, options) as typeof destination;
  };
  return transform;
}
