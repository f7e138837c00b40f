import { canonical, fits } from "../../base/int-type.js";
import type { IntegerArray } from "../../base/integer-array.js";
import type { Span } from "../../layout/offsets.js";
import { readVarint, varintSizeAt } from "../../layout/varint.js";
import type { Progress } from "../engine.js";
import { JS_WINDOW } from "./scratch.js";

export function unpackVarints(
  { layout, bytes, at, count: most }: Span,
  lanes: IntegerArray,
): Progress {
  const limit = Math.min(most, JS_WINDOW);
  let next = at;
  let count = 0;
  while (count < limit) {
    const size = varintSizeAt(bytes, next);
    if (size === 0) break;
    const value = readVarint(bytes, next, size, layout);
    if (!fits(value, layout.lane)) break;
    lanes[count++] = canonical(value, layout.lane);
    next += size;
  }
  return { count, byteLength: next - at, spill: 0 };
}

export function countVarints(bytes: Uint8Array): number {
  let count = bytes.length;
  for (let i = 0; i < bytes.length; i++) count -= bytes[i] >> 7;
  return count;
}
