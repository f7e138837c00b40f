// Whole records: a window is copied in once, and the fields that share an integer share its gather.

import type { IntegerArray } from "../../base/integer-array.js";
import { byteOffsetOf, recast } from "../../base/views.js";
import type { Codes } from "../../enum/definition.js";
import type { Layout } from "../../layout/layout.js";
import type { Span } from "../../layout/offsets.js";
import type { FieldSource, LookedUp, OpenRecords, RecordEngine } from "../engine.js";
import { LINE } from "../heap.js";
import { valueMapping } from "../mapping.js";
import { wasm } from "./instance.js";
import { type Lanes, lookUpWindow } from "./lanes.js";
import { refine, scatter } from "./layouts/fixed.js";
import { expandWindow } from "./map.js";
import {
  BYTE_LANES,
  HIGH_BYTE_LANES,
  LANES,
  MISS_VALUES,
  STORED,
  valuesPerWindow,
  WORK,
} from "./memory.js";
import { type FieldPlan, type Gathered, type GatherPlan, gatherPlanFor } from "./plan/gather.js";
import { copyIn, copyOut } from "./transfer.js";

/** Records come in by blocks that fit the nearest cache, where every gather then finds them.
 * A record must fit one. */
export const BLOCK_BYTES = 32_768;

export const wasmRecords: RecordEngine = {
  open: (span, layouts) => new WasmRecords(span, gatherPlanFor(layouts)),
  write,
};

class WasmRecords implements OpenRecords {
  readonly count: number;
  private readonly plan: GatherPlan;
  /** The pair of bytes that is also apart, at BYTE_LANES and HIGH_BYTE_LANES. */
  private split: Gathered | undefined;

  constructor(span: Span, plan: GatherPlan) {
    this.count = Math.min(span.count, plan.capacity);
    this.plan = plan;
    this.split = undefined;
    const { stride } = span.layout;
    const [{ offset, size }] = plan.integers;
    const isWhole = plan.integers.length === 1 && offset === 0 && size === stride;
    if (isWhole) copyIn(span.bytes, span.at, this.count * stride, wasm.laneBytes);
    else gatherBlocks(span, this.count, plan.integers);
  }

  readEnum(codes: Codes, field: Layout, first: number): LookedUp {
    return lookUpWindow(codes, this.unpack(field), first);
  }

  readNumbers(field: Layout, target: IntegerArray, first: number): void {
    const { address, type, count } = this.unpack(field);
    const size = target.BYTES_PER_ELEMENT;
    const isResized = size !== type.size;
    if (isResized) wasm.kernels.resize(address, MISS_VALUES, count, type.size, size, type.signed);
    const bytes = recast(target, Uint8Array);
    copyOut(isResized ? MISS_VALUES : address, count * size, bytes, first * size);
  }

  private unpack(layout: Layout): Lanes {
    const { count } = this;
    const { integer, byte, field } = this.plan.fields.get(layout) as FieldPlan;
    if (byte === undefined) {
      // `refine` may use the place of split bytes.
      this.split = undefined;
      return refine(field, integer.address, count, WORK);
    }
    if (this.split !== integer) {
      wasm.kernels.splitBytes(integer.address, BYTE_LANES, count, HIGH_BYTE_LANES);
      this.split = integer;
    }
    return refine(field, byte === 0 ? BYTE_LANES : HIGH_BYTE_LANES, count, WORK);
  }
}

function gatherBlocks(span: Span, count: number, integers: readonly Gathered[]): void {
  const { bytes, at, layout } = span;
  const { stride } = layout;
  const { gather } = wasm.kernels;
  const perBlock = Math.floor(BLOCK_BYTES / stride);
  for (let first = 0; first < count; first += perBlock) {
    const records = Math.min(perBlock, count - first);
    const from = at + first * stride;
    // The block keeps its place in a line, for the sake of the copy. Gathers can start anywhere.
    const shift = (byteOffsetOf(bytes) + from) % LINE;
    copyIn(bytes, from, records * stride, wasm.stored, shift);
    for (let i = 0; i < integers.length; i++) {
      const { offset, size, address } = integers[i];
      gather(STORED + shift + offset, address + first * size, records, stride, size, 1, 0);
    }
  }
}

function write(span: Span, fields: readonly FieldSource[]): void {
  const { bytes, layout } = span;
  const { stride } = layout;
  const capacity = valuesPerWindow(stride);
  const loaders = fields.map(laneLoader);
  for (let first = 0; first < span.count; first += capacity) {
    const count = Math.min(capacity, span.count - first);
    const at = span.at + first * stride;
    const length = count * stride;
    copyIn(bytes, at, length, wasm.stored);
    fields.forEach(({ layout: field }, i) => {
      loaders[i](first, count);
      scatter(field, LANES, STORED + field.fieldOffset, count);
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
