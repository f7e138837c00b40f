import { decode, findUnknown, InvalidValueError, openEnum } from "enumwire";
import { describe, expect, test } from "vitest";
import { Closed, ENGINES, hex, Open, thrown } from "../support/helpers.js";

const U16 = openEnum({ One: 1 }, { repr: "u16" });

describe.each(ENGINES)("input on %s", (engine) => {
  const variants = (E, input, options) => decode(E, input, { ...options, engine }).toArray();

  test("each kind of bytes", () => {
    const { buffer } = hex("ff 01 00 07 00");
    const kinds = [new Uint8ClampedArray(buffer, 1), new DataView(buffer, 1), buffer.slice(1)];
    for (const input of kinds) expect(variants(U16, input)).toEqual(["One", 7]);
  });

  test.each([
    Int8Array,
    Uint16Array,
    Int16Array,
    Uint32Array,
    Int32Array,
    BigUint64Array,
    BigInt64Array,
  ])("a typed array holds one value an element (%#)", (Elements) => {
    const cast = Elements.name.startsWith("Big") ? BigInt : Number;
    expect(variants(U16, Elements.from([9, 1, 7], cast).subarray(1))).toEqual(["One", 7]);
    const error = thrown(() => variants(Open, Elements.from([1, -1], cast)));
    expect(error).toMatchObject({ position: 1, byteOffset: Elements.BYTES_PER_ELEMENT });
  });

  test("a typed array may hold records and bit fields", () => {
    const layout = { stride: 4, fieldOffset: 2, bitOffset: 8, bitWidth: 2 };
    expect(variants(Open, Uint16Array.of(9, 0x1ff, 9, 0x2ff), layout)).toEqual(["B", "C"]);
  });

  test("a long array is read as far as its first fault, and no further", () => {
    const array = Array.from({ length: 20_000 }, (_, i) => i % 3);
    expect(decode(Closed, array, { engine }).indices).toEqual(Uint8Array.from(array));
    array.push(9, "never read");
    expect(findUnknown(Closed, array, { engine })).toBe(20_000);
    expect(thrown(() => variants(Closed, array))).toMatchObject({ value: 9, position: 20_000 });
  });

  test("an array reports its first bad element, and never wraps or rounds", () => {
    expect(variants(Open, [0, 9n, 2, "ignored"], { count: 3 })).toEqual(["A", 9, "C"]);
    expect(thrown(() => variants(Closed, [0, 9, 257]))).toMatchObject({ value: 9, position: 1 });
    const error = thrown(() => variants(Open, [0, 9, 257]));
    expect(error).toBeInstanceOf(InvalidValueError);
    expect(error).toMatchObject({ value: 257, position: 2 });
    expect(findUnknown(Open, [0, 256], { engine })).toBe(1);
    for (const bad of [1.5, "1", undefined]) {
      expect(() => variants(Open, [0, bad])).toThrow(/Position 1 needs an exact integer/);
    }
  });
});

test.each(["01", 1, null, undefined, new Set([1])])("other input is a TypeError (%#)", (input) =>
  expect(() => decode(Open, input)).toThrow(TypeError),
);

test("a detached buffer is a TypeError, not empty input", () => {
  const buffer = new ArrayBuffer(8);
  const inputs = [buffer, new Uint8Array(buffer), new Uint16Array(buffer), new DataView(buffer)];
  structuredClone(buffer, { transfer: [buffer] });
  for (const input of inputs) expect(() => decode(Open, input)).toThrow(/detached/);
});

test("what is no enum is a TypeError", () => {
  expect(() => decode({ A: 0 }, hex("00"))).toThrow(/Expected an enum/);
});

test.each([
  [{ littleEndian: false }, /"littleEndian"/],
  [{ byteoffset: 1 }, /did you mean "byteOffset"/],
  [{ endian: "BIG" }, /endian.*did you mean "big"/],
  [{ endian: null }, /endian/],
  [{ encoding: "rle" }, /encoding/],
  [{ wire: "f16" }, /wire/],
  [{ engine: "gpu" }, /engine/],
  [{ byteOffset: -1 }, /byteOffset/],
  [{ count: 1.5 }, /count/],
  [{ count: "1" }, /count/],
  [{ count: 2 ** 31 }, /2\^31 - 1.*createDecoder/],
  [{ stride: 1, wire: "u16" }, /stride/],
  [{ fieldOffset: 1 }, /fieldOffset 1 needs a stride/],
  [{ stride: 4, fieldOffset: 4 }, /fieldOffset 4 needs a stride/],
  [{ bitWidth: 0 }, /bitWidth/],
  [{ bitOffset: 4, bitWidth: 5 }, /bitOffset 4 plus bitWidth 5/],
  [{ bitOrder: "msb" }, /bitOrder does not apply/],
  [{ encoding: "bitpacked" }, /bitWidth/],
  [{ encoding: "bitpacked", bitWidth: 33 }, /bitWidth/],
  [{ encoding: "bitpacked", bitWidth: 2, endian: "big" }, /endian does not apply/],
  [{ encoding: "varint", stride: 2 }, /stride does not apply/],
  [{ encoding: "zigzag", bitWidth: 2 }, /bitWidth does not apply/],
  [{ onUnknown: "keep" }, /needs an open enum/],
  [{ onUnknown: "A" }, /onUnknown/],
  [{ onUnknown: { use: "Z" } }, /onUnknown cannot use "Z"/],
  [{ onUnknown: { uses: "A" } }, /onUnknown/],
])("the option %j is refused by name", (options, message) => {
  const error = thrown(() => decode(Closed, hex("00 00 00 00"), options));
  expect(["TypeError", "RangeError"]).toContain(error.name);
  expect(error.message).toMatch(message);
});

test.each([
  [Uint16Array.of(1), { endian: "little" }, /endian/],
  [Uint16Array.of(1), { wire: "u8" }, /wire "u8"/],
  [Uint16Array.of(1), { encoding: "varint" }, /encoding/],
  [Uint16Array.of(1, 1), { byteOffset: 1 }, /byteOffset must be a multiple of 2/],
  [[1], { endian: "big" }, /endian/],
  [[1, 1], { byteOffset: 2 }, /byteOffset/],
])("elements refuse an option that is about bytes (%#)", (input, options, message) => {
  expect(() => decode(U16, input, options)).toThrow(message);
});

test("more values than one call takes are refused at once", () => {
  const layout = { encoding: "bitpacked", bitWidth: 1 };
  const bytes = new Uint8Array(2 ** 28);
  for (const run of [decode, findUnknown]) expect(() => run(Open, bytes, layout)).toThrow(/stream/);
});
