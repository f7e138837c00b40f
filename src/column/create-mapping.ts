import type { Value } from "../base/int-type.js";
import { bitsArrayOf, type IntegerArray } from "../base/integer-array.js";
import type { Mapping, Patch, Unknowns } from "../engine/mapping.js";
import type { Variants } from "./contents.js";
import { asKeys, keyCount } from "./distinct-unknowns.js";

/** The bits of one element for each name, and for some unknowns. All other unknowns get 0. */
export interface Elements {
  /** One longer than the names, with 0 at the end. */
  readonly byIndex: IntegerArray;
  readonly byUnknown: ReadonlyMap<Value, Value>;
}

/** For elements that cover every unknown in the column. If those agree, nothing has to be patched. */
export function mappingOfAll(variants: Variants, elements: Elements): Mapping {
  const { byIndex, byUnknown } = elements;
  const [first, second] = new Set(byUnknown.values());
  if (first === undefined || second !== undefined) return mappingOfSome(variants, elements);
  byIndex[byIndex.length - 1] = first;
  return { indices: variants.indices, table: byIndex, patch: undefined };
}

export function mappingOfSome({ indices, unknowns }: Variants, elements: Elements): Mapping {
  const patch = unknowns && elements.byUnknown.size > 0 ? patchOf(unknowns, elements) : undefined;
  return { indices, table: elements.byIndex, patch };
}

function patchOf({ positions, values }: Unknowns, { byIndex, byUnknown }: Elements): Patch {
  const Bits = bitsArrayOf(byIndex.BYTES_PER_ELEMENT);
  const keys = asKeys(values);
  if (keys) {
    const table = new Bits(keyCount(keys));
    for (const [value, element] of byUnknown) table[Number(value) & (table.length - 1)] = element;
    return { positions, keys, table };
  }
  const zero = byIndex[byIndex.length - 1];
  let scratch = new Bits(0);
  return {
    positions,
    elementsOf(from, to) {
      if (scratch.length < to - from) scratch = new Bits(to - from);
      for (let i = from; i < to; i++) scratch[i - from] = byUnknown.get(values[i]) ?? zero;
      return scratch.subarray(0, to - from);
    },
  };
}
