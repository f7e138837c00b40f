// Drives a run over input that arrives in chunks: values, records and messages alike.

import { throwAny } from "../base/errors.js";
import { lowBits, NO_BYTES } from "../base/stored-bits.js";
import { isUtf8 } from "../base/text.js";
import { toBytes } from "../base/views.js";
import type { Variant } from "../enum/scalar.js";
import { endOfField, isStrictText, isWideBool, type TextField } from "../field/node.js";
import type { Filter } from "../read/filter.js";
import { Verdicts } from "../read/keys/key-table.js";
import { RowReader, type StreamReader } from "../read/reader.js";
import { Run, type Sink } from "../read/run.js";
import type { Source } from "../read/source.js";

/** Enough to share the fixed cost of a batch among many packets, and little enough to stay in cache. */
const MAX_WAITING_BYTES = 65_536;
/** A larger chunk is read where it is, which saves more than sharing a batch does. */
const MAX_SMALL_CHUNK = 20_000;

/** A chunk that completes a row is joined to that whole, up to this size. That is quicker than making a view of it. */
const MAX_COPIED_CHUNK = 2048;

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
    const fields = [...filters, ...(sink.filters ?? [])].flatMap((filter) => filter.fields);
    const answers = fields.map(({ table }) => table?.answers);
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
    // A cursor expects no more than the start of one value to be held.
    const isJoined =
      feed.held > 0 && chunk.length <= MAX_COPIED_CHUNK && this.reader instanceof RowReader;
    if (isJoined) feed.takeCopy(chunk);
    else feed.take(chunk.length > 0 ? toBytes(chunk, "A chunk") : NO_BYTES);
    throwAny(this.run.read());
    this.next = this.reader.leave();
    feed.keepFrom(this.next);
    for (let i = 0; i < this.verdicts.length; i++)
      this.verdicts[i].forgetUnknownsPast(MAX_KEPT_VERDICTS);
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
      this.read(chunk);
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

// Quick tests of the rows of a chunk, which tell that reading them cannot fail.

/**
 * Copies a chunk to `store` from `at` on, and passes over the whole rows from `row` on. Returns where they
 * end, or -1 if one might fail.
 */
export type LookAhead = (chunk: Uint8Array, store: Uint8Array, at: number, row: number) => number;

/** What a look-ahead needs to know of the rows. */
export interface RowRules {
  /** The size of the row at `at`. It is 0 if the row is not yet whole, and below 0 at a fault. */
  sizeAt(bytes: Uint8Array, at: number, end: number): number;
  readonly probes: readonly Probe[];
  readonly texts: readonly TextField[];
  /** The least size of any row, and the bytes at its end that no text reaches. */
  readonly leastSize?: number;
  readonly trailer?: number;
  /** If the texts are read only in some rows: a probe that has a size above 0 for just those. */
  readonly hasTexts?: Probe | undefined;
}

/** For each value of one byte of a row: the least size of that row. For a bad value, no size is enough. */
export interface Probe {
  readonly offset: number;
  readonly leastSizes: Int32Array;
}

const BAD_VALUE = 2 ** 31 - 1;

/** Undefined unless the field lies in one byte. `sizeFor` gives the least size of a row with a variant. */
export function probeOf(source: Source, sizeFor = (_: Variant): number => 0): Probe | undefined {
  const { integer, bits, meaning } = source;
  if (integer?.size !== 1) return undefined;
  const leastSizes = new Int32Array(256).map((_, byte) => {
    const variant = meaning.variantOf(lowBits(byte >> bits.bitOffset, bits));
    return variant === undefined ? BAD_VALUE : Math.min(sizeFor(variant), BAD_VALUE);
  });
  return { offset: integer.offset, leastSizes };
}

type RowTests = Pick<RowRules, "probes" | "texts">;

/** The tests of those fields that can be bad. Undefined if any has no quick test. */
export function testsOf(sources: readonly Source[]): RowTests | undefined {
  const fields = sources.map(({ field }) => field);
  if (fields.some(({ route }) => !route?.isFixed || route.found.offsets)) return undefined;
  if (fields.some(isWideBool)) return undefined;
  const probes = sources.filter(({ meaning }) => meaning.canFail).map((source) => probeOf(source));
  const texts = fields.filter(isStrictText);
  return probes.includes(undefined) ? undefined : { probes: probes as Probe[], texts };
}

export function lookAheadBy(rules: RowRules): LookAhead {
  const { sizeAt, probes, texts, leastSize = 0, trailer = 0, hasTexts } = rules;
  const areGood = textChecker(texts);
  return (chunk, bytes, start, at) => {
    const end = start + chunk.length;
    bytes.set(chunk, start);
    for (let size = sizeAt(bytes, at, end); size !== 0; size = sizeAt(bytes, at, end)) {
      if (size < leastSize) return -1;
      for (let i = 0; i < probes.length; i++)
        if (size < leastSizeOf(probes[i], bytes, at)) return -1;
      const isRead = texts.length > 0 && (!hasTexts || leastSizeOf(hasTexts, bytes, at) > 0);
      if (isRead && !areGood(bytes, at, at + size - trailer)) return -1;
      at += size;
    }
    return at;
  };
}

function leastSizeOf({ offset, leastSizes }: Probe, bytes: Uint8Array, at: number): number {
  return leastSizes[bytes[at + offset]];
}

/** Tells whether the texts of the row from `row` to `rowEnd` are UTF-8. It passes over ASCII by words. */
function textChecker(
  texts: readonly TextField[],
): (bytes: Uint8Array, row: number, rowEnd: number) => boolean {
  let [viewed, view] = [NO_BYTES, new DataView(NO_BYTES.buffer)];
  return (bytes, row, rowEnd) => {
    if (bytes !== viewed) [viewed, view] = [bytes, new DataView(bytes.buffer)];
    for (let i = 0; i < texts.length; i++) {
      const end = Math.min(row + endOfField(texts[i]), rowEnd);
      let at = row + texts[i].offset;
      while (at + 4 <= end && (view.getInt32(at, true) & 0x8080_8080) === 0) at += 4;
      if (at < end && !isUtf8(bytes, at, end)) return false;
    }
    return true;
  };
}
