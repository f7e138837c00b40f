// Variants to their values: a table gives the value for each index, and the unknowns are then patched in.

import type { IntType, Value } from "../base/int-type.js";
import {
  ARRAY_OF,
  copyIntegers,
  type IndexArray,
  type IntegerArray,
} from "../base/integer-array.js";
import { cachedByType } from "./tables.js";

/** The values that had no variant, and their ascending positions. */
export interface Unknowns {
  readonly positions: Uint32Array;
  readonly values: IntegerArray;
}

export interface Mapping {
  readonly indices: IndexArray;
  /** The value for each index, as the element to write. */
  readonly table: IntegerArray;
  readonly unknowns: Unknowns | undefined;
}

/** Variants to write: indices, the value of each index, and the unknowns among them. */
export interface Indexed {
  readonly indices: IndexArray;
  readonly values: readonly Value[];
  readonly unknowns: Unknowns | undefined;
}

// A value too large for the lane wraps here, but then `encode` has made sure that it is unused.
const valueTable = cachedByType((values: readonly Value[], lane: IntType) => {
  const table = new ARRAY_OF[lane.name](values.length + 1);
  copyIntegers(values, table, 0);
  return table;
});

/** The mapping from variants to their values, as elements of `lane`. */
export function valueMapping({ indices, values, unknowns }: Indexed, lane: IntType): Mapping {
  return { indices, table: valueTable(values, lane), unknowns };
}
