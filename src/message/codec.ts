// Reads one message: its frame, its tag, and the fields of its kind.

import { mapValues, once, type Row, remember } from "../base/collections.js";
import { codecOf, foundBy, foundInAny, VALUE } from "../codec/codec.js";
import { inRoom, isFlaw, malformed, tooFewBytes, within } from "../codec/flaw.js";
import { copyOfBytes } from "../codec/text.js";
import type { Codec, Cursor, Found, Read } from "../field/node.js";
import { type MessageNode, ofKind } from "./definition.js";
import { BY_FIELDS, type Framing, hasCheck } from "./framing.js";
import { Inspector, WAIT } from "./inspector.js";
import { messageWriter } from "./writer.js";

/** The fields of a message, up to its trailer. With `hasRoom`, a sizeless one of an unknown kind takes all that there is. */
export function payloadCodec(def: MessageNode, hasRoom: boolean): Codec {
  const { common, cases } = def;
  const forms = [common, ...cases.values()];
  const unknown = (read: Read): Read => (def.isSized ? read : unknownReader(def, read, hasRoom));
  const readerOf = (member: "read" | "pass"): Read => {
    const readers = mapValues(cases, (form) => zeroFilled(def, form, form[member]));
    const other = zeroFilled(def, common, common[member]);
    return byKind(def, readers, other, unknown(other));
  };
  return codecOf(
    {
      size: undefined,
      least: common.least,
      depth: Math.max(...forms.map(({ depth }) => depth)),
      needsEnd: forms.some(({ needsEnd }) => needsEnd),
      read: readerOf("read"),
      pass: readerOf("pass"),
      write: (draft, at, value, _lengths, old) => common.write(draft, at, value, undefined, old),
    },
    (path) => findInKinds(def, path, undefined),
  );
}

/** Finds a common field, or one that the `kinds` have in one type. Without those, any kind may have it or lack it. */
export function findInKinds(
  def: MessageNode,
  path: string,
  kinds: readonly unknown[] | undefined,
): Found | undefined {
  const { common, cases } = def;
  const findIn = (form: Codec | undefined): Found | undefined =>
    foundBy(
      { offset: 0, mayBeAbsent: false, around: (read) => zeroFilled(def, form as Codec, read) },
      form?.find(path),
    );
  const found = findIn(common);
  if (found) {
    // It needs no case, but its error names the kind.
    const around =
      (read: Read): Read =>
      (bytes, at, cursor) =>
        withKind(def, read, bytes, at, cursor);
    return foundBy({ offset: 0, mayBeAbsent: false, around }, found);
  }
  const parts = new Map(
    (kinds ?? [...cases.keys(), undefined]).map((kind) => [kind, findIn(cases.get(kind))]),
  );
  if (kinds && [...parts.values()].includes(undefined)) return undefined;
  return foundInAny(parts, (readers) =>
    byKind(
      def,
      readers,
      () => undefined,
      () => undefined,
    ),
  );
}

/** The bytes that a trimmed message lacks read as zeros, as those past the end of an array do. */
function zeroFilled({ isTrimmed }: MessageNode, { least }: Codec, read: Read): Read {
  if (!isTrimmed) return read;
  return (bytes, at, cursor) =>
    at + least <= cursor.end
      ? read(bytes, at, cursor)
      : read(bytes.subarray(0, cursor.end), at, { at, end: at + least });
}

const kindReaders = new WeakMap<MessageNode, Read>();

function kindReader(def: MessageNode): Read {
  const { common, tag } = def;
  return remember(kindReaders, def, () =>
    tag ? zeroFilled(def, common, (common.find(tag.name) as Found).reader(VALUE)) : () => undefined,
  );
}

/** `other` is for a name with no reader, and `unknown` for a tag with no name. */
function byKind(
  def: MessageNode,
  readers: ReadonlyMap<unknown, Read | undefined>,
  other: Read,
  unknown: Read,
): Read {
  if (!def.tag) return other;
  const readKind = kindReader(def);
  return (bytes, at, cursor) => {
    let kind: unknown;
    try {
      kind = readKind(bytes, at, cursor);
      return (typeof kind === "string" ? (readers.get(kind) ?? other) : unknown)(bytes, at, cursor);
    } catch (error) {
      // A field before the tag may be bad too, and its error comes first.
      if (kind === undefined && isFlaw(error)) other(bytes, at, cursor);
      throw ofKind(def, error, kind);
    }
  };
}

