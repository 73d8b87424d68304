/**
 * A base class that stands for the global `TransformStream`, and first reads it when a stream is made. Reading it as a
 * module loads would make Node load all of Web Streams for every program, and would keep the subclass in every bundle.
 *
 * @ignore
 */
export const LazyTransformStream = function (...values: unknown[]): object {
  Object.setPrototypeOf(LazyTransformStream.prototype, TransformStream.prototype);
  return Reflect.construct(TransformStream, values, new.target);
} as unknown as typeof TransformStream;
