import type { IntType } from "../base/int-type.js";
import { elementTypeOf } from "../base/integer-array.js";
import { recast } from "../base/views.js";
import type { Unpacked as Scratch } from "./engine.js";
import type { Unpacked } from "./operations.js";
import { push } from "./stack.js";

export function toStack({ lanes, count, byteLength, spill }: Scratch): Unpacked {
  const type = elementTypeOf(lanes) as IntType;
  const address = push(recast(lanes, Uint8Array), 0, count * type.size);
  return { address, type, highest: 255, count, byteLength, spill };
}
