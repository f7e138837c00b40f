// The errors for an input that breaks the format of its messages.

import { readFixed } from "../base/field.js";
import { sentences, shorten, show } from "../base/messages.js";
import { MalformedInputError } from "../cursor/malformed-input-error.js";
import { formatVariant } from "../enum/text.js";
import { endOfField } from "../layout/offsets.js";
import { variantIn } from "../layout/reading.js";
import { type MessageDefinition, needsRoom } from "./definition.js";
import { type Framing, hasCheck } from "./framing.js";

/** The message that a fault is about. */
export interface Place {
  readonly byteOffset: number;
  readonly position: number;
  readonly field?: string;
}

/** A fault among the first messages may be a mistake of the caller's, which a remedy for damage would hide. */
export function faultAt(
  framing: Framing,
  place: Place,
  ...parts: (string | undefined)[]
): MalformedInputError {
  // The wrong format seldom passes a check, but almost any bytes pass for a size.
  const isEarly = place.position < (hasCheck(framing) ? 4 : 100);
  const doubt = isEarly ? "The format or the byteOffset may be wrong" : undefined;
  return new MalformedInputError(sentences(doubt, ...parts), place);
}

export function describePlace({ position, byteOffset }: Place): string {
  return `message at position ${position} (byte ${byteOffset})`;
}

/** For an input of `length` bytes that ends inside the message at `place`, or before `count` of them. */
export function cutShort(
  framing: Framing,
  length: number,
  place: Place,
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

/** For a message that lacks the field of `place`, which ends at byte `end`. */
export function tooShort(
  def: MessageDefinition,
  message: Uint8Array,
  place: Place,
  end: number,
): MalformedInputError {
  const room = needsRoom(end, def.framing.trailer);
  return faultAt(
    def.framing,
    place,
    `The ${describePlace(place)} has ${message.length} bytes, but the field ${show(place.field)} ${room}`,
    `Its type is ${shorten(def.name)}${describeKind(def, message)}`,
    "To pass over such messages, set onJunk",
  );
}

function describeKind({ tag, framing }: MessageDefinition, message: Uint8Array): string {
  if (!tag || endOfField(tag.layout) + framing.trailer > message.length) return "";
  const kind = variantIn(tag.reading, readFixed(message, tag.layout.fieldOffset, tag.layout));
  return kind === undefined ? "" : `, and its kind is ${shorten(formatVariant(tag.def, kind))}`;
}
