// The stored numbers that mark missing data.

import { exactly, nearestFloat } from "../base/floats.js";
import type { IntType, Value } from "../base/int-type.js";
import { isNumeric, isUnsafe, requireUnrounded } from "../base/int-type.js";
import { isIterable } from "../base/options.js";
import { show, tagOf } from "../base/wording.js";

/** Each is in the form that `exactly` gives. */
export interface Marks extends ReadonlySet<Value> {
  /** Those that were given as a `number` past 2^53, which `exactly` hides. */
  readonly unsafe?: readonly number[];
}

/** Checks a number or a list of them. `null` and `undefined` stand for none, and no mark is undefined. */
export function resolveMarks(option: unknown, subject: string): Marks | undefined {
  if (option === undefined) return undefined;
  const isList = isIterable(option) && tagOf(option) !== "Map";
  const marks = Object.assign(new Set<Value>(), { unsafe: [] as number[] });
  for (const mark of isList ? option : [option]) {
    if (isUnsafe(mark)) marks.unsafe.push(mark);
    if (isNumeric(mark)) marks.add(exactly(mark));
    else if (mark !== null && mark !== undefined) {
      throw new TypeError(
        `${subject} must be a number, a bigint or null, or a list of those, got ${show(mark)}`,
      );
    }
  }
  return marks.size > 0 ? marks : undefined;
}

/**
 * The marks as they lie among floats of `precision` bytes, or without that among integers of `type`. A header
 * gives its mark as text or as a double, but the writer stored the nearest float.
 */
export function storedMarks(marks: Marks, precision: number | undefined, type: IntType): Marks {
  if (precision)
    return new Set(Array.from(marks, (mark) => exactly(nearestFloat(mark, precision))));
  for (const mark of marks.unsafe ?? []) requireUnrounded(mark, type, "noData");
  return marks;
}

export function isMark(marks: Marks | undefined, number: unknown): boolean {
  return marks !== undefined && isNumeric(number) && marks.has(exactly(number));
}
