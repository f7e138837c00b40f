// Quick tests of a row, which tell that reading the row cannot fail.

import { remember } from "../base/remember.js";
import { isStrict, isUtf8 } from "../base/text.js";
import type { Variant } from "../enum/scalar.js";
import type { PlanField } from "../plan/field.js";

export interface Probe {
  readonly offset: number;
  /**
   * For each value of the byte: the least size that the row must have. For a bad value, no size is
   * enough.
   */
  readonly leastSizes: Int32Array;
}

const BAD_VALUE = 2 ** 31 - 1;

/** For a field that lies in one byte. `sizeFor` gives the least size of a row with a variant. */
export function probeOf(
  field: PlanField,
  sizeFor: (variant: Variant) => number,
): Probe | undefined {
  const { integer, bits, meaning } = field;
  if (integer?.size !== 1) return undefined;
  const leastSizes = new Int32Array(256);
  const left = 32 - bits.bitOffset - bits.bitWidth;
  for (let byte = 0; byte < 256; byte++) {
    const atTop = byte << left;
    const variant = meaning.variantOf(
      bits.lane.signed ? atTop >> -bits.bitWidth : atTop >>> -bits.bitWidth,
    );
    leastSizes[byte] = variant === undefined ? BAD_VALUE : Math.min(sizeFor(variant), BAD_VALUE);
  }
  return { offset: integer.offset, leastSizes };
}

const ofValues = new WeakMap<PlanField, Probe | undefined>();

/** One for each of the fields that can hold a bad value. Undefined if any of those is wider than a byte. */
export function probesOfValues(fields: readonly PlanField[]): Probe[] | undefined {
  const probes = fields
    .filter(({ meaning }) => meaning.canFail)
    .map((field) => remember(ofValues, field, () => probeOf(field, () => 0)));
  return probes.includes(undefined) ? undefined : (probes as Probe[]);
}

export function passes(
  probes: readonly Probe[],
  bytes: Uint8Array,
  at: number,
  size: number,
): boolean {
  for (let i = 0; i < probes.length; i++)
    if (size < probes[i].leastSizes[bytes[at + probes[i].offset]]) return false;
  return true;
}

/** Where a text lies in a row. */
export interface TextPlace {
  readonly start: number;
  readonly length: number;
}

/** For those of the fields that are texts and can be bad. */
export function strictTexts(fields: readonly PlanField[]): TextPlace[] {
  return fields
    .filter(({ meaning }) => isStrict(meaning.coding))
    .map(({ integer, textBytes }) => ({ start: integer?.offset as number, length: textBytes }));
}

/** Whether the bytes from `at` to `end` are a good text. `view` is of the same bytes. */
export function isGoodText(bytes: Uint8Array, view: DataView, at: number, end: number): boolean {
  for (; at + 8 <= end; at += 8)
    if (((view.getInt32(at, true) | view.getInt32(at + 4, true)) & 0x8080_8080) !== 0) break;
  return at >= end || isUtf8(bytes, at, end);
}
