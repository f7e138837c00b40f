// Web streams and other sources of chunks.

import { NO_BYTES } from "../base/stored-bits.js";
import { isBytes } from "../base/views.js";
import { show } from "../base/wording.js";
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

/** As much of a web `ReadableStream` as is needed. Not every browser lets `for await` read one. */
export interface WebStream<Chunk> {
  getReader(): {
    read(): Promise<{ readonly done: boolean; readonly value?: Chunk | undefined }>;
    cancel(): Promise<unknown>;
    releaseLock(): void;
  };
}

/** The chunks of any source. Leaving a loop over them ends the source. */
export function chunksOf(source: unknown): AsyncIterable<unknown> | Iterable<unknown> {
  if (ArrayBuffer.isView(source) || isBytes(source)) {
    throw new TypeError(
      "The source must give chunks of bytes; for bytes that are all there, use queryRecords",
    );
  }
  const object = typeof source === "object" && source !== null ? source : {};
  if ("getReader" in object) return readAll(object as WebStream<unknown>);
  // A Node stream that fails with no listener ends the process. It keeps the error, and a loop gets it later.
  if ("destroy" in object && "on" in object && typeof object.on === "function")
    object.on("error", () => {});
  if (Symbol.asyncIterator in object || Symbol.iterator in object)
    return object as AsyncIterable<unknown>;
  throw new TypeError(
    `The source must be an iterable of bytes or a ReadableStream, got ${show(source)}`,
  );
}

async function* readAll(stream: WebStream<unknown>): AsyncGenerator<unknown> {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    await cancel(reader);
  }
}

/** It does nothing to a stream that has ended, and gives the error of one that has failed. */
async function cancel(reader: ReturnType<WebStream<unknown>["getReader"]>): Promise<void> {
  try {
    await reader.cancel();
  } finally {
    reader.releaseLock();
  }
}

/** Ends a source that `chunksOf` takes, and that no loop has started on. */
export async function endUnread(source: object): Promise<void> {
  if ("getReader" in source) return cancel((source as WebStream<unknown>).getReader());
  // A Node stream's iterator is a generator, which cleans up only once it has started.
  if ("destroy" in source && typeof source.destroy === "function") return void source.destroy();
  const iterator =
    Symbol.asyncIterator in source
      ? (source as AsyncIterable<unknown>)[Symbol.asyncIterator]()
      : (source as Iterable<unknown>)[Symbol.iterator]();
  await iterator.return?.();
}
