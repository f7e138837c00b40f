// Typed arrays of any class, and what their elements can hold.

import type { Repr } from "./byte-types.js";
import type { Bounds, IntType, Value } from "./int-type.js";
import { canonical, fits, INT_TYPES, intTypeOfSize, isInteger } from "./int-type.js";
import { arrayClassOf } from "./views.js";

/** A typed array of numbers or of bigints, as far as the library needs to know. */
export interface IntegerArray extends ArrayBufferView {
  [index: number]: Value;
  readonly length: number;
  readonly BYTES_PER_ELEMENT: number;
  set(values: ArrayLike<Value>, offset?: number): void;
  fill(value: Value, start?: number, end?: number): this;
  sort(): this;
  subarray(start: number, end?: number): IntegerArray;
  slice(start?: number, end?: number): IntegerArray;
}

export type IndexArray = Uint8Array | Uint16Array;

export interface IntegerArrayClass {
  readonly name: string;
  readonly BYTES_PER_ELEMENT: number;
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

function typesByClass(): Map<string | undefined, IntType> {
  const types = new Map(INT_TYPES.map((type) => [ARRAY_OF[type.name].name, type]));
  return types.set("Uint8ClampedArray", intTypeOfSize(1, false));
}

// Marked, so that a bundler can drop it from a program that makes no bulk call.
const TYPE_BY_CLASS = /* @__PURE__ */ typesByClass();

/** The element type of a typed array, if it is one and holds integers. */
export function elementTypeOf(array: unknown): IntType | undefined {
  return TYPE_BY_CLASS.get(arrayClassOf(array));
}

/** The class that holds the bits of any element of `size` bytes, a float's too. */
export function bitsArrayOf(size: number): IntegerArrayClass {
  return ARRAY_OF[intTypeOfSize(size, false).name];
}

/** Like `target.set`, but also between numbers and bigints. The values must fit the target. */
export function copyIntegers(source: ArrayLike<Value>, target: IntegerArray, at: number): void {
  if (source.length === 0) return;
  const kind = typeof target[at];
  if (typeof source[0] === kind) {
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

/** A copy of one of our own arrays. Unlike `slice`, it does not first clear the new memory. */
export function copyOf<T extends IntegerArray>(array: T): T {
  return new (array.constructor as new (source: T) => T)(array);
}

/** Sorts one of our own arrays, and gives the part of it that then has each integer once. */
export function sortedOnce(array: IntegerArray): IntegerArray {
  let length = 0;
  array.sort();
  for (let i = 0; i < array.length; i++)
    if (i === 0 || array[i] !== array[i - 1]) array[length++] = array[i];
  return length < array.length ? array.subarray(0, length) : array;
}

/** How many of the ascending `items` are below `value`. */
export function countBelow(items: ArrayLike<Value>, value: Value): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (items[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The index of the first of `values` that is outside `bounds`, or -1. */
export function firstOutside(values: ArrayLike<Value>, bounds: Bounds): number {
  for (let i = 0; i < values.length; i++) if (!fits(values[i], bounds)) return i;
  return -1;
}

/** The class that `arrayClassOf` names. Not all runtimes have the same, so it is found by its name. */
export function builtInClass(name: string): IntegerArrayClass {
  return (globalThis as unknown as Record<string, IntegerArrayClass>)[name];
}

/** A longer copy of one of our own arrays. */
export function grown<T extends IntegerArray>(array: T, length: number): T {
  const longer = new (array.constructor as new (length: number) => T)(length);
  longer.set(array);
  return longer;
}

// The elements of typed arrays of any class, floats among them.

export interface NumberType {
  /** As errors show it. */
  readonly description: string;
  /** The element for `value`, or undefined if the array cannot hold it. */
  convert(value: unknown): Value | undefined;
}

export function integerType(type: IntType, bounds: Bounds = type): NumberType {
  return {
    description: `integers from ${bounds.min} to ${bounds.max}`,
    convert: (value) =>
      isInteger(value) && fits(value, bounds) ? canonical(value, type) : undefined,
  };
}

/** By size: the least magnitude that rounds to infinity. That of an f32 is 2^128 - 2^103. */
const OVERFLOW: Readonly<Record<number, number>> = { 2: 65_520, 4: 3.4028235677973366e38 };

/** A float is the nearest one of its size, but a finite number never becomes infinite. */
export function floatType(size: number): NumberType {
  const overflow = OVERFLOW[size] ?? Number.POSITIVE_INFINITY;
  return {
    description: `floats of ${8 * size} bits`,
    convert(value) {
      if (typeof value !== "number") return undefined;
      return Number.isFinite(value) && Math.abs(value) >= overflow ? undefined : value;
    },
  };
}
