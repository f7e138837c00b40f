// What the WASM engine and the JS engine both do. Neither throws, nor knows any policy.

import type { IndexArray, IntegerArray } from "../base/integer-array.js";
import type { Codes } from "../enum/definition.js";
import type { Layout } from "../layout/layout.js";
import type { Span } from "../layout/offsets.js";
import type { Indexed, Mapping } from "./mapping.js";

/** How far one window has got in a span. */
export interface Progress {
  /** Varints stop before one that is cut off, over-long or too large for a lane, so it can be 0. */
  readonly count: number;
  /** For varints, the bytes that were read. For runs, the bytes of those that were read whole. */
  readonly byteLength: number;
  /** For runs: if the window ends inside a run, how many values of that run it has. */
  readonly spill: number;
}

/** What one read found. The arrays are scratch memory: maybe too long, and soon overwritten. */
export interface LookedUp extends Progress {
  readonly indices: IndexArray;
  /** The values that have no variant. They need not fit the repr. */
  readonly missCount: number;
  readonly missPositions: Uint32Array;
  readonly missValues: IntegerArray;
}

/** `lanes` is scratch memory too. Its elements may be narrower or wider than the layout's lane. */
export interface Unpacked extends Progress {
  readonly lanes: IntegerArray;
}

export interface Engine {
  /** Reads as much of the span as fits one window. The positions of misses count from `first`. */
  read(codes: Codes, span: Span, first: number): LookedUp;
  /** The same from position 0, without indices. Of a repeated run, it may list just the first miss. */
  check(codes: Codes, span: Span): LookedUp;
  /** Writes every value, in any layout but runs. They must fit, and `bytes` must be long enough. */
  write(layout: Layout, source: Indexed, bytes: Uint8Array): void;
  /** How many varints end in `bytes`. */
  countVarints(bytes: Uint8Array): number;
  /** Fills `target` with the value of each variant. */
  expand(mapping: Mapping, target: IntegerArray): void;
  /** As `read`, but gives the values as they are stored. */
  unpack(span: Span): Unpacked;
}

/** A field of records to write: variants, or numbers that are already of the layout's lane. */
export interface FieldSource {
  readonly layout: Layout;
  readonly source: Indexed | IntegerArray;
}

/** A window of records. Its fields are quickest to read in the order of their bytes. */
export interface OpenRecords {
  readonly count: number;
  readEnum(codes: Codes, field: Layout, first: number): LookedUp;
  /** The numbers go to `target`, an array of unsigned integers, from `first` on. */
  readNumbers(field: Layout, target: IntegerArray, first: number): void;
}

/** Apart from `Engine`, so that a program with no records bundles none of it. */
export interface RecordEngine {
  /** Takes in as many of the span's records as fit one window. `fields` are all that will be read. */
  open(span: Span, fields: readonly Layout[]): OpenRecords;
  /** Writes the fields of all of the span's records. */
  write(span: Span, fields: readonly FieldSource[]): void;
}

export function hasWideIndices(codes: Codes): boolean {
  return codes.names.length > 255;
}

export function indexSizeOf(codes: Codes): number {
  return hasWideIndices(codes) ? 2 : 1;
}

export function indexArrayOf(codes: Codes): Uint8ArrayConstructor | Uint16ArrayConstructor {
  return hasWideIndices(codes) ? Uint16Array : Uint8Array;
}
