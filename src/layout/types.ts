// The public types of input and layouts.

import type { Bytes, Endian, Repr } from "../base/types.js";

/** Bytes, or an integer typed array or array of integers that holds one value an element. */
export type Input =
  | Bytes
  | Int8Array
  | Uint16Array
  | Int16Array
  | Uint32Array
  | Int32Array
  | BigUint64Array
  | BigInt64Array
  | readonly (number | bigint)[];

/** Where the values are in the bytes, and how they are stored. */
export interface LayoutOptions {
  /** `"fixed"` (default), `"bitpacked"`, `"varint"` (as in protobuf) or `"zigzag"` (as in Avro). */
  readonly encoding?: "fixed" | "bitpacked" | "varint" | "zigzag" | undefined;
  /** Bytes to skip first, such as a header. */
  readonly byteOffset?: number | undefined;
  /** Exactly this many values, ignoring what follows the last one. By default, all of the input. */
  readonly count?: number | undefined;
  /** Fixed: the byte order, `"little"` by default. */
  readonly endian?: Endian | undefined;
  /** Fixed: the stored integer type, where it is not the repr. */
  readonly wire?: Repr | undefined;
  /** Fixed: the size of a record in bytes. */
  readonly stride?: number | undefined;
  /** Fixed: where in a record the field starts. */
  readonly fieldOffset?: number | undefined;
  /** Fixed: where a bit field starts, counted from the integer's least significant bit. */
  readonly bitOffset?: number | undefined;
  /** Fixed: the bits in a bit field. Bit-packed: the bits in a value, 1 to 32. */
  readonly bitWidth?: number | undefined;
  /** Bit-packed: which end of a byte comes first, `"lsb"` (default; Parquet) or `"msb"` (PNG). */
  readonly bitOrder?: "lsb" | "msb" | undefined;
}
