// One field of each record, read where the bytes are.

import { type Field, hasBitField, lowBits, readFixed } from "../../base/field.js";
import type { IntegerArray } from "../../base/integer-array.js";
import { recast } from "../../base/views.js";

/** `target` may have elements of any size that holds the field's values. */
export function unpackFields(
  field: Field,
  bytes: Uint8Array,
  at: number,
  stride: number,
  target: IntegerArray,
  count: number,
): void {
  const size = target.BYTES_PER_ELEMENT;
  if (size >= 4 && size === field.lane.size && !hasBitField(field)) {
    copyWords(field, bytes.subarray(at), stride, recast(target, Uint32Array), count);
  } else if (size === 8 || field.lane.size > 1) {
    const cast = size === 8 ? BigInt : Number;
    for (let i = 0; i < count; i++) target[i] = cast(readFixed(bytes, at + i * stride, field));
  } else {
    const { bitOffset } = field;
    for (let i = 0; i < count; i++) target[i] = lowBits(bytes[at + i * stride] >> bitOffset, field);
  }
}

/** Whole numbers of 32 and 64 bits move a word at a time, so that none becomes a bigint. */
function copyWords(
  { lane, bigEndian }: Field,
  bytes: Uint8Array,
  stride: number,
  words: Uint32Array,
  count: number,
): void {
  const reader = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const step = lane.size / 4;
  for (let word = 0; word < step; word++) {
    let next = 4 * (bigEndian ? step - 1 - word : word);
    for (let i = word; i < count * step; i += step, next += stride) {
      words[i] = reader.getUint32(next, !bigEndian);
    }
  }
}
