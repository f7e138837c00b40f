import { canonical, type Value } from "../base/int-type.js";
import type { Engine, Span, Window } from "../engine/engine.js";
import type { Definition } from "../enum/definition.js";
import { noVariant } from "../enum/refusals.js";
import { isVarint, type Layout } from "../layout/layout.js";
import { bitOf, byteOf, lengthOf, valuesWithin } from "../layout/offsets.js";
import { readFixed } from "../layout/stored-value.js";
import { MAX_VARINT_BYTES, readVarint, varintSizeAt } from "../layout/varint.js";
import { MalformedInputError } from "./malformed-input-error.js";

/** Takes the windows that a reader finds. */
export interface Sink {
  /** The position, in the whole input, from which the positions of misses count. */
  readonly start: number;
  /** Returns which of the window's misses it refuses, or -1 to go on. */
  accept(window: Window, first: number): number;
}

/** The value at which a read stopped. */
export interface Refused {
  readonly value: Value;
  readonly position: number;
  readonly byteOffset: number;
  /** What the other byte order would have given. */
  readonly swapped?: { value: Value; endian: string } | undefined;
}

/**
 * The window loop, and its place in an input. One call gives it all of the bytes, and a stream a
 * chunk at a time. Faults surface in input order, so both meet the same one first.
 */
export class Reader {
  /** How many values have been read. */
  position = 0;
  /** The byte in which the next value starts. */
  next: number;
  readonly def: Definition;
  readonly layout: Layout;

  constructor(def: Definition, layout: Layout) {
    this.def = def;
    this.layout = layout;
    this.next = layout.byteOffset + layout.fieldOffset;
  }

  get isDone(): boolean {
    return this.position === this.layout.count;
  }

  /** How many more values end by byte `end` of the input. For varints, it is an upper bound. */
  available(end: number): number {
    const { layout, position } = this;
    const values = isVarint(layout) ? end - this.next : valuesWithin(layout, end) - position;
    return Math.max(
      0,
      layout.count === undefined ? values : Math.min(values, layout.count - position),
    );
  }

  /** The same, exactly, for `bytes` that start at byte `base` of the input. */
  countIn(engine: Engine, bytes: Uint8Array, base: number): number {
    const most = this.available(base + bytes.length);
    if (most === 0 || !isVarint(this.layout)) return most;
    const from = Math.max(0, this.next - base);
    // What follows the last of `count` values may be long, and is not worth counting.
    const relevant = bytes.subarray(from, from + most * MAX_VARINT_BYTES);
    return Math.min(most, engine.countVarints(relevant));
  }

  /** Reads every whole value in `bytes`, which start at byte `base` of the input. */
  read(engine: Engine, bytes: Uint8Array, base: number, sink: Sink): Refused | undefined {
    const { def, layout } = this;
    for (let count = this.available(base + bytes.length); count > 0; ) {
      const first = this.position - sink.start;
      const span = { bytes, at: this.next - base, bit: bitOf(layout, this.position), count, first };
      const window = engine.read(def, layout, span);
      if (window.count === 0) return this.explainVarint(span);
      const miss = sink.accept(window, first);
      if (miss >= 0) return this.locate(span, window, miss);
      this.position += window.count;
      this.next = isVarint(layout) ? this.next + window.byteLength : byteOf(layout, this.position);
      count -= window.count;
    }
    return undefined;
  }

  /** Throws unless an input of `length` bytes, all of them read, is complete. */
  finish(length: number): void {
    const { layout, position } = this;
    if (length < layout.byteOffset) {
      throw truncated(
        length,
        `inside its header of ${layout.byteOffset} bytes (byteOffset)`,
        length,
      );
    }
    if (this.isDone) return;
    const hasCount = layout.count !== undefined;
    const end = isVarint(layout) ? this.next : lengthOf(layout, position, true);
    if (length === end && !hasCount) return;
    // A record that was cut after its field has been read all the same.
    const broken = length < end && !hasCount ? position - 1 : position;
    const at = isVarint(layout) ? this.next : byteOf(layout, broken) - layout.fieldOffset;
    const unit = layout.stride > layout.lane.size ? "record" : "value";
    const where = hasCount
      ? `after ${position} values; expected a count of ${layout.count}`
      : `inside the ${unit} at position ${broken} (byte ${at})`;
    throw truncated(length, where, Math.min(at, length));
  }

  /** Why an engine stopped before a varint. One that is only cut off may yet be completed. */
  private explainVarint({ bytes, at }: Span): Refused | undefined {
    const { position, next: byteOffset } = this;
    const size = varintSizeAt(bytes, at);
    if (size > 0) return { value: readVarint(bytes, at, size, this.layout), position, byteOffset };
    if (bytes.length - at < MAX_VARINT_BYTES) return undefined;
    throw new MalformedInputError(
      `The varint at position ${position} (byte ${byteOffset}) is longer than ten bytes`,
      { byteOffset },
    );
  }

  private locate({ bytes, at, first }: Span, window: Window, miss: number): Refused {
    const { layout } = this;
    const value = window.missValues[miss];
    const skipped = window.missPositions[miss] - first;
    const position = this.position + skipped;
    if (isVarint(layout)) {
      let size = 0;
      for (let i = 0; i < skipped; i++) size += varintSizeAt(bytes, at + size);
      return { value, position, byteOffset: this.next + size };
    }
    const byteOffset = byteOf(layout, position);
    if (layout.encoding !== "fixed") return { value, position, byteOffset };
    const bigEndian = !layout.bigEndian;
    const other = readFixed(bytes, at + byteOffset - this.next, { ...layout, bigEndian });
    return {
      value,
      position,
      byteOffset,
      swapped: { value: other, endian: bigEndian ? "big" : "little" },
    };
  }
}

function truncated(length: number, where: string, byteOffset: number): MalformedInputError {
  return new MalformedInputError(`The input ends at byte ${length}, ${where}`, { byteOffset });
}

export function refusalError(def: Definition, refused: Refused): Error {
  const { position, byteOffset, swapped } = refused;
  const hint = swapped && { ...swapped, value: asReported(def, swapped.value) };
  return noVariant(def, asReported(def, refused.value), { position, byteOffset }, hint);
}

/** A number or a bigint as the repr has it, unless a number would round. */
function asReported({ type }: Definition, value: Value): Value {
  return Number.isSafeInteger(Number(value)) ? canonical(value, type) : value;
}
