// Most values are numbers that are stored as they are. The loops of records and lists store those
// themselves, since a call of each field's writer takes longer than the writing.

import { wireName } from "../base/stored-bits.js";
import type { Field } from "../field/node.js";

const WIRES = ["u8", "i8", "u16", "i16", "u32", "i32", "f32", "f64"];

/** A slot is twice the index of its wire, plus 1 if it is big-endian. Any other field has this. */
export const NO_SLOT = -2;

export function slotOf(field: Field | undefined): number {
  if (field?.kind !== "number" || field.isBool || field.scale) return NO_SLOT;
  const { stored } = field;
  if (stored.encoding !== "fixed" || stored.bitWidth < 8 * stored.size) return NO_SLOT;
  return 2 * WIRES.indexOf(wireName(stored)) + Number(stored.bigEndian);
}

/** Returns false if the number may not fit. The field's writer must then take it, or refuse it. */
export function storeNumber(slot: number, view: DataView, at: number, number: number): boolean {
  const isLittle = (slot & 1) === 0;
  switch (slot >> 1) {
    case 0:
      view.setUint8(at, number);
      return (number & 0xff) === number;
    case 1:
      view.setInt8(at, number);
      return (number << 24) >> 24 === number;
    case 2:
      view.setUint16(at, number, isLittle);
      return (number & 0xffff) === number;
    case 3:
      view.setInt16(at, number, isLittle);
      return (number << 16) >> 16 === number;
    case 4:
      view.setUint32(at, number, isLittle);
      return number >>> 0 === number;
    case 5:
      view.setInt32(at, number, isLittle);
      return (number | 0) === number;
    case 6:
      view.setFloat32(at, number, isLittle);
      return Math.abs(number) < 3.4e38;
    case 7:
      view.setFloat64(at, number, isLittle);
      return true;
    default:
      return false;
  }
}
