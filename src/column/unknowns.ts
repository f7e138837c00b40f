// Lists of unknowns.

import { ARRAY_OF, countBelow, type IntegerArray } from "../base/arrays.js";
import type { Repr } from "../base/byte-types.js";
import { INT_TYPES, type IntType } from "../base/int-type.js";
import type { Unknowns } from "../engine/mapping.js";
import { requireOneCall } from "../layout/input.js";

function allocateUnknowns(type: IntType, length: number): Unknowns {
  return { positions: new Uint32Array(length), values: new ARRAY_OF[type.name](length) };
}

/**
 * Two empty arrays cost more to make than a small decode does, so columns share these. Each read gives
 * a new array, so that transferring one harms no other column.
 */
function noUnknowns(repr: Repr): Unknowns {
  return Object.freeze({
    get positions(): Uint32Array {
      return new Uint32Array(0);
    },
    get values(): IntegerArray {
      return new ARRAY_OF[repr](0);
    },
  });
}

export const NO_UNKNOWNS: Readonly<Record<string, Unknowns>> = Object.fromEntries(
  INT_TYPES.map(({ name }) => [name, noUnknowns(name)]),
);

/** A copy of those from position `first` up to `end`, counted from `first`. */
export function unknownsBetween(unknowns: Unknowns, first: number, end: number): Unknowns {
  const from = countBelow(unknowns.positions, first);
  const to = countBelow(unknowns.positions, end);
  const positions = unknowns.positions.slice(from, to);
  for (let i = 0; i < positions.length; i++) positions[i] -= first;
  return { positions, values: unknowns.values.slice(from, to) };
}

/** The lists of parts that follow each other, each part with the length of its input. */
export function joinUnknowns(
  type: IntType,
  lists: readonly (Unknowns | undefined)[],
  inputLengths: readonly number[],
): Unknowns {
  const total = lists.reduce((sum, list) => sum + (list?.positions.length ?? 0), 0);
  const joined = allocateUnknowns(type, total);
  let first = 0;
  let at = 0;
  lists.forEach((list, part) => {
    if (list) {
      requireOneCall(first + inputLengths[part]);
      const { positions, values } = list;
      joined.values.set(values, at);
      for (let i = 0; i < positions.length; i++) joined.positions[at++] = first + positions[i];
    }
    first += inputLengths[part];
  });
  return joined;
}
