// The one block of memory in which both engines work. An address is a byte offset into it.
//
//     | tables: look-up tables and totals, kept between calls | stack: the batch at hand |
//
// It never grows: that would detach every view of it, and never give memory back.

import { INT_TYPES, type IntType, type Value } from "../base/int-type.js";
import { ARRAY_OF, type IntegerArray } from "../base/integer-array.js";

/** The bytes in a line of the processor's cache. */
export const LINE = 64;

// Some AMD processors copy 20 times as slowly to just past the source's offset in a page, so nothing
// starts in the first line. The tables come first, so that a key past the end of one, which a lane
// after the last row may give, still reads from inside the heap.
export const TABLES_START: number = LINE;
export const STACK_START: number = TABLES_START + 4.5 * 2 ** 20;
export const STACK_END: number = STACK_START + 8 * 2 ** 20;

const PAGES = Math.ceil(STACK_END / 65_536);

export type Unsigned = Uint8Array | Uint16Array | Uint32Array;

/** Every view of one buffer, so that no step has to make one. */
export class Views {
  readonly buffer: ArrayBuffer;
  readonly u8: Uint8Array;
  readonly u16: Uint16Array;
  readonly u32: Uint32Array;
  readonly f32: Float32Array;
  readonly f64: Float64Array;
  readonly integers: Readonly<Record<IntType["name"], IntegerArray>>;

  constructor(buffer: ArrayBuffer) {
    this.buffer = buffer;
    this.u8 = new Uint8Array(buffer);
    this.u16 = new Uint16Array(buffer);
    this.u32 = new Uint32Array(buffer);
    this.f32 = new Float32Array(buffer);
    this.f64 = new Float64Array(buffer);
    this.integers = Object.fromEntries(
      INT_TYPES.map(({ name, size }) => [
        name,
        new ARRAY_OF[name](buffer, 0, buffer.byteLength / size),
      ]),
    ) as Record<IntType["name"], IntegerArray>;
  }

  /** The view of unsigned integers of 1, 2 or 4 bytes. */
  unsigned(size: number): Unsigned {
    return size === 1 ? this.u8 : size === 2 ? this.u16 : this.u32;
  }

  integerAt(address: number, type: IntType, row: number): Value {
    return this.integers[type.name][address / type.size + row];
  }
}

/** Set by `openHeap`, which every use of an engine begins with. */
export let heap: Views;

let memory: WebAssembly.Memory | Error | undefined;

/** Makes the heap if need be. Returns its WASM memory, or the reason why it is an ordinary buffer. */
export function openHeap(): WebAssembly.Memory | Error {
  if (memory) return memory;
  try {
    if (typeof WebAssembly === "undefined") throw new Error("WebAssembly is not available");
    memory = new WebAssembly.Memory({ initial: PAGES, maximum: PAGES });
    heap = new Views(memory.buffer);
  } catch (error) {
    memory = new Error(error instanceof Error ? error.message : String(error));
    heap = new Views(new ArrayBuffer(PAGES * 65_536));
  }
  return memory;
}

/** Below this many bytes, a loop is quicker than making the view that `set` needs. */
const MAX_LOOP_COPY = 48;

/** Copies `length` bytes, or as many as `from` has left. The two arrays do not overlap. */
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
