// The answers that hold whole messages.

import { heap } from "../engine/heap.js";
import type { Batch } from "../read/batch.js";
import type { Sink } from "../read/run.js";
import { Output } from "../read/sinks/output.js";
import { fillRows, type Row } from "../read/sinks/values.js";
import type { Source } from "../read/source.js";
import type { CaseFields, CaseReader, CaseRows } from "./cases.js";
import { copySelected, sizeOf } from "./frames.js";
import type { MessageReader } from "./reader.js";

/** The selected messages of a piece, as they were stored. */
export class MessageBytes implements Sink {
  private readonly reader: MessageReader;
  private readonly output = new Output();

  constructor(reader: MessageReader) {
    this.reader = reader;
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
  /** The empty object of each case, by the same index, and of any other message. */
  readonly ofCase: ReadonlyMap<number, Row>;
  readonly ofOthers: Row;
}

const NO_CASES: CaseRows = new Map();

/** An object for each selected message, with the common fields, those of its case, and its bytes. */
export class MessageObjects implements Sink {
  private readonly reader: MessageReader;
  private readonly common: readonly Source[];
  private readonly shapes: Shapes;
  private readonly cases: CaseReader | undefined;
  private readonly output = new Output();
  /** Those of the batch at hand, from `check` until `take`. */
  private begun: Row[] = [];
  private objects: Row[] = [];

  constructor(reader: MessageReader, common: readonly Source[], shapes: Shapes) {
    this.reader = reader;
    this.common = common;
    this.shapes = shapes;
    this.cases = shapes.caseFields.size > 0 ? reader.readerOfCases(shapes.caseFields) : undefined;
  }

  /**
   * Reading a case checks it, so its fields are filled in here. Where there are cases, the tag is among
   * the plan's outputs, so the selected rows are the first of the batch.
   */
  check(batch: Batch): void {
    const { cases } = this;
    const rowsByCase = cases?.split(batch) ?? NO_CASES;
    const objects = this.emptyObjects(batch.selected, rowsByCase);
    cases?.read(batch, rowsByCase, (part, source, rows) =>
      fillRows(
        part,
        source,
        rows.map((row) => objects[row]),
      ),
    );
    this.begun = objects;
  }

  take(batch: Batch): void {
    const objects = this.begun;
    this.begun = [];
    for (const source of this.common) fillRows(batch, source, objects);
    this.fillBytes(batch, objects);
    for (const object of objects) this.objects.push(object);
  }

  finish(): Row[] {
    const { objects } = this;
    this.objects = [];
    return objects;
  }

  private emptyObjects(count: number, rowsByCase: CaseRows): Row[] {
    const { ofCase, ofOthers } = this.shapes;
    const objects = new Array<Row>(count);
    for (const [index, rows] of rowsByCase) {
      const empty = ofCase.get(index);
      for (const row of rows) objects[row] = { ...empty };
    }
    for (let row = 0; row < count; row++) objects[row] ??= { ...ofOthers };
    return objects;
  }

  /** The messages of a batch share one new buffer, since a buffer takes far longer to make than a view. */
  private fillBytes(batch: Batch, objects: readonly Row[]): void {
    const { output } = this;
    const { frames } = this.reader;
    output.open(frames.stretch.listing.length, 1);
    copySelected(batch, frames, output, 0);
    const { buffer } = output.finish(Uint8Array);
    const rows = batch.selectedRows() >> 2;
    for (let i = 0, at = 0; i < objects.length; i++) {
      const size = sizeOf(frames, heap.u32[rows + i]);
      objects[i].bytes = new Uint8Array(buffer, at, size);
      at += size;
    }
  }
}
