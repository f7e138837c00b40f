// Checks the strings of a text field to encode, and writes them.

import { encoded, firstUnwritable, isPlain, type TextEncoding, writeCodes } from "../base/text.js";
import type { TextField } from "./field.js";
import type { ErrorFor } from "./number-lanes.js";

/** The bytes of each text, as `encoded` gives them. */
export function checkedTexts(
  field: TextField,
  items: Iterable<unknown>,
  errorFor: ErrorFor,
): string[] {
  const texts: string[] = [];
  const refuse: Refuse = (item, problem) => errorFor(item, texts.length, problem);
  for (const item of items) texts.push(checkedText(item, field, refuse));
  return texts;
}

type Refuse = (item: unknown, problem: string) => Error;

/** It throws for an item that would not read back as it is. */
function checkedText(item: unknown, { layout, coding }: TextField, refuse: Refuse): string {
  const { fieldSize } = layout;
  if (typeof item !== "string") throw refuse(item, "the field holds text");
  if (item.length > fieldSize)
    throw refuse(item, `it has ${item.length} characters, and the field holds ${fieldSize} bytes`);
  if (item.endsWith(" ")) throw refuse(item, "a space at the end would be dropped");
  if (isPlain(item)) return item;
  const problem = badCharacterIn(item, coding.encoding);
  if (problem !== undefined) throw refuse(item, problem);
  const bytes = encoded(item, coding.encoding);
  if (bytes.length <= fieldSize) return bytes;
  throw refuse(item, `it takes ${bytes.length} bytes in UTF-8, and the field holds ${fieldSize}`);
}

function badCharacterIn(text: string, encoding: TextEncoding): string | undefined {
  if (text.includes("\0")) return `the zero at index ${text.indexOf("\0")} would end the text`;
  const index = firstUnwritable(text, encoding);
  if (index < 0) return undefined;
  const cause = encoding === "latin1" ? "not in Latin-1" : "half of a surrogate pair";
  return `the character at index ${index} is ${cause}`;
}

/** `byteOffset` is that of the first record. */
export function writeTexts(
  field: TextField,
  texts: readonly string[],
  byteOffset: number,
  bytes: Uint8Array,
): void {
  const { pad, layout } = field;
  let at = byteOffset + layout.fieldOffset;
  for (const text of texts) {
    writeCodes(text, bytes, at);
    for (let i = text.length; i < layout.fieldSize; i++) bytes[at + i] = pad;
    at += layout.stride;
  }
}
