// The stored numbers that mark missing data.

import { exactly, nearestFloat } from "../base/floats.js";
import { isNumeric, type Value } from "../base/int-type.js";
import { plainIterable } from "../base/integer-array.js";
import { show, tagOf } from "../base/messages.js";
import { isIterable } from "../base/options.js";

/** Each is in the form that `exactly` gives. */
export type Marks = ReadonlySet<Value>;

/** Checks a number or a list of them. `null` and `undefined` stand for none, and no mark is undefined. */
export function resolveMarks(option: unknown, subject: string): Marks | undefined {
  if (option === undefined) return undefined;
  const isList = isIterable(option) && tagOf(option) !== "Map";
  const marks = new Set<Value>();
  for (const mark of isList ? plainIterable(option) : [option]) {
    if (isNumeric(mark)) marks.add(exactly(mark));
    else if (mark !== null && mark !== undefined) {
      throw new TypeError(
        `${subject} must be a number, a bigint or null, or a list of those, got ${show(mark)}`,
      );
    }
  }
  return marks.size > 0 ? marks : undefined;
}

/** A header gives its mark as text or as a double, but the writer stored the nearest float. */
export function roundMarks(marks: Marks, size: number): Marks {
  const rounded = new Set<Value>();
  for (const mark of marks) rounded.add(exactly(nearestFloat(mark, size)));
  return rounded;
}

export function isMark(marks: Marks | undefined, number: unknown): boolean {
  return marks !== undefined && isNumeric(number) && marks.has(exactly(number));
}
