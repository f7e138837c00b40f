// Reads the layouts that are not plain records, in order: rows, packed bits, varints, runs and arrays.

import { isInteger, notAnInteger } from "../../base/int-type.js";
import { ARRAY_OF, copyIntegers, type IntegerArray } from "../../base/integer-array.js";
import { show } from "../../base/messages.js";
import { createCursor } from "../../cursor/create-cursor.js";
import type { Cursor } from "../../cursor/cursor.js";
import { MalformedInputError } from "../../cursor/malformed-input-error.js";
import type { Progress } from "../../engine/engine.js";
import { arrayBlock, type StoredInput } from "../../layout/input.js";
import type { Span } from "../../layout/offsets.js";
import type { Reading } from "../../layout/reading.js";
import { refuseLane } from "../../layout/refuse-lane.js";
import { varintSizeAt } from "../../layout/varint.js";
import { inputChanged, type PassWindow, type Reader } from "../source.js";

export class CursorReader implements Reader {
  readonly misfits = new Map<number, (field: string | undefined) => Error>();
  private readonly window: PassWindow;
  private readonly reading: Reading;
  private readonly input: StoredInput;
  private readonly cursor: Cursor;
  private readonly wide: IntegerArray;
  /** For varints of one byte, as most enums are. A window of just those stays bytes. */
  private readonly narrow: Uint8Array | undefined;
  private isNarrow = false;
  private filled = 0;
  /** Whether the input ran out, or the damage that stopped the reading. It waits for the rows before it. */
  private end: boolean | Error = false;

  constructor(window: PassWindow, reading: Reading, input: StoredInput) {
    const { def, layout } = reading;
    this.window = window;
    this.reading = reading;
    this.input = input;
    this.cursor = createCursor(def, layout);
    this.wide = window.slot(ARRAY_OF[layout.lane.name]);
    this.narrow =
      layout.encoding === "varint" ? (window.slot(Uint8Array) as Uint8Array) : undefined;
  }

  readonly bytes = (): Uint8Array | undefined => (this.isNarrow ? this.narrow : undefined);

  readonly lanes = (): IntegerArray => {
    if (this.narrow && this.isNarrow)
      copyIntegers(this.narrow.subarray(0, this.filled), this.wide, 0);
    this.isNarrow = false;
    return this.wide;
  };

  advance(count: number): number {
    const { array, bytes, byteLength } = this.input;
    if (!array && bytes.length < byteLength) throw inputChanged();
    this.misfits.clear();
    this.filled = 0;
    this.isNarrow = this.readShortVarints(count);
    if (this.isNarrow) return count;
    try {
      while (this.filled < count && !this.end) this.end = !this.readSome(count - this.filled);
    } catch (error) {
      if (!(error instanceof MalformedInputError)) throw error;
      this.end = error;
    }
    return this.filled;
  }

  finish(isComplete: boolean): void {
    // Whatever follows the last row may be damage.
    if (isComplete) this.advance(1);
    if (typeof this.end !== "boolean") throw this.end;
    if (this.end) this.cursor.finish(this.input.byteLength);
  }

  /** A window of varints that all have one byte is its own lanes. */
  private readShortVarints(count: number): boolean {
    const { cursor, narrow, window } = this;
    const { bytes, byteLength } = this.input;
    if (!narrow || count === 0 || cursor.available(byteLength) < count) return false;
    narrow.set(bytes.subarray(cursor.next, cursor.next + count));
    if (window.operations.highest(narrow, count) > 127) return false;
    cursor.pass({ count, byteLength: count, spill: 0 }, undefined as never);
    this.filled = count;
    return true;
  }

  /** Returns false if there is nothing left to read. */
  private readSome(most: number): boolean {
    const { cursor, input, reading } = this;
    const { array } = input;
    const { position, next } = cursor;
    const limit = Math.min(most, cursor.available(input.byteLength));
    if (limit <= 0) return false;
    const piece = array
      ? { bytes: arrayBlock(reading, array, position, limit), base: next }
      : { bytes: input.bytes, base: 0 };
    const span = cursor.peek(piece, limit);
    if (!span) return array !== undefined && this.passMisfit(array[position], ONE_VALUE, span);
    const unpacked = this.window.engine.unpack(span);
    if (unpacked.count === 0) {
      const value = cursor.explain(span);
      return value !== undefined && this.passMisfit(value, oneVarint(span), span);
    }
    this.append(unpacked.lanes.subarray(0, unpacked.count));
    cursor.pass(unpacked, span);
    return true;
  }

  private append(lanes: IntegerArray): void {
    copyIntegers(lanes, this.wide, this.filled);
    this.filled += lanes.length;
  }

  /** A value that no lane holds is an error only in a chosen row, so a 0 takes its place. */
  private passMisfit(value: unknown, progress: Progress, span: Span | undefined): true {
    const { position, next: byteOffset } = this.cursor;
    this.misfits.set(this.filled, (field) => {
      const place =
        field === undefined ? { position, byteOffset } : { position, byteOffset, field };
      const subject = `Position ${position}${field === undefined ? "" : ` of the field ${show(field)}`}`;
      return isInteger(value)
        ? refuseLane(this.reading, value, place)
        : notAnInteger(value, subject);
    });
    this.append(new Uint8Array(1));
    this.cursor.pass(progress, span as Span);
    return true;
  }
}

const ONE_VALUE: Progress = { count: 1, byteLength: 0, spill: 0 };

/** Past the varint at the start of a span. */
export function oneVarint({ bytes, at }: Span): Progress {
  return { count: 1, byteLength: varintSizeAt(bytes, at), spill: 0 };
}
