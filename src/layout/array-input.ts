// Arrays whose elements are not lanes as they lie: plain ones, and those of 16-bit floats. A call copies
// them to a typed array, and reads that as it would any other.

import { holdsExactly, type LaneType, numberArrayOf } from "../base/floats.js";
import {
  canonical,
  fits,
  intTypeOfSize,
  isInteger,
  isNumeric,
  type Value,
} from "../base/int-type.js";
import { bytesOf } from "../base/views.js";
import { type Wire, wireOf } from "../base/wire.js";
import { isMark, type Marks } from "./no-data.js";

/** Indices into a dictionary are not values of the enum, so they need not fit its repr. */
export const DICTIONARY_INDICES: Wire = /* @__PURE__ */ wireOf(
  /* @__PURE__ */ intTypeOfSize(4, true),
);

export interface ArrayInput {
  readonly items: ArrayLike<unknown>;
  /** That of the elements to make. */
  readonly type: LaneType;
  readonly standIn?: StandIn;
}

/** A mark for no data may not fit a lane, so this element is written for it. */
interface StandIn {
  readonly element: Value;
  readonly marks: Marks;
  /** Whether it must not be written for anything else. */
  readonly isReserved: boolean;
}

export interface Converted {
  readonly bytes: Uint8Array;
  /** 1 for each item that no element can hold, if there are any. It is an error only where it is asked for. */
  readonly misfits: Uint8Array | undefined;
}

export function convertArray({ items, type, standIn }: ArrayInput, count: number): Converted {
  const { lane, isFloat } = type;
  const elements = new (numberArrayOf(type))(count);
  const reserved = standIn?.isReserved ? standIn.element : undefined;
  let misfits: Uint8Array | undefined;
  for (let i = 0; i < count; i++) {
    const item = items[i];
    if (isFloat && isNumeric(item) && holdsExactly(type, item)) {
      elements[i] = Number(item);
    } else if (!isFloat && isInteger(item) && fits(item, lane) && Number(item) !== reserved) {
      elements[i] = canonical(item, lane);
    } else if (standIn && isMark(standIn.marks, item)) {
      elements[i] = standIn.element;
    } else {
      misfits ??= new Uint8Array(count);
      misfits[i] = 1;
    }
  }
  return { bytes: bytesOf(elements), misfits };
}
