// Input that needs an option, and the errors that name it.

import {
  closedEnum,
  createDecoder,
  decode,
  decodeRecords,
  encode,
  encodeRecords,
  findUnknown,
  InvalidValueError,
  openEnum,
  queryRecords,
  recordType,
  scan,
} from "enumwire";
import { describe, expect, test } from "vitest";
import { ENGINES, hex, namesUpTo, thrown } from "../support/helpers.js";

const E = openEnum({ A: 1, B: 2, C: 3 }, { name: "E" });
const Digit = closedEnum(namesUpTo(32));

describe.each(ENGINES)("on %s", (engine) => {
  /** The variants, on which a column and a scan must agree. */
  function read(enumeration, input, options) {
    const column = decode(enumeration, input, { ...options, engine });
    expect(scan(enumeration, input, { ...options, engine }).counts()).toEqual(column.counts());
    return column.toArray();
  }
  function refusal(enumeration, input, options) {
    const error = thrown(() => decode(enumeration, input, { ...options, engine }));
    expect(thrown(() => scan(enumeration, input, { ...options, engine }).counts())).toEqual(error);
    return error;
  }
  const digits = (input, options) => read(Digit, input, options).map(Digit.toValue);

  test("NaN is refused at its place, and read with the noData that the error suggests", () => {
    const floats = Float32Array.of(1, 3, Number.NaN);
    expect(refusal(E, floats)).toMatchObject({
      value: Number.NaN,
      position: 2,
      byteOffset: 8,
      message: expect.stringContaining("noData: { value: NaN"),
    });
    const noData = { value: Number.NaN, use: "B" };
    expect(read(E, floats, { noData })).toEqual(["A", "C", "B"]);
    expect(decode(E, floats, { noData, engine }).unknowns.positions).toHaveLength(0);
    expect(read(E, new Float32Array(Uint32Array.of(0xffc00001).buffer), { noData })).toEqual(["B"]);
    expect(read(E, [Number.NaN, 1], { noData })).toEqual(["B", "A"]);
    expect([
      findUnknown(E, floats, { engine }),
      findUnknown(E, floats, { noData, engine }),
    ]).toEqual([2, -1]);
  });

  test.each(["keep", "skip", { use: "A" }])("a float is never rounded, under %j", (onUnknown) => {
    const error = thrown(() => decode(E, Float32Array.of(2.9999), { onUnknown, engine }));
    expect(error).toBeInstanceOf(InvalidValueError);
    expect(error.message).toMatch(/^E has no variant for 2\.9999\d* at position 0.*exact integer/);
  });

  test("-0 is 0, a mark is rounded as the floats were, and null is no mark", () => {
    expect(read(E, Float64Array.of(-0, 2))).toEqual([0, "B"]);
    expect(read(E, Float32Array.of(-3.4e38), { noData: { value: -3.4e38, use: "A" } })).toEqual([
      "A",
    ]);
    expect(read(E, hex("00"), { noData: { value: null, use: "A" } })).toEqual([0]);
    expect(read(openEnum([], { repr: "u64" }), Float64Array.of(2 ** 63))).toEqual([2n ** 63n]);
  });

  test("encode refuses a value that the float cannot hold, before it writes", () => {
    const Big = openEnum({ Even: 2 ** 24 + 2, Odd: 2 ** 24 + 1 }, { repr: "u32" });
    const into = new Uint8Array(8);
    expect(() => encode(Big, ["Even", "Odd"], { wire: "f32", into, engine })).toThrow(
      /16777217 at position 1.*would round/,
    );
    expect(into).toEqual(new Uint8Array(8));
    expect(encode(Big, ["Even"], { wire: "f32", endian: "big", engine })).toEqual(
      hex("4b 80 00 01"),
    );
  });

  test("a value outside the repr may be a mark for no data", () => {
    const noData = { value: -9999, use: "C" };
    for (const input of [Int16Array.of(1, -9999), [1, -9999]]) {
      expect(refusal(E, input).message).toContain("noData: { value: -9999");
      expect(read(E, input, { noData })).toEqual(["A", "C"]);
    }
    expect(read(E, hex("02 9d 9c 01"), { encoding: "zigzag", noData })).toEqual(["A", "C"]);
  });

  test("signed bytes that stand for unsigned ones, and the reverse", () => {
    const Land = openEnum({ Crop: 10, Water: 210 });
    expect(refusal(Land, Int8Array.of(10, -46)).message).toContain(
      "With signed: false it would be 210",
    );
    expect(read(Land, Int8Array.of(10, -46), { signed: false })).toEqual(["Crop", "Water"]);
    expect(
      read(openEnum({ Low: -46 }, { repr: "i16" }), hex("d2"), { elements: true, signed: true }),
    ).toEqual(["Low"]);
  });

  test("a Uint8Array is bytes, unless it is said to be elements", () => {
    const Wide = openEnum({ Two: 2 }, { repr: "u16" });
    expect(read(Wide, hex("02 02 02 02"))).toEqual([514, 514]);
    expect(read(Wide, hex("02 02 02 02"), { elements: true })).toEqual(new Array(4).fill("Two"));
    expect(refusal(Wide.closed(), hex("02 02 02 02")).message).toContain("elements: true");
    expect(refusal(Wide, hex("02 02 02")).message).toContain("elements: true");
    expect([...createDecoder(Wide, { wire: "u8", engine }).push(hex("02"))]).toEqual(["Two"]);
  });

  test("bits that start inside a byte", () => {
    const layout = { encoding: "bitpacked", bitWidth: 1, byteOffset: 1, bitOffset: 1, count: 9 };
    expect(digits(hex("ff 23 02"), layout)).toEqual([1, 0, 0, 0, 1, 0, 0, 0, 1]);
    const into = hex("ff ff ff");
    encode(Digit, new Array(9).fill("V0"), { ...layout, into, engine });
    expect(into).toEqual(hex("ff 01 fc"));
  });

  test("values of no bits", () => {
    const layout = { encoding: "bitpacked", bitWidth: 0 };
    expect(digits(hex(""), { ...layout, count: 3 })).toEqual([0, 0, 0]);
    expect(() => digits(hex(""), layout)).toThrow(/needs a count/);
    expect(() => encode(Digit, ["V0", "V1"], layout)).toThrow(/position 1.*holds 0 to 0/);
    const words = { ...layout, wire: "u16", endian: "big", count: 3, engine };
    expect(() => decode(closedEnum({ One: 1 }), hex(""), words)).toThrow("position 0 (byte 0)");
  });

  test("fields of 24 and 48 bits", () => {
    const at3 = (field) =>
      recordType({ x: { type: "i32", fieldOffset: 3, ...field } }, { stride: 6 });
    expect(() => at3()).toThrow(/outside the stride of 6.*wire: "i24"/);
    const bytes = hex("00 00 00 fe ff ff");
    expect(decodeRecords(at3({ wire: "i24" }), bytes, { engine }).x).toEqual(Int32Array.of(-2));
    expect(encodeRecords(at3({ wire: "i24" }), { x: [-2] }, { engine })).toEqual(bytes);
    const Timed = recordType(
      { time: { type: "u64", wire: "u48", fieldOffset: 1 } },
      { stride: 7, endian: "big" },
    );
    expect(queryRecords(Timed, hex("ff 01 02 03 04 05 06"), { engine }).select().time[0]).toBe(
      0x010203040506n,
    );
    const Level = closedEnum({ Low: -2, High: 0x010203 }, { repr: "i32" });
    expect(Level.read(bytes, 3, { wire: "i24" })).toBe("Low");
    Level.write(bytes, 2, "High", { wire: "u24", endian: "big" });
    expect(bytes).toEqual(hex("00 00 01 02 03 ff"));
  });

  test("bits in big-endian words, as bytes or as the words themselves", () => {
    const values = Array.from({ length: 14 }, (_, i) => i + 1);
    const wordOf = (items) => items.reduceRight((word, item) => word * 32n + BigInt(item), 0n);
    const words = BigInt64Array.of(wordOf(values.slice(0, 12)), wordOf(values.slice(12)));
    const bytes = hex(Array.from(words, (word) => word.toString(16).padStart(16, "0")).join(""));
    const layout = { encoding: "bitpacked", bitWidth: 5, rowLength: 12, rowStride: 8, count: 14 };
    expect(digits(bytes, { ...layout, wire: "u64", endian: "big" })).toEqual(values);
    expect(digits(words, layout)).toEqual(values);
  });

  test("a dictionary may repeat, and its items count only where they are used", () => {
    expect(read(E, hex("00 01 02"), { dictionary: ["B", "A", "B"] })).toEqual(["B", "A", "B"]);
    const dictionary = ["Z", 3, "Unknown (9)", "A"];
    expect(read(E, hex("01 02 03"), { dictionary })).toEqual(["C", 9, "A"]);
    expect(read(E, hex("00 02"), { dictionary, onUnknown: { use: "B" } })).toEqual(["B", "B"]);
    expect(refusal(E, hex("03 00"), { dictionary })).toMatchObject({ value: "Z", position: 1 });
    expect(refusal(E, hex("04"), { dictionary, onUnknown: { use: "B" } }).message).toMatch(
      /dictionary for 4.*has 4 items/,
    );
  });

  test("a dictionary may be longer than any table of the engines", () => {
    const dictionary = Array.from({ length: 70_000 }, (_, place) => 1 + (place % 4));
    expect(read(E, [65_535, 65_536, 69_998], { dictionary })).toEqual([4, "A", "C"]);
  });
});

