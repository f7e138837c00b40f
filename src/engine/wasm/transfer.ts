// Every copy between JS and WASM memory.

import type { IndexArray } from "../engine.js";
import { wasm } from "./instance.js";
import { BYTE_TABLE, INDICES } from "./memory.js";

export function copyIn(bytes: Uint8Array, at: number, length: number, to: number): void {
  wasm.memory.set(length === bytes.length ? bytes : bytes.subarray(at, at + length), to);
}

export function copyOut(from: number, length: number, bytes: Uint8Array, at: number): void {
  bytes.set(new Uint8Array(wasm.buffer, from, length), at);
}

export function copyIndicesIn(indices: IndexArray, first: number, count: number): void {
  const window = indices.subarray(first, first + count);
  if (indices.BYTES_PER_ELEMENT === 1) wasm.memory.set(window, INDICES);
  else wasm.wideIndices.set(window);
}

const loaded: (Uint8Array | undefined)[] = [undefined, undefined];

/** Puts a table at `address`, unless it is still there. */
export function loadTable(table: Uint8Array, address: number): void {
  const place = address === BYTE_TABLE ? 0 : 1;
  if (loaded[place] === table) return;
  wasm.memory.set(table, address);
  loaded[place] = table;
}
