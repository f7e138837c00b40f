// The bits that the members of a struct take.

import type { Field } from "../model.js";
import { refuse } from "../refusal.js";
import type { Entry } from "./dwarf.js";

/** A member, and the bits from `first` up to `end` that it takes. They count in the order of memory. */
export interface Member extends Field {
  readonly first: number;
  readonly end: number;
}

export function wholeMember(field: Field): Member {
  return { ...field, first: 8 * field.offset, end: 8 * (field.offset + field.type.size) };
}

/** It is read from an integer of its own type if one before `limit` holds it, or else from the bytes that it touches. */
export function bitField(entry: Entry, field: Field, limit: number, isBigEndian: boolean): Member {
  const width = entry.number("bit_size") as number;
  const first = 8 * field.offset + firstBitOf(entry, field.type.size, isBigEndian);
  const end = first + width;
  let { size } = field.type;
  let offset = size * Math.floor(first / 8 / size);
  if (end > 8 * (offset + size) || offset + size > limit) {
    offset = Math.floor(first / 8);
    size = Math.ceil(end / 8) - offset;
  }
  if (size > 8 || field.type.size > 8) refuse("is a bit field in an integer of over 64 bits");
  const lowest = isBigEndian ? 8 * (offset + size) - end : first - 8 * offset;
  return { ...field, offset, bits: { size, offset: lowest, width }, first, end };
}

/** The attribute of DWARF 2 and 3 counts from the highest bit of an integer. */
function firstBitOf(entry: Entry, typeSize: number, isBigEndian: boolean): number {
  const fromHighest = entry.number("bit_offset");
  if (fromHighest === undefined) return entry.number("data_bit_offset") ?? 0;
  const size = entry.number("byte_size") ?? typeSize;
  return isBigEndian ? fromHighest : 8 * size - fromHighest - (entry.number("bit_size") as number);
}

/** Clang 15 and older give a packed bit field that is as wide as its type the place of a plain member. */
export function checkApart(members: readonly Member[]): void {
  const sorted = members.filter(({ first, end }) => end > first).sort((a, b) => a.first - b.first);
  for (const [i, { name, first, isInUnion }] of sorted.entries()) {
    const before = sorted[i - 1];
    if (!before || first >= before.end || (isInUnion && before.isInUnion)) continue;
    refuse(
      `has ${name} on the bits of ${before.name} in its debug information; use gcc, or clang 16 or later`,
    );
  }
}
