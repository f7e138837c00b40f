// Whole records: a window is copied in once, and the fields that share an integer share its gather.

import { intTypeOfSize } from "../../base/int-type.js";
import { bitsArrayOf, type IntegerArray } from "../../base/integer-array.js";
import type { Definition } from "../../enum/definition.js";
import type { Layout } from "../../layout/layout.js";
import type { Span } from "../../layout/offsets.js";
import type { FieldSource, OpenRecords, RecordEngine, Window } from "../engine.js";
import { valueMapping } from "../mapping.js";
import { wasm } from "./instance.js";
import { type Lanes, lookUpWindow } from "./lanes.js";
import { refine } from "./layouts/fixed.js";
import { expandWindow } from "./map.js";
import {
  BYTE_LANES,
  HIGH_BYTE_LANES,
  LANES,
  MISS_VALUES,
  STORED,
  valuesPerWindow,
  WINDOW_BYTES,
  WORK,
} from "./memory.js";
import { copyIn, copyOut } from "./transfer.js";

/** Several fields read the same lanes, which are quickest while they fit the nearest cache. */
const MAX_RECORDS = 32_768;

export const wasmRecords: RecordEngine = { open: (span) => new WasmRecords(span), write };

class WasmRecords implements OpenRecords {
  readonly count: number;
  private readonly span: Span;
  /** The integer that was last gathered, and where its lanes are. */
  private offset = -1;
  private size = 0;
  private address = STORED;
  /** Whether its two bytes are also apart, at BYTE_LANES and HIGH_BYTE_LANES. */
  private isSplit = false;

  constructor(span: Span) {
    const { stride } = span.layout;
    this.span = span;
    this.count = Math.min(span.count, valuesPerWindow(stride), MAX_RECORDS);
    if (stride <= WINDOW_BYTES) copyIn(span.bytes, span.at, this.count * stride, wasm.stored);
  }

  readEnum(def: Definition, field: Layout, first: number): Window {
    return lookUpWindow(def, this.unpack(field), first);
  }

  readNumbers(field: Layout, target: IntegerArray, first: number): void {
    const { address, type, count } = this.unpack(field);
    const size = target.BYTES_PER_ELEMENT;
    if (size !== type.size)
      wasm.kernels.resize(address, MISS_VALUES, count, type.size, size, type.signed);
    target.set(
      new (bitsArrayOf(size))(wasm.buffer, size === type.size ? address : MISS_VALUES, count),
      first,
    );
  }

  private unpack(field: Layout): Lanes {
    const { count } = this;
    const { lane, fieldOffset, bitOffset, bitWidth } = field;
    if ((bitOffset & 7) + bitWidth > 8) {
      // `refine` may use the place of split bytes.
      this.isSplit = false;
      return refine(field, this.gather(fieldOffset, lane.size), count, WORK);
    }
    // A field that lies within one byte is read as that byte, whatever integer it is part of.
    const byte = field.bigEndian ? lane.size - 1 - (bitOffset >> 3) : bitOffset >> 3;
    const type = intTypeOfSize(1, lane.signed);
    const inByte = { lane: type, bigEndian: false, bitOffset: bitOffset & 7, bitWidth };
    return refine(inByte, this.gatherByte(fieldOffset + byte), count, WORK);
  }

  /** Gathering two bytes costs no more than one, and the neighbour is often the next field. */
  private gatherByte(offset: number): number {
    if (this.span.layout.stride === 1) return STORED;
    const pairs = this.gather(offset - (offset % 2), 2);
    if (!this.isSplit) wasm.kernels.splitBytes(pairs, BYTE_LANES, this.count, HIGH_BYTE_LANES);
    this.isSplit = true;
    return offset % 2 === 0 ? BYTE_LANES : HIGH_BYTE_LANES;
  }

  private gather(offset: number, size: number): number {
    if (offset === this.offset && size === this.size) return this.address;
    const { layout, bytes, at } = this.span;
    const { stride } = layout;
    this.offset = offset;
    this.size = size;
    this.isSplit = false;
    this.address = stride === size || stride > WINDOW_BYTES ? STORED : LANES;
    if (stride > WINDOW_BYTES)
      copyIn(bytes, at + offset, Math.min(size, stride - offset), wasm.stored);
    else if (stride !== size)
      wasm.kernels.gather(STORED + offset, LANES, this.count, stride, size, 1, 0);
    return this.address;
  }
}

function write(span: Span, fields: readonly FieldSource[]): void {
  const { stride } = span.layout;
  if (stride <= WINDOW_BYTES) writeSection(span, fields, 0, stride);
  else
    for (const field of fields)
      writeSection(span, [field], field.layout.fieldOffset, field.layout.fieldSize);
}

/** Writes the fields that lie in `size` bytes of each record, from its byte `offset` on. */
function writeSection(
  span: Span,
  fields: readonly FieldSource[],
  offset: number,
  size: number,
): void {
  const { bytes, layout } = span;
  const { stride } = layout;
  const capacity = valuesPerWindow(stride);
  const loaders = fields.map(laneLoader);
  for (let first = 0; first < span.count; first += capacity) {
    const count = Math.min(capacity, span.count - first);
    const at = span.at + first * stride + offset;
    const length = (count - 1) * stride + size;
    copyIn(bytes, at, length, wasm.stored);
    fields.forEach(({ layout: { lane, fieldOffset, bitOffset, bitWidth, bigEndian } }, i) => {
      loaders[i](first, count);
      const dst = STORED + fieldOffset - offset;
      wasm.kernels.scatter(LANES, dst, count, stride, bitOffset, bitWidth, bigEndian, lane.size);
    });
    copyOut(STORED, length, bytes, at);
  }
}

/** Gives the function that brings a window of the field's values to LANES. */
function laneLoader({ layout, source }: FieldSource): (first: number, count: number) => void {
  if (!("indices" in source)) return (first, count) => copyIn(source, first, count, wasm.laneBytes);
  const mapping = valueMapping(source, layout.lane);
  return (first, count) => expandWindow(mapping, first, count);
}
