// The bytes that are written to, and how many values they take.

import type { IntegerArray } from "../base/arrays.js";
import { arrayClassOf, overlap } from "../base/views.js";
import type { Indexed } from "../engine/mapping.js";
import type { Layout } from "../layout/layout.js";

export function checkCount({ count, rowLength }: Layout, found: number, items: string): void {
  if (count !== undefined && found !== count) {
    throw new RangeError(`count is ${count}, but there are ${found} ${items} to encode`);
  }
  if (count === undefined && rowLength > 0 && found % rowLength !== 0) {
    throw new RangeError(
      `${found} ${items} end inside a row of ${rowLength} (rowLength); give count to allow that`,
    );
  }
}

export function requireRoom(bytes: Uint8Array, length: number): Uint8Array {
  if (bytes.length >= length) return bytes;
  throw new RangeError(`into must have room for ${length} bytes, got ${bytes.length}`);
}

/** `into` itself where it is a Uint8Array, and else our view of it. */
export function resultOf(into: unknown, bytes: Uint8Array): Uint8Array {
  return arrayClassOf(into) === "Uint8Array" ? (into as Uint8Array) : bytes;
}

/** Part of a Node Buffer is a Buffer. Another subclass may have a constructor of its own. */
export function writtenPart(into: unknown, bytes: Uint8Array, length: number): Uint8Array {
  const { Buffer } = globalThis as { Buffer?: { prototype: object } };
  const isBuffer = Object.getPrototypeOf(into) === Buffer?.prototype;
  return (isBuffer ? (into as Uint8Array) : bytes).subarray(0, length);
}

/** The array, or a copy of it if writing to `bytes` would change it. */
export function safeFrom<T extends IntegerArray>(bytes: Uint8Array, array: T): T {
  return overlap(bytes, array) ? (array.slice() as T) : array;
}

export function apartFrom(bytes: Uint8Array, { indices, values, unknowns }: Indexed): Indexed {
  return {
    indices: safeFrom(bytes, indices),
    values,
    unknowns: unknowns && {
      positions: safeFrom(bytes, unknowns.positions),
      values: safeFrom(bytes, unknowns.values),
    },
  };
}
