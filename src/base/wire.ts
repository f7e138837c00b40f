// How one number is stored: its size, and whether it has a sign or is a float.

import type { LaneType } from "./floats.js";
import { type IntType, intTypeOfSize } from "./int-type.js";
import { show } from "./wording.js";

export interface Wire extends LaneType {
  /** In bytes. It is less than the lane's for 3, 5, 6 and 7. */
  readonly size: number;
}

export function wireOf(lane: IntType, isFloat = false): Wire {
  return { lane, size: lane.size, isFloat };
}

export const BYTE: Wire = /* @__PURE__ */ wireOf(/* @__PURE__ */ intTypeOfSize(1, false));

export function wireNamed(name: unknown): Wire {
  const [, kind, bits] =
    (typeof name === "string" && /^([uif])(8|16|24|32|40|48|56|64)$/.exec(name)) || [];
  const size = Number(bits) / 8;
  const isFloat = kind === "f";
  if (kind && (!isFloat || size === 4 || size === 8)) {
    return {
      lane: intTypeOfSize(size > 4 ? 8 : size === 3 ? 4 : size, kind === "i"),
      size,
      isFloat,
    };
  }
  throw new RangeError(
    `wire must be u8 to u64 or i8 to i64 in steps of 8 bits, f32 or f64, got ${show(name)}`,
  );
}

export function wireName({ lane, size, isFloat }: Wire): string {
  return `${isFloat ? "f" : lane.name[0]}${8 * size}`;
}

/** What to add to an error for a wire that has only `room` bytes. */
export function suggestWire(wire: Wire, room: number): string {
  if (room < 1 || wire.isFloat) return "";
  return `; if it has ${8 * room} bits, set wire: "${wireName({ ...wire, size: room })}"`;
}
