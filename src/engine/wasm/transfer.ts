// Every copy between JS and WASM memory.

import type { IntegerArray } from "../../base/integer-array.js";
import { recast } from "../../base/views.js";
import { wasm } from "./instance.js";

/**
 * Copies `count` elements from `first` on to byte `offset` of a region. A region is a view of its own,
 * so a copy that is too long throws, and cannot reach the next one.
 */
export function copyIn(
  array: IntegerArray,
  first: number,
  count: number,
  region: Uint8Array,
  offset = 0,
): void {
  const part = count === array.length ? array : array.subarray(first, first + count);
  region.set(
    part.BYTES_PER_ELEMENT === 1 ? (part as Uint8Array) : recast(part, Uint8Array),
    offset,
  );
}

let lastView = { address: 0, length: -1, bytes: new Uint8Array(0) };

/** Bytes of WASM memory. The last view is kept, since making one is up to 7% of a small call. */
export function bytesAt(address: number, length: number): Uint8Array {
  if (address !== lastView.address || length !== lastView.length) {
    lastView = { address, length, bytes: new Uint8Array(wasm.buffer, address, length) };
  }
  return lastView.bytes;
}

export function copyOut(from: number, length: number, bytes: Uint8Array, at: number): void {
  bytes.set(bytesAt(from, length), at);
}
