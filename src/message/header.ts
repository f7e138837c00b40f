// How the common fields of a message lie among its sync and its size. The three make its header.

import { shorten } from "../base/wording.js";
import { bitsTaken, endOfMembers, gapUpTo } from "../codec/members.js";
import { fail, type Named } from "../enum/table.js";
import type { Member } from "../field/node.js";
import { type Framing, headerBytesOf, type ReadSize, type Sizing, type Sync } from "./framing.js";

export interface Header {
  /** The common members, of which some may hold the sync or the size, and then a nameless one for the rest. */
  readonly members: readonly Member[];
  /** Undefined if it varies. */
  readonly size: number | undefined;
  /** Whether the tag shares a bit with the sync or the size, which are written over it. */
  readonly isTagFramed: boolean;
}

export function defineHeader(
  owner: Named,
  given: readonly Member[],
  framing: Framing,
  tag?: Member,
): Header {
  const { sync, sizing, trailer } = framing;
  const isFramed = (byte: number): number => syncBits(sync, byte) | sizeBits(sizing, byte);
  const varint = sizing.kind === "read" ? sizing.varint : undefined;
  const holder = given.find((each) => each !== tag && varint && isVarintAt(each, varint.offset));
  const members = given.map((member) => {
    const isFilled = member === holder || (member !== tag && liesIn(member, isFramed));
    return { ...member, isFilled };
  });
  // Where all messages have one size, their sync may be a mark in the trailer.
  const syncEnd =
    sync && !(sizing.kind === "fixed" && sync.end > sizing.size - trailer) ? sync.end : 0;
  const end = Math.max(syncEnd, sizing.kind === "stored" ? headerBytesOf(sizing) : 0);
  const rest = restOfHeader(members, end, holder ? undefined : varint);
  if (!rest) {
    throw new TypeError(
      `The common fields of ${shorten(owner.name)} start at byte 0, and would run over its sync or its size. Give those a field each, in their order`,
    );
  }
  const isTagFramed = !!tag && bytesOfMember(tag).some((at) => bitsTaken(tag, at) & isFramed(at));
  return { members: [...members, rest], size: endOfMembers([...members, rest]), isTagFramed };
}

/** Up to `end`, and then past a `varint` that no member holds. It is undefined if the members could be in the way. */
function restOfHeader(
  members: readonly Member[],
  end: number,
  varint: ReadSize["varint"],
): Member | undefined {
  const isVarying = endOfMembers(members) === undefined;
  const ends = members.map(({ offset, codec }) => (offset ?? -Infinity) + (codec.size ?? 0));
  const fixed = Math.max(0, ...ends);
  if (isVarying) return !varint && end <= fixed ? gapUpTo(undefined) : undefined;
  if (!varint) return gapUpTo(Math.max(end, fixed));
  const { offset, codec } = varint;
  return Math.max(end, fixed) <= offset ? { ...gapUpTo(offset), codec } : undefined;
}

function isVarintAt({ offset, codec }: Member, at: number): boolean {
  return offset === at && codec.field?.stored.encoding === "varint";
}

/** A placed tag may have the sync as a part. One in a sequence is there because a `skip` has been forgotten. */
export function checkTag(owner: Named, tag: Member, { sync }: Framing, isPlaced: boolean): void {
  const isOnSync = (byte: number): number => syncBits(sync, byte);
  if (isPlaced ? !liesIn(tag, isOnSync) : !bytesOfMember(tag).some(isOnSync)) return;
  const fix = `give it a ${isPlaced ? "fieldOffset" : "skip"} that puts it after`;
  fail(owner, tag.name as string, `is the tag, but lies on the sync; ${fix}`, TypeError);
}

function syncBits(sync: Sync | undefined, byte: number): number {
  return sync && byte >= sync.offset && byte < sync.end ? 255 : 0;
}

function sizeBits(sizing: Sizing, byte: number): number {
  if (sizing.kind !== "stored") return 0;
  return bitsTaken({ offset: sizing.field.offset, codec: sizing.codec }, byte);
}

/** The first 17 at most, which are more than a sync and a size take. */
function bytesOfMember({ offset, codec }: Member): number[] {
  const length = Math.min(codec.size ?? 0, 17);
  return offset === undefined ? [] : Array.from({ length }, (_, i) => offset + i);
}

function liesIn(member: Member, bitsAt: (byte: number) => number): boolean {
  const bytes = bytesOfMember(member);
  return bytes.length > 0 && bytes.every((byte) => (bitsTaken(member, byte) & ~bitsAt(byte)) === 0);
}
