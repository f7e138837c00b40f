// The fields of a record or of one kind of message, and the one walk over them.

import type { Row } from "../base/collections.js";
import { byteOfBit } from "../base/stored-bits.js";
import type { Cursor, Member, Read } from "../field/node.js";
import { codecOf, roundUp, take } from "./codec.js";
import { within } from "./flaw.js";

/** A member with no name. It ends `skip` bytes after the others, at `offset` if that is known. */
export function gapUpTo(offset: number | undefined, skip = 0, align = 1): Member {
  const codec = codecOf({
    size: 0,
    read: (_bytes, at, cursor) => take(cursor, at, 0),
    write: (_draft, at) => at,
  });
  return { name: undefined, codec, offset, skip, align, isExtension: false };
}

/** Where a member starts, if the earlier ones end at `end`. Alignment counts from `origin`. */
export function startOfMember(
  { offset, skip, align }: Member,
  at: number,
  origin: number,
  end: number,
): number {
  return offset === undefined ? origin + roundUp(end - origin + skip, align) : at + offset;
}

/** Reads each member with its reader, from the one at `first` on. Those before that end at the cursor. */
export type Walk = (
  bytes: Uint8Array,
  at: number,
  cursor: Cursor,
  row: Row | undefined,
  first: number,
) => unknown;

/** The walk gives the last member's value. It puts every value in the row, if there is one. */
export function walkOver(members: readonly Member[], readers: readonly Read[]): Walk {
  // The alignment of a case counts from the end of its message's header.
  const header = members.find(({ name }) => name === undefined)?.offset ?? 0;
  return (bytes, at, cursor, row, first) => {
    let origin = at + header;
    let value: unknown;
    let hasEnded = false;
    for (let i = first; i < members.length; i++) {
      const member = members[i];
      const { name } = member;
      const end = cursor.at;
      const start = startOfMember(member, at, origin, end);
      hasEnded ||= member.isExtension && (name === undefined ? start : start + 1) > cursor.end;
      try {
        value = hasEnded ? undefined : readers[i](bytes, start, cursor, row);
      } catch (error) {
        throw within(error, name);
      }
      if (cursor.at < end) cursor.at = end;
      if (name === undefined) origin = cursor.at;
      else if (row) row[name] = value;
    }
    return value;
  };
}

/** Passes over the members, and reads only those that say where a later one ends. The last is read with `last`. */
export function passerOver(members: readonly Member[], last?: Read): Read {
  const target = members.at(-1);
  // No member of varying size comes before one at a fixed offset.
  const passed = last && target?.offset !== undefined ? [target] : members;
  const asked = members.slice(
    0,
    Math.max(
      0,
      passed.some(({ codec }) => codec.asks)
        ? members.map(({ codec }) => codec.asks).lastIndexOf(true)
        : 0,
    ),
  );
  const needed = new Set([
    ...asked.map(({ name }) => name),
    ...passed.flatMap(({ codec }) => codec.lengthFields),
  ]);
  const steps =
    passed === members
      ? members
      : members.filter((each) => each === target || needed.has(each.name));
  const readerOf = (member: Member): Read =>
    last && member === target
      ? last
      : needed.has(member.name)
        ? member.codec.read
        : member.codec.pass;
  const walk = walkOver(steps, steps.map(readerOf));
  return (bytes, at, cursor) => {
    cursor.at = at;
    return walk(bytes, at, cursor, needed.size > 0 ? Object.create(null) : undefined, 0);
  };
}

/** The bits of a record's byte that a member takes. */
export function bitsTaken(
  { offset = Infinity, codec }: Pick<Member, "offset" | "codec">,
  byte: number,
): number {
  const { size = Infinity, field } = codec;
  if (byte < offset || byte >= offset + size) return 0;
  if (!field || size > 8) return 255;
  const { bitOffset, bitWidth } = field.stored;
  const first = bitOffset - 8 * byteOfBit(field.stored, 8 * (byte - offset));
  return (
    (255 << Math.min(8, Math.max(0, first))) &
    ~(-1 << Math.min(8, Math.max(0, first + bitWidth))) &
    255
  );
}

/** The first byte in which two members share a bit, or -1. */
export function sharedByte(a: Member, b: Member): number {
  if (a.offset === undefined || b.offset === undefined) return -1;
  const from = Math.max(a.offset, b.offset);
  const to = Math.min(
    a.offset + (a.codec.size ?? Infinity),
    b.offset + (b.codec.size ?? Infinity),
    from + 8,
  );
  for (let byte = from; byte < to; byte++) if (bitsTaken(a, byte) & bitsTaken(b, byte)) return byte;
  return -1;
}

/** Where the furthest of them ends. It is undefined if that varies. */
export function endOfMembers(members: readonly Member[]): number | undefined {
  const end = members.reduce(
    (end, { offset = NaN, codec: { size = NaN } }) => Math.max(end, offset + size),
    0,
  );
  return Number.isNaN(end) ? undefined : end;
}

export function namesOf(members: readonly Member[]): string[] {
  return members.flatMap(({ name }) => name ?? []);
}

export function isFixedMember({ offset, codec, isExtension }: Member): boolean {
  return offset !== undefined && codec.size !== undefined && !isExtension;
}
