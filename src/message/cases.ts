// Reads the fields that depend on the tag. The messages of each case are a small batch of their own.

import { indexSizeOf } from "../engine/engine.js";
import { heap, type Unsigned, unsigned } from "../engine/heap.js";
import { allocate, mark, release } from "../engine/stack.js";
import type { Codes } from "../enum/definition.js";
import type { PlanField } from "../plan/field.js";
import { Batch } from "../read/batch.js";
import { check } from "../read/check.js";
import { Source } from "../read/source.js";
import { FieldReader } from "./field-reader.js";
import { type Frames, pickFrames } from "./frames.js";

/** The fields to read for each case, by the index of its variant. */
export type CaseFields = ReadonlyMap<number, readonly PlanField[]>;

/** The selected rows of each case that has any, by the same index. */
export type CaseRows = ReadonlyMap<number, readonly number[]>;

/** Takes one field of the case at `index`. `rows` lists the rows of the whole batch that `part` holds. */
export type Visit = (part: Batch, source: Source, rows: readonly number[], index: number) => void;

export class CaseReader {
  private readonly whole: FieldReader;
  private readonly tag: Source;
  private readonly fields: CaseFields;
  private readonly reader: FieldReader;
  private readonly part = new Batch();
  private readonly sources: (readonly Source[])[] = [];

  constructor(whole: FieldReader, tag: Source, fields: CaseFields) {
    this.whole = whole;
    this.tag = tag;
    this.fields = fields;
    this.reader = new FieldReader(whole.def, whole.framer);
  }

  /** Lists the selected rows of each case. The tag has been checked. */
  split(batch: Batch): CaseRows {
    const { tag } = this;
    const codes = tag.field.meaning.codes as Codes;
    const indices = unsigned(indexSizeOf(codes));
    const first = tag.indices(batch).address >> (indexSizeOf(codes) >> 1);
    const rowsByCase = new Map<number, number[]>();
    // After an `only` of one case, all rows have that case.
    if (batch.selected === batch.count && this.fields.has(indices[first])) {
      const rows = rowsIfAlike(indices, first, batch.count);
      if (rows) return rowsByCase.set(indices[first], rows);
    }
    const lists: number[][] = [];
    for (let i = 0; i < batch.selected; i++) {
      const row = batch.rowOf(i);
      let index = indices[first + row];
      if (index === codes.names.length) index = this.indexOfMiss(batch, row) ?? index;
      let list = lists[index];
      if (!list) {
        list = [];
        lists[index] = list;
        if (this.fields.has(index)) rowsByCase.set(index, list);
      }
      list[list.length] = row;
    }
    return rowsByCase;
  }

  /** Checks each field of each case, and fails the batch at the first bad row. `visit` gets the good rows. */
  read(batch: Batch, rowsByCase: CaseRows, visit: Visit): void {
    const { part } = this;
    for (const [index, rows] of rowsByCase) {
      part.engine = batch.engine;
      part.bad = undefined;
      const good = this.readCase(batch, index, rows, visit);
      if (part.bad && batch.isSelected(rows[good])) batch.fail(rows[good], part.bad);
    }
  }

  /** Returns how many rows come before the first that is bad. */
  private readCase(batch: Batch, index: number, rows: readonly number[], visit: Visit): number {
    const { part, reader } = this;
    const start = mark();
    const frames = rows.length === batch.count ? this.whole.frames : this.framesOf(rows);
    const shared = mark();
    let good = rows.length;
    for (const source of this.sourcesOf(index)) {
      // Each field starts afresh, so a case of any width fits the stack.
      part.moveTo(0);
      part.selectAll(good);
      reader.show(frames);
      check(part, source);
      good = part.selected;
      if (good === 0) break;
      visit(part, source, rows, index);
      release(shared);
    }
    reader.show(undefined);
    release(start);
    return good;
  }

  private framesOf(rows: readonly number[]): Frames {
    const list = allocate(4 * rows.length);
    for (let i = 0; i < rows.length; i++) heap.u32[(list >> 2) + i] = rows[i];
    return pickFrames(this.part.engine, this.whole.frames, list, rows.length);
  }

  private sourcesOf(index: number): readonly Source[] {
    this.sources[index] ??= (this.fields.get(index) ?? []).map(
      (field) => new Source(field, this.reader, 0),
    );
    return this.sources[index];
  }

  /** The index of a tag that the look-up missed. `onUnknown` or `noData` may still give it a name. */
  private indexOfMiss(batch: Batch, row: number): number | undefined {
    const { tag, whole } = this;
    const variant = tag.field.meaning.variantOf(tag.laneAt(batch, row));
    return whole.def.tag?.def.indexByName.get(variant as string);
  }
}

/** Every row, if all have the index of the first. */
function rowsIfAlike(indices: Unsigned, first: number, count: number): number[] | undefined {
  const rows = new Array<number>(count);
  const index = indices[first];
  for (let row = 0; row < count; row++) {
    if (indices[first + row] !== index) return undefined;
    rows[row] = row;
  }
  return rows;
}
