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

/** A copy of a typed array, of a subclass. Like many real ones, its constructor passes on only a length. */
export function subclassed(array) {
  class Frame extends array.constructor {
    constructor(length) {
      super(Number(length));
    }
  }
  const frame = new Frame(array.length);
  frame.set(array);
  return frame;
}

/** One of the library's errors in the oracle's terms. Any other is thrown. */
export function plainError(error) {
  const { code, name, value, position, byteOffset, field } = error;
  if (!code) throw error;
  if (value === undefined) return { error: { name, byteOffset } };
  const plain = Number.isInteger(value) ? BigInt(value) : value;
  return { error: { name, value: plain, position, byteOffset, field } };
}

/** A result, or its `plainError`, whose message goes to `messages`. */
export function outcome(run, messages) {
  try {
    return run();
  } catch (error) {
    messages?.add(error.message);
    return plainError(error);
  }
}
