// JS reads where the bytes are, so a window only keeps them in cache from one field to the next.

import { hasBitField, readFixed } from "../../base/field.js";
import type { IntegerArray } from "../../base/integer-array.js";
import { recast } from "../../base/views.js";
import type { Layout } from "../../layout/layout.js";
import type { RecordEngine } from "../engine.js";
import { writeGrid } from "./grid.js";
import { jsEngine } from "./js-engine.js";
import { read } from "./read.js";
import { JS_WINDOW } from "./scratch.js";

export const jsRecords: RecordEngine = {
  open({ bytes, at, count: most }) {
    const count = Math.min(most, JS_WINDOW);
    return {
      count,
      readEnum: (def, layout, first) =>
        read(def, { layout, bytes, at: at + layout.fieldOffset, bit: 0, count, rows: 1 }, first),
      readNumbers: (layout, target, first) =>
        readNumbers(layout, bytes, at + layout.fieldOffset, target.subarray(first, first + count)),
    };
  },

  write({ bytes, at, count }, fields) {
    for (const { layout, source } of fields) {
      const placed = { ...layout, byteOffset: at };
      if ("indices" in source) jsEngine.write(placed, source, bytes);
      else writeGrid(placed, count, bytes, (position) => source[position]);
    }
  },
};

function readNumbers(layout: Layout, bytes: Uint8Array, at: number, target: IntegerArray): void {
  const size = target.BYTES_PER_ELEMENT;
  if (size >= 4 && size === layout.lane.size && !hasBitField(layout)) {
    copyWords(layout, bytes, at, recast(target, Uint32Array));
    return;
  }
  const cast = size === 8 ? BigInt : Number;
  for (let i = 0; i < target.length; i++) {
    target[i] = cast(readFixed(bytes, at + i * layout.stride, layout));
  }
}

/** Whole numbers of 32 and 64 bits move a word at a time, so that none becomes a bigint. */
function copyWords(layout: Layout, bytes: Uint8Array, at: number, words: Uint32Array): void {
  const { lane, stride, bigEndian } = layout;
  const { buffer, byteOffset, length } = bytes.subarray(at);
  const view = new DataView(buffer, byteOffset, length);
  const step = lane.size / 4;
  for (let word = 0; word < step; word++) {
    let next = 4 * (bigEndian ? step - 1 - word : word);
    for (let i = word; i < words.length; i += step, next += stride) {
      words[i] = view.getUint32(next, !bigEndian);
    }
  }
}
