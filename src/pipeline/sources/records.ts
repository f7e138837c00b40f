// Values at a fixed distance from each other: the fields of records, and the elements of arrays.

import { type Field, isAsStored, wholeField, withinByte } from "../../base/field.js";
import type { LaneType } from "../../base/floats.js";
import { ARRAY_OF, type IntegerArray } from "../../base/integer-array.js";
import { remember } from "../../base/remember.js";
import { recast } from "../../base/views.js";
import { wireOf } from "../../base/wire.js";
import { MAX_WASM_STRIDE } from "../../engine/select.js";
import { type Layout, resolveLayout } from "../../layout/layout.js";
import { byteOfBit } from "../../layout/offsets.js";
import {
  type GetLanes,
  inputChanged,
  keyCountOf,
  type Meaning,
  type PassWindow,
  type Reader,
  type Source,
} from "../source.js";

/** Records of one size. The last may end after the field that is read. */
export interface Records {
  readonly stride: number;
  readonly bytes: Uint8Array;
  /** How long `bytes` was when it was checked. */
  readonly byteLength: number;
  /** In a stream: one more record before those, which two chunks shared. */
  readonly head?: Uint8Array | undefined;
}

export function recordsIn(bytes: Uint8Array, stride: number, head?: Uint8Array): Records {
  return { stride, bytes, byteLength: bytes.length, head };
}

/** The records of the current window, and the integers in them, which its fields share. */
interface RecordWindow {
  readonly bytes: () => Uint8Array;
  /** The memory of `bytes`, if it is always the same and aligned for a lane. */
  readonly slot: Uint8Array | undefined;
  readonly integers: Map<string, GetLanes>;
}

export function recordWindowOf(window: PassWindow, records: Records): RecordWindow {
  return window.shared(records, () => {
    const { stride } = records;
    const { operations, capacity } = window;
    const isLane = stride <= 8 && 8 % stride === 0;
    const isCopied = isLane || (operations.hasOwnMemory && stride <= MAX_WASM_STRIDE);
    const slot = isCopied
      ? (operations.allocate(Uint8Array, capacity * stride + 64) as Uint8Array)
      : undefined;
    const bytes = window.perWindow(() => {
      const given = bytesOfRecords(records, window.first, window.count);
      if (!slot) return given;
      // A copy is quickest if both sides start at the same place in a cache line. In Node, a large
      // array starts 16 bytes into one.
      const copy = isLane ? slot : slot.subarray((given.byteOffset + 16 - slot.byteOffset) & 63);
      copy.set(given);
      return copy;
    });
    return { bytes, slot: isLane ? slot : undefined, integers: new Map() };
  });
}

export function bytesOfRecords(
  { stride, bytes, byteLength, head }: Records,
  first: number,
  count: number,
): Uint8Array {
  if (bytes.length < byteLength) throw inputChanged();
  const start = (head ? first - 1 : first) * stride;
  if (!head || first > 0) return bytes.subarray(start, start + count * stride);
  const joined = new Uint8Array(count * stride);
  joined.set(head);
  joined.set(bytes.subarray(0, (count - 1) * stride), stride);
  return joined;
}

/** `layout` says where the field is in a record. */
export function fieldSource(records: Records, layout: Layout, meaning: Meaning): Source {
  const { offset, field } = narrowest(layout);
  return {
    lane: field.lane,
    isFloat: layout.isFloat,
    rowBytes: Math.min(records.stride, MAX_WASM_STRIDE),
    keyCount: keyCountOf(field),
    open: (window) => openField(window, records, offset, field),
    ...meaning,
  };
}

/** A field that lies within one byte of a record is read as that byte, whatever integer it is part of. */
function narrowest(layout: Layout): { offset: number; field: Field } {
  const { lane, stride, fieldOffset, bitOffset, bitWidth } = layout;
  if ((bitOffset & 7) + bitWidth > 8 || (stride === lane.size && !lane.signed)) {
    return { offset: fieldOffset, field: layout };
  }
  return { offset: byteOfBit(layout, bitOffset), field: withinByte(layout) };
}

function openField(window: PassWindow, records: Records, offset: number, field: Field): Reader {
  const { lane, size, bigEndian, bitOffset, bitWidth } = field;
  const recordWindow = recordWindowOf(window, records);
  const integers = remember(
    recordWindow.integers,
    `${offset} ${size} ${lane.name} ${bigEndian}`,
    () => {
      const whole = wholeField(field, bigEndian);
      const { slot, bytes } = recordWindow;
      if (!slot || records.stride !== lane.size || !isAsStored(whole)) {
        return unpacking(window, whole, bytes, offset, records.stride);
      }
      const lanes = recast(slot, ARRAY_OF[lane.name]);
      return () => {
        bytes();
        return lanes;
      };
    },
  );
  if (bitWidth === 8 * size) return { lanes: integers };
  const asBytes = (): Uint8Array => recast(integers(), Uint8Array);
  const lanes = unpacking(
    window,
    { ...wholeField(wireOf(lane), false), bitOffset, bitWidth },
    asBytes,
    0,
    lane.size,
  );
  return lane.signed ? { lanes } : { lanes, part: { integers, bitOffset, bitWidth } };
}

function unpacking(
  window: PassWindow,
  field: Field,
  getBytes: () => Uint8Array,
  offset: number,
  stride: number,
): GetLanes {
  let lanes: IntegerArray | undefined;
  return window.perWindow(() => {
    lanes ??= window.slot(ARRAY_OF[field.lane.name]);
    window.operations.unpack(field, getBytes(), offset, stride, lanes, window.count);
    return lanes;
  });
}

/** The elements of one of our own typed arrays. Those of floats are given as the type of their bits. */
export function arraySource(array: ArrayBufferView, type: LaneType, meaning: Meaning): Source {
  const { lane, isFloat } = type;
  const layout = resolveLayout({}, lane, { elements: { lane, isFloat, size: lane.size } });
  return fieldSource(recordsIn(recast(array, Uint8Array), lane.size), layout, meaning);
}
