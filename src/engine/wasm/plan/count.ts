import type { Definition } from "../../../enum/definition.js";
import { indexArrayOf } from "../../engine.js";
import { wasm } from "../instance.js";
import { INDICES, TOTALS } from "../memory.js";

/** Up to here a comparison for each variant beats the scalar histogram. */
const MAX_COMPARED_VARIANTS = 48;

/** Adds the indices at INDICES to the counters at TOTALS. */
export function countWindow(def: Definition, count: number): void {
  const { kernels } = wasm;
  const variants = def.names.length;
  if (variants <= MAX_COMPARED_VARIANTS) kernels.countFew(INDICES, count, TOTALS, variants);
  else kernels.countMany[indexArrayOf(def).BYTES_PER_ELEMENT](INDICES, count, TOTALS);
}
