// Chooses the kernels that store lanes as bytes, from the layout.

import { type IntType, intTypeOfSize } from "../../../base/int-type.js";
import { hasBitField, isVarint, type Layout } from "../../../layout/layout.js";
import { MAX_VARINT_BYTES } from "../../../layout/varint.js";
import { wasm } from "../instance.js";
import { LANES, STORED, valuesPerWindow } from "../memory.js";
import { copyIn, copyOut } from "../transfer.js";

interface Packer {
  readonly lane: IntType;
  /** The most values in a window. */
  readonly capacity: number;
  /** Stores the lanes at LANES from byte `at` on. Returns where the next value goes. */
  pack(count: number, bytes: Uint8Array, at: number): number;
}

export function packerFor(layout: Layout): Packer {
  if (isVarint(layout)) return varintPacker(layout);
  if (layout.encoding === "bitpacked") return bitPacker(layout);
  const isWhole = layout.stride === layout.lane.size && !hasBitField(layout);
  return isWhole ? wholePacker(layout) : fieldPacker(layout);
}

/** Every bit is overwritten, so the old bytes are not needed. */
function wholePacker({ lane, bigEndian }: Layout): Packer {
  return {
    lane,
    capacity: valuesPerWindow(lane.size),
    pack(count, bytes, at) {
      if (bigEndian && lane.size > 1) wasm.kernels.swapBytes(LANES, count, lane.size);
      copyOut(LANES, count * lane.size, bytes, at);
      return at + count * lane.size;
    },
  };
}

function fieldPacker({ lane, stride, bitOffset, bitWidth, bigEndian }: Layout): Packer {
  const scatter = wasm.kernels.scatter[lane.size];
  return {
    lane,
    capacity: valuesPerWindow(stride),
    pack(count, bytes, at) {
      const length = (count - 1) * stride + lane.size;
      copyIn(bytes, at, length, wasm.stored);
      scatter(LANES, STORED, count, stride, bitOffset, bitWidth, bigEndian);
      copyOut(STORED, length, bytes, at);
      return at + count * stride;
    },
  };
}

/** A full window is a multiple of eight values, so only the last one can end inside a byte. */
function bitPacker({ lane, bitWidth, bigEndian }: Layout): Packer {
  return {
    lane: intTypeOfSize(4, lane.signed),
    capacity: valuesPerWindow(4),
    pack(count, bytes, at) {
      const length = Math.ceil((count * bitWidth) / 8);
      copyIn(bytes, at + length - 1, 1, wasm.stored, length - 1);
      wasm.kernels.packBits(LANES, STORED, count, bitWidth, bigEndian);
      copyOut(STORED, length, bytes, at);
      return at + length;
    },
  };
}

function varintPacker({ lane, encoding }: Layout): Packer {
  return {
    lane: intTypeOfSize(8, lane.signed),
    capacity: valuesPerWindow(MAX_VARINT_BYTES),
    pack(count, bytes, at) {
      const zigzag = encoding === "zigzag";
      const length = wasm.kernels.packVarints(LANES, STORED, count, zigzag, lane.signed);
      copyOut(STORED, length, bytes, at);
      return at + length;
    },
  };
}
