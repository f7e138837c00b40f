// A plan says what a question reads, and in batches of what size. It holds no input and none of the
// values in its conditions, so it serves every question of the same shape.

import { remember } from "../base/remember.js";
import type { StoredInteger } from "../engine/engine.js";
import { WINDOW_BYTES } from "../engine/windows.js";
import type { PlanField } from "./field.js";
import type { Filter } from "./filter.js";

export interface Plan {
  /** Every field that a condition or the answer reads, once. */
  readonly fields: readonly PlanField[];
  /** The index of each field in `fields`. A plan of one field has no such map. */
  readonly indexOf: ReadonlyMap<PlanField, number> | undefined;
  /** The fields that the answer reads, in declaration order, which is the order of their errors. */
  readonly outputs: readonly PlanField[];
  /** The integers that hold the fields, once each, and which of them each field is in. */
  readonly integers: readonly StoredInteger[];
  readonly integerOf: readonly number[];
  /** The most rows in a batch. */
  readonly capacity: number;
}

/** `outputBytes` is how many bytes the answer has for each row, beside its fields. */
export function compilePlan(
  filters: readonly Filter[],
  outputs: readonly PlanField[],
  outputBytes = 0,
): Plan {
  const indexOf = new Map<PlanField, number>();
  for (const filter of filters) for (const { field } of filter.fields) numberOf(indexOf, field);
  for (const field of outputs) numberOf(indexOf, field);
  const fields = [...indexOf.keys()];
  const integers = new Map<StoredInteger, number>();
  const integerOf = fields.map(({ integer }) => (integer ? numberOf(integers, integer) : -1));
  const capacity = capacityFor(fields, outputBytes);
  return { fields, indexOf, outputs, integers: [...integers.keys()], integerOf, capacity };
}

const FIRST: readonly number[] = [0];

/** The plan that reads one field. It is too cheap to be worth keeping. */
export function planOfField(field: PlanField): Plan {
  const fields = [field];
  const integers = field.integer ? [field.integer] : [];
  const capacity = capacityFor(fields, 0);
  return { fields, indexOf: undefined, outputs: fields, integers, integerOf: FIRST, capacity };
}

function numberOf<T>(numbers: Map<T, number>, item: T): number {
  return remember(numbers, item, () => numbers.size);
}

/** More would not stay in the second cache from one step to the next. */
export const MAX_ROWS: number = 2 ** 17;

/** Records are gathered a block at a time, so only a few bytes of each have to stay in cache. */
const MAX_KEPT_BYTES = 8;
/** What the stack leaves between the arrays of one field, however few rows they have. */
const GAP_BYTES = 768;

/** The part of the stack that grows with the rows of a batch. The rest is for the copy of the input. */
const STACK_BYTES = 7.25 * 2 ** 20;
/** With hundreds of fields it takes up to this much, or each would be called on for very few rows. */
const MAX_STACK_BYTES = 20.25 * 2 ** 20;
const MIN_ROWS = 1024;

function capacityFor(fields: readonly PlanField[], outputBytes: number): number {
  let widest = Math.max(1, outputBytes);
  // A row takes the stack's room for its position, its output, and each field's lanes, indices and keys.
  let stackBytes = 24 + 2 * outputBytes;
  for (const { rowBytes, laneBytes, textBytes, layout, keyCount } of fields) {
    widest = Math.max(widest, Math.min(rowBytes, MAX_KEPT_BYTES), textBytes);
    stackBytes += 3 * Math.max(laneBytes, layout?.lane.size ?? 0) + (keyCount ? 4 : 20);
  }
  const gaps = GAP_BYTES * fields.length;
  const roomy = Math.min(MIN_ROWS, (MAX_STACK_BYTES - gaps) / stackBytes);
  const fitting = Math.max(roomy, (STACK_BYTES - gaps) / stackBytes);
  const rows = Math.floor(Math.min(MAX_ROWS, WINDOW_BYTES / widest, fitting));
  // Kernels are quickest on whole blocks.
  return rows >= 64 ? rows & ~63 : Math.max(1, rows);
}
