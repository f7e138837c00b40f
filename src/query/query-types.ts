// The public types of queries.

import type { Allocated, ArrayOf, NumberTypeName, Repr, TypedArray } from "../base/byte-types.js";
import type { Column } from "../column/column-types.js";
import type { DecodeOptions, OnUnknown } from "../decode/decode-types.js";
import type { AliasOf, Enum, Unknown, VariantOf } from "../enum/enum-types.js";
import type { AnyFlagSet, ReprOfFlags } from "../enum/flag-set.js";
import type { BulkOptions, HalfFloats, NoData } from "../layout/layout-types.js";
import type { WebStream } from "../stream/web-stream.js";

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
type BuiltIn<A> = Allocated<BuiltInClass<A>>;

export type BuiltInClass<A, Class extends Numbers = Numbers> = Class extends unknown
  ? A extends Class
    ? Class
    : never
  : never;

export type Plain<T> = T extends unknown ? { -readonly [K in keyof T]: T[K] } : never;

/**
 * A field that `select` gives as a plain array of `Value`. `As` is what it is where it is not absent, `Parts` are
 * its nested fields, and `Item` is what a list holds.
 */
export interface Listed<Value = unknown, As = never, Parts = unknown, Item = never> {
  readonly listed: [Value, As, Parts, Item];
}

/** Integers that are asked and answered as floats. */
export interface Scaled {
  readonly scaled: true;
}

export type Selected<Field> = Field extends AnyFlagSet
  ? Allocated<ArrayOf<ReprOfFlags<Field>>>
  : Field extends { readonly listed: [infer Value, ...unknown[]] }
    ? Value[]
    : Field extends Scaled
      ? Allocated<Float64Array>
      : Field;

export type ValueOf<Field> = Selected<Field> extends Iterable<infer Value> ? Value : never;

type AsPresent<Field> = Field extends { readonly listed: [unknown, infer As, ...unknown[]] }
  ? As
  : Field;

type ItemOf<Field> = Field extends { readonly listed: [...unknown[], infer Item] } ? Item : never;

/** A path and its field, for each part of the fields at any depth. */
type PartsOf<F> = {
  [K in keyof F]: F[K] extends { readonly listed: [unknown, unknown, infer Parts, unknown] }
    ? Under<K, { [P in keyof Parts]: [P, Parts[P]] }[keyof Parts] | PartsOf<Parts>>
    : never;
}[keyof F];

type Under<K, Part> = Part extends [infer Path extends string | number, infer Field]
  ? [`${K & (string | number)}.${Path}`, Field]
  : never;

/** The fields, and the nested ones by their paths. */
export type WithPaths<F> = F & {
  [Part in Extract<PartsOf<F>, [string, unknown]> as Part[0]]: Part[1];
};

export type ListName<F, All = WithPaths<F>> = {
  [K in keyof All]: [ItemOf<All[K]>] extends [never] ? never : K;
}[keyof All] &
  string;

/** The fields after `each`. */
export type WithItem<F, Name extends string> = Plain<
  Omit<F, Name> & Record<Name, ItemOf<WithPaths<F>[Name & keyof WithPaths<F>]>>
>;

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
    : Field extends (infer Value extends string | boolean)[]
      ? Value | readonly Value[]
      : NumberCondition;

/** Met where the other condition is not. A missing number meets neither. */
interface Not<Condition> {
  /** Any condition for the same field. */
  readonly not: Condition | Not<Condition>;
}

export type Conditions<F> = ConditionsOn<F> & ConditionsOn<Omit<WithPaths<F>, keyof F>>;

type ConditionsOn<F> = {
  readonly [K in keyof F]?: PlainCondition<AsPresent<F[K]>> | Not<PlainCondition<AsPresent<F[K]>>>;
};

/** A list or an object is never present as a value of its own, and so is of every kind. */
type NamesWithout<F, Kind, All = WithPaths<F>> = Exclude<
  { [K in keyof All]: [AsPresent<All[K]>] extends [Kind] ? never : K }[keyof All] & string,
  "count"
>;

/** The fields that rows can be grouped by without a step. */
export type KeyName<F> = NamesWithout<F, Float32Array | Float64Array>;

/** The fields that have totals. */
export type NumberName<F> = NamesWithout<F, Column | string[] | boolean[]>;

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

export type SummaryRowOf<F, By, Of, All = WithPaths<F>> = Plain<
  { [K in By & keyof All]: ValueOf<All[K]> } & { count: number } & {
    [K in Of & keyof All]: Totals<ValueOf<AsPresent<All[K]>> extends bigint ? bigint : number>;
  }
>;

