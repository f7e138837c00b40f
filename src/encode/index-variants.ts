// Checks the source of an `encode`, all of it before any is written, and turns it into indices.

import { ARRAY_OF, copyIntegers, type IntegerArray } from "../base/arrays.js";
import { bitsOfFloat, floatHolds, numberArrayOf, wholeFloats } from "../base/floats.js";
import type { Bounds, Value } from "../base/int-type.js";
import { canonical, fits, isInteger, liesWithin } from "../base/int-type.js";
import { isIterable } from "../base/options.js";
import { storableRange } from "../base/stored-bits.js";
import { recast } from "../base/views.js";
import { show } from "../base/wording.js";
import { collectVariants, type Resolve } from "../column/collect-variants.js";
import { type ColumnData, isColumn, ORIGIN } from "../column/contents.js";
import { checkedVariantsOf } from "../column/source.js";
import type { Indexed } from "../engine/engine.js";
import type { Definition } from "../enum/definition.js";
import { type ErrorLocation, tryVariant, valueOfVariant } from "../enum/scalar.js";
import { cannotWrite } from "../enum/struct-field.js";
import { asBitField, hasVariableSize, type Layout } from "../layout/layout.js";
import { startOfValue } from "../layout/offsets.js";
import { countIntegers, distinctIntegers } from "../read/sinks/counts.js";
import { asksEveryName } from "../read/sinks/map.js";
import { type Target, writerFor } from "./writer.js";

export function indexVariants(target: Target, source: unknown): Indexed {
  if (!isIterable(source)) {
    throw new TypeError(`Expected a Column or an iterable of variants, got ${show(source)}`);
  }
  const indexed =
    (isColumn(source) ? fromColumn(target, source) : undefined) ?? fromIterable(target, source);
  return target.layout.isFloat ? asFloatBits(indexed, target.layout) : indexed;
}

/** Which values a layout can store. All within `bounds` fit, and for floats some beyond. */
interface Room {
  readonly bounds: Bounds;
  holds(value: Value): boolean;
}

function roomOf(layout: Layout): Room {
  const { isFloat, size } = layout;
  const bounds = isFloat ? wholeFloats(size) : storableRange(layout);
  return { bounds, holds: (value) => fits(value, bounds) || (isFloat && floatHolds(value, size)) };
}

/** Returns undefined if the column must be iterated, to find the first variant that cannot be written. */
function fromColumn({ def, layout, engine }: Target, column: ColumnData): Indexed | undefined {
  const from = column[ORIGIN].def;
  const { names, indices, unknowns } = checkedVariantsOf(column);
  const room = roomOf(layout);
  // Unknowns fit their own repr, so only narrower bounds, or a closed enum, need a look at each.
  const allFit = liesWithin(from.type, room.bounds) && liesWithin(from.type, def.type);
  if (unknowns && !(def.isOpen && allFit)) {
    const distinct = distinctIntegers(unknowns.values, engine);
    for (let i = 0; i < distinct.length; i++) {
      if (tryVariant(def, distinct[i]) === undefined || !room.holds(distinct[i])) return undefined;
    }
  }
  if (names === def.names && canStoreAll(def, room))
    return { indices, values: def.values, unknowns };

  // A few variants of a huge enum are quicker one by one.
  if (!asksEveryName(from.names, indices.length)) return undefined;

  const values = names.map((name) => def.values[def.indexByName.get(name) ?? def.names.length]);
  const isWritable = (value: Value | undefined): boolean =>
    value !== undefined && room.holds(value);
  if (!values.every(isWritable)) {
    // Only the variants that occur need to be writable.
    const counts = countIntegers(indices, engine);
    for (const [index, value] of values.entries()) {
      if (isWritable(value)) continue;
      if (counts.has(index)) return undefined;
      values[index] = canonical(0, def.type);
    }
  }
  return { indices, values, unknowns };
}

function canStoreAll({ type, values }: Definition, { bounds, holds }: Room): boolean {
  return liesWithin(type, bounds) || values.every(holds);
}

function fromIterable(target: Target, items: Iterable<unknown>): Indexed {
  const { def, layout } = target;
  const { values } = def;
  const room = roomOf(layout);
  const isOfColumn = isColumn(items);
  const resolve: Resolve = (item, _position, before) => {
    const index = def.indexByName.get(item as string);
    const value = index === undefined ? unknownValue(def, item, isOfColumn) : values[index];
    if (value !== undefined && room.holds(value))
      return index === undefined ? value : def.names[index];
    const location = placeAfter(target, { ...before(), values });
    const wanted = value ?? valueOfVariant(def, item, location);
    throw cannotWrite(def, wanted, asBitField(layout), location);
  };
  const { indices, unknowns } = collectVariants(def, items, resolve, canStoreAll(def, room));
  return { indices, values, unknowns };
}

function asFloatBits({ indices, values, unknowns }: Indexed, layout: Layout): Indexed {
  const { size, lane } = layout;
  const bitsOf = (integers: ArrayLike<Value>): IntegerArray => {
    const floats = new (numberArrayOf(layout))(integers.length);
    copyIntegers(integers, floats, 0);
    return recast(floats, ARRAY_OF[lane.name]);
  };
  return {
    indices,
    values: values.map((value) => bitsOfFloat(Number(value), size)),
    unknowns: unknowns && { positions: unknowns.positions, values: bitsOf(unknowns.values) },
  };
}

/** A closed enum takes a column's unknown if it has a name for it by now. */
function unknownValue(def: Definition, variant: unknown, isOfColumn: boolean): Value | undefined {
  const isValid =
    (def.isOpen || isOfColumn) && isInteger(variant) && tryVariant(def, variant) !== undefined;
  return isValid ? canonical(variant, def.type) : undefined;
}

/** Where the variant goes that comes right after the valid ones `before` it. */
function placeAfter(target: Target, before: Indexed): ErrorLocation {
  const { layout, field } = target;
  const position = before.indices.length;
  const byteOffset = hasVariableSize(layout)
    ? writerFor(target, before).end
    : startOfValue(layout, position);
  return field === undefined ? { position, byteOffset } : { position, byteOffset, field };
}
