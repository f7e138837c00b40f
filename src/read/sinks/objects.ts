// `toArray` of records and messages. The run only chooses the rows, and field/codec.ts reads each where it lies.

import { appended, type Row } from "../../base/rows.js";
import { inputChanged } from "../../base/views.js";
import type { Fault } from "../../cursor/fault.js";
import type { Field } from "../../field/node.js";
import type { Batch } from "../batch.js";
import type { Answer } from "../run.js";

export interface RowDecoder {
  /** Fills `objects` for the selected rows, and stops at one that is bad. Returns how many it has read. */
  read(batch: Batch, objects: Row[]): number;
  faultIn(batch: Batch, row: number): Fault;
}

export class Objects implements Answer<Row[]> {
  private readonly decoder: RowDecoder;
  private ofBatch: Row[] = [];
  private objects: Row[] = [];

  constructor(decoder: RowDecoder) {
    this.decoder = decoder;
  }

  /** Reading a row is what checks it. */
  check(batch: Batch): void {
    const { decoder } = this;
    const objects = new Array<Row>(batch.selected);
    const good = decoder.read(batch, objects);
    if (good < objects.length) {
      batch.fail(batch.rowOf(good), decoder.faultIn(batch, batch.rowOf(good)));
      objects.length = good;
    }
    this.ofBatch = objects;
  }

  take(): void {
    this.objects = appended(this.objects, this.ofBatch);
    this.ofBatch = [];
  }

  finish(): Row[] {
    const { objects } = this;
    this.objects = [];
    return objects;
  }
}

/** The fault of the first field that has one, in a row that is known to be bad. */
export function firstFaultOf(
  fields: Iterable<Field>,
  faultOf: (field: Field) => Fault | undefined,
): Fault {
  for (const field of fields) {
    const fault = faultOf(field);
    if (fault) return fault;
  }
  throw inputChanged();
}
