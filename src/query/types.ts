// The public types of scans and queries.

import type { Allocated, ArrayOf, Repr, TypedArray } from "../base/types.js";
import type { Column } from "../column/types.js";
import type { DecodeOptions, OnUnknown } from "../decode/types.js";
import type { AnyFlagSet, ReprOfFlags } from "../enum/flag-set.js";
import type { Enum, Unknown } from "../enum/types.js";
import type { RecordsOf, RecordType } from "../record/types.js";
import type { WebStream } from "../stream/chunks-of.js";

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

/** What a field of `query` can be. A column is a scan too. */
export type QueryInput = Scan | TypedArray;

// A query's type has, for each field, what `select` gives for it. A flag set stands for itself.

export type FieldsOfInputs<F> = Plain<{
  [K in keyof F]: F[K] extends Column
    ? F[K]
    : F[K] extends Scan<infer Variant, infer R, infer Alias>
      ? Column<Variant, R, Alias>
      : BuiltIn<F[K]>;
}>;

export type FieldsOfRecords<R extends RecordType> = Plain<{
  [K in keyof R["fields"]]: R["fields"][K]["type"] extends AnyFlagSet
    ? R["fields"][K]["type"]
    : RecordsOf<R>[K];
}>;

type Numbers = ArrayOf<Repr> | Uint8ClampedArray | Float32Array | Float64Array;

/** A subclass, such as `Buffer`, comes back as the class that it extends. */
type BuiltIn<A, Class extends Numbers = Numbers> = Class extends unknown
  ? A extends Class
    ? Allocated<Class>
    : never
  : never;

type Plain<T> = T extends unknown ? { -readonly [K in keyof T]: T[K] } : never;

type Selected<Field> = Field extends AnyFlagSet ? Allocated<ArrayOf<ReprOfFlags<Field>>> : Field;

type ValueOf<Field> = Selected<Field> extends Iterable<infer Value> ? Value : never;

type NumberCondition =
  | number
  | bigint
  | readonly (number | bigint)[]
  | { readonly min?: number | bigint | undefined; readonly max?: number | bigint | undefined };

type ConditionOf<Field> = Field extends Column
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
    : NumberCondition;

type NamesWithout<F, Kind> = Exclude<
  { [K in keyof F]: F[K] extends Kind ? never : K }[keyof F] & string,
  "count"
>;

/** The fields that rows can be grouped by. */
type KeyName<F> = NamesWithout<F, Float32Array | Float64Array>;

/** The fields that have totals. */
type NumberName<F> = NamesWithout<F, Column>;

/** What a summary says of one field of numbers. With no number left, `sum` is 0 and the rest are NaN. */
export interface Totals<N extends number | bigint = number> {
  /** How many numbers there are. NaN is left out. */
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

type Row<F, By extends keyof F, Of extends keyof F> = Plain<
  { [K in By]: ValueOf<F[K]> } & { count: number } & {
    [K in Of]: Totals<ValueOf<F[K]> extends bigint ? bigint : number>;
  }
>;

/** Named fields of one length, and a choice of their rows. `F` has what `select` gives for each field. */
export interface Query<F> {
  /** A new query of the rows that meet every condition. It reads nothing. */
  where(conditions: { readonly [K in keyof F]?: ConditionOf<F[K]> }): this;
  /** How many rows are chosen. */
  count(): number;
  /** For every row, 1 if it is chosen and else 0. */
  mask(): Allocated<Uint8Array>;
  /** The places of the chosen rows, ascending. */
  positions(): Allocated<Uint32Array>;
  /** Every field of the chosen rows: a column for an enum, and a typed array for numbers. */
  select(): Plain<{ [K in keyof F]: Selected<F[K]> }>;
  /** Those fields of the chosen rows: a column for an enum, and a typed array for numbers. */
  select<Name extends keyof F & string>(...names: Name[]): Plain<{ [K in Name]: Selected<F[K]> }>;
  /**
   * A row for each group that occurs among the chosen rows, sorted by its fields. Without `by` there
   * is just one row.
   *
   * @throws RangeError for over 2^20 groups.
   */
  summarize<By extends KeyName<F> = never, Of extends Exclude<NumberName<F>, By> = never>(
    options?: SummaryOptions<By, Of>,
  ): Row<F, By, Of>[];
}

interface SummaryOptions<By, Of> {
  /** Up to four fields of enums or integers. */
  readonly by?: By | readonly By[] | undefined;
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

/** A query of records that have yet to arrive. It can start any number of running queries. */
export interface PreparedQuery<F> {
  /** A new prepared query of the records that meet every condition. */
  where(conditions: { readonly [K in keyof F]?: ConditionOf<F[K]> }): this;
  /** Starts a running query that gives every field of the chosen records, chunk by chunk. */
  select(): RunningQuery<Plain<{ [K in keyof F]: Selected<F[K]> }>>;
  /** Starts a running query that gives those fields of the chosen records, chunk by chunk. */
  select<Name extends keyof F & string>(
    ...names: Name[]
  ): RunningQuery<Plain<{ [K in Name]: Selected<F[K]> }>>;
  /** Starts a running query that gives the chosen records, whole and in new bytes, chunk by chunk. */
  toBytes(): RunningQuery<Allocated<Uint8Array>>;
  /** Starts a running summary. Its rows are those that `summarize` gives for one call on all of the bytes. */
  summarize<By extends KeyName<F> = never, Of extends Exclude<NumberName<F>, By> = never>(
    options?: SummaryOptions<By, Of>,
  ): RunningSummary<Row<F, By, Of>[]>;
}

/** A query that answers each chunk. After an error or `end`, both of its members throw. */
export interface RunningQuery<Answer> {
  /** The answer for the records that the chunk completes. The chunk may be reused at once. */
  push(chunk: Chunk): Answer;
  /**
   * The answer for any records that were held back, which is mostly empty.
   *
   * @throws MalformedInputError if the stream ends inside a record, or short of `count`.
   */
  end(): Answer;
}

/** A summary that grows as chunks arrive. After an error or `end`, `push` and `end` throw. */
export interface RunningSummary<Rows> {
  /** Adds the records that the chunk completes. The chunk may be reused at once. */
  push(chunk: Chunk): void;
  /**
   * The summary of the whole stream.
   *
   * @throws MalformedInputError if the stream ends inside a record, or short of `count`.
   */
  end(): Rows;
  /**
   * New rows for all that has come so far. It works after `end`, even if the stream was cut short, but
   * not after any other error.
   */
  result(): Rows;
  /** Empties the totals. The stream goes on where it was, even inside a record. */
  reset(): void;
}

type FieldsOf<T> = T extends RecordType
  ? FieldsOfRecords<T>
  : T extends Query<infer F>
    ? F
    : T extends PreparedQuery<infer F>
      ? F
      : never;

/** What `summarize` gives for a record type or a query: `SummaryOf<typeof Point, "surface", "z">`. */
export type SummaryOf<
  T,
  By extends keyof FieldsOf<T> = never,
  Of extends keyof FieldsOf<T> = never,
> = Row<FieldsOf<T>, By, Of>[];

type Chunk = ArrayBufferView | ArrayBufferLike;

/** Bytes that arrive in pieces. */
export type ChunkSource = Iterable<Chunk> | AsyncIterable<Chunk> | WebStream<Chunk>;
