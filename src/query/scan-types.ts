// The public types of scans.

import type { NumberTypeName, Repr, TypedArray } from "../base/byte-types.js";
import type { Column } from "../column/column-types.js";
import type { DecodeOptions, OnUnknown } from "../decode/decode-types.js";
import type { AliasOf, Enum, Unknown, VariantOf } from "../enum/enum-types.js";
import type { AnyFlagSet } from "../enum/flag-set.js";
import type { BulkOptions, NoData } from "../layout/layout-types.js";

/** The options of `scan`. */
export interface ScanOptions<E extends Enum = Enum>
  extends Omit<DecodeOptions<E>, "onUnknown" | "into"> {
  /** As in `decode`. It cannot be `"skip"`, since the rows must line up. */
  readonly onUnknown?: Exclude<OnUnknown<E>, "skip"> | undefined;
}

/** A column that is never built. Each call reads the input as it is then, and keeps only its answer. */
export interface Scan<
  out Variant = string | Unknown,
  R extends Repr = Repr,
  Alias extends string = never,
> extends Pick<Column<Variant, R, Alias>, "enum" | "counts" | "positionsOf" | "mask"> {
  /**
   * A number for each variant. `toNumber` runs at most once for each name and each distinct unknown.
   * A call that throws may have written part of the target.
   *
   * @param target A typed array's constructor, or a typed array with room, which is filled from 0.
   */
  mapTo: Column<Variant, R>["mapTo"];
}

/** The options of a scan of numbers or flags. */
interface NumberScanOptions extends BulkOptions {
  /** Each element of the typed array is one number, for a `Uint8Array` too. */
  readonly elements?: boolean | undefined;
  /**
   * A number or a list of them. They are missing, as NaN is: they meet no condition, and have no part
   * in totals.
   */
  readonly noData?: NoData;
}

declare const holds: unique symbol;

/** Numbers or flags in any layout, as a field for `query`. `T` is the type that they were scanned as. */
export interface NumberScan<out T = NumberTypeName | AnyFlagSet> {
  readonly [holds]: T;
}

export type OptionsOfScan<T> = [T] extends [NumberTypeName | AnyFlagSet]
  ? NumberScanOptions
  : ScanOptions<Extract<T, Enum>>;

export type ScanOf<T, E extends Enum = Extract<T, Enum>> = [T] extends [NumberTypeName | AnyFlagSet]
  ? NumberScan<T>
  : Scan<VariantOf<E>, E["repr"], AliasOf<E>>;

/** What a field of `query` can be. A column is a scan too. */
export type QueryInput = Scan | NumberScan | TypedArray | readonly string[];
