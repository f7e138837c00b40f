// The steps of the pipeline, which both engines offer. Each works on the first `count` items of arrays
// that `allocate` gave, and may spoil the items after those.

import type { Field } from "../base/field.js";
import type { LaneType } from "../base/floats.js";
import type { Value } from "../base/int-type.js";
import type { IntegerArray, IntegerArrayClass } from "../base/integer-array.js";

/** A bit for each row of a window, least significant first. */
export type Rows = Int32Array;

/** Places in a table. Only the JS engine takes those of 32 bits. */
export type KeyArray = Uint8Array | Uint16Array | Uint32Array;

/** The lanes whose bits under `mask` are from `low` to `low + reach`. All three are unsigned. */
export interface BitRange {
  readonly mask: bigint;
  readonly low: bigint;
  readonly reach: bigint;
}

/** Inclusive. The floats that it is for can hold both ends exactly. */
export interface FloatRange {
  readonly min: number;
  readonly max: number;
}

/** Of the numbers with one key. Those of integers are exact. With a `count` of 0, the rest mean nothing. */
export interface Total {
  /** NaN is among the rows, but is not counted. */
  readonly rows: number;
  readonly count: number;
  readonly min: Value;
  readonly max: Value;
  readonly sum: Value;
}

export interface TotalsTable {
  add(keys: KeyArray, lanes: IntegerArray, rows: Rows, count: number): void;
  /** Undefined for a key that no row had. */
  read(key: number): Total | undefined;
}

/**
 * A whole number's key is its distance above `base`, if that is below the highest key. The lane
 * `outlier` gets the highest. Both are the unsigned bits of a lane, and for floats `base` is 0.
 */
export interface KeyRule {
  readonly isFloat: boolean;
  readonly base: bigint;
  readonly outlier: bigint;
}

/** Numbers 16-bit keys in the order in which they first appear. */
export interface Numbering {
  /** For each key: its number plus 1, or 0. */
  readonly numbers: Uint32Array;
  /** For each number: its key. */
  readonly keys: Uint16Array;
  size: number;
}

/** Thrown where the WASM engine's fixed memory is too small. The pass then starts again in JS. */
export const OUT_OF_ROOM: unique symbol = Symbol();

export interface Operations {
  /** Whether arrays must be in the engine's own memory. */
  readonly hasOwnMemory: boolean;
  /** An array that holds anything, unless it is `cleared`. It lasts until `scoped` returns. */
  allocate(Class: IntegerArrayClass, length: number, cleared?: boolean): IntegerArray;
  scoped<T>(run: () => T): T;

  /** A field of each record to lanes. The first one's integer starts at byte `at`. */
  unpack(
    field: Field,
    bytes: Uint8Array,
    at: number,
    stride: number,
    lanes: IntegerArray,
    count: number,
  ): void;
  /** Returns false if there is a lane that the rule gives no key. */
  toKeys(lanes: IntegerArray, rule: KeyRule, keys: KeyArray, count: number): boolean;
  highest(bytes: Uint8Array, count: number): number;
  /** Two keys of 8 bits to one of 16. */
  zip(lows: KeyArray, highs: KeyArray, keys: KeyArray, count: number): void;
  renumber(keys: KeyArray, numbering: Numbering, numbers: KeyArray, count: number): void;

  matchRange(lanes: IntegerArray, range: BitRange, hits: Rows, count: number): void;
  matchFloats(lanes: IntegerArray, range: FloatRange, hits: Rows, count: number): void;
  /** The keys that have a 1 in the table. For bytes, it has 256 items. */
  matchKeys(keys: KeyArray, table: Uint8Array, hits: Rows, count: number): void;
  /** Keeps the rows that are among the hits, or with `invert` those that are not. Returns how many. */
  keep(rows: Rows, hits: Rows, invert: boolean, count: number): number;

  /** The places of the rows, plus `first`. */
  list(rows: Rows, first: number, positions: Uint32Array, count: number): number;
  /** A byte of 1 or 0 for each row. */
  spread(rows: Rows, bytes: Uint8Array, count: number): void;
  /** Copies out the items of `size` bytes at `count` places. */
  pick(
    bytes: Uint8Array,
    size: number,
    places: Uint32Array,
    picked: Uint8Array,
    count: number,
  ): void;
  /**
   * Looks keys up in a table, as long as that does not change. A key past its end gives anything.
   * The look-up returns false only if every key was in the table, with an element other than 0.
   */
  mapper(table: IntegerArray): (keys: KeyArray, elements: IntegerArray, count: number) => boolean;
  /** For keys of one byte, `totals` is four tables of 256, and a key's count is its sum over them. */
  count(
    keys: KeyArray,
    rows: Rows,
    totals: Uint32Array,
    count: number,
    areAllChosen: boolean,
  ): void;
  createTotals(type: LaneType, size: number): TotalsTable;
}

export function bitOf(rows: Rows, row: number): number {
  return (rows[row >> 5] >>> (row & 31)) & 1;
}
