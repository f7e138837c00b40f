// The public type of columns.

import type { ArrayOf, Repr } from "../base/types.js";
import type { Unknown } from "../enum/types.js";

/** Decoded variants. They are held as indices, and become variants only when asked for. */
export interface Column<Variant = string | Unknown, R extends Repr = Repr>
  extends Iterable<Variant> {
  /** The number of variants. */
  readonly length: number;
  /** Each variant's index: a `Uint8Array` up to 255 variants, else a `Uint16Array`. For reading. */
  readonly indices: Uint8Array | Uint16Array;
  /** The values that had no variant, in input order, whether kept, skipped or replaced. */
  readonly unknowns: {
    /** Their places in the input, counted from `start`. */
    readonly positions: Uint32Array;
    /** Their integers. */
    readonly values: ArrayOf<R>;
  };
  /** In a stream, how many input values came before this column; else 0. */
  readonly start: number;
  /** The variant at `index`, which counts from the end if negative, as on arrays. */
  at(index: number): Variant | undefined;
  /** Every variant, in a new array. */
  toArray(): Variant[];
  /** Every variant's integer, in a new typed array of the repr. */
  toValues(): ArrayOf<R>;
  /** How often each variant occurs: known ones in index order, then unknowns ascending. */
  counts(): Map<Variant, number>;
  /** The places in the column that hold any of the variants, ascending. */
  positionsOf(...variants: Variant[]): Uint32Array;
}
