// What becomes of the lanes of a window that the engine found no index for.

import { storableRange } from "../base/field.js";
import { canonical, liesWithin, type Value } from "../base/int-type.js";
import { ARRAY_OF, firstOutside } from "../base/integer-array.js";
import type { LookedUp } from "../engine/engine.js";
import type { Definition } from "../enum/definition.js";
import type { Variant } from "../enum/scalar.js";
import { itemIn, nameOfItem, type Reading, variantIn } from "../layout/reading.js";
import type { Sink } from "./reader.js";

/** Which of the misses is the first to be refused, or -1. */
export function firstRefused(reading: Reading, { missCount, missValues }: LookedUp): number {
  const { def, layout, policy, isPlain } = reading;
  if (missCount === 0) return -1;
  if (isPlain) {
    if (policy === "throw") return 0;
    // A value that does not fit the repr is refused under every policy.
    return liesWithin(storableRange(layout), def.type)
      ? -1
      : firstOutside(missValues, def.type, missCount);
  }
  for (let miss = 0; miss < missCount; miss++) {
    const isRepeat = miss > 0 && missValues[miss] === missValues[miss - 1];
    if (!isRepeat && variantIn(reading, missValues[miss]) === undefined) return miss;
  }
  return -1;
}

/** A sink that stops where a column would, and keeps nothing. */
export function checkingSink(reading: Reading): Sink {
  return { start: 0, onlyChecks: true, accept: (window) => firstRefused(reading, window) };
}

/**
 * Where lanes are not values as they are: the window with only its true unknowns as misses, and with
 * their integers. Other misses, such as -0 or a NaN with other bits, get their index here.
 */
export function unknownsAmong(reading: Reading, window: LookedUp, first: number): LookedUp {
  const { def } = reading;
  const { indices, missPositions, missValues: lanes } = window;
  const missValues = new ARRAY_OF[def.type.name](window.missCount);
  let missCount = 0;
  let meaning: Variant = 0;
  for (let miss = 0; miss < window.missCount; miss++) {
    if (miss === 0 || lanes[miss] !== lanes[miss - 1]) {
      const item = itemIn(reading, lanes[miss]);
      const isUnknown = typeof item !== "string" && nameOfItem(def, item) === undefined;
      meaning = isUnknown
        ? canonical(item as Value, def.type)
        : (variantIn(reading, lanes[miss]) as string);
    }
    if (typeof meaning === "string") {
      indices[missPositions[miss] - first] = def.indexByName.get(meaning) as number;
    } else {
      missPositions[missCount] = missPositions[miss];
      missValues[missCount++] = meaning;
    }
  }
  return { ...window, missCount, missValues };
}

export function replaceMisses(window: LookedUp, first: number, index: number): void {
  const { indices, missCount, missPositions } = window;
  for (let miss = 0; miss < missCount; miss++) indices[missPositions[miss] - first] = index;
}

/** Closes the gaps in the window's indices, and returns how many are left. */
export function removeMisses(def: Definition, window: LookedUp, first: number): number {
  const { indices, count, missCount, missPositions } = window;
  let kept = missPositions[0] - first;
  if (missCount * 32 < count) {
    // Few misses leave long runs, which move faster whole.
    for (let miss = 0; miss < missCount; miss++) {
      const from = missPositions[miss] - first + 1;
      const to = miss + 1 < missCount ? missPositions[miss + 1] - first : count;
      indices.copyWithin(kept, from, to);
      kept += to - from;
    }
    return kept;
  }
  const unknownIndex = def.names.length;
  for (let i = kept; i < count; i++) {
    indices[kept] = indices[i];
    // The sign bit adds 1 for a known index, without a branch to mispredict.
    kept += (indices[i] - unknownIndex) >>> 31;
  }
  return kept;
}
