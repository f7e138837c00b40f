// The codecs of text and of bytes. Those of varying size take all that is left of their room.

import { grown } from "../base/arrays.js";
import { decodeText, encoded, firstUnwritable, lengthOfText, writeCodes } from "../base/text.js";
import { isBytes, toBytes } from "../base/views.js";
import { notUtf8 } from "../field/errors.js";
import type { Codec, Draft, Read, TextField } from "../field/node.js";
import { codecOf, take } from "./codec.js";
import { claim, extend } from "./draft.js";
import { flaw, refused } from "./flaw.js";

export function fixedTextCodec(field: TextField): Codec {
  const { size } = field.stored;
  const peek = (bytes: Uint8Array, at: number): string =>
    readText(field, bytes, at, lengthOfText(bytes, at, size));
  return codecOf({
    size,
    field,
    peek,
    read: (bytes, at, cursor) => peek(bytes, take(cursor, at, size)),
    write(draft, at, value) {
      const text = requireText(value, at, true);
      if (text.length > size)
        throw refused(
          at,
          text,
          `it has ${text.length} characters, and the field holds ${size} bytes`,
        );
      if (text.endsWith(" ")) throw refused(at, text, "a space at the end would be dropped");
      const end = writeText(field, draft, at, text);
      if (end > at + size)
        throw refused(at, text, `it takes ${end - at} bytes in UTF-8, and the field holds ${size}`);
      const bytes = extend(draft, at + size);
      for (let i = end; i < at + size; i++) bytes[i] = field.pad;
      return at + size;
    },
  });
}

const passRest: Read<number> = (_bytes, at, cursor) => take(cursor, at, cursor.end - at);

export function restTextCodec(field: TextField, endsAtZero: boolean): Codec {
  return codecOf({
    size: undefined,
    needsEnd: true,
    field,
    pass: passRest,
    read: (bytes, at, cursor) =>
      readText(field, bytes, passRest(bytes, at, cursor), cursor.end - at),
    write: (draft, at, value) => writeText(field, draft, at, requireText(value, at, endsAtZero)),
  });
}

function readText(field: TextField, bytes: Uint8Array, at: number, length: number): string {
  try {
    return decodeText(bytes, at, length, field.encoding, !field.isLossy);
  } catch (error) {
    if ((error as Error).name !== "TypeError") throw error;
    const bad = bytes.slice(at, at + length);
    throw flaw(at, true, (location) => notUtf8(bad, location));
  }
}

function requireText(value: unknown, at: number, endsAtZero: boolean): string {
  if (typeof value !== "string") throw refused(at, value, "the field holds text", false);
  if (!endsAtZero || !value.includes("\0")) return value;
  throw refused(at, value, `the zero at index ${value.indexOf("\0")} would end the text`);
}

function writeText({ encoding }: TextField, draft: Draft, at: number, text: string): number {
  const end = at + text.length;
  if (at + writeCodes(text, encoding, claim(draft, at, end), at) === end) return end;
  const index = firstUnwritable(text, encoding);
  if (index < 0) return writeBytes(draft, at, encoded(text, encoding));
  const cause = encoding === "latin1" ? "not in Latin-1" : "half of a surrogate pair";
  throw refused(at, text, `the character at index ${index} is ${cause}`);
}

function writeBytes(draft: Draft, at: number, bytes: Uint8Array): number {
  claim(draft, at, at + bytes.length).set(bytes, at);
  return at + bytes.length;
}

export function bytesCodec(): Codec {
  return codecOf({
    size: undefined,
    needsEnd: true,
    pass: passRest,
    read: (bytes, at, cursor) => copyOfBytes(bytes, passRest(bytes, at, cursor), cursor.end),
    write: (draft, at, value) => writeBytes(draft, at, requireBytes(value, at)),
  });
}

export function requireBytes(value: unknown, at: number): Uint8Array {
  if (isBytes(value)) return toBytes(value, "A field of bytes");
  throw refused(at, value, "the field holds bytes, such as a Uint8Array", false);
}

/** The bytes that a trimmed message lacks are zeros. */
export function copyOfBytes(bytes: Uint8Array, at: number, end: number): Uint8Array {
  const copy = bytes.slice(at, end);
  return copy.length < end - at ? grown(copy, end - at) : copy;
}
