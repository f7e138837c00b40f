// What may stand around a value: its length in bytes, a flag that says if it is there, and padding.

import type { Row } from "../base/collections.js";
import { defineScalar } from "../field/define.js";
import type { Codec, Read, Write } from "../field/node.js";
import { roundUp, take, wrapped } from "./codec.js";
import { extend, isAbsent, keep, oldPart, requireEnd, rewrite } from "./draft.js";
import { inRoom } from "./flaw.js";
import { bodyAt, type Length } from "./length.js";
import { scalarCodec } from "./scalar.js";

/** The value has `length` bytes, and need not take them all. */
export function roomCodec(length: Length, inner: Codec): Codec {
  const { fixed, before, after, field, mayBeAbsent = false } = length;
  const { least } = inner;
  if (fixed !== undefined && fixed < least)
    throw new RangeError(`byteLength is ${fixed}, but its type takes at least ${least} bytes`);
  const around =
    (read: Read): Read =>
    (bytes, at, cursor, row) => {
      const size = length.read(bytes, at, cursor, row);
      if (size === undefined) return undefined;
      const start = take(cursor, cursor.at, size + after);
      try {
        return read(bytes, start, { at: start, end: start + size });
      } catch (error) {
        throw inRoom(error);
      }
    };
  const offset = (fixed ?? 0) >= (inner.size ?? Infinity) ? 0 : undefined;
  const way = { offset, mayBeAbsent, around };
  return wrapped(inner, way, {
    size: fixed,
    least: before + (fixed ?? (mayBeAbsent ? 0 : least)) + after,
    align: fixed === undefined ? 1 : inner.align,
    needsEnd: length.isRest === true,
    lengthFields: field === undefined ? [] : [field],
    pass: around(() => undefined),
    write: roomWriter(length, inner),
  });
}

function roomWriter(length: Length, inner: Codec): Write {
  const { fixed, before, after } = length;
  return (draft, at, value, lengths, old) => {
    const start = at + before;
    extend(draft, start);
    if (length.mayBeAbsent && isAbsent(value)) return length.write(draft, at, start, undefined);
    if (old === undefined && fixed === undefined) {
      const end = inner.write(draft, start, value);
      return length.write(draft, at, end, end - start, lengths);
    }
    const room = old && { ...old, end: old.end - after };
    const was = room && oldPart(inner, room, bodyAt(length, room.bytes, room.at), room.value);
    const valueEnd = rewrite(inner, draft, start, value, undefined, was);
    // What followed the old value in its room stays, as far as a room of one size has space for it.
    const limit = start + (fixed ?? Infinity);
    const tail = was ? Math.min(room.end - was.end, limit - valueEnd) : 0;
    let end = was ? keep(draft, valueEnd, was, was.end, was.end + tail) : valueEnd;
    if (fixed !== undefined && inner.depth > 0) end = Math.max(end, limit);
    extend(draft, end);
    if (inner.needsEnd && end > valueEnd) requireEnd(inner, draft, start, valueEnd, end, value);
    return length.write(draft, at, end, end - start, lengths);
  };
}

/** A byte of 0 or 1 says if the value is there. */
export function flaggedCodec(inner: Codec): Codec {
  const flag = scalarCodec(defineScalar({ type: "bool" }, "little"));
  const around =
    (read: Read): Read =>
    (bytes, at, cursor, row) =>
      flag.read(bytes, at, cursor) ? read(bytes, at + 1, cursor, row) : undefined;
  const write: Write = (draft, at, value, lengths, old) => {
    const start = flag.write(draft, at, !isAbsent(value));
    if (isAbsent(value)) return start;
    return rewrite(inner, draft, start, value, lengths, old && { ...old, at: old.at + 1 });
  };
  return wrapped(inner, { mayBeAbsent: true, around }, { size: undefined, least: 1, write });
}

export type Ask = (earlier: Row) => unknown;

/** A function of the earlier fields says if the value is there. The record's writer checks that it agrees. */
export function askedCodec(inner: Codec, ask: Ask): Codec {
  const around =
    (read: Read): Read =>
    (bytes, at, cursor, row = {}) => {
      // The fields that have yet to be read may be null.
      const earlier = Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null));
      if (ask(earlier)) return read(bytes, at, cursor, row);
      take(cursor, at, 0);
      return undefined;
    };
  const write: Write = (draft, at, value, lengths, old) =>
    isAbsent(value) ? at : rewrite(inner, draft, at, value, lengths, old);
  const way = { mayBeAbsent: true, around };
  return wrapped(inner, way, { size: undefined, least: 0, asks: true, write });
}

/** Zeros follow the value, up to a multiple of its size without the `length` before it. */
export function paddedCodec(inner: Codec, multiple: number, length: Length | undefined): Codec {
  if (inner.needsEnd)
    throw new TypeError('padTo cannot follow "rest" or an extension, which would read the zeros');
  const paddingAfter = (bytes: Uint8Array, at: number, end: number): number => {
    const size = end - (length ? bodyAt(length, bytes, at) : at);
    return roundUp(size, multiple) - size;
  };
  const around =
    (read: Read): Read =>
    (bytes, at, cursor, row) => {
      const value = read(bytes, at, cursor, row);
      take(cursor, at, cursor.at - at + paddingAfter(bytes, at, cursor.at));
      return value;
    };
  const write: Write = (draft, at, value, lengths, old) => {
    const was = old && oldPart(inner, old, old.at, old.value);
    const end = rewrite(inner, draft, at, value, lengths, was);
    const padding = paddingAfter(draft.bytes, at, end);
    if (was && old.end - was.end === padding) return keep(draft, end, old, was.end, old.end);
    extend(draft, end + padding);
    return end + padding;
  };
  const size = inner.size && roundUp(inner.size, multiple);
  const way = { offset: 0, around };
  return wrapped(inner, way, { size, least: size ?? inner.least, write, find: inner.find });
}
