// Where in a window an index or a mark is.

import { wasm } from "./instance.js";
import { KernelTable } from "./transfer.js";

let offsets: KernelTable | undefined;

/** For each byte, the places of its set bits. */
function bitOffsets(): KernelTable {
  const rows = new Uint32Array(256 * 8);
  for (let byte = 0; byte < 256; byte++) {
    for (let bit = 0, at = byte * 8; bit < 8; bit++) if ((byte >> bit) & 1) rows[at++] = bit;
  }
  return new KernelTable(rows);
}

/** Leaves the positions, counted from `first`, at `dst`, and returns how many there are. */
export function findKey(
  src: number,
  dst: number,
  count: number,
  key: number,
  size: number,
  first: number,
): number {
  offsets ??= bitOffsets();
  return wasm.kernels.findEqual(src, dst, count, key, size, first, offsets.address);
}
