// Chooses which integers to gather out of a record, and where the lanes of each go.

import { type Field, withinByte } from "../../../base/field.js";
import { remember } from "../../../base/remember.js";
import type { Layout } from "../../../layout/layout.js";
import { byteOfBit } from "../../../layout/offsets.js";
import { LANE_BYTES, LANES, valuesPerWindow } from "../memory.js";

/** Several fields read the same lanes, which are quickest while they fit a near cache. */
const MAX_RECORDS = 32_768;

/** Some kernels clear this many bytes after the lanes that they read. */
const GAP = 64;

/** Some bytes of each record. */
export interface Gathered {
  readonly offset: number;
  readonly size: number;
  address: number;
}

export interface FieldPlan {
  readonly integer: Gathered;
  /** Which byte of a pair holds the field, if it lies within one. */
  readonly byte: number | undefined;
  /** Its place in that byte, or else in the integer. */
  readonly field: Field;
}

export interface GatherPlan {
  readonly integers: readonly Gathered[];
  readonly fields: ReadonlyMap<Layout, FieldPlan>;
  /** The most records in a window. */
  readonly capacity: number;
}

const plans = new WeakMap<readonly Layout[], GatherPlan>();

export function gatherPlanFor(layouts: readonly Layout[]): GatherPlan {
  return remember(plans, layouts, () => createPlan(layouts));
}

function createPlan(layouts: readonly Layout[]): GatherPlan {
  const byPlace = new Map<string, Gathered>();
  const integerAt = (offset: number, size: number): Gathered =>
    remember(byPlace, `${offset} ${size}`, () => ({ offset, size, address: 0 }));
  const fields = new Map(layouts.map((layout) => [layout, planField(layout, integerAt)]));
  const integers = [...byPlace.values()];
  const bytes = integers.reduce((sum, { size }) => sum + size, 0);
  const room = Math.floor((LANE_BYTES - GAP * integers.length) / bytes);
  const capacity = Math.min(MAX_RECORDS, valuesPerWindow(bytes), room);
  let next = LANES;
  for (const integer of integers) {
    integer.address = next;
    next += capacity * integer.size + GAP;
  }
  return { integers, fields, capacity };
}

function planField(
  layout: Layout,
  integerAt: (offset: number, size: number) => Gathered,
): FieldPlan {
  const { lane, stride, fieldOffset, bitOffset, bitWidth } = layout;
  if ((bitOffset & 7) + bitWidth > 8) {
    return { integer: integerAt(fieldOffset, lane.size), byte: undefined, field: layout };
  }
  // A field that lies within one byte is read as that byte, whatever integer it is part of.
  const offset = byteOfBit(layout, bitOffset);
  const field = withinByte(layout);
  const byte = offset % 2;
  if (offset - byte + 2 > stride) return { integer: integerAt(offset, 1), byte: undefined, field };
  // Gathering two bytes costs no more than one, and the neighbour is often the next field.
  return { integer: integerAt(offset - byte, 2), byte, field };
}
