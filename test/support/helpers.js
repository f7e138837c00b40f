import { closedEnum, openEnum } from "enumwire";

export const ENGINES = ["wasm", "js"];
export const REPRS = ["u8", "i8", "u16", "i16", "u32", "i32", "u64", "i64"];

export const Closed = closedEnum({ A: 0, B: 1, C: 2 }, { name: "E" });
export const Open = openEnum({ A: 0, B: 1, C: 2 }, { name: "E" });

export const hex = (text) => Uint8Array.from(text.match(/\w\w/g) ?? [], (b) => Number(`0x${b}`));

export const namesUpTo = (count) => Array.from({ length: count }, (_, i) => `V${i}`);

/** The error that `run` throws. */
export function thrown(run) {
  try {
    run();
  } catch (error) {
    return error;
  }
  throw new Error("Expected a throw");
}
