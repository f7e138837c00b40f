// What the WASM engine and the JS engine both do. The steps take addresses in the heap, work on `count` rows,
// of which there is at least one, and leave their result on the stack. None throws or knows any policy.

import type { IndexArray, IntegerArray } from "../base/arrays.js";
import type { LaneType } from "../base/floats.js";
import type { IntType, Value } from "../base/int-type.js";
import type { StoredBits } from "../base/stored-bits.js";
import type { Codes } from "../enum/definition.js";
import type { Layout } from "../layout/layout.js";
import type { Span } from "../layout/offsets.js";
import type { Step } from "./buckets.js";
import type { Accumulator, InternTable, KernelTable } from "./heap-tables.js";
import type { Slots } from "./slots.js";

/** An integer for each row. Their type may be narrower than their field's, where all of them fit it. */
export interface Lanes {
  readonly address: number;
  readonly type: IntType;
  /** For unsigned bytes: no lane is higher. */
  readonly highest: number;
}

/** Lanes about which nothing is known but their type. */
export function lanesAt(address: number, type: IntType): Lanes {
  return { address, type, highest: 255 };
}

/** The index of each row's variant. A lane that has none is a miss, and gets the count of the names. */
export interface Indices {
  readonly address: number;
  /** False only if there is no miss. */
  readonly mayMiss: boolean;
}

/** Some bytes of each record, which hold one field or several. There are 1, 2, 4 or a multiple of 8. */
export interface StoredInteger {
  readonly offset: number;
  readonly size: number;
  /** Where those of a batch are gathered. */
  address: number;
}

/** Which integers to take out of records. */
export interface Gathering {
  readonly stride: number;
  readonly integers: readonly StoredInteger[];
}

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

/**
 * Makes keys of `width` bytes. A whole number's key is its distance above `base`, if that is below
 * `top`. The lane `outlier` gets `top`. Both are unsigned bits, and for floats `base` is 0.
 */
export interface KeyRule {
  readonly width: number;
  /** The highest key. It is a power of 2, less 1. */
  readonly top: number;
  readonly isFloat: boolean;
  readonly base: bigint;
  readonly outlier: bigint;
}

/** Numbers 16-bit keys in the order in which they first appear. */
export interface Numbering {
  /**
   * For each of `keyCount` keys its number, and then for each number its key. Unused entries are
   * not cleared.
   */
  readonly table: Accumulator;
  readonly keyCount: number;
  size: number;
}

/**
 * Keys of `width` bytes, each of which is `first` plus the number of an item. One that does not fit
 * is cut.
 */
export interface KeyTarget {
  readonly address: number;
  readonly width: number;
  readonly first: number;
}

/** Some entries on the stack. */
export interface List {
  readonly address: number;
  readonly count: number;
}

/** Where the totals of one field go. engine/totals.ts describes the table. */
export interface TotalsTable extends LaneType {
  readonly table: Accumulator;
  /** The sign bit of a signed integer, and else 0. */
  readonly flip: bigint;
}

/**
 * The rows of a batch that are selected: the address of a bit for each, least significant first, with
 * zeros up to a multiple of 64. `ALL_ROWS` stands for every row.
 */
export type Selection = number;
export const ALL_ROWS: Selection = 0;

/** How far one step has got in a span. */
export interface Progress {
  /** Varints stop before one that is cut off, over-long or too large for a lane, so it can be 0. */
  readonly count: number;
  /** For varints, the bytes that were read. For runs, the bytes of those that were read whole. */
  readonly byteLength: number;
  /** For runs: if the step ends inside a run, how many values of that run it has. */
  readonly spill: number;
}

/** The lanes that each stand for a repeated run. The list has two words for each: its lane and its length. */
export interface Repeats extends List {
  /** How many lanes there are, those of packed values too. */
  readonly lanes: number;
}

export interface Unpacked extends Lanes, Progress {
  readonly repeats: Repeats | undefined;
}

/** For every layout but runs. */
export function unpacked(
  { address, type, highest }: Lanes,
  count: number,
  byteLength = 0,
): Unpacked {
  return { address, type, highest, count, byteLength, spill: 0, repeats: undefined };
}

/** The values that had no variant, and their ascending positions. */
export interface Unknowns {
  readonly positions: Uint32Array;
  readonly values: IntegerArray;
}

/** Variants to write: indices, the value of each index, and the unknowns among them. */
export interface Indexed {
  readonly indices: IndexArray;
  readonly values: readonly Value[];
  readonly unknowns: Unknowns | undefined;
}

/** A field of records to write: variants, or numbers that are already of the layout's lane. */
export interface FieldSource {
  readonly layout: Layout;
  readonly source: Indexed | IntegerArray;
}

