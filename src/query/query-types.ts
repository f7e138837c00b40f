// The public types of queries.

import type { Allocated, ArrayOf, Repr, TypedArray } from "../base/byte-types.js";
import type { Column } from "../column/column-types.js";
import type { AnyFlagSet, ReprOfFlags } from "../enum/flag-set.js";
import type { HalfFloats } from "../layout/layout-types.js";
import type { NumberScan, Scan } from "./scan-types.js";

/** What a field of `query` can be. A column is a scan too. */
export type QueryInput = Scan | NumberScan | TypedArray | readonly string[];

// A query's type has, for each field, what `select` gives for it. A flag set stands for itself.

export type FieldsOfInputs<F> = Plain<{
  [K in keyof F]: F[K] extends Column
    ? F[K]
    : F[K] extends Scan<infer Variant, infer R, infer Alias>
      ? Column<Variant, R, Alias>
      : F[K] extends NumberScan<infer T>
        ? T extends AnyFlagSet
          ? T
          : Allocated<NumbersOf<T>>
        : F[K] extends readonly string[]
          ? string[]
          : BuiltIn<F[K] extends HalfFloats ? Float32Array : F[K]>;
}>;

export type NumbersOf<T> = T extends Repr
  ? ArrayOf<T>
  : T extends AnyFlagSet
    ? ArrayOf<ReprOfFlags<T>>
    : T extends "f32"
      ? Float32Array
      : Float64Array;

type Numbers = ArrayOf<Repr> | Uint8ClampedArray | Float32Array | Float64Array;

/** A subclass, such as `Buffer`, comes back as the class that it extends. */
type BuiltIn<A, Class extends Numbers = Numbers> = Class extends unknown
  ? A extends Class
    ? Allocated<Class>
    : never
  : never;

export type Plain<T> = T extends unknown ? { -readonly [K in keyof T]: T[K] } : never;

export type Selected<Field> = Field extends AnyFlagSet
  ? Allocated<ArrayOf<ReprOfFlags<Field>>>
  : Field;

type ValueOf<Field> = Selected<Field> extends Iterable<infer Value> ? Value : never;

type NumberCondition =
  | number
  | bigint
  | readonly (number | bigint)[]
  | { readonly min?: number | bigint | undefined; readonly max?: number | bigint | undefined };

type PlainCondition<Field> = Field extends Column
  ?
      | Parameters<Field["mask"]>[number]
      | Readonly<Parameters<Field["mask"]>>
      | ((variant: ValueOf<Field>) => boolean)
  : Field extends AnyFlagSet
    ?
        | NumberCondition
        | {
            readonly [K in "all" | "any" | "none"]?: readonly (keyof Field["values"])[] | undefined;
          }
    : Field extends string[]
      ? string | readonly string[]
      : NumberCondition;

/** Met where the other condition is not. A missing number meets neither. */
interface Not<Condition> {
  /** Any condition for the same field. */
  readonly not: Condition | Not<Condition>;
}

export type Conditions<F> = {
  readonly [K in keyof F]?: PlainCondition<F[K]> | Not<PlainCondition<F[K]>>;
};

type NamesWithout<F, Kind> = Exclude<
  { [K in keyof F]: F[K] extends Kind ? never : K }[keyof F] & string,
  "count"
>;

/** The fields that rows can be grouped by without a step. */
export type KeyName<F> = NamesWithout<F, Float32Array | Float64Array>;

/** The fields that have totals. */
export type NumberName<F> = NamesWithout<F, Column | string[]>;

/** A step for each of `Stepped`, which must be numbers in `By`. */
export type Steps<F, By, Stepped extends string> = {
  readonly [K in Stepped]: K extends By & NumberName<F>
    ? K extends KeyName<F>
      ? number | bigint | undefined
      : number
    : `every takes only a field of numbers that is in by, and not ${K}`;
};

/** A row of `toArray`. */
export type ObjectOf<F> = Plain<{ [K in keyof F]: ValueOf<F[K]> }>;

/** What a summary says of one field of numbers. With no number left, `sum` is 0 and the rest are NaN. */
export interface Totals<N extends number | bigint = number> {
  /** How many numbers there are. NaN and the marks for no data are left out. */
  count: number;
  /** The least. */
  min: N;
  /** The greatest. */
  max: N;
  /** Integers are summed exactly. Unless they have 64 bits, the sum is then the nearest `number`. */
  sum: N;
  /** `sum` divided by `count`. */
  mean: number;
}

export type SummaryRowOf<F, By extends keyof F, Of extends keyof F> = Plain<
  { [K in By]: ValueOf<F[K]> } & { count: number } & {
    [K in Of]: Totals<ValueOf<F[K]> extends bigint ? bigint : number>;
  }
>;

/** Named fields of one length, and a engine of their rows. `F` has what `select` gives for each field. */
export interface Query<F> extends Answers<F> {
  /** A new query of the rows that meet every condition. It reads nothing. */
  where(conditions: Conditions<F>): this;
  /** A plain object for each chosen row, with every field. */
  toArray(): ObjectOf<F>[];
}

/** The answers that are the same for every kind of query. */
export interface Answers<F> {
  /** How many rows are chosen. */
  count(): number;
  /** For every row, 1 if it is chosen and else 0. */
  mask(): Allocated<Uint8Array>;
  /** The positions of the chosen rows, ascending. */
  positions(): Allocated<Uint32Array>;
  /** Every field of the chosen rows: a column for an enum, a typed array for numbers, strings for text. */
  select(): Plain<{ [K in keyof F]: Selected<F[K]> }>;
  /** Those fields of the chosen rows: a column for an enum, a typed array for numbers, strings for text. */
  select<Name extends keyof F & string>(...names: Name[]): Plain<{ [K in Name]: Selected<F[K]> }>;
  /**
   * A row for each group that occurs among the chosen rows, sorted by its fields. Without `by` there
   * is just one row.
   *
   * @throws RangeError for over 2^20 groups.
   */
  summarize<
    By extends KeyName<F> | (Stepped & keyof F) = never,
    Of extends Exclude<NumberName<F>, By> = never,
    Stepped extends string = never,
  >(options?: SummaryOptions<By, Of, Steps<F, NoInfer<By>, Stepped>>): SummaryRowOf<F, By, Of>[];
}

export interface SummaryOptions<By, Of, Every> {
  /** Up to four fields. One of floats needs a step in `every`. */
  readonly by?: By | readonly By[] | undefined;
  /** `{ name: step }` groups that field of `by` in buckets. A row has its bucket's start. */
  readonly every?: Every | undefined;
  /** Fields of numbers, each of which gets its count, min, max, sum and mean. */
  readonly of?: Of | readonly Of[] | undefined;
}

/** A query of the fields of records. */
export interface RecordQuery<F> extends Query<F> {
  /** In a stream, how many records came before these; else 0. Positions count from there. */
  readonly start: number;
  /** The chosen records, whole and byte for byte, in new bytes. */
  toBytes(): Allocated<Uint8Array>;
}
