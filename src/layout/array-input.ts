// Arrays whose elements are not lanes as they lie: plain ones, and those of 16-bit floats. Each stands
// for the bytes of a typed array, which are made a block at a time.

import { hasBitField } from "../base/field.js";
import { holdsExactly, type LaneType, numberArrayOf } from "../base/floats.js";
import {
  canonical,
  fits,
  type IntType,
  intTypeOfSize,
  isInteger,
  isNumeric,
  type Value,
} from "../base/int-type.js";
import type { IntegerArray } from "../base/integer-array.js";
import type { Definition } from "../enum/definition.js";
import { valueOfVariant } from "../enum/scalar.js";
import type { Layout } from "./layout.js";
import { isMark, type Marks } from "./no-data.js";
import type { Rules } from "./reading.js";

/** The index counts from the start of the block. */
type OnMisfit = (index: number, item: unknown) => void;

export interface ArrayInput {
  readonly items: ArrayLike<unknown>;
  /**
   * The bytes of `count` elements from `first` on. One that no lane can hold is 0, and goes to
   * `onMisfit`.
   */
  block(first: number, count: number, onMisfit: OnMisfit): Uint8Array;
}

/** Indices into a dictionary are not values of the enum, so they need not fit its repr. */
export const DICTIONARY_INDICES: LaneType = { lane: intTypeOfSize(4, true), isFloat: false };

/** The element that is written for each of the `marks` that no lane can hold. */
interface StandIn {
  readonly element: Value;
  readonly marks: Marks;
  /** Whether it must not be written for anything else. */
  readonly isReserved: boolean;
}

export function halfFloatInput(items: Float32Array): ArrayInput {
  return {
    items,
    block: (first, count) =>
      new Uint8Array(
        new Float32Array(Array.prototype.slice.call(items, first, first + count)).buffer,
      ),
  };
}

export function plainInput(
  items: ArrayLike<unknown>,
  type: LaneType,
  standIn?: StandIn,
): ArrayInput {
  return {
    items,
    block(first, count, onMisfit) {
      const elements = new (numberArrayOf(type))(count);
      if (type.isFloat) fillFloats(items, first, elements, type, onMisfit);
      else fillIntegers(items, first, elements, type.lane, standIn, onMisfit);
      return new Uint8Array(elements.buffer);
    },
  };
}

function fillFloats(
  items: ArrayLike<unknown>,
  first: number,
  elements: IntegerArray,
  type: LaneType,
  onMisfit: OnMisfit,
): void {
  for (let i = 0; i < elements.length; i++) {
    const item = items[first + i];
    if (isNumeric(item) && holdsExactly(type, item)) elements[i] = Number(item);
    else onMisfit(i, item);
  }
}

function fillIntegers(
  items: ArrayLike<unknown>,
  first: number,
  elements: IntegerArray,
  lane: IntType,
  standIn: StandIn | undefined,
  onMisfit: OnMisfit,
): void {
  const reserved = standIn?.isReserved ? standIn.element : undefined;
  for (let i = 0; i < elements.length; i++) {
    const item = items[first + i];
    const isLane = isInteger(item) && fits(item, lane);
    if (isLane && (reserved === undefined || Number(item) !== reserved))
      elements[i] = canonical(item, lane);
    else if (standIn && isMark(standIn.marks, item)) elements[i] = standIn.element;
    else onMisfit(i, item);
  }
}

/**
 * A mark for no data may not fit a lane, so another number stands in for it: the value of its variant,
 * or with a dictionary an index that no item has. The rules then treat that index as a mark.
 */
export function withStandIn(
  def: Definition,
  items: ArrayLike<unknown>,
  layout: Layout,
  rules: Rules,
): { array: ArrayInput; rules: Rules } | undefined {
  const { noData, dictionary } = rules;
  if (!noData || hasBitField(layout)) return undefined;
  const type = dictionary ? DICTIONARY_INDICES : { lane: def.type, isFloat: false };
  const standIn = dictionary ? 2 ** 31 - 1 : valueOfVariant(def, noData.name);
  if (!fits(standIn, layout.lane)) return undefined;
  const marks = dictionary ? new Set([...noData.marks, standIn]) : noData.marks;
  return {
    array: plainInput(items, type, {
      element: standIn,
      marks: noData.marks,
      isReserved: !!dictionary,
    }),
    rules: { ...rules, noData: { ...noData, marks } },
  };
}
