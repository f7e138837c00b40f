import type { Bytes } from "../base/types.js";
import type { Column } from "../column/types.js";
import type { Enum, NameOf, VariantOf } from "../enum/types.js";
import { ChunkDecoder } from "./chunk-decoder.js";
import { HeldUnknowns } from "./held-unknowns.js";
import type { Decoder, KnownOnly, StreamOptions } from "./types.js";

/** Decodes bytes that arrive in pieces into columns of names: this `onUnknown` keeps no unknown. */
export function createDecoder<E extends Enum>(
  enumeration: E,
  options: StreamOptions<E> & { readonly onUnknown: KnownOnly<E> },
): Decoder<Column<NameOf<E>, E["repr"]>>;
/** Decodes bytes that arrive in pieces. However they are cut, the result is that of one `decode`. */
export function createDecoder<E extends Enum>(
  enumeration: E,
  options?: StreamOptions<E>,
): Decoder<Column<VariantOf<E>, E["repr"]>>;
export function createDecoder(enumeration: unknown, options?: unknown): Decoder<object> {
  const decoder = new ChunkDecoder(enumeration, options);
  let stopped: { why: string; cause?: unknown } | undefined;

  function guarded<T>(step: () => T): T {
    if (stopped) throw new Error(`The decoder has ${stopped.why}; create a new one`, stopped);
    try {
      return step();
    } catch (cause) {
      stopped = { why: "failed", cause };
      throw cause;
    }
  }

  return {
    push: (chunk) => guarded(() => decoder.push(chunk)),
    end() {
      guarded(() => decoder.end());
      stopped = { why: "ended" };
    },
  };
}

// `Bytes` is spelt out below, since a user's .d.ts cannot name a type that we do not export.

/** A web stream from bytes to non-empty columns of names: this `onUnknown` keeps no unknown. */
export function createDecodeStream<E extends Enum>(
  enumeration: E,
  options: StreamOptions<E> & { readonly onUnknown: KnownOnly<E> },
): TransformStream<
  Uint8Array | Uint8ClampedArray | DataView | ArrayBufferLike,
  Column<NameOf<E>, E["repr"]>
>;
/** A web stream from bytes to non-empty columns. Together they are the result of one `decode`. */
export function createDecodeStream<E extends Enum>(
  enumeration: E,
  options?: StreamOptions<E>,
): TransformStream<
  Uint8Array | Uint8ClampedArray | DataView | ArrayBufferLike,
  Column<VariantOf<E>, E["repr"]>
>;
export function createDecodeStream(
  enumeration: unknown,
  options?: unknown,
): TransformStream<Bytes, object> {
  const decoder = new ChunkDecoder(enumeration, options);
  const held = new HeldUnknowns();
  return new TransformStream({
    transform(chunk, controller) {
      const column = held.pass(decoder.push(chunk), false);
      if (column) controller.enqueue(column);
    },
    flush(controller) {
      const rest = held.pass(decoder.push(new Uint8Array(0)), true);
      decoder.end();
      if (rest) controller.enqueue(rest);
    },
  });
}
