// Arrays whose elements are not lanes as they lie: plain ones, and those of 16-bit floats. Each stands
// for the bytes of a typed array, which are made a block at a time.

import { hasBitField } from "../base/field.js";
import { holdsExactly, type LaneType, numberArrayOf } from "../base/floats.js";
import {
  canonical,
  fits,
  intTypeOfSize,
  isInteger,
  isNumeric,
  type Value,
} from "../base/int-type.js";
import type { Definition } from "../enum/definition.js";
import { valueOfVariant } from "../enum/scalar.js";
import type { Layout } from "./layout.js";
import { isMark } from "./no-data.js";
import type { Rules } from "./reading.js";

export interface ArrayInput {
  readonly items: ArrayLike<unknown>;
  /** The bytes of up to `count` elements from `first` on. They stop before one that no lane can hold. */
  block(first: number, count: number): Uint8Array;
}

/** The places in a dictionary are not values of the enum, so they need not fit its repr. */
export const PLACES: LaneType = { lane: intTypeOfSize(4, true), isFloat: false };

/** Undefined for an item that no lane can hold. */
type ToElement = (item: unknown) => Value | undefined;

export function halfFloatInput(items: Float32Array): ArrayInput {
  return {
    items,
    block: (first, count) =>
      new Uint8Array(new Float32Array(items.subarray(first, first + count)).buffer),
  };
}

export function plainInput(
  items: ArrayLike<unknown>,
  type: LaneType,
  toElement: ToElement = (item) => exactElement(type, item),
): ArrayInput {
  const Class = numberArrayOf(type);
  return {
    items,
    block(first, count) {
      const elements = new Class(count);
      let length = 0;
      while (length < count) {
        const element = toElement(items[first + length]);
        if (element === undefined) break;
        elements[length++] = element;
      }
      return new Uint8Array(elements.buffer, 0, length * type.lane.size);
    },
  };
}

function exactElement(type: LaneType, item: unknown): Value | undefined {
  if (type.isFloat) return isNumeric(item) && holdsExactly(type, item) ? Number(item) : undefined;
  return isInteger(item) && fits(item, type.lane) ? canonical(item, type.lane) : undefined;
}

/**
 * A mark for no data may not fit a lane, so another number stands in for it: the value of its variant,
 * or with a dictionary a place that none has. The rules then take that place for a mark.
 */
export function withStandIn(
  def: Definition,
  items: ArrayLike<unknown>,
  layout: Layout,
  rules: Rules,
): { array: ArrayInput; rules: Rules } | undefined {
  const { noData, dictionary } = rules;
  if (!noData || hasBitField(layout)) return undefined;
  const type = dictionary ? PLACES : { lane: def.type, isFloat: false };
  const standIn = dictionary ? 2 ** 31 - 1 : valueOfVariant(def, noData.name);
  if (!fits(standIn, layout.lane)) return undefined;
  const toElement: ToElement = (item) => {
    const element = exactElement(type, item);
    if (element !== undefined && (element !== standIn || !dictionary)) return element;
    return isMark(noData.marks, item) ? standIn : undefined;
  };
  const marks = dictionary ? new Set([...noData.marks, standIn]) : noData.marks;
  return {
    array: plainInput(items, type, toElement),
    rules: { ...rules, noData: { ...noData, marks } },
  };
}
