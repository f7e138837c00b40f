// Makes a message of a payload that ends where its draft does: its size, its sync and its checksum.

import type { Row } from "../base/collections.js";
import { writeInteger } from "../base/stored-bits.js";
import { roundUp } from "../codec/codec.js";
import { claim, extend, requireEnd } from "../codec/draft.js";
import { type Flaw, isFlaw, refused } from "../codec/flaw.js";
import { setLength } from "../codec/length.js";
import { slotOf, storeNumber } from "../codec/slot.js";
import type { Codec, Draft } from "../field/node.js";
import { varintSizeAt } from "../layout/encodings.js";
import { ANY, type Checksum, checksumOf } from "./checksum.js";
import type { MessageNode } from "./definition.js";
import { type Framing, headerBytesOf, type StoredSize, type Sync } from "./framing.js";

/** `form` has written the fields of that kind. The last `tail` bytes are those of an old message. */
type WriteFrame = (
  draft: Draft,
  at: number,
  value: Row,
  kind: unknown,
  form: Codec,
  tail: number,
) => void;

/** `codec` gives that of the whole message. */
export function frameWriter(def: MessageNode, codec: () => Codec): WriteFrame {
  const { framing, isSized, isTrimmed } = def;
  const { sizing, sync, checksum, isValid, trailer, maxSize } = framing;
  const hasOwnTrailer = trailer > (checksum?.size ?? 0);
  const isCallersSize = isSized && sizing.kind === "read" && !sizing.varint;
  const mustReadBack = isCallersSize || isValid !== undefined || def.header.isTagFramed;
  const fillSize = sizeFiller(framing);
  return (draft, at, value, kind, form, tail) => {
    if (hasOwnTrailer) throw ownTrailer(at, value, trailer);
    if (isTrimmed) trim(def, draft, at);
    const padding = fillSize(draft, at, kind);
    if (sync !== undefined) writeSync(sync, draft, at);
    if (isSized && !isTrimmed && form.size === undefined) {
      // A function may ask about the size. That may also lie on a length, and "rest" would read any padding.
      form.checkAsked?.(draft, at, value);
      requireEnd(form, draft, at, draft.length - padding - tail, draft.length, value);
    }
    if (checksum !== undefined) writeChecksum(checksum, draft, at, value);
    if (draft.length - at > maxSize) throw tooLarge(at, draft.length - at, maxSize);
    if (mustReadBack) readBack(def, codec(), draft, at, kind);
  };
}

function ownTrailer(at: number, value: Row, trailer: number): Flaw {
  const problem = `its trailer of ${trailer} bytes is more than a checksum`;
  return refused(at, value, `${problem}, so only an unchanged message can be written`);
}

function tooLarge(at: number, size: number, maxSize: number): Flaw {
  return refused(at, size, `that is its size, but maxSize is ${maxSize}`);
}

/** Drops the zeros at the end, but for the payload's first byte. Only a size in a varint makes this header vary. */
function trim({ framing, header }: MessageNode, draft: Draft, at: number): void {
  const { bytes } = draft;
  const sizeAt = header.size === undefined ? headerBytesOf(framing.sizing) - 1 : 0;
  const first = at + (header.size ?? sizeAt + varintSizeAt(bytes, at + sizeAt));
  let end = draft.length;
  while (end > first + 1 && bytes[end - 1] === 0) end--;
  draft.length = end;
}

/** Pads the payload with zeros to a size that can be said, and says it. Returns how many zeros that took. */
type FillSize = (draft: Draft, at: number, kind: unknown) => number;

function sizeFiller({ sizing, trailer, minSize }: Framing): FillSize {
  if (sizing.kind === "stored") return storedSizeFiller(sizing, trailer, minSize);
  const varint = sizing.kind === "read" ? sizing.varint : undefined;
  const smallest = Math.max(minSize, varint ? headerBytesOf(sizing) + varint.plus : 0);
  return (draft, at, kind) => {
    const least = draft.length - at + trailer;
    const size =
      sizing.kind === "read"
        ? Math.max(least, smallest)
        : sizing.kind === "fixed"
          ? sizing.size
          : sizing.sizes.get(kind);
    if (size === undefined) throw refused(at, kind, "byTag has no size for it");
    if (size < least) throw refused(at, least, `that is its size, but it must be ${size}`);
    const bytes = extend(draft, at + size - trailer);
    if (varint === undefined) return size - least;
    const { codec, offset, plus } = varint;
    setLength(codec, draft, at + offset, size - offset - varintSizeAt(bytes, at + offset) - plus);
    return size - least;
  };
}

function storedSizeFiller(
  { field, codec, times, plus }: StoredSize,
  trailer: number,
  minSize: number,
): FillSize {
  const smallest = Math.max(minSize, plus);
  const { offset } = field;
  const slot = slotOf(field);
  return (draft, at) => {
    const least = draft.length - at + trailer;
    const counted = roundUp(Math.max(least, smallest) - plus, times);
    const padding = counted + plus - least;
    if (padding > 0) extend(draft, draft.length + padding);
    const stored = counted / times;
    if (!storeNumber(slot, draft.view, at + offset, stored))
      setLength(codec, draft, at + offset, stored);
    return padding;
  };
}

function writeSync({ bytes: sync, offset }: Sync, { bytes }: Draft, at: number): void {
  for (let i = 0; i < sync.length; i++) bytes[at + offset + i] = sync[i];
}

function writeChecksum(checksum: Checksum, draft: Draft, at: number, value: unknown): void {
  const { size, isSwapped } = checksum;
  const end = draft.length;
  const bytes = claim(draft, end, end + size);
  const extra = checksum.extraAt(bytes, at);
  const problem =
    "the checksum's extra has no byte for its kind, so it can only be written unchanged";
  if (extra === ANY) throw refused(at, value, problem);
  writeInteger(
    bytes,
    end,
    size,
    isSwapped,
    checksumOf(checksum, bytes, at, end, extra, draft.view),
  );
}

/** Throws for a message that the type would not read as it is. */
function readBack(
  def: MessageNode,
  { read }: Codec,
  draft: Draft,
  at: number,
  kind: unknown,
): void {
  const cursor = { at, end: draft.length };
  let problem: string | undefined;
  try {
    const value = read(draft.bytes, at, cursor) as Row;
    if (cursor.at !== cursor.end)
      problem = `has a size of ${cursor.at - at} for its ${cursor.end - at} bytes`;
    if (def.header.isTagFramed && value[def.tag?.name as string] !== kind)
      problem = "has its tag where its size or its sync lies";
  } catch (error) {
    if (!isFlaw(error) || !error.problem) throw error;
    problem = error.problem;
  }
  if (problem) throw refused(at, kind, `the message that it makes ${problem}`);
}
