// Drives a run over input that arrives in chunks: values, records and messages alike.

import { NO_BYTES } from "../base/bytes.js";
import { throwAny } from "../base/fault.js";
import { toBytes } from "../base/views.js";
import type { Filter } from "../read/filter.js";
import { Verdicts } from "../read/keys/answers.js";
import type { StreamReader } from "../read/reader.js";
import { Run, type Sink } from "../read/run.js";
import type { LookAhead } from "./look-ahead.js";

/** Enough to share the fixed cost of a batch among many packets, and little enough to stay in cache. */
const MAX_WAITING_BYTES = 65_536;
/** A larger chunk is read where it is, which saves more than sharing a batch does. */
const MAX_SMALL_CHUNK = 20_000;

/** Between chunks, a callback's answers are kept for up to this many unknowns. */
const MAX_KEPT_VERDICTS = 2 ** 16;

export class Stream {
  readonly run: Run;
  /** With this, `offer` lets small chunks wait. */
  lookAhead: LookAhead | undefined = undefined;
  /** The answers of the conditions that are callbacks. */
  readonly verdicts: readonly Verdicts[];
  private readonly reader: StreamReader;
  /** Where the first row starts that has not been read. */
  private next: number;
  /** Whether chunks are waiting in the feed's store. They end at `end`, and are sound up to `row`. */
  private isWaiting = false;
  private end = 0;
  private row = 0;

  constructor(reader: StreamReader, sink: Sink, filters: readonly Filter[] = []) {
    const answers = filters.flatMap(({ fields }) => fields.map(({ table }) => table?.answers));
    this.run = new Run(reader, sink, filters, true);
    this.verdicts = answers.filter((each) => each instanceof Verdicts);
    this.reader = reader;
    this.next = reader.leave();
  }

  /** Gives the sink the rows that a chunk completes. If it throws, the sink has had those before the fault. */
  read(chunk: Uint8Array): void {
    const { feed } = this.reader;
    if (this.isWaiting) feed.holdUpTo(this.end);
    this.isWaiting = false;
    feed.take(chunk);
    throwAny(this.run.read());
    this.next = this.reader.leave();
    feed.keepFrom(this.next);
    for (const verdicts of this.verdicts) verdicts.forgetUnknownsPast(MAX_KEPT_VERDICTS);
  }

  /**
   * As `read`, but a small chunk may wait to be read with later ones. A caller must not notice, so it waits
   * only if reading its rows can neither throw nor call back.
   */
  offer(chunk: Uint8Array): void {
    const { lookAhead } = this;
    const { length } = chunk;
    const { feed } = this.reader;
    const hasRoom =
      this.isWaiting && this.end + length <= Math.min(feed.store.length, MAX_WAITING_BYTES);
    if (!lookAhead || length > MAX_SMALL_CHUNK || !(hasRoom || this.makeRoom(length))) {
      this.read(toBytes(chunk, "A chunk"));
      return;
    }
    this.row = lookAhead(chunk, feed.store, this.end, this.row);
    this.end += length;
    if (this.row < 0) this.catchUp();
  }

  catchUp(): void {
    if (this.isWaiting) this.read(NO_BYTES);
  }

  /** Reads any rows that were held back, and throws unless the input may end here. */
  readLast(): void {
    this.reader.feed.isLast = true;
    this.read(NO_BYTES);
  }

  /** Reads what is waiting, and starts a new wait. Returns false if the feed holds too much for that. */
  private makeRoom(length: number): boolean {
    const { feed } = this.reader;
    this.catchUp();
    if (feed.held > MAX_SMALL_CHUNK) return false;
    // The room grows with the stream, so a short one takes little memory.
    this.end = feed.reserve(Math.min(MAX_WAITING_BYTES, 16 * (feed.received + length))) | 0;
    // A row may start far ahead, after a header.
    this.row = Math.min(this.end + this.next - feed.received, 2 * feed.store.length) | 0;
    this.isWaiting = true;
    return true;
  }
}
