// How long the encoded variants are, and how they are written, for each kind of layout.

import { BYTE, writeInteger } from "../base/stored-bits.js";
import type { Engine, Indexed } from "../engine/engine.js";
import { expand, valueMapping } from "../engine/mapping.js";
import { inFrame } from "../engine/stack.js";
import type { Definition } from "../enum/definition.js";
import { repeatedValueSize, varintSizeOf, writeHeader } from "../layout/encodings.js";
import { isVarint, type Layout, resolveLayout } from "../layout/layout.js";
import { lengthOf } from "../layout/offsets.js";
import { countIntegers } from "../read/sinks/counts.js";

/** What variants are being encoded as. */
export interface Target {
  readonly def: Definition;
  readonly layout: Layout;
  readonly engine: Engine;
  /** The field of a record, for errors. */
  readonly field?: string;
}

export interface Writer {
  readonly end: number;
  /** `bytes` must reach to `end`. */
  write(bytes: Uint8Array): void;
}

export function writerFor(target: Target, indexed: Indexed, wholeRecords = true): Writer {
  const { layout, engine } = target;
  const count = indexed.indices.length;
  if (layout.encoding === "rle") return runWriter(engine, layout, indexed);
  if (layout.bitWidth === 0) return { end: layout.byteOffset, write() {} };
  const end = isVarint(layout)
    ? varintsEnd(target, indexed)
    : lengthOf(layout, count, wholeRecords);
  const simplest = simplified(layout, count, end);
  return { end, write: (bytes) => inFrame(() => engine.write(simplest, indexed, bytes)) };
}

function runWriter(engine: Engine, layout: Layout, indexed: Indexed): Writer {
  const values = new (layout.lane.size === 1 ? Uint8Array : Uint32Array)(indexed.indices.length);
  expand(engine, valueMapping(indexed, layout.lane), values);
  return { end: writeRuns(layout, values), write: (bytes) => writeRuns(layout, values, bytes) };
}

function varintsEnd({ engine, layout }: Target, { indices, values, unknowns }: Indexed): number {
  let end = layout.byteOffset;
  for (const [index, count] of countIntegers(indices, engine)) {
    if (index < values.length) end += count * varintSizeOf(layout, values[index as number]);
  }
  const unknownValues = unknowns?.values ?? [];
  for (let i = 0; i < unknownValues.length; i++) end += varintSizeOf(layout, unknownValues[i]);
  return end;
}

/** Varints that take one byte each are plain bytes, which are far quicker to write. */
function simplified(layout: Layout, count: number, end: number): Layout {
  const { encoding, byteOffset } = layout;
  const areBytes = encoding === "varint" && end - byteOffset === count;
  return areBytes ? resolveLayout({ byteOffset }, BYTE) : layout;
}

// Writes Parquet's hybrid of repeated and bit-packed runs.

/** Values that fit the layout's bits. */
export type RunValues = Uint8Array | Uint32Array;

/** Returns where the runs end. Without `bytes`, it only measures. */
function writeRuns(layout: Layout, values: RunValues, bytes?: Uint8Array): number {
  const { byteOffset, bitWidth } = layout;
  let at = byteOffset;
  planRuns(values, bitWidth, (from, to, isRepeated) => {
    if (isRepeated) {
      const [body, size] = [writeHeader(bytes, at, 2 * (to - from)), repeatedValueSize(bitWidth)];
      if (bytes) writeInteger(bytes, body, size, false, values[from]);
      at = body + size;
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
