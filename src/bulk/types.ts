// The public types of bulk conversion.

import type { Bytes, Repr } from "../base/types.js";
import type { Enum, NameOf, Unknown } from "../enum/types.js";
import type { LayoutOptions } from "../layout/types.js";

/** The typed array that holds integers of a repr. */
export type ArrayOf<R extends Repr> = {
  u8: Uint8Array;
  i8: Int8Array;
  u16: Uint16Array;
  i16: Int16Array;
  u32: Uint32Array;
  i32: Int32Array;
  u64: BigUint64Array;
  i64: BigInt64Array;
}[R];

/** `Uint8Array<ArrayBuffer>`, which web APIs ask for, in a form that TypeScript 5.4 can read. */
export type NewBytes = ReturnType<Uint8Array["slice"]>;

/** Decoded variants. They are held as indices, and become variants only when asked for. */
export interface Column<Variant = string | Unknown, R extends Repr = Repr>
  extends Iterable<Variant> {
  /** The number of variants. */
  readonly length: number;
  /** Each variant's index: a `Uint8Array` up to 255 variants, else a `Uint16Array`. For reading. */
  readonly indices: Uint8Array | Uint16Array;
  /** The values that had no variant, in input order, whether kept, skipped or replaced. */
  readonly unknowns: {
    /** Their places in the input, counted from `start`. */
    readonly positions: Uint32Array;
    /** Their integers. */
    readonly values: ArrayOf<R>;
  };
  /** In a stream, how many input values came before this column; else 0. */
  readonly start: number;
  /** The variant at `index`, which counts from the end if negative, as on arrays. */
  at(index: number): Variant | undefined;
  /** Every variant, in a new array. */
  toArray(): Variant[];
  /** Every variant's integer, in a new typed array of the repr. */
  toValues(): ArrayOf<R>;
  /** How often each variant occurs: known ones in index order, then unknowns ascending. */
  counts(): Map<Variant, number>;
  /** The places in the column that hold any of the variants, ascending. */
  positionsOf(...variants: Variant[]): Uint32Array;
}

/** The policies that leave only names in a column. */
export type KnownOnly<E extends Enum> = "throw" | "skip" | { readonly use: NameOf<E> };

/** The options of `findUnknown`, which every bulk function shares. */
export interface BulkOptions extends LayoutOptions {
  /** `"auto"` (default), `"js"`, or `"wasm"`, which throws where WASM cannot run. */
  readonly engine?: "auto" | "js" | "wasm" | undefined;
}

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

/** The options of `encode`. */
export interface EncodeOptions extends BulkOptions {
  /** The bytes to write into. Only the fields' own bits change, and none if the call throws. */
  readonly into?: Bytes | undefined;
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
