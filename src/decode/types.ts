// The public types of decoding.

import type { Bytes } from "../base/types.js";
import type { Column } from "../column/types.js";
import type { BulkOptions } from "../engine/types.js";
import type { Enum, NameOf } from "../enum/types.js";

/** The policies that leave only names in a column. */
export type KnownOnly<E extends Enum> = "throw" | "skip" | { readonly use: NameOf<E> };

/** The options of `createDecoder` and `createDecodeStream`. */
export interface StreamOptions<E extends Enum = Enum> extends BulkOptions {
  /**
   * What becomes of a value with no variant: `"keep"` it (open enums only, their default),
   * `"throw"` (closed enums' default), `"skip"` it, or `{ use: "Name" }` in its place.
   */
  readonly onUnknown?: KnownOnly<E> | (true extends E["isOpen"] ? "keep" : never) | undefined;
}

/** The options of `decode`. */
export interface DecodeOptions<E extends Enum = Enum> extends StreamOptions<E> {
  /** An index array to reuse. The column is a view of it, and lasts until it is used again. */
  readonly into?: Uint8Array | Uint16Array | undefined;
}

/** Decodes input that arrives in pieces. After an error or `end()`, further calls throw. */
export interface Decoder<C = Column> {
  /** The values that this chunk completes, which may be none. The chunk can be reused afterwards. */
  push(chunk: Bytes): C;
  /**
   * Says that the input is over.
   * @throws MalformedInputError if it stopped in a header, value or record, or short of `count`.
   */
  end(): void;
}
