// The bytes that are being written, and the old ones that an edited value keeps.

import { grown } from "../base/arrays.js";
import type { Row } from "../base/collections.js";
import type { Value } from "../base/int-type.js";
import { isIterable } from "../base/options.js";
import type { StoredBits } from "../base/stored-bits.js";
import type { Codec, Draft, Old } from "../field/node.js";
import { varintSizeAt, varintSizeOf, writeVarint } from "../layout/encodings.js";
import { isFlaw, refused } from "./flaw.js";

/** A draft that writes in these bytes, and takes them all as in use. */
export function draftOver(bytes: Uint8Array): Draft {
  return {
    bytes,
    view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length),
    length: bytes.length,
  };
}

/** Kept between calls, since a new one takes longer than most messages. A getter may need one meanwhile. */
const spares: Draft[] = [];
const MAX_SPARE_BYTES = 65_536;

export function openDraft(): Draft {
  const draft = spares.pop() ?? draftOver(new Uint8Array(256));
  draft.length = 0;
  return draft;
}

/** Gives a copy of what has been written. A draft need not be closed. */
export function closeDraft(draft: Draft): Uint8Array {
  if (draft.bytes.length <= MAX_SPARE_BYTES) spares.push(draft);
  return draft.bytes.slice(0, draft.length);
}

/** Gives the bytes, with zeros from their last end up to `at`. The caller fills those from there up to `end`. */
export function claim(draft: Draft, at: number, end: number): Uint8Array {
  const { length } = draft;
  if (end <= length) return draft.bytes;
  // The zeros come eight at a time.
  if (end + 8 > draft.bytes.length) grow(draft, end + 8);
  for (let i = length; i < at; i += 8) draft.view.setFloat64(i, 0);
  draft.length = end;
  return draft.bytes;
}

/** Gives the bytes, with zeros from their last end up to `end`. */
export function extend(draft: Draft, end: number): Uint8Array {
  return claim(draft, end, end);
}

function grow(draft: Draft, end: number): void {
  draft.bytes = grown(draft.bytes, Math.max(end, Math.min(2 * end, 2 ** 32 - 1)));
  draft.view = new DataView(draft.bytes.buffer);
}

export const isAbsent = (value: unknown): boolean => value === undefined || value === null;

/** The part of an old value that starts at `at`. */
export function oldPart(codec: Codec, old: Old, at: number, value: unknown): Old {
  const cursor = { at, end: old.end };
  codec.pass(old.bytes, at, cursor, old.row);
  return { ...old, at, end: cursor.at, value };
}

/** Copies the old bytes from `from` up to `to`, and returns where the copy ends. */
export function keep(draft: Draft, at: number, { bytes }: Old, from: number, to: number): number {
  const end = at + Math.max(0, to - from);
  extend(draft, end).set(bytes.subarray(from, to), at);
  return end;
}

/** A value that is as it was keeps its bytes. One that must tell an earlier field its length goes through its codec. */
export function rewrite(
  codec: Codec,
  draft: Draft,
  at: number,
  value: unknown,
  lengths?: Row,
  old?: Old,
): number {
  const isKept = old && codec.lengthFields.length === 0 && isSame(value, old.value);
  if (isKept) return keep(draft, at, old, old.at, old.end);
  return codec.write(draft, at, value, lengths, old?.value === undefined ? undefined : old);
}

/** Whether a given value equals one that was read. */
export function isSame(given: unknown, read: unknown): boolean {
  if (typeof read !== "object" || Object(given) !== given)
    return Object.is(given ?? undefined, read);
  if (!isIterable(read))
    return Object.entries(read as Row).every(([name, part]) => isSame((given as Row)[name], part));
  const [items, others] = [read, given] as unknown[][];
  return items.length === others.length && items.every((item, i) => isSame(others[i], item));
}

/** Sets the varint at `at`, and moves what follows if its size changes. Returns by how much it has grown. */
export function setVarint(draft: Draft, at: number, stored: StoredBits, value: Value): number {
  const { length } = draft;
  const before = varintSizeAt(draft.bytes, at);
  const growth = varintSizeOf(stored, value) - before;
  if (growth !== 0)
    extend(draft, length + growth).copyWithin(at + before + growth, at + before, length);
  draft.length = length + growth;
  writeVarint(draft.bytes, at, stored, value);
  return growth;
}

/** Throws if a value that was written up to `end` would read on into what follows it, up to `limit`. */
export function requireEnd(
  codec: Codec,
  { bytes }: Draft,
  at: number,
  end: number,
  limit: number,
  value: unknown,
): void {
  const cursor = { at, end: limit };
  try {
    codec.pass(bytes, at, cursor);
    if (cursor.at === end) return;
  } catch (error) {
    if (!isFlaw(error)) throw error;
  }
  const problem = `it takes ${end - at} bytes of the ${limit - at} that it has`;
  throw refused(at, value, `${problem}, and would not read back as it is`);
}
