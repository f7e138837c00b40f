// The public types of decoding.

import type { Column } from "../column/types.js";
import type { BulkOptions } from "../engine/types.js";
import type { Enum, NameOf, VariantOf } from "../enum/types.js";

/** The policies that an enum can take. */
export type OnUnknown<E extends Enum> =
  "throw" | "skip" | { readonly use: NameOf<E> } | (true extends E["isOpen"] ? "keep" : never);

/** The variants that are left under the options `O`: only names, unless unknowns may be kept. */
export type VariantUnder<E extends Enum, O> = [O] extends [
  { readonly onUnknown: "throw" | "skip" | { readonly use: unknown } },
]
  ? NameOf<E>
  : VariantOf<E>;

/** The options of `createDecoder` and `createDecodeStream`. */
export interface StreamOptions<E extends Enum = Enum> extends BulkOptions {
  /**
   * What becomes of a value with no variant: `"keep"` it (open enums only, their default),
   * `"throw"` (closed enums' default), `"skip"` it, or `{ use: "Name" }` in its place.
   */
  readonly onUnknown?: OnUnknown<E> | undefined;
}

/** The options of `decode`. */
export interface DecodeOptions<E extends Enum = Enum> extends StreamOptions<E> {
  /** An index array to reuse. The column is a view of it, and lasts until it is used again. */
  readonly into?: Uint8Array | Uint16Array | undefined;
}

/** Decodes input that arrives in pieces. After an error or `end()`, further calls throw. */
export interface Decoder<
  C = Column,
  Chunk = Uint8Array | Uint8ClampedArray | DataView | ArrayBufferLike,
> {
  /** The values that this chunk completes, which may be none. The chunk can be reused afterwards. */
  push(chunk: Chunk): C;
  /**
   * Says that the input is over.
   * @throws MalformedInputError if it stopped in a header, value or record, or short of `count`.
   */
  end(): void;
}
