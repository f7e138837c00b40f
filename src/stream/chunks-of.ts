import { isBytes } from "../base/views.js";
import { show } from "../base/wording.js";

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
