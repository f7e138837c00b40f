// The public type of columns.

import type { Allocated, ArrayOf, Repr, TypedArray } from "../base/byte-types.js";
import type { AliasOf, Enum, Unknown, VariantOf } from "../enum/enum-types.js";

/**
 * Decoded variants. They are held as indices, and become variants only when asked for. `Alias` is
 * the aliases that its methods accept.
 */
export interface Column<
  out Variant = string | Unknown,
  R extends Repr = Repr,
  Alias extends string = never,
> extends Iterable<Variant> {
  /** The enum that the column was made with. */
  readonly enum: Enum<
    Extract<Variant, string>,
    R,
    Variant | Unknown,
    { readonly [name: string]: Extract<Variant, string> }
  >;
  /** The enum's names, in index order. */
  readonly names: readonly Extract<Variant, string>[];
  /** The number of variants. */
  readonly length: number;
  /** Each variant's index: a `Uint8Array` up to 255 variants, else a `Uint16Array`. Do not change it. */
  readonly indices: Allocated<Uint8Array> | Allocated<Uint16Array>;
  /**
   * The values that had no variant, in input order, whether kept, skipped or replaced. Only read the
   * arrays: the other members trust them, so copy one before you sort it.
   */
  readonly unknowns: {
    /** Their positions in the input, counted from `start`. */
    readonly positions: Allocated<Uint32Array>;
    /** Their integers. */
    readonly values: Allocated<ArrayOf<R>>;
  };
  /** In a stream, how many input values came before this column; else 0. */
  readonly start: number;
  /** The variant at `index`, which counts from the end if negative, as on arrays. */
  at(index: number): Variant | undefined;
  /** Every variant, in a new array. */
  toArray(): Variant[];
  /** Every variant's integer, in a new typed array of the repr. */
  toValues(): Allocated<ArrayOf<R>>;
  /** How often each variant occurs: known ones in index order, then unknowns ascending. */
  counts(): Map<Variant, number>;
  /** The positions in the column that hold any of the variants, ascending. */
  positionsOf(...variants: (Variant | Alias)[]): Allocated<Uint32Array>;
  /** 1 where the column holds any of the variants, else 0. */
  mask(...variants: (Variant | Alias)[]): Allocated<Uint8Array>;
  /**
   * A number for each variant. `toNumber` runs at most once for each name and each distinct unknown.
   *
   * @param target A typed array's constructor, or a typed array with room, which is filled from 0.
   * @throws RangeError, with nothing written, for a result that the array cannot hold.
   */
  mapTo<A extends TypedArray>(
    target: A | { of(...items: never[]): A; readonly BYTES_PER_ELEMENT: number },
    toNumber: (variant: Variant) => A[number],
  ): A;
  /** A column of another enum. `toVariant` runs at most once for each name and distinct unknown. */
  recode<E extends Enum>(
    other: E,
    toVariant: (variant: Variant) => VariantOf<E> | AliasOf<E>,
  ): Column<VariantOf<E>, E["repr"], AliasOf<E>>;
  /** A copy of part of the column, with arguments as on arrays. */
  slice(start?: number, end?: number): Column<Variant, R, Alias>;
  /** The variants, with an unknown of 64 bits as its `format` text. `columnOf` reads them back. */
  toJSON(): (string | number)[];
}
