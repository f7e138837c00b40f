// The codec of a list.

import { arrayClassOf } from "../base/views.js";
import type { Codec, Draft, Found, Old, Read, Write } from "../field/node.js";
import { codecOf, foundAt, wrapped } from "./codec.js";
import { claim, extend, isAbsent, oldPart, rewrite } from "./draft.js";
import { isFlaw, malformed, refused, tooFewBytes, within } from "./flaw.js";
import { bodyAt, type Length } from "./length.js";
import { slotOf, storeNumber } from "./slot.js";

const NO_SIZE = "has an item of no size";

export function listCodec(length: Length, item: Codec): Codec {
  const { fixed, before, field, mayBeAbsent = false } = length;
  if (item.needsEnd)
    throw new TypeError(
      'An item of a list cannot end with "rest" or an extension; give it a byteLength',
    );
  if (item.least === 0 && item.lengthFields.length === 0)
    throw new RangeError("Each item of a list must take at least one byte");
  const each = (visit: Read): Read => listReader(length, item, visit, false);
  const passEach = each(item.pass);
  const count = item.size ? itemCounter(length, item.size, passEach) : undefined;
  const write = listWriter(length, item);
  const codec = codecOf({
    size: fixed === undefined || item.size === undefined ? undefined : fixed * item.size,
    least: before + (fixed ?? 0) * item.least,
    align: item.align,
    depth: item.depth,
    needsEnd: length.isRest === true,
    lengthFields: item.lengthFields.concat(field ?? []),
    list: { item, each, count },
    read: listReader(length, item, item.read, true),
    pass: count ?? passEach,
    write,
    findPart: (path) => findItem(fixed ?? 0, item, path),
  });
  if (!mayBeAbsent) return codec;
  return wrapped(codec, { mayBeAbsent, around: (read) => read }, { size: undefined, write });
}

function listReader(length: Length, item: Codec, readItem: Read, keepsItems: boolean): Read {
  const { isRest } = length;
  const least = Math.max(1, item.least);
  const read: Read = (bytes, at, cursor, row) => {
    const count = length.read(bytes, at, cursor, row);
    if (count === undefined) return undefined;
    if (!isRest && cursor.at + count * least > cursor.end)
      throw tooFewBytes(cursor.at, count * least, cursor.end);
    const before = cursor.checkpoints?.find(read, at);
    const items = (before?.value ?? (keepsItems ? [] : undefined)) as unknown[] | undefined;
    if (before) cursor.at = at + before.length;
    for (let i = before?.count ?? 0; isRest ? cursor.at < cursor.end : i < count; i++) {
      const start = cursor.at;
      try {
        const value = readItem(bytes, start, cursor, row);
        if (items !== undefined) items[i] = value;
      } catch (error) {
        if (isFlaw(error) && !isRest) error.following += (count - i - 1) * least;
        cursor.checkpoints?.note(read, at, start - at, i, items);
        throw within(error, i);
      }
      if (cursor.at === start) throw malformed(at, NO_SIZE);
    }
    return items;
  };
  return read;
}

/** If the last item is cut short, `passEach` says so. */
function itemCounter(
  { read, isRest }: Length,
  size: number,
  passEach: Read,
): Read<number | undefined> {
  return (bytes, at, cursor, row) => {
    const length = read(bytes, at, cursor, row);
    if (length === undefined) return undefined;
    const count = isRest ? Math.ceil(length / size) : length;
    if (cursor.at + count * size > cursor.end) passEach(bytes, at, cursor, row);
    cursor.at += count * size;
    return count;
  };
}

function listWriter(length: Length, item: Codec): Write {
  const slot = slotOf(item.field);
  return (draft, at, value, lengths, old) => {
    let end = at + length.before;
    extend(draft, end);
    if (length.mayBeAbsent && isAbsent(value)) return length.write(draft, at, end, undefined);
    if (!Array.isArray(value) && !arrayClassOf(value))
      throw refused(at, value, "the field holds an array", false);
    const items = value as unknown[];
    // Too many items must not be written over what follows a list of one size.
    if (length.fixed !== undefined && length.fixed !== items.length)
      length.write(draft, at, end, items.length);
    const olds = old && oldItems(length, item, old);
    let i = slot < 0 || old !== undefined ? 0 : storeItems(slot, item.least, draft, end, items);
    for (end += i * item.least; i < items.length; i++) {
      const start = end;
      try {
        end = olds
          ? rewrite(item, draft, start, items[i], lengths, olds[i])
          : item.write(draft, start, items[i], lengths);
      } catch (error) {
        throw within(error, i);
      }
      if (end === start) throw refused(at, value, `it ${NO_SIZE}`);
    }
    return length.write(draft, at, end, items.length, lengths);
  };
}

/** Returns how many it has stored. It stops at one that needs its writer. */
function storeItems(
  slot: number,
  size: number,
  draft: Draft,
  at: number,
  items: unknown[],
): number {
  if (typeof items[0] !== "number") return 0;
  claim(draft, at, at + items.length * size);
  const { view } = draft;
  for (let i = 0; i < items.length; i++) {
    const item = items[i];
    if (typeof item !== "number" || !storeNumber(slot, view, at + i * size, item)) return i;
  }
  return items.length;
}

function oldItems(length: Length, item: Codec, old: Old): Old[] {
  let end = bodyAt(length, old.bytes, old.at);
  return (old.value as unknown[]).map((value) => {
    const part = oldPart(item, old, end, value);
    end = part.end;
    return part;
  });
}

/** Finds "3" or "3.x" in a list of `count` items. */
function findItem(count: number, item: Codec, path: string): Found | undefined {
  const [, digits, rest] = /^(0|[1-9]\d*)(?:\.(.*))?$/s.exec(path) ?? [];
  const index = Number(digits);
  if (!(index < count)) return undefined;
  const { size } = item;
  const around =
    (read: Read): Read =>
    (bytes, at, cursor, row) => {
      let i = size === undefined ? 0 : index;
      try {
        for (cursor.at = at + i * (size ?? 0); i < index; i++)
          item.pass(bytes, cursor.at, cursor, row);
        return read(bytes, cursor.at, cursor, row);
      } catch (error) {
        throw within(error, i);
      }
    };
  return foundAt(index, { offset: size && index * size, around }, item.find(rest));
}
