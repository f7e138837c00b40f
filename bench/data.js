// Seeded enums and inputs, made without enumwire's `encode`.

import { openEnum } from "enumwire";

let state = 0x2545f491;

/** @param {number} limit */
export function randomBelow(limit) {
  state ^= state << 13;
  state ^= state >>> 17;
  state ^= state << 5;
  return Math.floor(((state >>> 0) / 2 ** 32) * limit);
}

/** @type {(count: number, first?: number) => number[]} */
export const run = (count, first = 1) => Array.from({ length: count }, (_, i) => first + i);

/** The values of the enum that most rows use. */
export const TWELVE = run(12);

/**
 * Distinct values below `limit`, in no order.
 * @param {number} count
 * @param {number} limit
 */
export function scattered(count, limit) {
  const values = new Set();
  while (values.size < count) values.add(randomBelow(limit));
  return [...values];
}

/** @type {(values: number[]) => Record<string, number>} */
export const tableOf = (values) => Object.fromEntries(values.map((value, i) => [`V${i}`, value]));

/** @type {(values: number[], repr?: import("enumwire").Repr) => import("enumwire").OpenEnum} */
export const enumOf = (values, repr = "u8") => openEnum(tableOf(values), { repr });

/**
 * `length` of the values in random order, with a share of unknowns from 100 to 199 among them.
 * @param {number[]} values
 * @param {number} length
 */
export function draw(values, length, unknownShare = 0) {
  return Uint32Array.from({ length }, () =>
    randomBelow(1000) < unknownShare * 1000
      ? 100 + randomBelow(100)
      : values[randomBelow(values.length)],
  );
}

/** @type {(array: ArrayBufferView) => Uint8Array} */
export const bytesOf = (array) => new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

/** @type {(values: Uint32Array, width: number) => Uint8Array} Least significant bit first. */
export function packBits(values, width) {
  const bytes = new Uint8Array(Math.ceil((values.length * width) / 8));
  for (let bit = 0; bit < values.length * width; bit++) {
    bytes[bit >> 3] |= ((values[Math.floor(bit / width)] >> (bit % width)) & 1) << (bit & 7);
  }
  return bytes;
}

/** @param {Iterable<number>} values */
export function packVarints(values) {
  const bytes = [];
  for (let value of values) {
    for (; value > 127; value >>>= 7) bytes.push((value & 127) | 128);
    bytes.push(value);
  }
  return Uint8Array.from(bytes);
}
