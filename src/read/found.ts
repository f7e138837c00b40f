// The sources of fields that no kernel can gather. The codec reads them row by row.

import type { Fault } from "../base/errors.js";
import type { Value } from "../base/int-type.js";
import { VALUE } from "../codec/codec.js";
import { scalarCodec } from "../codec/scalar.js";
import { type Lanes, lanesAt } from "../engine/engine.js";
import { heap, numbersIn } from "../engine/heap.js";
import { allocate, copyBits } from "../engine/stack.js";
import { valueOfVariant } from "../enum/scalar.js";
import type { Codec, Cursor, Field, NumberField, Read, Route } from "../field/node.js";
import { isMark } from "../layout/no-data.js";
import type { Batch } from "./batch.js";
import type { Loader, Source } from "./source.js";

/** Where a row lies, which also serves as the cursor to read it with. `start` is below 0 for an absent item. */
export interface RowSpan extends Cursor {
  readonly bytes: Uint8Array;
  readonly start: number;
  /** For an item of a list: its codec. */
  readonly item?: Codec;
}

export interface Rows {
  /** With a lower `level` than its own, an item gives the row that holds it. */
  spanOf(row: number, level: number): RowSpan;
  /** For what a codec has thrown at that span. */
  faultOf(thrown: unknown, row: number, level: number): Fault;
}

export class FoundLoader implements Loader {
  private readonly rows: Rows;
  private readonly route: Route;
  private readonly read: Read;
  private serial = -1;
  private byRow: unknown[] = [];

  constructor(rows: Rows, { kind, route }: Field) {
    this.rows = rows;
    this.route = route as Route;
    this.read = this.route.found.reader(kind === "number" ? storedNumber : VALUE);
  }

  values(batch: Batch): readonly unknown[] {
    if (this.serial === batch.serial) return this.byRow;
    const { read, route, rows } = this;
    const values = new Array<unknown>(batch.count);
    let row = 0;
    try {
      for (let i = 0, last: RowSpan | undefined, value: unknown; i < batch.selected; i++) {
        row = batch.rowOf(i);
        const span = rows.spanOf(row, route.level);
        // The items of a list share the fields around it, which are read only once.
        if (span !== last) value = span.start < 0 ? undefined : read(span.bytes, span.start, span);
        values[row] = value;
        last = span;
      }
    } catch (error) {
      batch.fail(row, rows.faultOf(error, row, route.level));
    }
    this.serial = batch.serial;
    this.byRow = values;
    return values;
  }

  /** Reading is what checks each row. */
  checkPresence(batch: Batch): void {
    this.values(batch);
  }

  lanes(batch: Batch, { field, lane }: Source): Lanes {
    const values = this.values(batch);
    const address = allocate(batch.count * lane.size);
    const lanes = numbersIn(field.stored);
    // A row with no value gets one that is good, and `rowsWithNumber` takes it away.
    const blank = field.kind === "enum" ? field.def.names[0] : 0;
    const isBig = lane.size === 8 && !field.stored.isFloat;
    for (let row = 0; row < batch.count; row++) {
      const value = values[row] ?? blank ?? 0;
      const number =
        field.kind === "enum" ? valueOfVariant(field.def, value) : (value.valueOf() as Value);
      lanes[address / lane.size + row] = isBig ? BigInt(number) : Number(number);
    }
    return lanesAt(address, lane);
  }

  rowsWithNumber(batch: Batch, mayBeMark = false): number | undefined {
    if (!mayBeMissing(this.route)) return undefined;
    const values = this.values(batch);
    const bits = copyBits(batch.bits(), batch.count);
    for (let row = 0; row < batch.count; row++) {
      const isMissing =
        values[row] === undefined || (!mayBeMark && typeof values[row] === "object");
      if (isMissing) heap.u8[bits + (row >> 3)] &= ~(1 << (row & 7));
    }
    return bits;
  }
}

/** Whether a field may be absent, or has marks for no data in any case. */
export function mayBeMissing({ found }: Route): boolean {
  return found.mayBeAbsent || found.targets.some(({ field }) => (field as NumberField)?.marks);
}

/** Reads a number as it is before any scale. A mark for no data comes boxed, since each case may have its own. */
function storedNumber(target: Codec): Read {
  const field = target.field as NumberField;
  const { read } = field.scale ? scalarCodec({ ...field, scale: undefined }) : target;
  if (!field.marks) return read;
  return (bytes, at, cursor) => {
    const number = read(bytes, at, cursor) as Value;
    return isMark(field.marks, number) ? Object(number) : number;
  };
}
