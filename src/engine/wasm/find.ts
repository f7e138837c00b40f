// From a bit for each row of a window to the places of the rows.

import { KernelTable } from "../heap-tables.js";
import { wasm } from "./instance.js";

let offsets: KernelTable | undefined;

/** For each byte, the places of its set bits. */
function bitOffsets(): KernelTable {
  const rows = new Uint32Array(256 * 8);
  for (let byte = 0; byte < 256; byte++) {
    for (let bit = 0, at = byte * 8; bit < 8; bit++) if ((byte >> bit) & 1) rows[at++] = bit;
  }
  return new KernelTable(rows);
}

/** Leaves the places of the set bits, plus `first`, at `dst`, and returns how many there are. */
export function listRows(bits: number, dst: number, count: number, first: number): number {
  offsets ??= bitOffsets();
  return wasm.kernels.listRows(bits, dst, count, first, offsets.address);
}
