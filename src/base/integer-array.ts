import { INT_TYPES, type IntType, type Value } from "./int-type.js";
import type { Repr } from "./types.js";

/** A typed array of numbers or of bigints, as far as the library needs to know. */
export interface IntegerArray {
  [index: number]: Value;
  readonly length: number;
  readonly buffer: ArrayBufferLike;
  set(values: ArrayLike<Value>, offset?: number): void;
  subarray(start: number, end?: number): IntegerArray;
  slice(start?: number, end?: number): IntegerArray;
}

interface IntegerArrayClass {
  readonly name: string;
  new (length: number): IntegerArray;
  new (buffer: ArrayBuffer, byteOffset?: number, length?: number): IntegerArray;
}

export const ARRAY_OF: Readonly<Record<Repr, IntegerArrayClass>> = {
  u8: Uint8Array,
  i8: Int8Array,
  u16: Uint16Array,
  i16: Int16Array,
  u32: Uint32Array,
  i32: Int32Array,
  u64: BigUint64Array,
  i64: BigInt64Array,
};

/** The element type of the typed array class called `tag`, if it holds integers. */
export function elementTypeOf(tag: string): IntType | undefined {
  return INT_TYPES.find((type) => ARRAY_OF[type.name].name === tag);
}

/** Like `target.set`, but also between numbers and bigints. The values must fit the target. */
export function copyIntegers(source: ArrayLike<Value>, target: IntegerArray, at: number): void {
  const kind = typeof target[at];
  if (source.length === 0 || typeof source[0] === kind) {
    target.set(source, at);
    return;
  }
  const cast = kind === "bigint" ? BigInt : Number;
  for (let i = 0; i < source.length; i++) target[at + i] = cast(source[i]);
}

/** A typed array of `type` with the same values. */
export function integersAs(type: IntType, source: ArrayLike<Value>): IntegerArray {
  const target = new ARRAY_OF[type.name](source.length);
  copyIntegers(source, target, 0);
  return target;
}
