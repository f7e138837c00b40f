// Writes one message: its fields, and then its size, its sync and its checksum.

import type { Row } from "../base/collections.js";
import { isNumeric } from "../base/int-type.js";
import { NO_BYTES, writeInteger } from "../base/stored-bits.js";
import { readWhole } from "../codec/both-ways.js";
import { roundUp } from "../codec/codec.js";
import { extend, keep, oldPart, requireEnd } from "../codec/draft.js";
import { isFlaw, refused, within } from "../codec/flaw.js";
import { setLength } from "../codec/length.js";
import { valueOfAny } from "../codec/scalar.js";
import { requireBytes } from "../codec/text.js";
import { knownVariant } from "../enum/scalar.js";
import type { Codec, Draft, Old, Write } from "../field/node.js";
import { varintSizeAt } from "../layout/encodings.js";
import { ANY, type Checksum, checksumOf, extraOf } from "./checksum.js";
import { type MessageNode, ofKind } from "./definition.js";
import { headerBytesOf, type Sizing } from "./framing.js";

/** One message that is being written. It starts at `at`. */
interface Job {
  readonly def: MessageNode;
  readonly draft: Draft;
  readonly at: number;
  readonly value: unknown;
  readonly kind: unknown;
}

/** `codec` gives that of the whole message, to read old bytes and to check new ones. */
export function messageWriter(def: MessageNode, codec: () => Codec, hasRoom: boolean): Write {
  const { tag, isSized } = def;
  const write: Write = (draft, at, value, _lengths, outerOld) => {
    if (at < draft.length) return writeApart(write, draft, at, value, outerOld);
    const given = Object(value) as Row;
    const kind = given === value ? kindOf(def, given, at) : undefined;
    try {
      const problem = "it has no name, so nothing would say where its message ends";
      if (isNumeric(kind) && !isSized && !hasRoom)
        throw refused(at, kind, `${problem}; give the field a byteLength`);
      // A known kind with no size has no `bytes`, but the message around it may.
      let old = isSized ? undefined : outerOld;
      if (given.bytes !== undefined) old = oldMessage(codec(), given.bytes, at);
      const isOwn = !tag || (old?.value as Row | undefined)?.[tag.name as string] === kind;
      const job = { def, draft, at, value, kind };
      writeFramed(job, isOwn ? old : undefined);
      checkWritten(job, codec());
      return draft.length;
    } catch (error) {
      throw ofKind(def, error, kind);
    }
  };
  return write;
}

