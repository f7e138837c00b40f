// The part of the heap that holds a batch. A call that a callback makes works above the batch of the
// call that it interrupts, and leaves that one alone.
//
// A kernel works in blocks of up to 64 lanes, so it reads past the end of its input, and writes past the
// end of its output. That is harmless as long as the output is what was allocated last.

import { copyBytes, heap, LINE, openHeap, STACK_END, STACK_START } from "./heap.js";

/** The most that one call takes. Runs size their batches to fit it. */
const FRAME_BYTES = 21.5 * 2 ** 20;

/** How far a kernel may write past its output. */
const OVERRUN = 64 * 8;

/**
 * A load waits for an earlier store to the same offset in another page. Lanes are often whole pages long,
 * so this gap keeps a kernel's output well away from its input's offset.
 */
const STAGGER = 17 * LINE;
const PAGE = 4096;

const stack = { top: STACK_START };

/** What `leave` needs: where the call's room starts, or the bytes that had to make way for it. */
export type Frame = number | Uint8Array;

export function enter(): Frame {
  openHeap();
  if (stack.top + FRAME_BYTES <= STACK_END) return stack.top;
  const saved = heap.u8.slice(STACK_START, stack.top);
  stack.top = STACK_START;
  return saved;
}

export function leave(frame: Frame): void {
  if (typeof frame === "number") {
    stack.top = frame;
  } else {
    heap.u8.set(frame, STACK_START);
    stack.top = STACK_START + frame.length;
  }
}

export function inFrame<T>(work: () => T): T {
  const frame = enter();
  try {
    return work();
  } finally {
    leave(frame);
  }
}

/** The bytes are not cleared. A spare cache line follows them, which a kernel may overwrite at any time. */
export function allocate(bytes: number): number {
  const address = stack.top;
  const end = address + ((bytes + LINE - 1) & -LINE) + (bytes < PAGE ? LINE : STAGGER);
  if (end + OVERRUN > STACK_END) throw new RangeError("A batch has outgrown enumwire's stack");
  stack.top = end;
  return address;
}

export function mark(): number {
  return stack.top;
}

/** Frees all that was allocated since `mark` gave this address. */
export function release(address: number): void {
  stack.top = address;
}

/** Copies lanes to the stack. */
export function push(bytes: Uint8Array, start: number, length: number): number {
  const address = allocate(length);
  copyBytes(bytes, start, length, heap.u8, address);
  return address;
}

/** Room for a copy of bytes that start at `start`, at an address that need not suit any lane. */
export function allocateCopy(bytes: Uint8Array, start: number, length: number): number {
  // A copy is quickest if both sides start at the same offset in a cache line. In Node, a large array
  // starts 16 bytes into one.
  return allocate(length + LINE) + ((bytes.byteOffset + start + 16) % LINE);
}

// A bit for each row of a batch.

/** The bits come in whole blocks of 64. */
const wordsFor = (count: number): number => ((count + 63) >> 6) << 1;

export function allocateBits(count: number): number {
  return allocate(4 * wordsFor(count));
}

/** Allocates bits that are set for `count` rows. */
export function allBits(count: number): number {
  const bits = allocateBits(count);
  fillWords(bits >> 2, (bits >> 2) + wordsFor(count), 0xffff_ffff);
  clearFrom(bits, count, count);
  return bits;
}

export function copyBits(bits: number, count: number): number {
  const copy = allocateBits(count);
  heap.u32.copyWithin(copy >> 2, bits >> 2, (bits >> 2) + wordsFor(count));
  return copy;
}

/** Clears the bits of `row` and of all later ones. */
export function clearFrom(bits: number, row: number, count: number): void {
  const word = (bits >> 2) + (row >> 5);
  heap.u32[word] &= ~(-1 << row);
  fillWords(word + 1, (bits >> 2) + wordsFor(count), 0);
}

export function bitAt(bits: number, row: number): number {
  return (heap.u8[bits + (row >> 3)] >> (row & 7)) & 1;
}

/** `fill` takes as long to start as a loop takes for this many words. */
const MAX_LOOP_FILL = 32;

function fillWords(start: number, end: number, word: number): void {
  const { u32 } = heap;
  if (end - start > MAX_LOOP_FILL) u32.fill(word, start, end);
  else for (let i = start; i < end; i++) u32[i] = word;
}
