import { SPACE, textLaneSize } from "../../base/text.js";
import { heap } from "../heap.js";
import { allocate } from "../stack.js";

export function trimTexts(src: number, byteLength: number, count: number): number {
  const { u8 } = heap;
  const size = textLaneSize(byteLength);
  const dst = allocate(count * size);
  u8.fill(0, dst, dst + count * size);
  for (let row = 0, from = src, to = dst; row < count; row++, from += size, to += size) {
    let length = 0;
    while (length < byteLength && u8[from + length] !== 0) length++;
    while (length > 0 && u8[from + length - 1] === SPACE) length--;
    for (let i = 0; i < length; i++) u8[to + i] = u8[from + i];
  }
  return dst;
}
