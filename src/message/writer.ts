// Writes one message: its fields, and then its size, its sync and its checksum.

import type { Row } from "../base/collections.js";
import { NO_BYTES, writeInteger } from "../base/stored-bits.js";
import { readWhole } from "../codec/both-ways.js";
import { roundUp } from "../codec/codec.js";
import { extend, keep, oldPart, requireEnd } from "../codec/draft.js";
import { isFlaw, malformed, refused, within } from "../codec/flaw.js";
import { setLength } from "../codec/length.js";
import { valueOfAny } from "../codec/scalar.js";
import { requireBytes } from "../codec/text.js";
import { knownVariant } from "../enum/scalar.js";
import type { Codec, Draft, Old, Write } from "../field/node.js";
import { varintSizeAt } from "../layout/encodings.js";
import { ANY, checksumOf, extraOf } from "./checksum.js";
import { type MessageNode, ofKind } from "./definition.js";
import { type Framing, headerBytesOf, type Sizing } from "./framing.js";

/** `codec` gives that of the whole message, to read old bytes and to check new ones. */
export function messageWriter(def: MessageNode, codec: () => Codec, hasRoom: boolean): Write {
  const { common, cases, isSized } = def;
  return (draft, at, value, _lengths, outerOld) => {
    const given = Object(value) as Row;
    const kind = Object(value) === value ? kindOf(def, given, at) : undefined;
    try {
      const isUnknown = kind !== undefined && typeof kind !== "string";
      if (isUnknown && !isSized && !hasRoom)
        throw refused(
          at,
          kind,
          "it has no name, so nothing would say where its message ends; give the field a byteLength",
        );
      const form = cases.get(kind) ?? common;
      const whole =
        given.bytes === undefined
          ? isSized
            ? undefined
            : outerOld
          : oldMessage(codec(), given.bytes, at);
      const old =
        whole && (!def.tag || (whole.value as Row)[def.tag.name as string] === kind)
          ? whole
          : undefined;
      // In a union of records, the message may lie on the bytes of another field.
      const own = at < draft.length ? { bytes: NO_BYTES, length: 0 } : draft;
      const start = own === draft ? at : 0;
      const end = writeFramed(def, form, own, start, value, kind, old);
      if (own !== draft) extend(draft, at + end).set(own.bytes.subarray(0, end), at);
      checkWritten(def, codec(), draft, at, at + end - start, kind);
      return at + end - start;
    } catch (error) {
      throw ofKind(def, error, kind);
    }
  };
}

/** The variant as it would be read: an alias gives its name, and so may an integer. */
function kindOf({ tag, cases }: MessageNode, given: Row, at: number): unknown {
  const kind = tag && given[tag.name as string];
  if (!tag || cases.has(kind)) return kind;
  try {
    const value = valueOfAny(tag.def, kind, at);
    return knownVariant(tag.def, value) ?? value;
  } catch (error) {
    throw within(error, tag.name);
  }
}

function oldMessage({ read }: Codec, given: unknown, at: number): Old {
  try {
    const bytes = requireBytes(given, at);
    return { bytes, at: 0, end: bytes.length, value: readWhole(read, bytes), row: undefined };
  } catch (error) {
    throw within(error, "bytes");
  }
}

