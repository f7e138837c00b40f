import type { Value } from "../../base/int-type.js";
import type { IntegerArray } from "../../base/integer-array.js";
import { isVarint, type Layout } from "../../layout/layout.js";
import { writeVarint } from "../../layout/varint.js";
import type { Engine } from "../engine.js";
import { type Indexed, type Mapping, valueMapping } from "../mapping.js";
import { writeGrid } from "./grid.js";
import { check, read, unpack } from "./read.js";
import { countVarints } from "./varints.js";

/** For small inputs, and for all input where WASM cannot run. */
export const jsEngine: Engine = {
  read,
  check,
  write,
  countVarints,
  expand,
  unpack,
};

function write(layout: Layout, source: Indexed, bytes: Uint8Array): void {
  const { indices, values, unknowns } = source;
  const { length } = indices;
  if (isPlainBytes(layout)) {
    const { byteOffset, lane } = layout;
    expand(valueMapping(source, lane), bytes.subarray(byteOffset, byteOffset + length));
    return;
  }
  let nextUnknown = 0;
  const valueAt = (position: number): Value =>
    unknowns && indices[position] === values.length
      ? unknowns.values[nextUnknown++]
      : values[indices[position]];
  if (!isVarint(layout)) {
    writeGrid(layout, length, bytes, valueAt);
  } else {
    for (let i = 0, at = layout.byteOffset; i < length; i++) {
      at = writeVarint(bytes, at, layout, valueAt(i));
    }
  }
}

/** Whether the values are whole bytes with nothing between them. */
function isPlainBytes({ stride, bitWidth, rowLength }: Layout): boolean {
  return stride === 1 && bitWidth === 8 && rowLength === 0;
}

/** Fills `target` with the value of each variant. */
function expand({ indices, table, unknowns }: Mapping, target: IntegerArray): void {
  for (let i = 0; i < target.length; i++) target[i] = table[indices[i]];
  if (!unknowns) return;
  const { positions, values } = unknowns;
  const cast = target.BYTES_PER_ELEMENT === 8 ? BigInt : Number;
  for (let i = 0; i < positions.length; i++) target[positions[i]] = cast(values[i]);
}
