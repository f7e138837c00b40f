// The public types of queries that are fed in chunks.

import type { Allocated } from "../base/byte-types.js";
import type { WebStream } from "../stream/chunks-of.js";
import type {
  Conditions,
  KeyName,
  NumberName,
  ObjectOf,
  Plain,
  Selected,
  Steps,
  SummaryOptions,
  SummaryRowOf,
} from "./query-types.js";

/** A query of records that have yet to arrive. It can start any number of running queries. */
export interface PreparedQuery<F> extends RunningAnswers<F> {
  /** A new prepared query of the records that meet every condition. */
  where(conditions: Conditions<F>): this;
  /** Starts a running query that gives a plain object for each chosen record, chunk by chunk. */
  toArray(): RunningQuery<ObjectOf<F>[]>;
}

/** The running queries that are the same for records and for messages. */
export interface RunningAnswers<F> {
  /** Starts a running query that gives every field of the chosen rows, chunk by chunk. */
  select(): RunningQuery<Plain<{ [K in keyof F]: Selected<F[K]> }>>;
  /** Starts a running query that gives those fields of the chosen rows, chunk by chunk. */
  select<Name extends keyof F & string>(
    ...names: Name[]
  ): RunningQuery<Plain<{ [K in Name]: Selected<F[K]> }>>;
  /** Starts a running query that gives the chosen rows, whole and in new bytes, chunk by chunk. */
  toBytes(): RunningQuery<Allocated<Uint8Array>>;
  /** Starts a running summary. Its rows are those that `summarize` gives for one call on all of the bytes. */
  summarize<
    By extends KeyName<F> | (Stepped & keyof F) = never,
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
