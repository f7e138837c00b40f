// The fields of a record or of one kind of message, and the one walk over them.

import { newRow, type Row, rowForm } from "../base/collections.js";
import { byteOfBit } from "../base/stored-bits.js";
import type { Cursor, Member, Read } from "../field/node.js";
import { codecOf, roundUp, take } from "./codec.js";
import { within } from "./flaw.js";

/** A member with no name. It ends `skip` bytes after the others, at `offset` if that is known. */
export function gapUpTo(offset: number | undefined, skip = 0, align = 1): Member {
  const read: Read = (_bytes, at, cursor) => take(cursor, at, 0);
  const codec = codecOf({ size: 0, read, write: (_draft, at) => at });
  return { name: undefined, codec, offset, skip, align, isExtension: false };
}

/** Where a member starts, if the earlier ones end at `end`. Alignment counts from `origin`. */
export function startOfMember(member: Member, at: number, origin: number, end: number): number {
  const { offset, skip, align } = member;
  return offset === undefined ? origin + roundUp(end - origin + skip, align) : at + offset;
}

/** Reads each member with its reader, from the one at `first` on. Those before that end at the cursor. */
type Walk = (bytes: Uint8Array, at: number, cursor: Cursor, row?: Row, first?: number) => unknown;

/** The walk gives the last member's value. It puts every value in the row, if there is one. */
export function walkOver(members: readonly Member[], readers: readonly Read[]): Walk {
  // The alignment of a case counts from the end of its message's header.
  const header = members.find(({ name }) => name === undefined)?.offset ?? 0;
  return (bytes, at, cursor, row, first = 0) => {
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
  const target = last && members.at(-1);
  // No member of varying size comes before one at a fixed offset.
  const passed = target?.offset === undefined ? members : [target];
  const asker = passed.filter(({ codec }) => codec.asks).at(-1);
  const asked = namesOf(members.slice(0, asker ? members.indexOf(asker) : 0));
  const needed = new Set<unknown>([...asked, ...passed.flatMap(({ codec }) => codec.lengthFields)]);
  const steps =
    passed === members ? members : [...members.filter(({ name }) => needed.has(name)), ...passed];
  const readers = steps.map(({ name, codec }) => {
    const read = needed.has(name) ? codec.read : codec.pass;
    return last || codec.peek ? read : onlyOnce(read);
  });
  const walk = walkOver(steps, last ? [...readers.slice(0, -1), last] : readers);
  const form = needed.size > 0 ? rowForm(namesOf(steps)) : undefined;
  return (bytes, at, cursor) => {
    cursor.at = at;
    return walk(bytes, at, cursor, form && newRow(form));
  };
}

/** While the rest of its message is awaited, a long member that is whole is not read again. */
function onlyOnce(readMember: Read): Read {
  const read: Read = (bytes, at, cursor, row) => {
    const before = cursor.checkpoints?.find(read, at);
    if (before) cursor.at = at + before.length;
    const value = before ? before.value : readMember(bytes, at, cursor, row);
    cursor.checkpoints?.note(read, at, cursor.at - at, 0, value);
    return value;
  };
  return read;
}

/** The bits of a record's byte that a member takes. */
export function bitsTaken({ offset = NaN, codec }: Placed, byte: number): number {
  const { size = Infinity, field } = codec;
  if (!(byte >= offset && byte < offset + size)) return 0;
  if (!field || size > 8) return 255;
  const { bitOffset, bitWidth } = field.stored;
  const below = (bit: number): number => (1 << Math.min(8, Math.max(0, bit))) - 1;
  const first = bitOffset - 8 * byteOfBit(field.stored, 8 * (byte - offset));
  return below(first + bitWidth) - below(first);
}

type Placed = Pick<Member, "offset" | "codec">;

/** Each pair of members that share a bit, and the first byte in which they do. */
export function* sharedBits<M extends Member>(members: readonly M[]): Generator<[M, M, number]> {
  const placed = members.filter(({ offset }) => offset !== undefined) as (M & { offset: number })[];
  placed.sort((a, b) => a.offset - b.offset);
  for (const [i, a] of placed.entries()) {
    const end = a.offset + (a.codec.size ?? Infinity);
    for (let j = i + 1, b = placed[j]; b?.offset < end; b = placed[++j]) {
      // Only an integer has bits that it does not take, and that has up to 8 bytes.
      let byte = b.offset;
      while (byte < b.offset + 8 && !(bitsTaken(a, byte) & bitsTaken(b, byte))) byte++;
      if (byte < b.offset + 8) yield [a, b, byte];
    }
  }
}

/** Where the furthest of them ends. It is undefined if that varies. */
export function endOfMembers(members: readonly Member[]): number | undefined {
  const ends = members.map(({ offset = NaN, codec }) => offset + (codec.size ?? NaN));
  return ends.includes(NaN) ? undefined : Math.max(0, ...ends);
}

export function namesOf(members: readonly Member[]): string[] {
  return members.flatMap(({ name }) => name ?? []);
}

/** Whether it takes no value: it is a gap, or holds a message's sync or size. */
export function isBlank({ name, isFilled }: Member): boolean {
  return name === undefined || isFilled === true;
}

export function isFixedMember({ offset, codec, isExtension }: Member): boolean {
  return offset !== undefined && codec.size !== undefined && !isExtension;
}
