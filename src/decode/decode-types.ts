// The public types of decoding.

import type { Column } from "../column/column-types.js";
import type { AliasOf, Enum, NameOf, Unknown, VariantOf } from "../enum/enum-types.js";
import type { BulkOptions, NoData } from "../layout/layout-types.js";

/** The policies that an enum can take. */
export type OnUnknown<E extends Enum> =
  | "throw"
  | "skip"
  | { readonly use: NameOf<E> | AliasOf<E> }
  | (true extends E["isOpen"] ? "keep" : never);

/** The variants that are left under the options `O`: only names, unless unknowns may be kept. */
export type VariantUnder<E extends Enum, O> = [O] extends [
  { readonly onUnknown: "throw" | "skip" | { readonly use: unknown } },
]
  ? NameOf<E>
  : VariantOf<E>;

/** The stored numbers that read as a variant. */
export interface NoDataVariant<E extends Enum> {
  /** A number or a list of them. */
  readonly value: NoData;
  /** The variant. */
  readonly use: NameOf<E> | AliasOf<E>;
}

/** The options that say what stored numbers mean. */
interface ReadOptions<E extends Enum> extends BulkOptions {
  /**
   * Stored numbers that read as a variant, and are not listed as unknowns. They may be NaN, or outside
   * the repr. A `value` of `null` or `undefined` means that there is none.
   */
  readonly noData?: NoDataVariant<E> | undefined;
  /** Each stored integer is an index into this list of names and integers, which may repeat. */
  readonly dictionary?: Iterable<string | number | bigint | Unknown> | undefined;
}

/** The options of `findUnknown`. */
export interface FindOptions<E extends Enum = Enum> extends ReadOptions<E> {
  /** Each element of the typed array is one value, for a `Uint8Array` too. */
  readonly elements?: boolean | undefined;
}

/** The options of `createDecoder` and `createDecodeStream`. */
export interface StreamOptions<E extends Enum = Enum> extends ReadOptions<E> {
  /**
   * What becomes of a value with no variant: `"keep"` it (open enums only, their default),
   * `"throw"` (closed enums' default), `"skip"` it, or `{ use: "Name" }` in its place.
   */
  readonly onUnknown?: OnUnknown<E> | undefined;
}

/** The options of `decode`. */
export interface DecodeOptions<E extends Enum = Enum> extends StreamOptions<E>, FindOptions<E> {
  /** An index array to reuse. The column is a view of it, and lasts until it is used again. */
  readonly into?: Uint8Array | Uint16Array | undefined;
}

/**
 * Decodes input that arrives in pieces. An error from `push` has the result for the values before the fault, as
 * `partial`. After a fault or `end()`, further calls throw.
 */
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
