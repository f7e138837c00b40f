// What the WASM engine and the JS engine both do. Neither throws, nor knows any policy.

import type { IndexArray, IntegerArray } from "../base/integer-array.js";
import type { Definition } from "../enum/definition.js";
import type { Layout } from "../layout/layout.js";
import type { Indexed, Mapping } from "./mapping.js";

/** The values that are next to be read. */
export interface Span {
  readonly bytes: Uint8Array;
  /** The byte in which the first value starts, and for a bit-packed one the bit. */
  readonly at: number;
  readonly bit: number;
  /** The most to read. Unless they are varints, `bytes` holds that many. */
  readonly count: number;
  /** The position to report for the first value. */
  readonly first: number;
}

/** What one read found. The arrays are scratch memory: longer than needed, and soon overwritten. */
export interface Window {
  /** Varints stop before one that is cut off, over-long or too large for a lane, so it can be 0. */
  readonly count: number;
  /** For varints, the bytes that were read. */
  readonly byteLength: number;
  readonly indices: IndexArray;
  /** The values that have no variant. They need not fit the repr. */
  readonly missCount: number;
  readonly missPositions: Uint32Array;
  readonly missValues: IntegerArray;
}

export interface Engine {
  /** Reads as much of the span as fits one window. */
  read(def: Definition, layout: Layout, span: Span): Window;
  /** Writes every value. They must fit the layout, and `bytes` must be long enough. */
  write(layout: Layout, source: Indexed, bytes: Uint8Array): void;
  /** How many varints end in `bytes`. */
  countVarints(bytes: Uint8Array): number;
  /** Fills `target` with the mapping's elements, from position `first` on. */
  expand(mapping: Mapping, target: IntegerArray, first?: number): void;
  /** How often each key below `slots` occurs. */
  tally(keys: IndexArray, slots: number): Uint32Array;
  /** How many of the keys are marked in a table of 0 and 255. */
  countMarks(keys: IndexArray, table: Uint8Array): number;
  /** Fills `positions`, which has a place for each, with where the mapping gives 255. */
  placeMarks(mapping: Mapping, positions: Uint32Array): void;
}

export function hasWideIndices(def: Definition): boolean {
  return def.names.length > 255;
}

export function indexArrayOf(def: Definition): Uint8ArrayConstructor | Uint16ArrayConstructor {
  return hasWideIndices(def) ? Uint16Array : Uint8Array;
}
