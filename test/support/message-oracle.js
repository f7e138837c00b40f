// Messages framed and read the naive way, a byte at a time. It shares no code with src/.
//
// A spec has the arguments of `messageType`, as `fields` and `options`. The type of an enum field is
// described by `enums.get(type)`, which is { values: { name: number }, isOpen }.

import { textIn } from "./text-oracle.js";

const bytesIn = ({ type, wire, byteLength }) =>
  byteLength ?? Number((wire ?? type.repr ?? type).slice(1)) / 8;

export const endOf = (field) => (field.fieldOffset ?? 0) + bytesIn(field);

function integerIn(message, field, endian) {
  const { fieldOffset = 0, bitOffset = 0, bitWidth = 8 * bytesIn(field) - bitOffset } = field;
  const stored = [...message.subarray(fieldOffset, endOf(field))];
  if ((field.endian ?? endian) !== "big") stored.reverse();
  const whole = stored.reduce((sum, byte) => sum * 256n + BigInt(byte), 0n);
  const isSigned = (field.wire ?? field.type.repr ?? field.type).startsWith("i");
  return (isSigned ? BigInt.asIntN : BigInt.asUintN)(bitWidth, whole >> BigInt(bitOffset));
}

/** Undefined for a value that is refused. */
function variantOf(spec, field, value) {
  const { values, isOpen } = spec.enums.get(field.type);
  if (field.noData?.value === value) return field.noData.use;
  const name = Object.keys(values).find((key) => values[key] === value);
  return name ?? field.onUnknown?.use ?? (isOpen ? value : undefined);
}

/** The size, or "fault", or "cut" if the input ends too soon to tell. */
function sizeOfMessage(spec, rest) {
  const { size, tag, endian, maxSize = 2 ** 24 } = spec.options;
  if (typeof size === "number") return size;
  const field = size.byTag ? spec.fields[tag] : size;
  if (rest.length < (size.headerBytes ?? endOf(field))) return "cut";
  if (size.read) return size.read(rest, 0) ?? (rest.length < maxSize ? "cut" : "fault");
  const stored = Number(integerIn(rest, field, endian));
  if (size.byTag) return size.byTag[variantOf(spec, field, stored)] ?? "fault";
  return stored * (size.times ?? 1) + (size.plus ?? 0);
}

export function leastSize({ fields, options: { size, sync, tag, trailer = 0 } }) {
  if (typeof size === "number") return size;
  const header = size.headerBytes ?? endOf(size.byTag ? fields[tag] : size);
  return Math.max(header, sync ? syncEnd(sync) : 0) + trailer;
}

const syncEnd = ({ bytes, fieldOffset = 0 }) => fieldOffset + bytes.length;

const hasSync = ({ bytes, fieldOffset = 0 }, input, at) =>
  bytes.every((byte, i) => input[at + fieldOffset + i] === byte);

function judge(spec, input, at) {
  const { sync, isValid, maxSize = 2 ** 24 } = spec.options;
  if (sync && at + syncEnd(sync) > input.length) return "cut";
  if (sync && !hasSync(sync, input, at)) return "fault";
  const size = sizeOfMessage(spec, input.subarray(at));
  if (typeof size === "string") return size;
  if (size < leastSize(spec) || size > maxSize) return "fault";
  if (at + size > input.length) return "cut";
  return !isValid || isValid(input.subarray(at, at + size)) ? size : "fault";
}

/** Whether a message that ends at `end` has the sync of another behind it, as far as the input tells. */
function isFollowed({ options: { sync } }, input, end) {
  return !sync || end + syncEnd(sync) > input.length || hasSync(sync, input, end);
}

function isFound(spec, input, at) {
  const { sync, size, isValid } = spec.options;
  if ((!sync && !isValid) || typeof judge(spec, input, at) === "string") return false;
  return typeof size !== "number" || isValid || isFollowed(spec, input, at + size);
}

function addJunk(junk, start, end) {
  const [lastStart, lastLength] = junk.at(-1) ?? [];
  if (lastStart + lastLength === start) junk.at(-1)[1] += end - start;
  else junk.push([start, end - start]);
}

/**
 * `isCut` says whether the fault, if there is one, is only that the input ends too soon. With `takesJunk`, a
 * message is junk too if `lacksField` says so.
 */
export function frame(spec, input, course) {
  const { byteOffset = 0, count = Infinity, takesJunk, isRunning, lacksField } = course;
  const canSearch = spec.options.sync || spec.options.isValid;
  const [messages, junk] = [[], []];
  const failing = (byteOffset, position, isCut) => ({
    messages,
    junk,
    isCut,
    fault: { name: "MalformedInputError", byteOffset, position },
  });
  if (input.length < byteOffset) return failing(input.length, undefined, true);
  let at = byteOffset;
  while (at < input.length && messages.length < count) {
    const [start, size] = [at, judge(spec, input, at)];
    const message = typeof size === "number" && { at, bytes: input.subarray(at, at + size) };
    if (message && !(takesJunk && lacksField(message))) {
      messages.push(message);
      at += size;
      continue;
    }
    if (!takesJunk || (size === "fault" && isRunning && !canSearch))
      return failing(at, messages.length, size === "cut");
    if (message && isFollowed(spec, input, at + size)) at += size;
    else for (at++; at < input.length && !isFound(spec, input, at); ) at++;
    addJunk(junk, start, at);
  }
  return count < Infinity && messages.length < count
    ? failing(at, messages.length, true)
    : { messages, junk };
}

/** A variant, a number, a text, or { error } with `isLacking` if the message does not hold the field. */
export function cellOf(spec, { at, bytes }, position, name, field) {
  const { trailer = 0, trimmed, endian } = spec.options;
  const body = bytes.subarray(0, Math.max(0, bytes.length - trailer));
  if (endOf(field) > body.length && !trimmed) {
    const error = { name: "MalformedInputError", byteOffset: at, position, field: name };
    return { error, isLacking: true };
  }
  const { type, fieldOffset = 0 } = field;
  const stored = new Uint8Array(bytesIn(field));
  stored.set(body.subarray(fieldOffset, endOf(field)));
  const moved = { ...field, fieldOffset: 0 };
  const error = { name: "InvalidValueError", byteOffset: at + fieldOffset, position, field: name };
  if (type === "text")
    return textIn(stored, moved).error ? { error, isLacking: true } : textIn(stored, moved);
  if (type === "f32" || type === "f64") {
    return new DataView(stored.buffer)[`getFloat${type.slice(1)}`](
      0,
      (field.endian ?? endian) !== "big",
    );
  }
  const value = integerIn(stored, moved, endian);
  if (typeof type === "string") return type.endsWith("64") ? value : Number(value);
  return variantOf(spec, field, Number(value)) ?? { error };
}
