// The source behind a scan: any input, in any layout.

import { createCursor } from "../../cursor/create-cursor.js";
import { requireWhole } from "../../cursor/grid-cursor.js";
import { jsEngine } from "../../engine/js/js-engine.js";
import { readSwapped } from "../../enum/field-refusals.js";
import type { StoredInput } from "../../layout/input.js";
import { hasVariableSize } from "../../layout/layout.js";
import { type Span, startOfValue } from "../../layout/offsets.js";
import type { Reading } from "../../layout/reading.js";
import { keyCountOf, type Locate, meaningOfReading, type Source } from "../source.js";
import { CursorReader, oneVarint } from "./cursor-reader.js";
import { fieldSource, recordsIn } from "./records.js";

export function inputSource(reading: Reading, input: StoredInput): Source {
  const { layout } = reading;
  const { bytes, array, byteLength } = input;
  const meaning = meaningOfReading(reading, (position) => locate(reading, input, position));
  if (layout.encoding !== "fixed" || layout.rowLength > 0 || array) {
    return {
      lane: layout.lane,
      isFloat: layout.isFloat,
      rowBytes: layout.encoding === "varint" ? 1 : layout.lane.size,
      keyCount: keyCountOf(layout),
      open: (window) => new CursorReader(window, reading, input),
      ...meaning,
      // Varints of one byte are keys as they come, and only a table takes them so.
      lanesOf: layout.encoding === "varint" ? () => undefined : meaning.lanesOf,
    };
  }
  const records = recordsIn(bytes.subarray(layout.byteOffset), layout.stride);
  const source = fieldSource(records, layout, meaning);
  const finish = (): void => requireWhole(layout, byteLength);
  return { ...source, open: (window) => ({ finish, ...source.open(window) }) };
}

function locate(reading: Reading, input: StoredInput, position: number): ReturnType<Locate> {
  const { def, layout } = reading;
  const { bytes, isElements } = input;
  if (!hasVariableSize(layout)) {
    const byteOffset = startOfValue(layout, position);
    const hasOrder = layout.encoding === "fixed" && !isElements;
    return {
      position,
      byteOffset,
      swapped: hasOrder ? readSwapped(bytes, byteOffset, layout) : undefined,
    };
  }
  const cursor = createCursor(def, layout);
  const piece = { bytes, base: 0 };
  for (;;) {
    const left = position - cursor.position;
    const span = cursor.peek(piece, left || 1) as Span;
    if (left === 0) return { position, byteOffset: cursor.locate(span, 0) };
    const progress = jsEngine.check(def, span);
    cursor.pass(progress.count > 0 ? progress : oneVarint(span), span);
  }
}
