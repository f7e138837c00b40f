// The one block of memory in which both engines work. An address is a byte offset into it.
//
//     | tables: look-up tables and totals, kept between calls | stack: the batch at hand |
//
// It never grows, since that would detach every view of it. Its pages take memory only once they are touched,
// which most are only for very many groups or fields.

import { ARRAY_OF, type IntegerArray } from "../base/arrays.js";
import type { LaneType } from "../base/floats.js";
import { INT_TYPES, type IntType, type Value } from "../base/int-type.js";

/** The bytes in a line of the processor's cache. */
export const LINE = 64;

// Some AMD processors copy far more slowly to just past the source's offset in a page, and a large array
// starts early in its page. So both parts start in the middle of one. The tables come first, so that a
// key past the end of one, which a lane after the last row may give, still reads from inside the heap.
export const TABLES_START: number = 2048;
export const STACK_START: number = TABLES_START + 23.5 * 2 ** 20;
export const STACK_END: number = STACK_START + 24 * 2 ** 20;

const PAGES = Math.ceil(STACK_END / 65_536);

export type Unsigned = Uint8Array | Uint16Array | Uint32Array;

/** Every view of one buffer, so that no step has to make one. */
export interface Views {
  readonly u8: Uint8Array;
  readonly u16: Uint16Array;
  readonly u32: Uint32Array;
  readonly f32: Float32Array;
  readonly f64: Float64Array;
  readonly integers: Readonly<Record<IntType["name"], IntegerArray>>;
}

export function viewsOf(buffer: ArrayBuffer): Views {
  const integers = INT_TYPES.map(({ name }) => [name, new ARRAY_OF[name](buffer)]);
  return {
    u8: new Uint8Array(buffer),
    u16: new Uint16Array(buffer),
    u32: new Uint32Array(buffer),
    f32: new Float32Array(buffer),
    f64: new Float64Array(buffer),
    integers: Object.fromEntries(integers),
  };
}

/**
 * Filled by `openHeap`, which every use of an engine begins with. Its views are set only once, so V8
 * takes them for constants, and a loop over one is several times as quick.
 */
export const heap = {} as Views;

/** The view of unsigned integers of 1, 2 or 4 bytes. */
export function unsigned(size: number, views: Views = heap): Unsigned {
  return size === 1 ? views.u8 : size === 2 ? views.u16 : views.u32;
}

/** The view whose elements are the numbers themselves, and not the bits of floats. */
export function numbersIn({ lane, isFloat }: LaneType): IntegerArray {
  if (!isFloat) return heap.integers[lane.name];
  return lane.size === 4 ? heap.f32 : heap.f64;
}

export function integerAt(address: number, type: IntType, row: number): Value {
  return heap.integers[type.name][address / type.size + row];
}

let memory: WebAssembly.Memory | Error | undefined;

/** Makes the heap if need be. Returns its WASM memory, or the reason why it is an ordinary buffer. */
export function openHeap(): WebAssembly.Memory | Error {
  if (memory) return memory;
  try {
    if (typeof WebAssembly === "undefined") throw new Error("WebAssembly is not available");
    memory = new WebAssembly.Memory({ initial: PAGES, maximum: PAGES });
    Object.assign(heap, viewsOf(memory.buffer));
  } catch (error) {
    memory = new Error(error instanceof Error ? error.message : String(error));
    Object.assign(heap, viewsOf(new ArrayBuffer(PAGES * 65_536)));
  }
  return memory;
}

/** Below this many bytes, a loop is quicker than making the view that `set` needs. */
const MAX_LOOP_COPY = 48;

/** Copies `length` bytes, or as many as `from` has left. Within one array, it copies only towards the start. */
export function copyBytes(
  from: Uint8Array,
  start: number,
  length: number,
  to: Uint8Array,
  at: number,
): void {
  const end = Math.min(start + length, from.length);
  if (end - start <= MAX_LOOP_COPY) {
    for (let i = start; i < end; i++) to[at++] = from[i];
  } else {
    to.set(end - start === from.length ? from : from.subarray(start, end), at);
  }
}

let lastView: { address: number; bytes: Uint8Array } = { address: 0, bytes: new Uint8Array(0) };

/** Copies bytes of the heap. The last view is kept, since making one is up to 7% of a small call. */
export function copyOut(address: number, length: number, to: Uint8Array, at: number): void {
  if (address !== lastView.address || length !== lastView.bytes.length) {
    lastView = { address, bytes: heap.u8.subarray(address, address + length) };
  }
  to.set(lastView.bytes, at);
}
