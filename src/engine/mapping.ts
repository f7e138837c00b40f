// A column's operations are all one idea: a table gives the element for each index, and the elements
// of the unknowns are then patched in.

import type { IntType, Value } from "../base/int-type.js";
import {
  ARRAY_OF,
  copyIntegers,
  type IndexArray,
  type IntegerArray,
  integersAs,
} from "../base/integer-array.js";
import { cachedByType } from "./tables.js";

/** The values that had no variant, and their ascending positions. */
export interface Unknowns {
  readonly positions: Uint32Array;
  readonly values: IntegerArray;
}

/** The element that `findMarks` looks for. All others are 0. */
export const MARK = 255;

export interface Mapping {
  readonly indices: IndexArray;
  /** The bits of an element for each index. The last is for the index of unknowns. */
  readonly table: IntegerArray;
  /** Left out where the table's last element serves every unknown. */
  readonly patch: Patch | undefined;
}

/** The elements of unknowns. Those of 8 or 16 bits are the indices of a second table. */
export type Patch = { readonly positions: Uint32Array } & (
  | { readonly keys: IndexArray; readonly table: IntegerArray }
  | { readonly elementsOf: (from: number, to: number) => IntegerArray }
);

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
  const patch = unknowns && {
    positions: unknowns.positions,
    elementsOf(from: number, to: number): IntegerArray {
      const part = unknowns.values.subarray(from, to);
      return part.BYTES_PER_ELEMENT === lane.size ? part : integersAs(lane, part);
    },
  };
  return { indices, table: valueTable(values, lane), patch };
}
