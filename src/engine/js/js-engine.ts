import type { Layout } from "../../layout/layout.js";
import { bitOf, byteOf } from "../../layout/offsets.js";
import { writeFixed, writePacked } from "../../layout/stored-value.js";
import { writeVarint } from "../../layout/varint.js";
import type { Engine } from "../engine.js";
import type { Indexed } from "../mapping.js";
import { countMarks, expand, placeMarks, tally } from "./map.js";
import { read } from "./read.js";

/** For small inputs, and for all input where WASM cannot run. */
export const jsEngine: Engine = {
  read,
  write,
  countVarints,
  expand,
  tally,
  countMarks,
  placeMarks,
};

function write(layout: Layout, source: Indexed, bytes: Uint8Array): void {
  const { indices, values, unknowns } = source;
  let nextUnknown = 0;
  let varintAt = layout.byteOffset;
  for (let i = 0; i < indices.length; i++) {
    const isUnknown = unknowns && indices[i] === values.length;
    const value = isUnknown ? unknowns.values[nextUnknown++] : values[indices[i]];
    if (layout.encoding === "fixed") {
      writeFixed(bytes, byteOf(layout, i), layout, value);
    } else if (layout.encoding === "bitpacked") {
      writePacked(bytes, byteOf(layout, i), bitOf(layout, i), layout, Number(value));
    } else {
      varintAt = writeVarint(bytes, varintAt, layout, value);
    }
  }
}

function countVarints(bytes: Uint8Array): number {
  let count = bytes.length;
  for (let i = 0; i < bytes.length; i++) count -= bytes[i] >> 7;
  return count;
}
