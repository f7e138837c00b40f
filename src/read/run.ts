// A question at work. One call has it read one piece of input, and a stream many.
//
//     piece -> reader -> batch -> filters -> checks -> sink

import { type Fault, throwAny } from "../base/errors.js";
import { WINDOW_BYTES } from "../engine/engine.js";
import { enter, leave, mark, release } from "../engine/stack.js";
import { Batch, MAX_ROWS } from "./batch.js";
import { check } from "./check.js";
import { type Filter, runFilter } from "./filter.js";
import type { Reader } from "./reader.js";
import type { Source } from "./source.js";

/** Takes the selected rows of each batch, and keeps what its answer needs. */
export interface Sink {
  /** The fields that it reads. The run checks them first. */
  readonly sources?: readonly Source[];
  /** What it takes of the stack for each row, beside its fields. */
  readonly stackBytes?: number;
  /** For an answer that grows with the selected rows: about how many bytes each adds. */
  readonly rowBytes?: number;
  /** Called before each piece of at most `rows`. `selected` is how many the sink will get, if that is known. */
  open?(rows: number, selected: number | undefined): void;
  /** For a sink with a run of its own: the conditions of that. */
  readonly filters?: readonly Filter[];
  /** For a sink that reads rows by itself: fails the first that is bad. */
  check?(batch: Batch): void;
  /** Takes the first rows of a piece with no batch, if it can stand in for the filters. Returns whether that was all. */
  takeAlone?(length: number, filters: number): boolean;
  take(batch: Batch): void;
}

export interface Answer<T> extends Sink {
  /** For the rows that it has taken since the last. One call also says how many rows its input had. */
  finish(rows?: number): T;
}

/** The answer for an input that is all there. */
export function answer<T>(reader: Reader, sink: Answer<T>, filters?: readonly Filter[]): T {
  const run = new Run(reader, sink, filters);
  throwAny(run.read());
  return sink.finish(run.rows);
}

/** An answer of unknown size may grow to this. A larger one is counted first, and allocated once. */
const MAX_GROWN_BYTES = 6 * 2 ** 20;

/** A pass gives this if it has stopped because the answer would grow too large. */
const TOO_LARGE: Fault = { position: 0, error: () => undefined };

export class Run {
  /** Every source that a condition or the sink reads. */
  readonly sources: readonly Source[];
  /** How many rows of the piece at hand have been read, and how many of those were selected. */
  rows = 0;
  private selected = 0;
  private readonly reader: Reader;
  private readonly sink: Sink;
  private readonly filters: readonly Filter[];
  /** Whether the sink gets every row before a fault. */
  private readonly isStream: boolean;
  /** Those of the sink, in declaration order, which is the order of their errors. */
  private readonly outputs: readonly Source[];
  private readonly capacity: number;
  readonly batch: Batch;

  constructor(reader: Reader, sink: Sink, filters: readonly Filter[] = [], isStream = false) {
    const { sources = [], stackBytes = 0 } = sink;
    const all = new Set(sources);
    for (const { fields } of filters) for (const { source } of fields) all.add(source);
    this.sources = [...all];
    this.reader = reader;
    this.sink = sink;
    this.filters = filters;
    this.isStream = isStream;
    this.outputs =
      sources.length > 1 ? [...sources].sort((a, b) => a.field.order - b.field.order) : sources;
    this.capacity = capacityFor(this.sources, reader.rowBytes, stackBytes);
    this.batch = new Batch(reader.engine);
  }

  /** Reads the piece at hand into the sink, up to its first fault. */
  read(): Fault | undefined {
    const { reader, sink } = this;
    const length = reader.open();
    if (reader.isCutShort) return this.pass(undefined, length);
    if (sink.takeAlone?.(length, this.filters.length)) return reader.finish(this.batch, true);
    const isFramed = reader.bytesRead !== undefined;
    const isFiltered = this.filters.length > 0;
    if (!isFramed) this.batch.expected += length;
    sink.open?.(length, isFiltered || isFramed ? undefined : length);
    // Messages are read only once, since framing them calls the caller's functions.
    const mayCount = isFiltered && !isFramed && sink.rowBytes;
    const fault = this.pass(sink, length, mayCount ? MAX_GROWN_BYTES / mayCount : undefined);
    return fault === TOO_LARGE ? this.countAndRead(length) : fault;
  }