type Chosen<F, Name extends keyof WithPaths<F>> = Plain<{ [K in Name]: Selected<WithPaths<F>[K]> }>;

/** Named fields of one length, and a choice of their rows. `F` has what `select` gives for each field. */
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
  select<Name extends keyof WithPaths<F> & string>(...names: Name[]): Chosen<F, Name>;
  /**
   * A row for each group that occurs among the chosen rows, sorted by its fields. Without `by` there
   * is just one row.
   *
   * @throws RangeError for over 2^20 groups.
   */
  summarize<
    By extends KeyName<F> | (Stepped & keyof WithPaths<F>) = never,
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

/** A query whose fields may be lists. */
export interface ItemQuery<F> extends Query<F> {
  /** A new query with a row for each item of that list. The name then stands for the item, and the other fields stay. */
  each<Name extends ListName<F>>(name: Name): ItemQuery<WithItem<F, Name>>;
}

/** A query of the fields of records. */
export interface RecordQuery<F> extends ItemQuery<F> {
  /** In a stream, how many records came before these; else 0. Positions count from there. */
  readonly start: number;
  /** The chosen records, whole and byte for byte, in new bytes. */
  toBytes(): Allocated<Uint8Array>;
}

// The public types of queries that are fed in chunks.

/** A query of records that have yet to arrive. It can start any number of running queries. */
export interface PreparedQuery<F> extends RunningAnswers<F> {
  /** A new prepared query of the records that meet every condition. */
  where(conditions: Conditions<F>): this;
  /** Starts a running query that gives a plain object for each chosen record, chunk by chunk. */
  toArray(): RunningQuery<ObjectOf<F>[]>;
}

/** A prepared query after `each`. Items have no `toBytes`. */
export interface PreparedItemQuery<F>
  extends Omit<RunningAnswers<F>, "toBytes">,
    Pick<PreparedQuery<F>, "toArray"> {
  /** A new prepared query of the items that meet every condition. */
  where(conditions: Conditions<F>): this;
}

/** The members that are the same for records and for messages. */
export interface RunningAnswers<F> {
  /** A new prepared query with a row for each item of that list. The name then stands for the item. */
  each<Name extends ListName<F>>(name: Name): PreparedItemQuery<WithItem<F, Name>>;
  /** Starts a running query that gives every field of the chosen rows, chunk by chunk. */
  select(): RunningQuery<Plain<{ [K in keyof F]: Selected<F[K]> }>>;
  /** Starts a running query that gives those fields of the chosen rows, chunk by chunk. */
  select<Name extends keyof WithPaths<F> & string>(...names: Name[]): RunningQuery<Chosen<F, Name>>;
  /** Starts a running query that gives the chosen rows, whole and in new bytes, chunk by chunk. */
  toBytes(): RunningQuery<Allocated<Uint8Array>>;
  /** Starts a running summary. Its rows are those that `summarize` gives for one call on all of the bytes. */
  summarize<
    By extends KeyName<F> | (Stepped & keyof WithPaths<F>) = never,
    Of extends Exclude<NumberName<F>, By> = never,
    Stepped extends string = never,
  >(
    options?: SummaryOptions<By, Of, Steps<F, NoInfer<By>, Stepped>>,
  ): RunningSummary<SummaryRowOf<F, By, Of>[]>;
}

/**
 * A query that answers each chunk. The error for a fault has the answer for the rows before it, as `partial`.
 * After a fault or `end`, both members throw.
 */
export interface RunningQuery<Answer> {
  /** The answer for the rows that the chunk completes. The chunk may be reused at once. */
  push(chunk: Chunk): Answer;
  /**
   * The answer for any rows that were held back, which is mostly empty.
   *
   * @throws MalformedInputError if the stream ends inside a record or a message, or short of `count`.
   */
  end(): Answer;
}

/** A summary that grows as chunks arrive. After a fault or `end`, `push` and `end` throw. */
export interface RunningSummary<Rows> {
  /** Adds the rows that the chunk completes. The chunk may be reused at once. */
  push(chunk: Chunk): void;
  /**
   * The summary of the whole stream.
   *
   * @throws MalformedInputError if the stream ends inside a record or a message, or short of `count`.
   */
  end(): Rows;
  /** New rows for all that has come so far. After a fault, those are the rows before it. */
  result(): Rows;
  /** Empties the totals. The stream goes on where it was, even inside a record or a message. */
  reset(): void;
}

type Chunk = ArrayBufferView | ArrayBufferLike;

/** Bytes that arrive in pieces. */
export type ChunkSource = Iterable<Chunk> | AsyncIterable<Chunk> | WebStream<Chunk>;

// The public types of scans.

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
