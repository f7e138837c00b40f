// The queries that `prepareQuery` starts. Each has a feed and a run of its own.

import { recordBytes } from "../base/views.js";
import type { Answering, Run, Sink } from "../read/run.js";
import type { ChunkBuffer } from "../stream/chunk-buffer.js";
import { type CallName, type ChunkReader, Guard } from "../stream/guard.js";
import type { RowFeed } from "../stream/row-feed.js";
import type { Summary } from "./summarize.js";

/** Gives an answer for the rows that each chunk completes. */
export class RunningRows<Answer> implements ChunkReader<Answer, Answer> {
  readonly noun = "query";
  readonly bytesOf: typeof recordBytes = recordBytes;
  private readonly feed: RowFeed;
  private readonly run: Run;
  private readonly sink: Answering<Answer>["sink"];

  constructor(feed: RowFeed, { run, sink }: Answering<Answer>) {
    this.feed = feed;
    this.run = run.asStream();
    this.sink = sink;
  }

  push(chunk: unknown): Answer {
    this.run.feed(this.sink, this.feed.takeRows(chunk));
    this.feed.keepRest();
    return this.sink.finish();
  }

  end(): Answer {
    this.run.feed(this.sink, this.feed.takeRest());
    this.feed.end();
    return this.sink.finish();
  }

  partial(): Answer {
    return this.sink.finish();
  }
}

const NO_ANSWER: Sink = { take() {} };

/** Adds the rows of each chunk to a summary. */
export class RunningTotals implements ChunkReader<void, object[]> {
  readonly noun = "query";
  readonly bytesOf: typeof recordBytes = recordBytes;
  readonly guard: Guard<void, object[]> = new Guard(this);
  private readonly feed: RowFeed;
  private readonly run: Run;
  private readonly summary: Summary;
  private readonly waiting: ChunkBuffer | undefined;

  constructor(feed: RowFeed, run: Run, summary: Summary, waiting: ChunkBuffer | undefined) {
    this.feed = feed;
    this.run = run.asStream();
    this.summary = summary;
    this.waiting = waiting;
  }

  push(chunk: Uint8Array): void {
    const { waiting } = this;
    if (waiting?.add(chunk)) return;
    this.catchUp();
    if (!waiting?.add(chunk)) this.read(chunk);
  }

  end(): object[] {
    this.catchUp();
    this.add(this.feed.takeRest(), this.summary.sink);
    const rows = this.summary.finish();
    this.feed.end();
    return rows;
  }

  partial(call: CallName): object[] | undefined {
    try {
      return call === "end" ? this.summary.rows() : undefined;
    } catch {
      // There are too many groups, and so no rows to give.
      return undefined;
    }
  }

  result(): object[] {
    return this.guard.attempt(() => this.rows());
  }

  reset(): void {
    // The waiting chunks are still read, since they may end inside a row.
    const bytes = this.waiting?.drain();
    if (bytes) this.read(bytes, NO_ANSWER);
    this.summary.clear();
  }

  /** Throws if there are too many groups. */
  private rows(): object[] {
    this.catchUp();
    return this.summary.rows();
  }

  private catchUp(): void {
    const bytes = this.waiting?.drain();
    if (bytes) this.read(bytes);
  }

  private read(chunk: unknown, sink: Sink = this.summary.sink): void {
    this.add(this.feed.takeRows(chunk), sink);
    this.feed.keepRest();
  }

  private add(length: number, sink: Sink): void {
    if (length > 0) this.run.feed(sink, length);
  }
}
