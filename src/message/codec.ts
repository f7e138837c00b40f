// The codec of one whole message: its frame, around its payload.

import { once, type Row } from "../base/collections.js";
import { codecOf, foundBy } from "../codec/codec.js";
import { inRoom, malformed, tooFewBytes } from "../codec/flaw.js";
import { copyOfBytes } from "../codec/text.js";
import type { Codec, Read } from "../field/node.js";
import type { MessageNode } from "./definition.js";
import { BY_FIELDS, type Framing, hasCheck, type ReadSize } from "./framing.js";
import { Inspector, WAIT } from "./inspector.js";
import { payloadCodec } from "./payload.js";
import { messageWriter } from "./writer.js";

/** For a type with no `size`: the framing that passes over the fields of each message. */
export function framingBy(framing: Framing, { pass }: Codec): Framing {
  if (framing.sizing !== BY_FIELDS) return framing;
  const { trailer } = framing;
  const read: ReadSize["read"] = (bytes, at, checkpoints) => {
    const cursor = { at, end: bytes.length - trailer, checkpoints };
    pass(bytes, at, cursor);
    return cursor.at + trailer - at;
  };
  return { ...framing, sizing: { ...BY_FIELDS, read } };
}

/** Gives the size of the message at `at`, once it has passed every check of its framing. */
function sizeReader(framing: Framing): Read<number> {
  const inspect = once(() => new Inspector(framing));
  return (whole, at, { end, checkpoints }) => {
    const inspector = inspect();
    const bytes =
      framing.sizing.kind === "read" && end < whole.length ? whole.subarray(0, end) : whole;
    const size = inspector.measure(bytes, at, end, checkpoints);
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
  const size = sizing.kind === "fixed" ? sizing.size : undefined;
  const codec: Codec = codecOf({
    size,
    least: size ?? (isSized ? minSize : payload.least + trailer),
    depth: payload.depth,
    needsEnd: !isSized && (payload.needsEnd || hasRoom),
    read,
    pass: around(isSized ? () => undefined : payload.pass),
    write: messageWriter(def, () => codec, hasRoom),
    findPart: (path) => foundBy({ around }, payload.find(path)),
  });
  return codec;
}
