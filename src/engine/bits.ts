// A bit for each row of a batch.

import { heap } from "./heap.js";
import { allocate } from "./stack.js";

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