function writeFramed(
  def: MessageNode,
  form: Codec,
  draft: Draft,
  at: number,
  value: unknown,
  kind: unknown,
  old?: Old,
): number {
  const { sync, checksum, trailer } = def.framing;
  const oldEnd = old ? old.end - trailer : 0;
  // What a trimmed message lacks reads as zeros.
  const payload = old && {
    ...old,
    bytes: old.bytes.subarray(0, oldEnd),
    end: def.isTrimmed ? Infinity : oldEnd,
  };
  const fieldsEnd = form.write(draft, at, value, undefined, payload);
  let end = payload
    ? keep(draft, fieldsEnd, payload, oldPart(form, payload, payload.at).end, oldEnd)
    : fieldsEnd;
  if (
    payload &&
    isAsItWas(draft.bytes.subarray(at, end), payload.bytes.subarray(payload.at), def.isTrimmed)
  ) {
    draft.length = at;
    return keep(draft, at, old, old.at, old.end);
  }
  if (trailer > (checksum?.size ?? 0))
    throw refused(
      at,
      value,
      `its trailer of ${trailer} bytes is more than a checksum, so only an unchanged message can be written`,
    );
  const least = def.isTrimmed ? payloadStart(def, draft.bytes, at) + 1 : end;
  while (end > least && draft.bytes[end - 1] === 0) end--;
  draft.length = end;
  const tail = end - fieldsEnd;
  const padding = fillSize(def.framing, draft, at, kind);
  end = draft.length;
  if (def.isSized && !def.isTrimmed && form.size === undefined) {
    // A function may ask about the size. That may also have been written over a length, and "rest" would read any padding.
    form.checkAsked?.(draft, at, value as Row);
    requireEnd(form, draft, at, end - padding - tail, end, value);
  }
  const bytes = extend(draft, end + trailer);
  for (let i = 0; sync && i < sync.bytes.length; i++) bytes[at + sync.offset + i] = sync.bytes[i];
  if (checksum && extraOf(checksum, bytes, at) === ANY)
    throw refused(
      at,
      value,
      "the checksum's extra has no byte for its kind, so it can only be written unchanged",
    );
  if (checksum)
    writeInteger(
      bytes,
      end,
      checksum.size,
      checksum.isSwapped,
      checksumOf(checksum, bytes, at, end),
    );
  return end + trailer;
}

function isAsItWas(bytes: Uint8Array, old: Uint8Array, isTrimmed: boolean): boolean {
  return (
    (isTrimmed || bytes.length === old.length) && bytes.every((byte, i) => byte === (old[i] ?? 0))
  );
}

/** In a trimmed message, only a size in a varint can make the header vary. */
function payloadStart({ header, framing }: MessageNode, bytes: Uint8Array, at: number): number {
  const sizeAt = at + headerBytesOf(framing.sizing) - 1;
  return header === undefined ? sizeAt + varintSizeAt(bytes, sizeAt) : at + header;
}

/** The draft ends with the payload. This pads it with zeros to a size that can be said, and returns how many. */
function fillSize(
  { sizing, trailer, minSize }: Framing,
  draft: Draft,
  at: number,
  kind: unknown,
): number {
  const least = draft.length - at + trailer;
  const size = sizeToSay(sizing, Math.max(least, minSize), kind);
  if (size === undefined) throw refused(at, kind, "byTag has no size for it");
  if (size < least) throw refused(at, least, `that is its size, but it must be ${size}`);
  extend(draft, at + size - trailer);
  if (sizing.kind === "stored") {
    setLength(sizing.codec, draft, at + sizing.field.offset, (size - sizing.plus) / sizing.times);
  } else if (sizing.kind === "read" && sizing.varint) {
    const { codec, offset, plus } = sizing.varint;
    setLength(
      codec,
      draft,
      at + offset,
      size - offset - varintSizeAt(draft.bytes, at + offset) - plus,
    );
  }
  return size - least;
}

function sizeToSay(sizing: Sizing, least: number, kind: unknown): number | undefined {
  if (sizing.kind === "stored")
    return sizing.plus + roundUp(Math.max(0, least - sizing.plus), sizing.times);
  if (sizing.kind === "read")
    return Math.max(least, sizing.varint ? sizing.headerBytes + sizing.varint.plus : 0);
  return sizing.kind === "fixed" ? sizing.size : sizing.sizes.get(kind);
}

/** Throws for a message that the type would not read as it is. */
function checkWritten(
  def: MessageNode,
  { read }: Codec,
  { bytes }: Draft,
  at: number,
  end: number,
  kind: unknown,
): void {
  const { sizing, isValid, maxSize } = def.framing;
  if (end - at > maxSize)
    throw refused(at, end - at, `that is its size, but maxSize is ${maxSize}`);
  const isCallers = def.isSized && sizing.kind === "read" && !sizing.varint;
  if (!isValid && !isCallers && !def.isTagFramed) return;
  const cursor = { at, end };
  try {
    const value = read(bytes, at, cursor) as Row;
    if (cursor.at !== end)
      throw malformed(at, `has a size of ${cursor.at - at} for its ${end - at} bytes`);
    if (def.isTagFramed && value[def.tag?.name as string] !== kind)
      throw malformed(at, "has its tag where its size or its sync lies");
  } catch (error) {
    throw isFlaw(error) && error.problem
      ? refused(at, kind, `the message that it makes ${error.problem}`)
      : error;
  }
}
