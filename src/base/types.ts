// The public types of integers and bytes.

/** An integer type: unsigned or signed, and its bits. */
export type Repr = "u8" | "i8" | "u16" | "i16" | "u32" | "i32" | "u64" | "i64";

/** An integer of the repr: a `number` up to 32 bits, a `bigint` for 64. */
export type IntegerOf<R extends Repr> = R extends "u64" | "i64" ? bigint : number;

/** A byte order. */
export type Endian = "little" | "big";

/** Raw bytes, at any alignment. A Node `Buffer` is a `Uint8Array`. */
export type Bytes = Uint8Array | Uint8ClampedArray | DataView | ArrayBufferLike;
