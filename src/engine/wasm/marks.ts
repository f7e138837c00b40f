// Where a mapping gives MARK.

import { copyOf } from "../../base/integer-array.js";
import { MARK, type Mapping } from "../mapping.js";
import { findKey } from "./find.js";
import { wasm } from "./instance.js";
import { expandWindow } from "./map.js";
import { INDICES, LANES, MARKED, MAX_MARKED, WINDOW_VALUES } from "./memory.js";
import { copyIn } from "./transfer.js";

/** A column as windows of bytes at `address`, of which the marked ones equal `key`. */
interface Marks {
  readonly address: number;
  readonly key: number;
  /** Brings in the window that starts at position `first`, and returns its length. */
  load(first: number): number;
}

/**
 * The positions gather in WASM memory, and go out in one copy. If they outgrow their room, the rest of
 * the column is counted first, which is cheaper than growing the result.
 */
export function findMarks(mapping: Mapping): Uint32Array {
  const { address, key, load } = marksOf(mapping);
  const { length } = mapping.indices;
  let first = 0;
  let found = 0;
  for (; first < length && found + WINDOW_VALUES <= MAX_MARKED; first += WINDOW_VALUES) {
    found += findKey(address, MARKED + 4 * found, load(first), key, 1, first);
  }
  if (first >= length) return copyOf(markedSoFar(found));

  let total = found;
  for (let next = first; next < length; next += WINDOW_VALUES) {
    total += wasm.kernels.countEqual(address, load(next), key);
  }
  const positions = new Uint32Array(total);
  positions.set(markedSoFar(found));
  for (; first < length && found < total; first += WINDOW_VALUES) {
    const more = findKey(address, MARKED, load(first), key, 1, first);
    positions.set(markedSoFar(more), found);
    found += more;
  }
  return positions;
}

function markedSoFar(count: number): Uint32Array {
  return new Uint32Array(wasm.buffer, MARKED, count);
}

/** Where one index is marked, the indices serve as they are. */
function marksOf(mapping: Mapping): Marks {
  const { indices, patch } = mapping;
  const table = mapping.table as Uint8Array;
  const index = table.indexOf(MARK);
  const isOne = index >= 0 && index === table.lastIndexOf(MARK);
  const serve = isOne && !patch && indices.BYTES_PER_ELEMENT === 1;
  return {
    address: serve ? INDICES : LANES,
    key: serve ? index : MARK,
    load(first) {
      const count = Math.min(WINDOW_VALUES, indices.length - first);
      if (serve) copyIn(indices, first, count, wasm.indexBytes);
      else expandWindow(mapping, first, count);
      return count;
    },
  };
}
