// The answers that hold whole messages.

import { appended, itemsAt, type Row, type RowForm, rowsFrom } from "../base/rows.js";
import { heap } from "../engine/heap.js";
import type { Batch } from "../read/batch.js";
import type { Sink } from "../read/run.js";
import { Output } from "../read/sinks/output.js";
import { columnsIn, valuesIn } from "../read/sinks/values.js";
import type { Source } from "../read/source.js";
import type { CaseFields, CaseReader, CaseRows } from "./cases.js";
import { copySelected } from "./frames.js";
import type { MessageReader } from "./reader.js";

/** The selected messages of a piece, as they were stored. */
export class MessageBytes implements Sink {
  private readonly reader: MessageReader;
  private readonly output = new Output();

  constructor(reader: MessageReader) {
    this.reader = reader;
    reader.copiesWhole = true;
  }

  open(length: number): void {
    this.output.open(length, 1);
  }

  take(batch: Batch): void {
    const { frames } = this.reader;
    copySelected(batch, frames, this.output, batch.seen - frames.stretch.listing.length);
  }

  finish(): Uint8Array {
    return this.output.finish(Uint8Array);
  }
}

/** What the objects of one message type are made of. */
export interface Shapes {
  readonly caseFields: CaseFields;
  /** The bytes that a plan must leave for each row, to read any one of those. */
  readonly widestLane: number;
  /** The keys of each case, by the same index, and of any other message. */
  readonly ofCase: ReadonlyMap<number, RowForm>;
  readonly ofOthers: RowForm;
}

const NO_CASES: CaseRows = new Map();

/** An object for each selected message, with the common fields, those of its case, and its bytes. */
export class MessageObjects implements Sink {
  private readonly reader: MessageReader;
  private readonly common: readonly Source[];
  private readonly shapes: Shapes;
  private readonly cases: CaseReader | undefined;
  private readonly output = new Output();
  /** For the batch at hand, from `check` until `take`: the rows and the columns of each case. */
  private rowsByCase: CaseRows = NO_CASES;
  private columnsByCase: unknown[][][] = [];
  private objects: Row[] = [];

  constructor(reader: MessageReader, common: readonly Source[], shapes: Shapes) {
    this.reader = reader;
    this.common = common;
    this.shapes = shapes;
    this.cases = shapes.caseFields.size > 0 ? reader.readerOfCases(shapes.caseFields) : undefined;
    reader.copiesWhole = true;
  }

  /**
   * Reading a case checks it, so its fields are read here. Where there are cases, the tag is among the
   * plan's outputs, so the selected rows are the first of the batch.
   */
  check(batch: Batch): void {
    const { cases } = this;
    if (!cases) return;
    const { selected } = batch;
    const columns: unknown[][][] = [];
    this.columnsByCase = columns;
    this.rowsByCase = cases.split(batch);
    cases.read(batch, this.rowsByCase, (part, source, _rows, index) => {
      columns[index] ??= [];
      columns[index].push(valuesIn(part, source));
    });
    // The rows before a bad one may still be taken, and what has been read goes past them.
    if (batch.selected > 0 && batch.selected < selected) this.check(batch);
  }

  take(batch: Batch): void {
    const common = columnsIn(batch, this.common);
    this.objects = appended(this.objects, this.objectsOf(common, this.bytesOf(batch)));
    this.rowsByCase = NO_CASES;
    this.columnsByCase = [];
  }

  finish(): Row[] {
    const { objects } = this;
    this.objects = [];
    return objects;
  }

  private objectsOf(common: readonly unknown[][], bytes: readonly Uint8Array[]): Row[] {
    const { ofCase, ofOthers } = this.shapes;
    const { length } = bytes;
    const make = (form: RowForm, rows: readonly number[], own: unknown[][] = []): Row[] => {
      const pick = (column: readonly unknown[]) =>
        rows.length === length ? column : itemsAt(column, rows);
      return rowsFrom(form, [...common.map(pick), ...own, pick(bytes)], rows.length);
    };
    let objects: Row[] | undefined;
    for (const [index, rows] of this.rowsByCase) {
      const made = make(ofCase.get(index) as RowForm, rows, this.columnsByCase[index]);
      if (rows.length === length) return made;
      objects = scatter(made, rows, objects ?? new Array<Row>(length));
    }
    objects ??= new Array<Row>(length);
    const others: number[] = [];
    for (let row = 0; row < length; row++) if (!objects[row]) others.push(row);
    return scatter(make(ofOthers, others), others, objects);
  }

  /** The messages of a batch share one new buffer, since a buffer takes far longer to make than a view. */
  private bytesOf(batch: Batch): Uint8Array[] {
    const { output } = this;
    const { frames } = this.reader;
    const { u32 } = heap;
    const sizes = batch.pick(frames.sizes, 4) >> 2;
    const views = new Array<Uint8Array>(batch.selected);
    let length = 0;
    for (let i = 0; i < views.length; i++) length += u32[sizes + i];
    const buffer = new ArrayBuffer(length);
    output.open(length, 1, new Uint8Array(buffer));
    copySelected(batch, frames, output, 0);
    output.finish(Uint8Array);
    for (let i = 0, at = 0; i < views.length; at += u32[sizes + i++])
      views[i] = new Uint8Array(buffer, at, u32[sizes + i]);
    return views;
  }
}

function scatter(made: readonly Row[], rows: readonly number[], objects: Row[]): Row[] {
  for (let i = 0; i < rows.length; i++) objects[rows[i]] = made[i];
  return objects;
}
