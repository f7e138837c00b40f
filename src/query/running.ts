// The queries that `prepareQuery` starts. Each has a feed and a run of its own.

import type { Answering, Run } from "../read/run.js";
import { ChunkBuffer } from "../stream/chunk-buffer.js";
import { type Consumer, Guard } from "../stream/guard.js";
import type { RowFeed } from "../stream/row-feed.js";
import type { Summary } from "./summarize.js";

/**
 * A stream's length is not known, so its summary has the tables of a call on this many rows. That keeps
 * them small, for many may be running.
 */
export const STREAM_ROWS = 8192;

/** Gives an answer for the rows that each chunk completes. */
export class RunningRows<Answer> implements Consumer<Answer, Answer> {
  private readonly feed: RowFeed;
  private readonly run: Run;
  private readonly sink: Answering<Answer>["sink"];

  constructor(feed: RowFeed, { run, sink }: Answering<Answer>) {
    this.feed = feed;
    this.run = run;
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
}

/** Adds the rows of each chunk to a summary. */
export class RunningTotals implements Consumer<void, object[]> {
  readonly guard: Guard<void, object[]> = new Guard(this, "query");
  private readonly feed: RowFeed;
  private readonly run: Run;
  private readonly summary: Summary;
  /**
   * Small chunks wait here, but only if nothing can tell: an error must come from the `push` that
   * brought its value, and so must a call to a callback.
   */
  private readonly waiting: ChunkBuffer | undefined;
  /** Whether the stream has ended with no fault but that it was cut short. Its totals then still hold. */
  private isOver = false;

  constructor(feed: RowFeed, run: Run, summary: Summary) {
    this.feed = feed;
    this.run = run;
    this.summary = summary;
    this.waiting = run.isSilent ? new ChunkBuffer() : undefined;
  }

  push(chunk: unknown): void {
    const { waiting } = this;
    if (waiting?.add(chunk)) return;
    this.catchUp();
    if (!waiting?.add(chunk)) this.read(chunk);
  }

  end(): object[] {
    this.catchUp();
    this.add(this.feed.takeRest());
    const rows = this.summary.rows();
    this.isOver = true;
    this.feed.end();
    return rows;
  }

  result(): object[] {
    if (!this.isOver) this.guard.requireSound();
    return this.guard.attempt(() => this.rows());
  }

  reset(): void {
    // What waits is read only for the sake of a record that it leaves unfinished.
    const bytes = this.waiting?.drain();
    if (bytes) {
      this.feed.takeRows(bytes);
      this.feed.keepRest();
    }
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

  private read(chunk: unknown): void {
    this.add(this.feed.takeRows(chunk));
    this.feed.keepRest();
  }

  private add(length: number): void {
    if (length > 0) this.run.feed(this.summary.sink, length);
  }
}