test.each([
  [() => decode(E, Float32Array.of(1), { bitWidth: 2 }), /bitWidth does not apply to a float/],
  [
    () => decode(E, hex(""), { wire: "f64", signed: true }),
    /signed does not apply to a float \(wire "f64"\)/,
  ],
  [
    () => decode(E, Float32Array.of(1), { wire: "i32" }),
    /wire "i32" does not apply to a Float32Array/,
  ],
  [() => decode(E, Int8Array.of(1), { endian: "big" }), /to an Int8Array/],
  [() => decode(E, hex(""), { elements: true, wire: "u16" }), /wire "u16" does not apply/],
  [() => decode(E, new ArrayBuffer(1), { elements: true }), /With elements: true/],
  [
    () => decode(E, hex(""), { encoding: "bitpacked", bitWidth: 2, bitOffset: 8 }),
    /bitOffset.*0 to 7/,
  ],
  [
    () => decode(E, hex(""), { encoding: "bitpacked", bitWidth: 2, wire: "u24" }),
    /bitpacked.*"u24"/,
  ],
  [
    () =>
      decode(E, hex(""), {
        encoding: "bitpacked",
        bitWidth: 2,
        wire: "u32",
        rowLength: 1,
        rowStride: 6,
      }),
    /rowStride must be a multiple of 4/,
  ],
  [() => decode(E, hex(""), { wire: "i32", bitOffset: 30, bitWidth: 9 }), /of an i32/],
  [() => decode(E, hex(""), { noData: -1 }), /noData must be an object/],
  [
    () => decode(E, hex(""), { noData: { value: "-1", use: "A" } }),
    /value of noData must be a number/,
  ],
  [() => decode(E, hex(""), { noData: { value: null, use: "Z" } }), /noData cannot use "Z"/],
  [() => decode(E, hex(""), { dictionary: "AB" }), /dictionary must be a list/],
  [() => decode(E, hex(""), { dictionary: ["A", 1.5] }), /Item 1 of dictionary/],
  [() => encode(E, [], { noData: { value: 0, use: "A" } }), /noData does not apply to encode/],
  [() => encode(E, [], { dictionary: [] }), /dictionary does not apply to encode/],
  [
    () => recordType({ x: { type: "u32", wire: "f32" } }, { stride: 4 }),
    /wire "f32" does not apply to an integer/,
  ],
])("options that cannot be meant are refused by name (%#)", (call, message) => {
  expect(call).toThrow(message);
});