  /** Growing a large answer would take twice its memory. So one pass counts its rows, and a second fills it. */
  private countAndRead(length: number): Fault | undefined {
    const { reader, sink } = this;
    const fault = this.pass(undefined, reader.open());
    if (fault && !this.isStream) return fault;
    sink.open?.(length, this.selected);
    return this.pass(sink, reader.open());
  }

  private pass(sink: Sink | undefined, length: number, most?: number): Fault | undefined {
    const frame = enter();
    try {
      return this.readRows(sink, 0, length, most);
    } finally {
      leave(frame);
    }
  }

  /** With no sink, it only checks and counts. It stops once the piece looks like having over `most` selected. */
  readRows(sink: Sink | undefined, first: number, end: number, most = Infinity): Fault | undefined {
    const { batch, reader } = this;
    this.rows = first;
    this.selected = 0;
    batch.bad = undefined;
    const start = mark();
    while (this.rows < end && this.readBatch(end)) {
      if (batch.bad && !this.isStream) return batch.bad;
      // The estimate waits for an eighth of the limit, since the first rows say little about the rest.
      if (8 * this.selected > most && this.selected * end > most * this.rows) return TOO_LARGE;
      if (batch.selected > 0) sink?.take(batch);
      // A bad value comes before any fault at the end of the input.
      if (batch.bad) return batch.bad;
      release(start);
    }
    return reader.finish(batch, this.rows >= end);
  }

  /** Takes the next batch, and selects and checks its rows. Returns false if the input has no more. */
  private readBatch(length: number): boolean {
    const { batch, reader, filters, outputs, rows } = this;
    batch.moveTo(rows);
    const count = reader.advance(batch, Math.min(this.capacity, length - rows));
    if (count === 0) return false;
    batch.seen = reader.bytesRead ?? rows + count;
    batch.selectAll(count);
    for (let i = 0; i < filters.length && batch.selected > 0; i++) runFilter(batch, filters[i]);
    if (outputs.length > 0) reader.dropUnselected?.(batch);
    for (let i = 0; i < outputs.length && batch.selected > 0; i++) check(batch, outputs[i]);
    if (batch.selected > 0) this.sink.check?.(batch);
    this.rows += reader.settle?.(batch) ?? count;
    this.selected += batch.selected;
    return true;
  }
}

// How many rows go through the steps at once.

/** The lanes of one field. With the input and the output beside them, more would leave the second cache. */
const MAX_LANE_BYTES = WINDOW_BYTES / 2;
/** Records are gathered a block at a time, so only a few bytes of each have to stay in cache. */
const MAX_KEPT_BYTES = 8;
/** What the stack leaves between the arrays of one field, however few rows they have. */
const GAP_BYTES = 768;

/** The part of the stack that grows with the rows of a batch. The rest is for the copy of the input. */
const STACK_BYTES = 7.25 * 2 ** 20;
/** With hundreds of fields it takes up to this much, or each would be called on for very few rows. */
const MAX_STACK_BYTES = 20.25 * 2 ** 20;
const MIN_ROWS = 1024;

/** The most rows in a batch. For each, the reader takes in `rowBytes` and the sink needs `outputBytes`. */
function capacityFor(sources: readonly Source[], rowBytes: number, outputBytes: number): number {
  let widest = Math.max(1, outputBytes, Math.min(rowBytes, MAX_KEPT_BYTES));
  // A row takes the stack's room for its position, its output, and each field's lanes, indices and keys.
  let stackBytes = 24 + 2 * outputBytes;
  for (const { field, laneBytes, keyCount } of sources) {
    widest = Math.max(widest, field.kind === "text" ? field.stored.size : 0);
    stackBytes += 3 * Math.max(laneBytes, field.stored.lane.size) + (keyCount ? 4 : 20);
    if ("unscaled" in field) stackBytes += 24;
  }
  const gaps = GAP_BYTES * sources.length;
  const roomy = Math.min(MIN_ROWS, (MAX_STACK_BYTES - gaps) / stackBytes);
  const fitting = Math.max(roomy, (STACK_BYTES - gaps) / stackBytes);
  const rows = Math.floor(Math.min(MAX_ROWS, MAX_LANE_BYTES / widest, fitting));
  // Kernels are quickest on whole blocks.
  return rows >= 64 ? rows & ~63 : Math.max(1, rows);
}
