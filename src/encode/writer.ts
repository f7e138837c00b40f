// How long the encoded variants are, and how they are written, for each kind of layout.

import { BYTE } from "../base/wire.js";
import type { Engine } from "../engine/engine.js";
import { expand, type Indexed, valueMapping } from "../engine/mapping.js";
import { inFrame } from "../engine/stack.js";
import type { Definition } from "../enum/definition.js";
import { isVarint, type Layout, resolveLayout } from "../layout/layout.js";
import { lengthOf } from "../layout/offsets.js";
import { varintSizeOf } from "../layout/varint.js";
import { countIntegers } from "../read/sinks/counts.js";
import { writeRuns } from "./write-runs.js";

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

export function writerFor(
  { layout, engine }: Target,
  indexed: Indexed,
  wholeRecords = true,
): Writer {
  const count = indexed.indices.length;
  if (layout.encoding === "rle") return runWriter(engine, layout, indexed);
  if (layout.bitWidth === 0) return { end: layout.byteOffset, write() {} };
  const end = isVarint(layout)
    ? varintsEnd(engine, layout, indexed)
    : lengthOf(layout, count, wholeRecords);
  const simplest = simplified(layout, count, end);
  return { end, write: (bytes) => inFrame(() => engine.write(simplest, indexed, bytes)) };
}

function runWriter(engine: Engine, layout: Layout, indexed: Indexed): Writer {
  const values = new (layout.lane.size === 1 ? Uint8Array : Uint32Array)(indexed.indices.length);
  expand(engine, valueMapping(indexed, layout.lane), values);
  return { end: writeRuns(layout, values), write: (bytes) => writeRuns(layout, values, bytes) };
}

function varintsEnd(
  engine: Engine,
  layout: Layout,
  { indices, values, unknowns }: Indexed,
): number {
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
