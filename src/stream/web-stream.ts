import { NO_BYTES } from "../base/bytes.js";
import type { ChunkReader } from "./guard.js";

/** What a web stream gives for a decoder's result, if anything. With `isLast`, nothing may be held back. */
export type Pass<Part> = (part: Part, isLast: boolean) => object | undefined;

/** A decoder as a web stream. Its reader gets every row before a fault, and then the error. */
export function webStreamOf<Part>(
  decoder: ChunkReader<Part, void>,
  pass: Pass<Part>,
): TransformStream<unknown, object> {
  const transform = (chunk: unknown, controller: TransformStreamDefaultController): void => {
    const result = pass(decoder.push(decoder.bytesOf(chunk, "A chunk")), false);
    if (result) controller.enqueue(result);
  };
  const stream = new TransformStream({
    transform,
    flush(controller) {
      // Values of no bits need no chunk.
      transform(NO_BYTES, controller);
      decoder.end();
    },
  });
  const takeRest = (): object | undefined => pass(decoder.partial("push") as Part, true);
  return Object.defineProperty(stream, "readable", { value: withRest(stream.readable, takeRest) });
}

/**
 * A stream drops its queue when it fails, and a `TransformStream` cannot wait for a slow reader first. So this
 * one reads it on demand, and gives the rest before the end or the error. `takeRest` gives that only once.
 */
function withRest(
  source: ReadableStream<object>,
  takeRest: () => object | undefined,
): ReadableStream<object> {
  const reader = source.getReader();
  const pull = async (controller: ReadableStreamDefaultController<object>): Promise<void> => {
    const next = await reader.read().then(
      ({ value }) => value ?? takeRest(),
      (error) => takeRest() ?? Promise.reject(error),
    );
    if (next) controller.enqueue(next);
    else controller.close();
  };
  // Whoever cancels has no use for a fault that lies past what they have read.
  const cancel = (reason: unknown): Promise<void> => reader.cancel(reason).catch(() => {});
  return new ReadableStream({ pull, cancel }, { highWaterMark: 0 });
}
