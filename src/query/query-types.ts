// The public types of queries.

import type { Allocated } from "../base/byte-types.js";
import type { WebStream } from "../stream/web-stream.js";
import type {
  AsPresent,
  Conditions,
  KeyName,
  ListName,
  NumberName,
  ObjectOf,
  Plain,
  Selected,
  Steps,
  ValueOf,
  WithItem,
  WithPaths,
} from "./query-field-types.js";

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
