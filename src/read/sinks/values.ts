// The answers that hold JS values: an array of strings, and an object for each row.

import { textAt } from "../../base/text.js";
import { indexSizeOf } from "../../engine/engine.js";
import { heap, numbersIn, unsigned } from "../../engine/heap.js";
import type { Codes } from "../../enum/definition.js";
import { inputChanged } from "../../plan/meaning.js";
import type { Batch } from "../batch.js";
import type { Sink } from "../run.js";
import type { Source } from "../source.js";

// Each of the next three adds a value for each selected row. The rows have been checked.

function addStoredTexts(batch: Batch, source: Source, values: unknown[]): void {
  const { laneBytes } = source.field;
  const lanes = source.fullLanes(batch);
  const rows = batch.selectedRows() >> 2;
  for (let i = 0; i < batch.selected; i++) {
    values.push(textAt(heap.u8, lanes + heap.u32[rows + i] * laneBytes, laneBytes));
  }
}

function addVariants(batch: Batch, source: Source, codes: Codes, values: unknown[]): void {
  const { names } = codes;
  const indices = unsigned(indexSizeOf(codes));
  const first = source.indices(batch).address / indexSizeOf(codes);
  const rows = batch.selectedRows() >> 2;
  for (let i = 0; i < batch.selected; i++) {
    const row = heap.u32[rows + i];
    const index = indices[first + row];
    const variant =
      index < names.length
        ? names[index]
        : source.field.meaning.variantOf(source.laneAt(batch, row));
    // Only a column that someone has written over can still have a bad row.
    if (variant === undefined) throw inputChanged();
    values.push(variant);
  }
}

function addByLane(batch: Batch, source: Source, values: unknown[]): void {
  const { field } = source;
  const numbers = numbersIn(field);
  const first = source.fullLanes(batch) / field.lane.size;
  const rows = batch.selectedRows() >> 2;
  for (let i = 0; i < batch.selected; i++) {
    const number = numbers[first + heap.u32[rows + i]];
    // An integer's lane may have another size than its type, and a string's is its number.
    values.push(field.isFloat ? number : field.meaning.variantOf(number));
  }
}

export function addValues(batch: Batch, source: Source, values: unknown[]): unknown[] {
  const { textBytes, meaning } = source.field;
  if (textBytes > 0) addStoredTexts(batch, source, values);
  else if (meaning.codes) addVariants(batch, source, meaning.codes, values);
  else addByLane(batch, source, values);
  return values;
}

export class TextColumn implements Sink {
  private readonly source: Source;
  private texts: string[] = [];

  constructor(source: Source) {
    this.source = source;
  }

  open(): void {
    this.texts = [];
  }

  take(batch: Batch): void {
    addValues(batch, this.source, this.texts);
  }

  finish(): string[] {
    const { texts } = this;
    this.texts = [];
    return texts;
  }
}

export type Row = Record<string, unknown>;

/** Rows are copies of this, so that all have one shape, and any string can be a key, `__proto__` too. */
export function emptyRow(names: readonly (string | undefined)[]): Row {
  return Object.fromEntries(names.map((name) => [name, null]));
}

/** Gives the field's value to each of `rows`, which stand for the selected rows of the batch. */
export function fillRows(batch: Batch, source: Source, rows: readonly Row[], first = 0): void {
  const name = source.field.name as string;
  const values = addValues(batch, source, []);
  for (let i = 0; i < values.length; i++) rows[first + i][name] = values[i];
}

/** A plain object for each selected row, with a property for each source. */
export class RowObjects implements Sink {
  private readonly sources: readonly Source[];
  private readonly empty: Row;
  private rows: Row[] = [];

  constructor(sources: readonly Source[]) {
    this.sources = sources;
    this.empty = emptyRow(sources.map(({ field }) => field.name));
  }

  take(batch: Batch): void {
    const { rows, empty } = this;
    const first = rows.length;
    for (let i = 0; i < batch.selected; i++) rows.push({ ...empty });
    for (const source of this.sources) fillRows(batch, source, rows, first);
  }

  finish(): Row[] {
    const { rows } = this;
    this.rows = [];
    return rows;
  }
}
