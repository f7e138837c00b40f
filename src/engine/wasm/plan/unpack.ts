// Copies one window in and unpacks it to lanes, with the kernels that its layout needs.

import { type IntType, intTypeOfSize } from "../../../base/int-type.js";
import { hasBitField, type Layout } from "../../../layout/layout.js";
import { MAX_VARINT_BYTES } from "../../../layout/varint.js";
import type { Span } from "../../engine.js";
import { wasm } from "../instance.js";
import { BYTE_LANES, LANES, STORED, valuesPerWindow, WINDOW_VALUES } from "../memory.js";
import { copyIn } from "../transfer.js";

interface Lanes {
  readonly address: number;
  readonly type: IntType;
  readonly count: number;
  /** Of the stored values. */
  readonly byteLength: number;
}

export function unpack(layout: Layout, span: Span): Lanes {
  if (layout.encoding === "fixed") return unpackFixed(layout, span);
  return layout.encoding === "bitpacked" ? unpackBits(layout, span) : unpackVarints(layout, span);
}

function unpackFixed(layout: Layout, span: Span): Lanes {
  const { kernels } = wasm;
  const { lane, stride, bitOffset, bitWidth } = layout;
  const count = Math.min(span.count, valuesPerWindow(stride));
  const byteLength = (count - 1) * stride + lane.size;
  copyIn(span.bytes, span.at, byteLength, wasm.stored);
  const address = stride > lane.size ? LANES : STORED;
  if (address === LANES) kernels.gather[lane.size](STORED, LANES, count, stride);
  if (lane.size === 2 && shrink(layout, address, count)) {
    return { address: BYTE_LANES, type: intTypeOfSize(1, false), count, byteLength };
  }
  if (layout.bigEndian && lane.size > 1) kernels.swapBytes(address, count, lane.size);
  if (hasBitField(layout)) {
    kernels.extract[lane.size](address, count, bitOffset, bitWidth, lane.signed);
  }
  return { address, type: lane, count, byteLength };
}

/** The short cut for 16-bit values that are bytes at heart. Returns whether it applied. */
function shrink(layout: Layout, address: number, count: number): boolean {
  const { lane, bigEndian, bitOffset, bitWidth } = layout;
  const { shrinkToBytes } = wasm.kernels;
  if (bigEndian) {
    // Loaded as little-endian, a value below 256 is in the top byte.
    return bitWidth === 16 && shrinkToBytes(address, BYTE_LANES, count, 8, 0xff, 0xff) !== 0;
  }
  if (lane.signed || bitWidth > 8) return false;
  return shrinkToBytes(address, BYTE_LANES, count, bitOffset, (1 << bitWidth) - 1, 0) !== 0;
}

function unpackBits({ lane, bitWidth, bigEndian }: Layout, span: Span): Lanes {
  const { kernels } = wasm;
  const count = Math.min(span.count, valuesPerWindow(lane.size));
  const byteLength = Math.ceil((span.bit + count * bitWidth) / 8);
  copyIn(span.bytes, span.at, byteLength, wasm.stored);
  if (bitWidth === 4 && span.bit === 0) {
    kernels.unpackNibbles(STORED, LANES, count, bigEndian, lane.signed);
  } else {
    const kernel = lane.size === 1 ? kernels.unpackNarrowBits : kernels.unpackWideBits;
    kernel(STORED, LANES, count, span.bit, bitWidth, bigEndian, lane.signed);
  }
  return { address: LANES, type: lane, count, byteLength };
}

function unpackVarints({ lane, encoding }: Layout, { bytes, at, count: limit }: Span): Lanes {
  const { kernels } = wasm;
  const zigzag = encoding === "zigzag";
  const length = Math.min(bytes.length - at, limit * MAX_VARINT_BYTES, WINDOW_VALUES);
  copyIn(bytes, at, length, wasm.stored);
  const most = Math.min(length, limit);
  const count = kernels.countVarints(STORED, most);
  if (count === most) {
    // Varints of one byte, as most enums are, are lanes already.
    if (zigzag) kernels.unzigzag(STORED, count);
    return { address: STORED, type: intTypeOfSize(1, zigzag), count, byteLength: count };
  }
  const byteLength = count > 0 ? kernels.unpackShortVarints(STORED, LANES, most, zigzag) : 0;
  if (byteLength > 0) {
    return { address: LANES, type: intTypeOfSize(4, zigzag || lane.signed), count, byteLength };
  }
  const result = kernels.unpackVarints[lane.size](STORED, LANES, length, most, zigzag, lane.signed);
  return { address: LANES, type: lane, count: result & 0xffff, byteLength: result >>> 16 };
}
