// Reads what lies before a message's trailer: its tag, and the fields of its kind.

import { mapValues } from "../base/collections.js";
import { codecOf, foundBy, foundInAny, VALUE } from "../codec/codec.js";
import { isFlaw, malformed, within } from "../codec/flaw.js";
import type { Variant } from "../enum/scalar.js";
import type { Codec, Cursor, Found, Read } from "../field/node.js";
import { type MessageNode, ofKind } from "./definition.js";

/** With `hasRoom`, a message of an unknown kind that has no size takes all that there is. */
export function payloadCodec(def: MessageNode, hasRoom: boolean): Codec {
  const { common, cases } = def;
  const forms = [common, ...cases.values()];
  const readerOf = (member: "read" | "pass"): Read => {
    const readers = mapValues(cases, (form) => zeroFilled(def, form, form[member]));
    const other = zeroFilled(def, common, common[member]);
    return byKind(def, readers, other, def.isSized ? other : unknownReader(def, other, hasRoom));
  };
  return codecOf({
    size: undefined,
    least: common.least,
    depth: Math.max(...forms.map(({ depth }) => depth)),
    needsEnd: forms.some(({ needsEnd }) => needsEnd),
    read: readerOf("read"),
    pass: readerOf("pass"),
    write: common.write,
    findPart: (path) => findInKinds(def, path),
  });
}

export type Kinds = readonly Variant[];

/** Finds a common field, or one that the `kinds` have in one type. Without those, any kind may have it or lack it. */
export function findInKinds(def: MessageNode, path: string, kinds?: Kinds): Found | undefined {
  const findIn = (form?: Codec): Found | undefined =>
    form && foundBy({ offset: 0, around: (read) => zeroFilled(def, form, read) }, form.find(path));
  const common = findIn(def.common);
  if (common) return foundBy({ offset: 0, around: (read) => withKind(def, read) }, common);
  const some = kinds ?? [...def.cases.keys(), undefined];
  const parts = new Map(some.map((kind) => [kind, findIn(def.cases.get(kind))]));
  if (kinds && [...parts.values()].includes(undefined)) return undefined;
  const found = foundInAny(parts, (readers) => byKind(def, readers, NOTHING, NOTHING));
  const offsets = mapValues(parts, (part) => part?.offset);
  const areFixed = kinds && ![...offsets.values()].includes(undefined);
  return found && areFixed && found.offset === undefined ? { ...found, offsets } : found;
}

const NOTHING: Read = () => undefined;

/** The bytes that a trimmed message lacks read as zeros, as those past the end of an array do. */
function zeroFilled({ isTrimmed }: MessageNode, { size = Infinity }: Codec, read: Read): Read {
  if (!isTrimmed) return read;
  return (bytes, at, cursor) =>
    at + size <= cursor.end
      ? read(bytes, at, cursor)
      : read(bytes.subarray(0, cursor.end), at, { at, end: Infinity });
}

/** Reads the messages of some kinds, and gives undefined for any other. There is none unless they all have names. */
export function chosenReader(def: MessageNode, kinds: Kinds): Read | undefined {
  if (kinds.some((kind) => typeof kind !== "string")) return undefined;
  const readerOf = (form = def.common): Read => zeroFilled(def, form, form.read);
  const readers = new Map(kinds.map((kind) => [kind, readerOf(def.cases.get(kind))]));
  return byKind(def, readers, NOTHING, NOTHING);
}

function kindReader(def: MessageNode): Read {
  const { common, tag } = def;
  if (!tag) return NOTHING;
  const { reader, offset = NaN, targets } = common.find(tag.name) as Found;
  const read = zeroFilled(def, common, reader(VALUE));
  const { size = NaN, peek = read } = targets[0];
  // A bad tag is read again, for its path.
  return (bytes, at, cursor) => {
    try {
      if (at + offset + size <= cursor.end) return peek(bytes, at + offset, cursor);
    } catch {}
    return read(bytes, at, cursor);
  };
}

type Readers = ReadonlyMap<unknown, Read | undefined>;

/** `other` is for a name with no reader, and `unknown` for a tag with no name. */
function byKind(def: MessageNode, readers: Readers, other: Read, unknown: Read): Read {
  const { tag, common } = def;
  if (!tag) return other;
  const readKind = kindReader(def);
  const choose: Read<Read> = (bytes, at, cursor) => {
    try {
      const kind = readKind(bytes, at, cursor);
      return typeof kind === "string" ? (readers.get(kind) ?? other) : unknown;
    } catch (error) {
      // A field before the tag may be bad too, and its error comes first.
      if (isFlaw(error)) other(bytes, at, cursor);
      throw error;
    }
  };
  const { offset, targets } = common.find(tag.name) as Found;
  if (offset === undefined || targets[0].size !== 1)
    return withKind(def, (bytes, at, cursor) => choose(bytes, at, cursor)(bytes, at, cursor));
  // A tag of one byte needs no name to find its reader.
  const byByte = new Array<Read | undefined>(256);
  return (bytes, at, cursor) => {
    try {
      if (at + offset >= cursor.end) return choose(bytes, at, cursor)(bytes, at, cursor);
      const byte = bytes[at + offset] | 0;
      byByte[byte] ??= choose(bytes, at, cursor);
      return byByte[byte] === NOTHING ? undefined : byByte[byte](bytes, at, cursor);
    } catch (error) {
      throw addKind(def, readKind, error, bytes, at, cursor);
    }
  };
}

/** An error names the kind of its message, if the tag is good. */
function withKind(def: MessageNode, read: Read): Read {
  const readKind = kindReader(def);
  return (bytes, at, cursor) => {
    try {
      return read(bytes, at, cursor);
    } catch (error) {
      throw addKind(def, readKind, error, bytes, at, cursor);
    }
  };
}

function addKind(
  def: MessageNode,
  readKind: Read,
  error: unknown,
  bytes: Uint8Array,
  at: number,
  cursor: Cursor,
): unknown {
  try {
    return ofKind(def, error, readKind(bytes, at, cursor));
  } catch {
    return error;
  }
}

function unknownReader({ tag }: MessageNode, read: Read, hasRoom: boolean): Read {
  return (bytes, at, cursor) => {
    const value = read(bytes, at, cursor);
    const problem = "is a tag with no name, so nothing says where its message ends";
    if (!hasRoom) throw within(malformed(at + (tag?.offset ?? 0), problem), tag?.name);
    cursor.at = cursor.end;
    return value;
  };
}