function withKind(
  def: MessageNode,
  read: Read,
  bytes: Uint8Array,
  at: number,
  cursor: Cursor,
): unknown {
  try {
    return read(bytes, at, cursor);
  } catch (error) {
    let kind: unknown;
    try {
      kind = kindReader(def)(bytes, at, cursor);
    } catch {}
    throw ofKind(def, error, kind);
  }
}

function unknownReader(def: MessageNode, read: Read, hasRoom: boolean): Read {
  return (bytes, at, cursor) => {
    const value = read(bytes, at, cursor);
    const problem = "is a tag with no name, so nothing says where its message ends";
    if (!hasRoom) throw within(malformed(at + (def.tag?.offset ?? 0), problem), def.tag?.name);
    cursor.at = cursor.end;
    return value;
  };
}

/** For a type with no `size`: the framing that passes over the fields of each message. */
export function framingBy(framing: Framing, { pass }: Codec): Framing {
  if (framing.sizing !== BY_FIELDS) return framing;
  const { trailer } = framing;
  const read = (bytes: Uint8Array, at: number): number => {
    const cursor = { at, end: bytes.length - trailer };
    pass(bytes, at, cursor);
    return cursor.at + trailer - at;
  };
  return { ...framing, sizing: { ...BY_FIELDS, read } };
}

/** Gives the size of the message at `at`, once it has passed every check of its framing. */
function sizeReader(framing: Framing): Read<number> {
  const inspect = once(() => new Inspector(framing));
  return (whole, at, { end }) => {
    const inspector = inspect();
    const bytes =
      framing.sizing.kind === "read" && end < whole.length ? whole.subarray(0, end) : whole;
    const size = inspector.measure(bytes, at, end);
    if (size <= 0 && inspector.flaw) throw inspector.flaw;
    if (size === WAIT) throw tooFewBytes(at, end - at + 1, end);
    const verdict = size > 0 ? inspector.validate(bytes, at, size) : size;
    if (verdict > 0) return size;
    throw malformed(at, inspector.describe(verdict, bytes, at));
  };
}

export function messageCodec(def: MessageNode, hasRoom: boolean): Codec {
  const { framing, isSized, tag } = def;
  const { sizing, trailer, minSize, maxSize } = framing;
  const payload = payloadCodec(def, hasRoom);
  const sizeAt = sizeReader(framingBy(framing, payload));
  const framed =
    (read: Read): Read =>
    (bytes, at, cursor) => {
      const end = at + sizeAt(bytes, at, cursor);
      try {
        return read(bytes, at, { at, end: end - trailer });
      } catch (error) {
        throw inRoom(error);
      } finally {
        cursor.at = end;
      }
    };
  // With nothing to check, the fields need not be passed over first.
  const bare =
    (read: Read): Read =>
    (bytes, at, cursor) => {
      const value = read(bytes, at, cursor);
      if (cursor.at - at > maxSize) throw malformed(at, `has more than the maxSize of ${maxSize}`);
      return value;
    };
  const around = isSized || trailer > 0 || hasCheck(framing) ? framed : bare;
  const readFields = around(payload.read);
  const read: Read<Row> = (bytes, at, cursor) => {
    const value = readFields(bytes, at, cursor) as Row;
    if (isSized || (tag && typeof value[tag.name as string] !== "string"))
      value.bytes = copyOfBytes(bytes, at, cursor.at);
    return value;
  };
  const codec: Codec = codecOf(
    {
      size: sizing.kind === "fixed" ? sizing.size : undefined,
      least: isSized
        ? Math.max(minSize, sizing.kind === "fixed" ? sizing.size : 0)
        : payload.least + trailer,
      depth: payload.depth,
      needsEnd: !isSized && (payload.needsEnd || hasRoom),
      read,
      pass: around(isSized ? () => undefined : payload.pass),
      write: messageWriter(def, () => codec, hasRoom),
    },
    (path) => foundBy({ offset: undefined, mayBeAbsent: false, around }, payload.find(path)),
  );
  return codec;
}
