// The public types of input and layouts.

import type { ArrayOf, Bytes, FieldLayout, Repr, TypedArray } from "../base/byte-types.js";

/** A `Float16Array`, in a form that needs no `lib` that has one. */
export interface HalfFloats extends TypedArray {
  readonly [Symbol.toStringTag]: "Float16Array";
}

type Mark = number | bigint | null | undefined;

/** The stored numbers that mark missing data. `null` and `undefined` stand for none. */
export type NoData = Mark | Iterable<Mark>;

/** Bytes, or a typed array of numbers or an array of integers that holds one value an element. */
export type Input =
  Bytes | ArrayOf<Repr> | HalfFloats | Float32Array | Float64Array | readonly (number | bigint)[];

/**
 * Where the values are in the bytes, and how they are stored. Functions also take `byteOffset` and
 * `count` as bigints, for which the type is `LayoutOptions<bigint>`.
 */
export interface LayoutOptions<Size extends number | bigint = number> extends FieldLayout {
  /**
   * `"fixed"` (default), `"bitpacked"`, `"varint"` (as in protobuf), `"zigzag"` (as in Avro) or
   * `"rle"` (Parquet's hybrid of repeated and bit-packed runs).
   */
  readonly encoding?: "fixed" | "bitpacked" | "varint" | "zigzag" | "rle" | undefined;
  /** Bytes to skip first, such as a header. */
  readonly byteOffset?: number | Size | undefined;
  /** Exactly this many values, ignoring what follows the last one. By default, all of the input. */
  readonly count?: number | Size | undefined;
  /** Fixed: the size of a record in bytes. */
  readonly stride?: number | undefined;
  /** Fixed: where in a record the field starts. */
  readonly fieldOffset?: number | undefined;
  /** Bit-packed: which end of a byte comes first, `"lsb"` (default; Parquet) or `"msb"` (PNG). */
  readonly bitOrder?: "lsb" | "msb" | undefined;
  /** Fixed and bit-packed: the values in a row. It needs `rowStride`. */
  readonly rowLength?: number | undefined;
  /** Fixed and bit-packed: the bytes from the start of one row to the start of the next. */
  readonly rowStride?: number | undefined;
}

/** The options that every bulk function shares. */
export interface BulkOptions extends LayoutOptions<bigint> {
  /** `"auto"` (default), `"js"`, or `"wasm"`, which throws where WASM cannot run. */
  readonly engine?: "auto" | "js" | "wasm" | undefined;
}
