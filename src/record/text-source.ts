// Checks the strings of a text field to encode, and writes them.

import type { TextField } from "./field.js";
import type { ErrorFor } from "./number-lanes.js";

/** A copy, which the caller's code cannot change once it has been checked. */
export function checkedTexts(
  field: TextField,
  items: Iterable<unknown>,
  errorFor: ErrorFor,
): string[] {
  const texts: string[] = [];
  for (const item of items) {
    const problem = problemWith(item, field.layout.fieldSize);
    if (problem !== undefined) throw errorFor(item, texts.length, problem);
    texts.push(item as string);
  }
  return texts;
}

/** Why an item would not read back as it is. */
function problemWith(item: unknown, byteLength: number): string | undefined {
  if (typeof item !== "string") return "the field holds text";
  if (item.length > byteLength)
    return `it has ${item.length} characters, and the field holds ${byteLength}`;
  for (let i = 0; i < item.length; i++) {
    const code = item.charCodeAt(i);
    if (code === 0) return `the zero at index ${i} would end the text`;
    if (code > 255) return `the character at index ${i} is not in Latin-1`;
  }
  return item.endsWith(" ") ? "a space at the end would be dropped" : undefined;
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
    for (let i = 0; i < text.length; i++) bytes[at + i] = text.charCodeAt(i);
    for (let i = text.length; i < layout.fieldSize; i++) bytes[at + i] = pad;
    at += layout.stride;
  }
}
