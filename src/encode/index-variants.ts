// Checks the source of an `encode`, all of it before any is written, and turns it into indices.

import { canonical, fits, isInteger, type Value } from "../base/int-type.js";
import { show } from "../base/messages.js";
import { IndexColumn } from "../column/column.js";
import { type IndexArray, type Indexed, indexArrayOf } from "../engine/engine.js";
import { type EngineChoice, engineFor } from "../engine/select.js";
import type { Definition } from "../enum/definition.js";
import { type Place, refusal } from "../enum/refusals.js";
import { valueOfVariant } from "../enum/scalar.js";
import { requireOneCall } from "../layout/input.js";
import { hasBitField, isVarint, type Layout, storableRange } from "../layout/layout.js";
import { byteOf } from "../layout/offsets.js";
import { varintSizeOf } from "../layout/varint.js";

/** What variants are being encoded as. */
export interface Target {
  readonly def: Definition;
  readonly layout: Layout;
  readonly choice: EngineChoice;
}

export function indexVariants(target: Target, source: unknown): Indexed {
  if (typeof source !== "object" || source === null || !(Symbol.iterator in source)) {
    throw new TypeError(`Expected a Column or an iterable of variants, got ${show(source)}`);
  }
  const quick = source instanceof IndexColumn ? fromColumn(target, source) : undefined;
  return quick ?? fromIterable(target, source as Iterable<unknown>);
}

/** Where the varints of `indexed` end. */
export function varintsEnd({ def, layout, choice }: Target, indexed: Indexed): number {
  const { indices, unknownValues } = indexed;
  const totals = engineFor(choice, indices.length).countIndices(def, indices);
  let end = layout.byteOffset;
  for (let i = 0; i < totals.length; i++) {
    if (totals[i] > 0) end += totals[i] * varintSizeOf(layout, def.values[i]);
  }
  for (let i = 0; i < unknownValues.length; i++) end += varintSizeOf(layout, unknownValues[i]);
  return end;
}

/** Returns undefined if a variant cannot be written. Iterating then finds which, and where. */
function fromColumn({ def, layout, choice }: Target, column: IndexColumn): Indexed | undefined {
  const { def: from, indexed } = IndexColumn.contentsOf(column);
  const { indices, unknownValues } = indexed;
  const range = storableRange(layout);
  if (unknownValues.length > 0 && !def.isOpen) return undefined;
  // Unknowns fit their own repr, so only narrower bounds need a look at each.
  for (const bounds of [range, def.type]) {
    const holdsRepr = fits(from.type.min, bounds) && fits(from.type.max, bounds);
    if (!holdsRepr && !allFit(unknownValues, bounds)) return undefined;
  }
  const isSameEnum = from.names === def.names;
  if (isSameEnum && allFit(def.values, range)) return indexed;

  // Only the variants that occur need to be writable.
  const totals = engineFor(choice, indices.length).countIndices(from, indices);
  const mapping = new Uint16Array(totals.length + 1).fill(def.names.length);
  for (let i = 0; i < totals.length; i++) {
    if (totals[i] === 0) continue;
    const index = def.indexByName.get(from.names[i]);
    if (index === undefined || !fits(def.values[index], range)) return undefined;
    mapping[i] = index;
  }
  return isSameEnum ? indexed : { ...indexed, indices: remap(def, indices, mapping) };
}

function allFit(values: ArrayLike<Value>, range: { min: Value; max: Value }): boolean {
  for (let i = 0; i < values.length; i++) if (!fits(values[i], range)) return false;
  return true;
}

function remap(def: Definition, indices: IndexArray, mapping: Uint16Array): IndexArray {
  const remapped = new (indexArrayOf(def))(indices.length);
  for (let i = 0; i < indices.length; i++) remapped[i] = mapping[indices[i]];
  return remapped;
}

function fromIterable(target: Target, variants: Iterable<unknown>): Indexed {
  const { def, layout } = target;
  const range = storableRange(layout);
  const unknownPositions: number[] = [];
  const unknownValues: Value[] = [];
  let indices: IndexArray = new (indexArrayOf(def))(64);
  let length = 0;
  const soFar = (): Indexed => ({
    indices: indices.subarray(0, length),
    unknownPositions,
    unknownValues,
  });
  for (const variant of variants) {
    const index = def.indexByName.get(variant as string);
    const value = index === undefined ? unknownValue(def, variant) : def.values[index];
    if (value === undefined || !fits(value, range)) refuse(target, variant, soFar());
    if (index === undefined) {
      unknownPositions.push(length);
      unknownValues.push(value);
    }
    if (length === indices.length) indices = doubled(def, indices);
    indices[length++] = index ?? def.names.length;
  }
  requireOneCall(length);
  return soFar();
}

function unknownValue(def: Definition, variant: unknown): Value | undefined {
  const isValid = def.isOpen && isInteger(variant) && fits(variant, def.type);
  return isValid ? canonical(variant, def.type) : undefined;
}

function doubled(def: Definition, indices: IndexArray): IndexArray {
  requireOneCall(indices.length);
  const larger = new (indexArrayOf(def))(indices.length * 2);
  larger.set(indices);
  return larger;
}

/** Throws the error for `variant`, which comes right after the valid ones `before` it. */
function refuse(target: Target, variant: unknown, before: Indexed): never {
  const { def, layout } = target;
  const position = before.indices.length;
  const byteOffset = isVarint(layout) ? varintsEnd(target, before) : byteOf(layout, position);
  const place: Place = { position, byteOffset };
  const value = valueOfVariant(def, variant, place);
  const { min, max } = storableRange(layout);
  const option =
    hasBitField(layout) || layout.encoding === "bitpacked"
      ? `bitWidth ${layout.bitWidth}`
      : `wire ${layout.lane.name}`;
  throw refusal(def, "cannot write", value, `${option} holds ${min} to ${max}`, place);
}
