import type { IntegerArray } from "../../base/integer-array.js";
import type { Mapping } from "../mapping.js";

/** Fills `target` with the value of each variant. */
export function expand({ indices, table, unknowns }: Mapping, target: IntegerArray): void {
  for (let i = 0; i < target.length; i++) target[i] = table[indices[i]];
  if (!unknowns) return;
  const { positions, values } = unknowns;
  const cast = target.BYTES_PER_ELEMENT === 8 ? BigInt : Number;
  for (let i = 0; i < positions.length; i++) target[positions[i]] = cast(values[i]);
}
