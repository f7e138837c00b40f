// The errors for an input that breaks the format of its messages.

import type { Fault } from "../base/fault.js";
import { MalformedInputError } from "../base/malformed-input-error.js";
import { sentences, shorten, show } from "../base/wording.js";
import { formatVariant } from "../enum/text.js";
import { valueReader } from "../field/codec.js";
import { endOfField, type Field } from "../field/node.js";
import { type MessageNode, needsRoom } from "./definition.js";
import { type Framing, hasCheck } from "./framing.js";

/** The message that a fault is about. */
export interface MessagePlace {
  readonly byteOffset: number;
  readonly position: number;
  readonly field?: string;
}

/** A fault among the first messages may be a mistake of the caller's, which a remedy for damage would hide. */
export function faultAt(
  framing: Framing,
  place: MessagePlace,
  ...parts: (string | undefined)[]
): MalformedInputError {
  // The wrong format seldom passes a check, but almost any bytes pass for a size.
  const isEarly = place.position < (hasCheck(framing) ? 4 : 100);
  const doubt = isEarly ? "The format or the byteOffset may be wrong" : undefined;
  return new MalformedInputError(sentences(doubt, ...parts), place);
}

export function describePlace({ position, byteOffset }: MessagePlace): string {
  return `message at position ${position} (byte ${byteOffset})`;
}

/** For an input of `length` bytes that ends inside the message at `place`, or before `count` of them. */
export function cutShort(
  framing: Framing,
  length: number,
  place: MessagePlace,
  count: number | undefined,
): MalformedInputError {
  const { byteOffset, position } = place;
  const end = `The input ends at byte ${length}`;
  if (byteOffset >= length) {
    const message = `${end}, after ${position} messages; expected a count of ${count}`;
    return new MalformedInputError(message, place);
  }
  const fix = `To read only the whole messages, set count: ${position}`;
  return faultAt(framing, place, `${end}, inside the ${describePlace(place)}`, fix);
}

/** For a message that lacks a field. */
export function tooShort(
  def: MessageNode,
  field: Field,
  message: Uint8Array,
  at: MessagePlace,
): Fault {
  const { framing } = def;
  const error = (): Error =>
    faultAt(
      framing,
      { byteOffset: at.byteOffset, field: field.name as string, position: at.position },
      `The ${describePlace(at)} has ${message.length} bytes, but the field ${show(field.name)} ${needsRoom(endOfField(field), framing.trailer)}`,
      `Its type is ${shorten(def.name)}${describeKind(def, message)}`,
      "To pass over such messages, set onJunk",
    );
  return { position: at.position, isUnreadable: true, error };
}

function describeKind({ tag, framing }: MessageNode, message: Uint8Array): string {
  if (!tag || endOfField(tag) + framing.trailer > message.length) return "";
  const kind = valueReader(tag)(message, 0);
  return kind === undefined ? "" : `, and its kind is ${shorten(formatVariant(tag.def, kind))}`;
}