export interface Engine {
  readonly name: "wasm" | "js";
  /** Takes values from the start of a span, up to `most` lanes. */
  unpack(span: Span, most: number): Unpacked;
  /** Writes the repeated items of `size` bytes out, which makes `count` in all. */
  spreadRepeats(src: number, size: number, count: number, repeats: Repeats): number;
  /** How many varints end in `bytes`. */
  countVarints(bytes: Uint8Array): number;
  /** Reads `count` records from byte `at` on, as the rows from `row` on. The last may be cut short. */
  gather(gathering: Gathering, bytes: Uint8Array, at: number, row: number, count: number): void;
  /** Stored integers to the lanes of a field: swaps their bytes, and takes out the field's bits. */
  extract(field: StoredBits, src: number, count: number, mayNarrow: boolean): Lanes;
  resize(lanes: Lanes, count: number, size: number): number;
  /** Stored text to lanes that have zeros from the text's end on. */
  trimTexts(src: number, byteLength: number, count: number): number;
  /** The number of each row's bucket, in lanes that engine/buckets.ts describes. */
  bucket(src: number, type: LaneType, count: number, step: Step): number;
  lookUp(codes: Codes, lanes: Lanes, count: number): Indices;

  /** Returns 0 if there is a lane that the rule gives no key. */
  toKeys(src: number, size: number, count: number, rule: KeyRule): number;
  /** Two keys of 8 bits to one of 16. */
  zipKeys(lows: number, highs: number, count: number): number;
  renumber(keys: number, count: number, numbering: Numbering): number;
  /** Writes a key for each selected row's item. Returns false if the table is full. */
  intern(
    src: number,
    count: number,
    selection: Selection,
    table: InternTable,
    target: KeyTarget,
  ): boolean;

  /** These four give a bit for each row. */
  matchRange(src: number, size: number, count: number, range: BitRange): number;
  matchFloats(src: number, size: number, count: number, range: FloatRange): number;
  /** The keys that have a 1 in a table of bytes, which has at least 256. */
  matchKeys(keys: number, width: number, count: number, table: KernelTable): number;
  /** The lanes of 4 or 8 bytes that are in a hash table. */
  matchSlots(src: number, size: number, count: number, slots: Slots): number;
  /** A bit for each selected, trimmed text of `size` bytes that is no UTF-8. It may return 0 if there is none. */
  matchBadTexts(src: number, size: number, count: number, selection: Selection): number;
  /** Clears the bits that are not among the hits, or with `invert` those that are. Returns how many stay. */
  keep(bits: number, hits: number, invert: boolean, count: number): number;

  /** Writes the rows whose bit is set, plus `first`, as 32 bits each. Returns how many there are. */
  list(bits: number, count: number, first: number, dst: number): number;
  /** A byte of 1 or 0 for each bit. */
  spread(bits: number, count: number): number;
  /** The items of `size` bytes in the rows that `list` has named, with the same `first`. */
  pick(src: number, size: number, rows: number, first: number, count: number): number;

  /** The table's element for each key. A table must not change once it has been used. */
  map(keys: number, width: number, count: number, table: IntegerArray): number;
  /** Puts `count` items of `size` bytes in their rows of `dst`. The rows are 32 bits each, plus `first`. */
  patch(src: number, size: number, rows: number, first: number, count: number, dst: number): void;

  /** Adds to counters of 32 bits. They are in the heap. Keys of one byte have four sets of 256. */
  count(keys: number, width: number, count: number, selection: Selection, table: Accumulator): void;
  /** For keys of one byte: two words for each that has occurred, which are the key and its count. */
  listCounts(table: Accumulator): List;
  addTotals(
    keys: number,
    width: number,
    count: number,
    selection: Selection,
    src: number,
    totals: TotalsTable,
  ): void;
  /** Counts the rows whose bit is set as rows that have no number. */
  addMissing(keys: number, width: number, count: number, bits: number, totals: TotalsTable): void;

  /** Writes every value, in any layout but runs. They must fit, and `bytes` must be long enough. */
  write(layout: Layout, source: Indexed, bytes: Uint8Array): void;
  /** Writes the fields of all of the span's records. */
  writeRecords(span: Span, fields: readonly FieldSource[]): void;
}

export function indexSizeOf({ names }: Codes): number {
  return names.length > 255 ? 2 : 1;
}

export function indexArrayOf(codes: Codes): Uint8ArrayConstructor | Uint16ArrayConstructor {
  return indexSizeOf(codes) === 2 ? Uint16Array : Uint8Array;
}

// How much of a layout the kernels take in one go.

/** The most stored bytes. Small enough to stay in cache from one step to the next. */
export const WINDOW_BYTES = 262_144;

/** The most values. It must be a multiple of 8, and `patch` needs exactly 2^16. */
export const WINDOW_VALUES = 65_536;

/**
 * How many values of `size` bytes go in a window. It is whole blocks of 64, since the stale lanes after a
 * part of one look like misses.
 */
export function valuesPerWindow(size: number): number {
  return Math.min(WINDOW_VALUES, WINDOW_BYTES / size) & ~63;
}