/** A message takes the end of its draft. One that lies among other fields is copied there. */
function writeApart(write: Write, draft: Draft, at: number, value: unknown, old?: Old): number {
  const own = { bytes: NO_BYTES, length: 0 };
  try {
    const size = write(own, 0, value, undefined, old);
    extend(draft, at + size).set(own.bytes.subarray(0, size), at);
    return at + size;
  } catch (error) {
    throw isFlaw(error) ? { ...error, at: at + error.at } : error;
  }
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

function writeFramed(job: Job, old: Old | undefined): void {
  const { def, draft, at, value, kind } = job;
  const { sync, checksum, trailer } = def.framing;
  const form = def.cases.get(kind) ?? def.common;
  const tail = writePayload(job, form, old);
  if (old && isAsItWas(job, old)) {
    draft.length = at;
    keep(draft, at, old, old.at, old.end);
    return;
  }
  if (trailer > (checksum?.size ?? 0)) {
    const problem = `its trailer of ${trailer} bytes is more than a checksum`;
    throw refused(at, value, `${problem}, so only an unchanged message can be written`);
  }
  if (def.isTrimmed) trim(job);
  const padding = fillSize(job);
  const { bytes, length: end } = draft;
  for (let i = 0; sync && i < sync.bytes.length; i++) bytes[at + sync.offset + i] = sync.bytes[i];
  if (def.isSized && !def.isTrimmed && form.size === undefined) {
    // A function may ask about the size. That may also lie on a length, and "rest" would read any padding.
    form.checkAsked?.(draft, at, value as Row);
    requireEnd(form, draft, at, end - padding - tail, end, value);
  }
  if (checksum) writeChecksum(job, checksum);
}

/** Writes the fields, and what followed those of the old message. Returns the size of that tail. */
function writePayload({ def, draft, at, value }: Job, form: Codec, old: Old | undefined): number {
  const oldEnd = old ? old.end - def.framing.trailer : 0;
  // What a trimmed message lacks reads as zeros.
  const readable = def.isTrimmed ? Infinity : oldEnd;
  const payload = old && { ...old, bytes: old.bytes.subarray(0, oldEnd), end: readable };
  const end = form.write(draft, at, value, undefined, payload);
  if (!payload) return 0;
  const tail = oldPart(form, payload, payload.at, payload.value).end;
  return keep(draft, end, payload, tail, oldEnd) - end;
}

function isAsItWas({ def, draft, at }: Job, old: Old): boolean {
  const before = old.bytes.subarray(old.at, old.end - def.framing.trailer);
  const now = draft.bytes.subarray(at, draft.length);
  if (!def.isTrimmed && now.length !== before.length) return false;
  return now.every((byte, i) => byte === (before[i] ?? 0));
}

/** Drops the zeros at the end, but for the payload's first byte. Only a size in a varint makes this header vary. */
function trim({ def, draft, at }: Job): void {
  const varintAt = headerBytesOf(def.framing.sizing) - 1;
  const first = at + (def.header.size ?? varintAt + varintSizeAt(draft.bytes, at + varintAt));
  while (draft.length > first + 1 && draft.bytes[draft.length - 1] === 0) draft.length--;
}

/** Pads the payload with zeros to a size that can be said, and returns how many. */
function fillSize({ def, draft, at, kind }: Job): number {
  const { sizing, trailer, minSize } = def.framing;
  const least = draft.length - at + trailer;
  const size = sizeToSay(sizing, Math.max(least, minSize), kind);
  if (size === undefined) throw refused(at, kind, "byTag has no size for it");
  if (size < least) throw refused(at, least, `that is its size, but it must be ${size}`);
  const bytes = extend(draft, at + size - trailer);
  if (sizing.kind === "stored") {
    setLength(sizing.codec, draft, at + sizing.field.offset, (size - sizing.plus) / sizing.times);
  } else if (sizing.kind === "read" && sizing.varint) {
    const { codec, offset, plus } = sizing.varint;
    setLength(codec, draft, at + offset, size - offset - varintSizeAt(bytes, at + offset) - plus);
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

function writeChecksum({ draft, at, value }: Job, checksum: Checksum): void {
  const { size, isSwapped } = checksum;
  const end = draft.length;
  const bytes = extend(draft, end + size);
  const problem =
    "the checksum's extra has no byte for its kind, so it can only be written unchanged";
  if (extraOf(checksum, bytes, at) === ANY) throw refused(at, value, problem);
  writeInteger(bytes, end, size, isSwapped, checksumOf(checksum, bytes, at, end));
}

/** Throws for a message that the type would not read as it is. */
function checkWritten({ def, draft, at, kind }: Job, { read }: Codec): void {
  const { sizing, isValid, maxSize } = def.framing;
  const { isTagFramed } = def.header;
  const size = draft.length - at;
  if (size > maxSize) throw refused(at, size, `that is its size, but maxSize is ${maxSize}`);
  const isCallers = def.isSized && sizing.kind === "read" && !sizing.varint;
  if (!isValid && !isCallers && !isTagFramed) return;
  const cursor = { at, end: draft.length };
  let problem: string | undefined;
  try {
    const value = read(draft.bytes, at, cursor) as Row;
    if (cursor.at !== cursor.end) problem = `has a size of ${cursor.at - at} for its ${size} bytes`;
    if (isTagFramed && value[def.tag?.name as string] !== kind)
      problem = "has its tag where its size or its sync lies";
  } catch (error) {
    if (!isFlaw(error) || !error.problem) throw error;
    problem = error.problem;
  }
  if (problem) throw refused(at, kind, `the message that it makes ${problem}`);
}
