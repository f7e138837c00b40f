// A field that several cases have, each in its own way. Each case is read as it says, and the values are
// put together as the lanes of a plain field of their type.

import { encoded, writeCodes } from "../base/text.js";
import { allBits, bitAt, copyBits } from "../engine/bits.js";
import { copyBytes, heap, unsigned } from "../engine/heap.js";
import { allocate } from "../engine/stack.js";
import type { Definition } from "../enum/definition.js";
import { valueOfVariant } from "../enum/scalar.js";
import { encodingOf, type PlanField } from "../plan/field.js";
import type { StoredVariants } from "../plan/meaning.js";
import type { Batch } from "../read/batch.js";
import { rowsWithNumber } from "../read/filter-step.js";
import { valuesIn } from "../read/sinks/values.js";
import type { Source } from "../read/source.js";
import type { CaseFields, CaseReader } from "./cases.js";

export interface MergedField extends PlanField {
  /** One field for each case. */
  readonly parts: CaseFields;
}

export function isMerged(field: PlanField): field is MergedField {
  return "parts" in field;
}

export class Merger {
  private readonly field: MergedField;
  private readonly cases: CaseReader;
  /** A bit for each row of the last batch but those whose number is missing. */
  private present = 0;

  constructor(field: MergedField, cases: CaseReader) {
    this.field = field;
    this.cases = cases;
  }

  /** Returns the address of the lanes, and fails the batch at the first row that is bad. */
  merge(batch: Batch): number {
    const { field, cases } = this;
    const rowsByCase = cases.split(batch);
    const dst = allocate(batch.count * field.laneBytes);
    heap.u8.fill(0, dst, dst + batch.count * field.laneBytes);
    if (field.hasMarks) this.present = allBits(batch.count);
    cases.read(batch, rowsByCase, (part, source, rows) => {
      if (field.meaning.codes) placeVariants(part, source, rows, dst);
      else if (field.textBytes > 0) placeTexts(part, source, rows, dst, field);
      else placeNumbers(part, source, rows, dst, field.laneBytes);
      if (field.hasMarks) this.clearMissing(part, source, rows);
    });
    return dst;
  }

  /** As `Reader.rowsWithNumber`, once the batch has been merged. */
  rowsWithNumber(batch: Batch): number | undefined {
    if (!this.field.hasMarks) return undefined;
    const bits = copyBits(batch.bits(), batch.count);
    batch.engine.keep(bits, this.present, false, batch.count);
    return bits;
  }

  private clearMissing(part: Batch, source: Source, rows: readonly number[]): void {
    const bits = rowsWithNumber(part, source);
    if (bits === undefined) return;
    for (let i = 0; i < part.selected; i++) {
      if (!bitAt(bits, i)) heap.u8[this.present + (rows[i] >> 3)] &= ~(1 << (rows[i] & 7));
    }
  }
}

function placeNumbers(
  part: Batch,
  source: Source,
  rows: readonly number[],
  dst: number,
  size: number,
): void {
  const lanes = source.lanes(part, false);
  const src =
    lanes.type.size === size ? lanes.address : part.engine.resize(lanes, part.count, size);
  const unit = Math.min(size, 4);
  const view = unsigned(unit);
  const [from, to, step] = [src / unit, dst / unit, size / unit];
  for (let word = 0; word < step; word++) {
    for (let i = 0; i < part.selected; i++)
      view[to + rows[i] * step + word] = view[from + i * step + word];
  }
}

function placeTexts(
  part: Batch,
  source: Source,
  rows: readonly number[],
  dst: number,
  merged: PlanField,
): void {
  const { u8 } = heap;
  const { laneBytes } = source.field;
  const src = source.fullLanes(part);
  const encoding = encodingOf(merged);
  const texts = encodingOf(source.field) === encoding ? undefined : valuesIn(part, source);
  for (let i = 0; i < part.selected; i++) {
    const at = dst + rows[i] * merged.laneBytes;
    if (texts) writeCodes(encoded(texts[i] as string, encoding), u8, at);
    else copyBytes(u8, src + i * laneBytes, laneBytes, u8, at);
  }
}

/** By way of their variants, since each case may have its own `onUnknown` and `noData`. */
function placeVariants(part: Batch, source: Source, rows: readonly number[], dst: number): void {
  const def: Definition = (source.field.meaning as StoredVariants).reading.def;
  const values = heap.integers[def.type.name];
  const variants = valuesIn(part, source);
  for (let i = 0; i < variants.length; i++)
    values[dst / def.type.size + rows[i]] = valueOfVariant(def, variants[i]);
}
