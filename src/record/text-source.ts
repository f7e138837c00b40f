// Checks the strings of a text field to encode, and writes them.

import { encoded, firstUnwritable, isPlain, writeCodes } from "../base/text.js";
import type { TextField } from "./field.js";
import type { ErrorFor } from "./number-lanes.js";

/** The bytes of each text, as `encoded` gives them. */
export function checkedTexts(
  field: TextField,
  items: Iterable<unknown>,
  errorFor: ErrorFor,
): string[] {
  const { fieldSize } = field.layout;
  const texts: string[] = [];
  for (const item of items) {
    const problem = problemWith(item, field);
    if (problem !== undefined) throw errorFor(item, texts.length, problem);
    const bytes = encoded(item as string, field.coding.encoding);
    if (bytes.length > fieldSize) {
      const cause = `it takes ${bytes.length} bytes in UTF-8, and the field holds ${fieldSize}`;
      throw errorFor(item, texts.length, cause);
    }
    texts.push(bytes);
  }
  return texts;
}

/** Why an item would not read back as it is. */
function problemWith(item: unknown, { layout, coding }: TextField): string | undefined {
  if (typeof item !== "string") return "the field holds text";
  if (item.length > layout.fieldSize)
    return `it has ${item.length} characters, and the field holds ${layout.fieldSize} bytes`;
  if (item.endsWith(" ")) return "a space at the end would be dropped";
  if (isPlain(item)) return undefined;
  if (item.includes("\0")) return `the zero at index ${item.indexOf("\0")} would end the text`;
  const index = firstUnwritable(item, coding.encoding);
  if (index < 0) return undefined;
  const cause = coding.encoding === "latin1" ? "not in Latin-1" : "half of a surrogate pair";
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
