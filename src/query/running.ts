// The queries that `prepareQuery` starts. Each has a feed and a run of its own.

import type { Run, Sink } from "../read/run.js";
import { ChunkBuffer } from "../stream/chunk-buffer.js";
import { type Consumer, Guard } from "../stream/guard.js";
import type { RecordFeed } from "../stream/record-feed.js";
import type { Summary } from "./summarize.js";

/**
 * A stream's length is not known, so its summary has the tables of a call on this many rows. That keeps
 * them small, for many may be running.
 */
export const STREAM_ROWS = 8192;

/** Gives an answer for the records that each chunk completes. */
export class RunningRows<Answer> implements Consumer<Answer, Answer> {
  private readonly feed: RecordFeed;
  private readonly run: Run;
  private readonly sink: Sink & { finish(): Answer };

  constructor(feed: RecordFeed, run: Run, sink: Sink & { finish(): Answer }) {
    this.feed = feed;
    this.run = run;
    this.sink = sink;
  }

  push(chunk: unknown): Answer {
    this.run.feed(this.sink, this.feed.takeRecords(chunk));
    this.feed.keepRest();
    return this.sink.finish();
  }

  /** No whole record is ever held back, so the answer is empty. */
  end(): Answer {
    this.feed.end();
    this.run.feed(this.sink, 0);
    return this.sink.finish();
  }
}

/** Adds the records of each chunk to a summary. */
export class RunningTotals implements Consumer<void, object[]> {
  readonly guard: Guard<void, object[]> = new Guard(this, "query");
  private readonly feed: RecordFeed;
  private readonly run: Run;
  private readonly summary: Summary;
  /**
   * Small chunks wait here, but only if nothing can tell: an error must come from the `push` that
   * brought its value, and so must a call to a callback.
   */
  private readonly waiting: ChunkBuffer | undefined;
  /** Whether the stream has ended with no fault but that it was cut short. Its totals then still hold. */
  private isOver = false;

  constructor(feed: RecordFeed, run: Run, summary: Summary) {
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
    const rows = this.rows();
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
      this.feed.takeRecords(bytes);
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
    const count = this.feed.takeRecords(chunk);
    if (count > 0) this.run.feed(this.summary.sink, count);
    this.feed.keepRest();
  }
}
