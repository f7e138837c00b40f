// Writes Parquet's hybrid of repeated and bit-packed runs.

import type { Layout } from "../layout/layout.js";
import { repeatedValueSize, writeHeader, writeRepeated } from "../layout/runs.js";

/** Values that fit the layout's bits. */
export type RunValues = Uint8Array | Uint32Array;

/** Returns where the runs end. Without `bytes`, it only measures. */
export function writeRuns(
  { byteOffset, bitWidth }: Layout,
  values: RunValues,
  bytes?: Uint8Array,
): number {
  let at = byteOffset;
  planRuns(values, bitWidth, (from, to, isRepeated) => {
    if (isRepeated) {
      at = writeRepeated(bytes, at, to - from, values[from], bitWidth);
    } else if (to > from) {
      const groups = Math.ceil((to - from) / 8);
      const body = writeHeader(bytes, at, 2 * groups + 1);
      at = body + groups * bitWidth;
      if (bytes) pack(values, from, to, bitWidth, bytes, body, at);
    }
  });
  return at;
}

type Visit = (from: number, to: number, isRepeated: boolean) => void;

function planRuns(values: RunValues, bitWidth: number, visit: Visit): void {
  // A repeated run costs its header, its value, and the header of the packed run after it.
  const cost = 8 * (repeatedValueSize(bitWidth) + 2);
  const least = bitWidth === 0 ? 1 : Math.max(8, cost / bitWidth);
  let packedFrom = 0;
  for (let start = 0, end = 0; start < values.length; start = end) {
    end = endOfRepeat(values, start);
    // The packed values before it must fill their groups of eight, and so take its first few.
    const from = start + ((packedFrom - start) & 7);
    if (end - from < least) continue;
    visit(packedFrom, from, false);
    visit(from, end, true);
    packedFrom = end;
  }
  planEnd(values, packedFrom, bitWidth, visit);
}

/** The last few values are repeated runs, however short, if that beats padding them to a group. */
function planEnd(values: RunValues, packedFrom: number, bitWidth: number, visit: Visit): void {
  const { length } = values;
  const starts = [length - ((length - packedFrom) & 7)];
  while (starts[starts.length - 1] < length) {
    starts.push(endOfRepeat(values, starts[starts.length - 1]));
  }
  const asRepeats = (starts.length - 1) * (1 + repeatedValueSize(bitWidth)) < bitWidth;
  visit(packedFrom, asRepeats ? starts[0] : length, false);
  for (let i = 1; asRepeats && i < starts.length; i++) visit(starts[i - 1], starts[i], true);
}

function endOfRepeat(values: RunValues, start: number): number {
  const value = values[start];
  let end = start + 1;
  while (end < values.length && values[end] === value) end++;
  return end;
}

/** Fills the bytes from `at` up to `end`, with zeros after the last value. */
function pack(
  values: RunValues,
  from: number,
  to: number,
  bitWidth: number,
  bytes: Uint8Array,
  at: number,
  end: number,
): void {
  let pending = 0;
  let bits = 0;
  for (let i = from; i < to; i++) {
    // In halves, so that the bits which wait for a byte fit beside them.
    for (let done = 0; done < bitWidth; done += 16) {
      pending |= ((values[i] >>> done) & 0xffff) << bits;
      for (bits += Math.min(16, bitWidth - done); bits >= 8; bits -= 8) {
        bytes[at++] = pending;
        pending >>>= 8;
      }
    }
  }
  for (; at < end; pending = 0) bytes[at++] = pending;
}
