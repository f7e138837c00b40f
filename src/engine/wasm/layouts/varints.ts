import { intTypeOfSize } from "../../../base/int-type.js";
import type { Layout } from "../../../layout/layout.js";
import type { Span } from "../../../layout/offsets.js";
import { MAX_VARINT_BYTES } from "../../../layout/varint.js";
import { type Indexed, valueMapping } from "../../mapping.js";
import { wasm } from "../instance.js";
import { type Lanes, lanesAt } from "../lanes.js";
import { expandWindow } from "../map.js";
import { LANES, STORED, valuesPerWindow, WINDOW_BYTES, WINDOW_VALUES } from "../memory.js";
import { copyIn, copyOut } from "../transfer.js";

/** `unpackVarints` reports its values and its bytes in 16 bits each. */
const MAX_WINDOW = WINDOW_VALUES - 64;

export function unpackVarintLanes({ layout, bytes, at, count: limit }: Span): Lanes {
  const { kernels } = wasm;
  const { lane } = layout;
  const zigzag = layout.encoding === "zigzag";
  const length = Math.min(bytes.length - at, limit * MAX_VARINT_BYTES, MAX_WINDOW);
  copyIn(bytes, at, length, wasm.stored);
  const most = Math.min(length, limit);
  const highest = kernels.highestByte(STORED, most);
  // Only the last kernel stops at a negative zigzag that the lane cannot hold.
  const mayMisfit = zigzag && !lane.signed;
  if (highest < 128) {
    // Varints of one byte, as most enums are, are lanes already.
    if (zigzag) kernels.unzigzag(STORED, most);
    const top = zigzag ? kernels.highestByte(STORED, most) : highest;
    if (top < 128 || !mayMisfit)
      return lanesAt(STORED, intTypeOfSize(1, top > 127), most, top, most);
    copyIn(bytes, at, length, wasm.stored);
  }
  const count = mayMisfit ? 0 : kernels.countVarints(STORED, most);
  const used = count > 0 ? kernels.unpackShortVarints(STORED, LANES, most, zigzag) : 0;
  if (used > 0) return lanesAt(LANES, intTypeOfSize(4, lane.signed), count, 255, used);
  const result = kernels.unpackVarints(STORED, LANES, length, most, zigzag, lane.signed, lane.size);
  return lanesAt(LANES, lane, result & 0xffff, 255, result >>> 16);
}

export function countVarintsByWindow(bytes: Uint8Array): number {
  let count = 0;
  for (let at = 0; at < bytes.length; at += WINDOW_BYTES) {
    const length = Math.min(WINDOW_BYTES, bytes.length - at);
    copyIn(bytes, at, length, wasm.stored);
    count += wasm.kernels.countVarints(STORED, length);
  }
  return count;
}

export function writeVarints(layout: Layout, source: Indexed, bytes: Uint8Array): void {
  const { signed } = layout.lane;
  const zigzag = layout.encoding === "zigzag";
  const mapping = valueMapping(source, intTypeOfSize(8, signed));
  const capacity = valuesPerWindow(MAX_VARINT_BYTES);
  const { length } = source.indices;
  for (let first = 0, at = layout.byteOffset; first < length; first += capacity) {
    const count = Math.min(capacity, length - first);
    expandWindow(mapping, first, count);
    const size = wasm.kernels.packVarints(LANES, STORED, count, zigzag, signed);
    copyOut(STORED, size, bytes, at);
    at += size;
  }
}
