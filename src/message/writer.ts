// Writes the payload of one message, anew or as an edit of its old bytes, and has it framed.

import type { Row } from "../base/collections.js";
import { isNumeric } from "../base/int-type.js";
import { readWhole } from "../codec/both-ways.js";
import { closeDraft, extend, keep, oldPart, openDraft } from "../codec/draft.js";
import { isFlaw, refused, within } from "../codec/flaw.js";
import { requireObject } from "../codec/plain-writer.js";
import { valueOfAny } from "../codec/scalar.js";
import { requireBytes } from "../codec/text.js";
import { knownVariant } from "../enum/scalar.js";
import type { Codec, Draft, EnumField, Old, Write } from "../field/node.js";
import { type MessageNode, ofKind } from "./definition.js";
import { frameWriter } from "./frame-writer.js";

/** `codec` gives that of the whole message, to read old bytes and to check new ones. */
export function messageWriter(def: MessageNode, codec: () => Codec, hasRoom: boolean): Write {
  const { tag, isSized, cases, common } = def;
  const tagName = tag?.name;
  const frame = frameWriter(def, codec);
  const write: Write = (draft, at, value, _lengths, outerOld) => {
    if (at < draft.length) return writeApart(write, draft, at, value, outerOld);
    requireObject(value, at);
    let kind = tagName === undefined ? undefined : value[tagName];
    let form = cases.get(kind);
    if (form === undefined) {
      kind = tag && kindOf(tag, kind, at);
      form = cases.get(kind) ?? common;
    }
    try {
      if (form === common && isNumeric(kind) && !isSized && !hasRoom)
        throw refused(at, kind, NO_END);
      // A known kind with no size has no `bytes`, but the message around it may.
      const { bytes } = value;
      const old =
        bytes !== undefined ? oldMessage(codec(), bytes, at) : isSized ? undefined : outerOld;
      if (old === undefined || (tagName !== undefined && (old.value as Row)[tagName] !== kind)) {
        form.write(draft, at, value);
        frame(draft, at, value, kind, form, 0);
      } else {
        const tail = rewritePayload(def, form, draft, at, value, old);
        if (!keepIfUnchanged(def, draft, at, old)) frame(draft, at, value, kind, form, tail);
      }
      return draft.length;
    } catch (error) {
      throw ofKind(def, error, kind);
    }
  };
  return write;
}

const NO_END =
  "it has no name, so nothing would say where its message ends; give the field a byteLength";

/** A message takes the end of its draft. One that lies among other fields is copied there. */
function writeApart(write: Write, draft: Draft, at: number, value: unknown, old?: Old): number {
  const own = openDraft();
  try {
    const size = write(own, 0, value, undefined, old);
    extend(draft, at + size).set(closeDraft(own), at);
    return at + size;
  } catch (error) {
    throw isFlaw(error) ? { ...error, at: at + error.at } : error;
  }
}

/** The variant as it would be read: an alias gives its name, and so may an integer. */
function kindOf(tag: EnumField, kind: unknown, at: number): unknown {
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

/** Writes the fields, and what followed those of the old message. Returns the size of that tail. */
function rewritePayload(
  def: MessageNode,
  form: Codec,
  draft: Draft,
  at: number,
  value: Row,
  old: Old,
): number {
  const oldEnd = old.end - def.framing.trailer;
  // What a trimmed message lacks reads as zeros.
  const readable = def.isTrimmed ? Infinity : oldEnd;
  const payload = { ...old, bytes: old.bytes.subarray(0, oldEnd), end: readable };
  const end = form.write(draft, at, value, undefined, payload);
  const tail = oldPart(form, payload, payload.at, payload.value).end;
  return keep(draft, end, payload, tail, oldEnd) - end;
}

/** If the payload is as it was, it puts the whole of the old message there. */
function keepIfUnchanged(def: MessageNode, draft: Draft, at: number, old: Old): boolean {
  const before = old.bytes.subarray(old.at, old.end - def.framing.trailer);
  const now = draft.bytes.subarray(at, draft.length);
  if (!def.isTrimmed && now.length !== before.length) return false;
  if (!now.every((byte, i) => byte === (before[i] ?? 0))) return false;
  draft.length = at;
  keep(draft, at, old, old.at, old.end);
  return true;
}
