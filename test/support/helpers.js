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

function subclassed(members) {
  return (array) => {
    class Frame extends array.constructor {
      // Like many real subclasses, it passes on only a length.
      constructor(length) {
        super(Number(length));
      }
    }
    const frame = new Frame(array.length);
    frame.set(array);
    Object.defineProperties(Frame.prototype, members);
    return frame;
  };
}

const refuse = {
  value() {
    throw new Error("The library called a method of the caller's array");
  },
};

/** Each makes a copy of a typed array that cannot be asked about itself. */
export const LIARS = {
  "a constructor of its own": subclassed({}),
  "methods of its own": subclassed({ subarray: refuse, set: refuse, slice: refuse, at: refuse }),
  "false getters": subclassed({
    length: { value: 2 ** 24 },
    byteLength: { value: 1 },
    byteOffset: { value: 3 },
    buffer: { value: new ArrayBuffer(8) },
    [Symbol.toStringTag]: { value: "Frame" },
  }),
  "a false length": (array) => Object.defineProperty(array.slice(), "length", { value: 3 }),
};

/** A result, or an error in the oracle's terms. Its message goes to `messages`. */
export function outcome(run, messages) {
  try {
    return run();
  } catch (error) {
    const { code, name, value, position, byteOffset, field } = error;
    if (!code) throw error;
    messages?.add(error.message);
    if (value === undefined) return { error: { name, byteOffset } };
    return {
      error: {
        name,
        value: Number.isInteger(value) ? BigInt(value) : value,
        position,
        byteOffset,
        field,
      },
    };
  }
}
