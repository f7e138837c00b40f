// JS reads where the bytes are, so a window only keeps them in cache from one field to the next.

import type { RecordEngine } from "../engine.js";
import { writeGrid } from "./grid.js";
import { jsEngine } from "./js-engine.js";
import { read } from "./read.js";
import { unpackFields } from "./record-fields.js";
import { JS_WINDOW } from "./scratch.js";

export const jsRecords: RecordEngine = {
  open({ bytes, at, count: most }) {
    const count = Math.min(most, JS_WINDOW);
    return {
      count,
      readEnum: (def, layout, first) =>
        read(def, { layout, bytes, at: at + layout.fieldOffset, bit: 0, count, rows: 1 }, first),
      readNumbers: (layout, target, first) =>
        unpackFields(
          layout,
          bytes,
          at + layout.fieldOffset,
          layout.stride,
          target.subarray(first),
          count,
        ),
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
