// The answers that hold JS values: an array of strings, and an object for each row.

import { appended, type Row, type RowForm, rowForm, rowsFrom } from "../../base/rows.js";
import { textAt } from "../../base/text.js";
import { indexSizeOf } from "../../engine/engine.js";
import { heap, numbersIn, unsigned } from "../../engine/heap.js";
import type { Codes } from "../../enum/definition.js";
import type { Variant } from "../../enum/scalar.js";
import { encodingOf } from "../../plan/field.js";
import { inputChanged, Numbers } from "../../plan/meaning.js";
import type { Batch } from "../batch.js";
import type { Sink } from "../run.js";
import type { Source } from "../source.js";

/** The value of each selected row. The rows have been checked. */
export function valuesIn(batch: Batch, source: Source): unknown[] {
  const { textBytes, meaning } = source.field;
  if (textBytes > 0) return storedTexts(batch, source);
  return meaning.codes ? variantsIn(batch, source, meaning.codes) : valuesOfLanes(batch, source);
}

export function columnsIn(batch: Batch, sources: readonly Source[]): unknown[][] {
  return sources.map((source) => valuesIn(batch, source));
}

function storedTexts(batch: Batch, source: Source): string[] {
  const { laneBytes } = source.field;
  const encoding = encodingOf(source.field);
  const lanes = batch.pick(source.fullLanes(batch), laneBytes);
  const texts = new Array<string>(batch.selected);
  for (let i = 0; i < texts.length; i++)
    texts[i] = textAt(heap.u8, lanes + i * laneBytes, laneBytes, encoding);
  return texts;
}

function variantsIn(batch: Batch, source: Source, codes: Codes): Variant[] {
  const { names } = codes;
  const size = indexSizeOf(codes);
  const indices = unsigned(size);
  const first = batch.pick(source.indices(batch).address, size) >> (size >> 1);
  const variants = new Array<Variant>(batch.selected);
  for (let i = 0; i < variants.length; i++) {
    const index = indices[first + i];
    variants[i] = index < names.length ? names[index] : variantOfMiss(batch, source, i);
  }
  return variants;
}

function variantOfMiss(batch: Batch, source: Source, selected: number): Variant {
  const variant = source.field.meaning.variantOf(source.laneAt(batch, batch.rowOf(selected)));
  // Only a column that someone has written over can still have a bad row.
  if (variant === undefined) throw inputChanged();
  return variant;
}

function valuesOfLanes(batch: Batch, source: Source): unknown[] {
  const { field } = source;
  const { meaning, lane, isFloat } = field;
  const numbers = numbersIn(field);
  const first = (batch.pick(source.fullLanes(batch), lane.size) / lane.size) | 0;
  // An integer's lane may have another size than its type, and a string's is its number.
  const areValues =
    isFloat || (meaning instanceof Numbers && (lane.size === 8) === (meaning.type.size === 8));
  const values = new Array<unknown>(batch.selected);
  if (areValues) for (let i = 0; i < values.length; i++) values[i] = numbers[first + i];
  else for (let i = 0; i < values.length; i++) values[i] = meaning.variantOf(numbers[first + i]);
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
    this.texts = appended(this.texts, valuesIn(batch, this.source) as string[]);
  }

  finish(): string[] {
    const { texts } = this;
    this.texts = [];
    return texts;
  }
}

/** A plain object for each selected row, with a property for each source. */
export class RowObjects implements Sink {
  private readonly sources: readonly Source[];
  private readonly form: RowForm;
  private rows: Row[] = [];

  constructor(sources: readonly Source[]) {
    this.sources = sources;
    this.form = rowForm(sources.map(({ field }) => field.name as string));
  }

  take(batch: Batch): void {
    const columns = columnsIn(batch, this.sources);
    this.rows = appended(this.rows, rowsFrom(this.form, columns, batch.selected));
  }

  finish(): Row[] {
    const { rows } = this;
    this.rows = [];
    return rows;
  }
}
