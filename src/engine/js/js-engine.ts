import type { Definition } from "../../enum/definition.js";
import type { Layout } from "../../layout/layout.js";
import { bitOf, byteOf } from "../../layout/offsets.js";
import { writeFixed, writePacked } from "../../layout/stored-value.js";
import { writeVarint } from "../../layout/varint.js";
import type { Engine, IndexArray, Indexed } from "../engine.js";
import { read } from "./read.js";

/** For small inputs, and for all input where WASM cannot run. */
export const jsEngine: Engine = { read, write, countVarints, countIndices };

function write(def: Definition, layout: Layout, source: Indexed, bytes: Uint8Array): void {
  const { indices, unknownPositions, unknownValues } = source;
  let nextUnknown = 0;
  let varintAt = layout.byteOffset;
  for (let i = 0; i < indices.length; i++) {
    const isUnknown = nextUnknown < unknownPositions.length && unknownPositions[nextUnknown] === i;
    const value = isUnknown ? unknownValues[nextUnknown++] : def.values[indices[i]];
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

function countIndices(def: Definition, indices: IndexArray): Uint32Array {
  const totals = new Uint32Array(def.names.length + 1);
  for (let i = 0; i < indices.length; i++) totals[indices[i]]++;
  return totals.subarray(0, def.names.length);
}
