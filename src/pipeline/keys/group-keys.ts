// One key for the lanes of several sources.

import type { Value } from "../../base/int-type.js";
import type { KeyArray, Numbering } from "../../engine/operations.js";
import type { Pass } from "../pass.js";
import type { Source } from "../source.js";
import { type GetKeys, hashing, type KeySpace, type Keys, narrowing } from "./key-space.js";
import { keysOf } from "./source-keys.js";

/** With `areDense`, the keys go no higher than they must, for a table with large entries. */
export function groupKeys(pass: Pass, sources: readonly Source[], areDense: boolean): GetKeys {
  if (sources.length === 0) {
    const array = pass.operations.allocate(Uint8Array, pass.capacity, true) as KeyArray;
    const keys = { array, space: { size: 1, lanesOf: () => [] } };
    return () => keys;
  }
  const keys = sources
    .map((source) => keysOf(pass, source))
    .reduce((first, second) => paired(pass, dense(pass, first), dense(pass, second)));
  return areDense ? dense(pass, keys) : keys;
}

/** Keys of 16 bits are numbered anew, since few of them occur. */
function dense(pass: Pass, getKeys: GetKeys): GetKeys {
  const { operations } = pass;
  let space: KeySpace | undefined;
  let renumber: (keys: KeyArray) => Keys;
  return () => {
    const keys = getKeys();
    if (keys.space.size !== 65_536) return keys;
    if (keys.space !== space) {
      space = keys.space;
      const { lanesOf } = space;
      const numbering: Numbering = {
        numbers: operations.allocate(Uint32Array, 65_536, true) as Uint32Array,
        keys: operations.allocate(Uint16Array, 65_536) as Uint16Array,
        size: 0,
      };
      const numbers = pass.slot(Uint16Array) as Uint16Array;
      const narrow = narrowing(pass, numbers, (number) => lanesOf(numbering.keys[number]));
      renumber = (array) => {
        operations.renumber(array, numbering, numbers, pass.count);
        return narrow(numbering.size);
      };
    }
    return renumber(keys.array);
  };
}

function paired(pass: Pass, getFirst: GetKeys, getSecond: GetKeys): GetKeys {
  let spaces: KeySpace[] = [];
  let pair: (first: KeyArray, second: KeyArray) => Keys;
  return () => {
    const first = getFirst();
    const second = getSecond();
    if (first.space !== spaces[0] || second.space !== spaces[1]) {
      spaces = [first.space, second.space];
      pair = pairing(pass, first.space, second.space);
    }
    return pair(first.array, second.array);
  };
}

function pairing(
  pass: Pass,
  first: KeySpace,
  second: KeySpace,
): (first: KeyArray, second: KeyArray) => Keys {
  const lanesOf = (low: number, high: number): Value[] => [
    ...first.lanesOf(low),
    ...second.lanesOf(high),
  ];
  if (first.size > 256 || second.size > 256) {
    const hash = hashing(pass, lanesOf);
    return (lows, highs) => hash({ lows, highs, step: 1 });
  }
  const keys: Keys = {
    array: pass.slot(Uint16Array) as KeyArray,
    space: { size: 65_536, lanesOf: (key) => lanesOf(key >> 8, key & 255) },
  };
  // The first source has the high byte, so groups are read in about the order of a summary's rows.
  return (highs, lows) => {
    pass.operations.zip(lows, highs, keys.array, pass.count);
    return keys;
  };
}
