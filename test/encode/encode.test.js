import { closedEnum, decode, encode, InvalidValueError, openEnum } from "enumwire";
import { describe, expect, test } from "vitest";
import { Closed, ENGINES, hex, Open, thrown } from "../support/helpers.js";

describe.each(ENGINES)("encode on %s", (engine) => {
  const run = (E, source, options) => encode(E, source, { ...options, engine });

  test("two unknowns stay apart, and go out as they came in", () => {
    const column = decode(Open, hex("07 08"), { engine });
    expect(column.at(0)).not.toBe(column.at(1));
    expect(run(Open, column)).toEqual(hex("07 08"));
  });

  test("a closed enum refuses an unknown, with its place", () => {
    const column = decode(Open, hex("00 01 07"));
    for (const source of [column, column.toArray()]) {
      const error = thrown(() => run(Closed, source, { stride: 4, fieldOffset: 1 }));
      expect(error).toBeInstanceOf(InvalidValueError);
      expect(error).toMatchObject({ value: 7, position: 2, byteOffset: 9 });
    }
  });

  test("skipped and replaced unknowns are not written", () => {
    const bytes = hex("07 01");
    expect(run(Closed, decode(Open, bytes, { onUnknown: "skip" }))).toEqual(hex("01"));
    expect(run(Closed, decode(Open, bytes, { onUnknown: { use: "C" } }))).toEqual(hex("02 01"));
  });

  test("a column of another enum is converted by its variants", () => {
    const Other = openEnum({ C: 300, Z: 1, A: 5 }, { repr: "u64" });
    const options = { wire: "u16" };
    expect(run(Other, decode(Open, hex("00 02 09")), options)).toEqual(hex("0500 2c01 0900"));
    const error = thrown(() => run(Other, decode(Open, hex("00 01")), options));
    expect(error).toMatchObject({ value: "B", position: 1 });
    expect(thrown(() => run(Open, decode(Other, [5, 999])))).toMatchObject({ position: 1 });
  });

  test.each([
    ["u8", 200, { bitWidth: 7 }],
    ["u8", 200, { wire: "i8" }],
    ["u16", 300, { wire: "u16" }],
    ["i8", -1, { wire: "i16" }],
  ])("a %s column's unknown %i must fit the repr and %j", (repr, value, layout) => {
    const column = decode(openEnum(["A"], { repr }), [0, value]);
    expect(thrown(() => run(Open, column, layout))).toMatchObject({ value, position: 1 });
  });

  test("only the variants that occur have to fit the layout", () => {
    const layout = { encoding: "bitpacked", bitWidth: 1 };
    expect(run(Open, decode(Open, hex("01 00 01")), layout)).toEqual(Uint8Array.of(0b101));
  });

  test.each([
    [["A", "C"], { bitWidth: 1 }, /cannot write 2 at position 1.*bitWidth 1 holds 0 to 1/],
    [["A", 200], { wire: "i8" }, /cannot write 200 at position 1.*wire i8/],
    [[200, 256], { encoding: "varint" }, /256 at position 1 \(byte 2\)/],
    [["A", "Z"], {}, /"Z" at position 1/],
    [["A", 1.5], {}, /1\.5 at position 1/],
    [["A", "B"], { stride: 3 }, /room for 6 bytes, got 4/],
    [[200, 200, "A"], { encoding: "varint" }, /room for 5 bytes, got 4/],
    [["A", "B"], { count: 3 }, /count is 3/],
    ["AB", {}, /iterable of variants/],
  ])("a call that throws leaves into unchanged (%#)", (source, layout, message) => {
    const into = hex("ee ee ee ee");
    expect(() => run(Open, source, { ...layout, into })).toThrow(message);
    expect(into).toEqual(hex("ee ee ee ee"));
  });

  test("even if the bad value is many windows in", () => {
    const column = decode(Open, new Uint8Array(100_000).fill(2, 99_999));
    const into = new Uint8Array(100_000).fill(0xff);
    expect(thrown(() => run(Open, column, { bitWidth: 1, into })).position).toBe(99_999);
    expect(into.every((byte) => byte === 0xff)).toBe(true);
  });

  test("into is returned, or for varints its written part", () => {
    const into = hex("ff ff ff ff");
    expect(run(Open, ["B", "C"], { into, stride: 2, bitOffset: 4, bitWidth: 2 })).toBe(into);
    expect(into).toEqual(hex("df ff ef ff"));
    expect(run(Open, [200], { into, encoding: "varint", byteOffset: 1 })).toEqual(hex("df c8 01"));
  });

  test("into may be the memory of the column's own indices", () => {
    const E = closedEnum({ A: 0x0505, B: 0x0606 }, { repr: "u16" });
    const into = new Uint8Array(80_000);
    const column = decode(E, new Uint16Array(40_000).fill(0x0606), { into });
    expect(run(E, column, { into }).every((byte) => byte === 6)).toBe(true);
  });

  test("an iterator may use the library while it runs", () => {
    function* variants() {
      for (let i = 0; i < 100; i++) {
        yield decode(Open, new Uint8Array(500).fill(i), { engine }).at(0);
      }
    }
    expect(run(Open, variants())).toEqual(Uint8Array.from({ length: 100 }, (_, i) => i));
  });

  test("a negative varint takes ten bytes, and the top u64 a 65th zigzag bit", () => {
    const I32 = openEnum({ N: -15 }, { repr: "i32" });
    expect(run(I32, ["N"], { encoding: "varint" })).toEqual(hex("f1 ff ff ff ff ff ff ff ff 01"));
    const U64 = openEnum({ Top: 2n ** 64n - 1n }, { repr: "u64" });
    expect(run(U64, ["Top"], { encoding: "zigzag" })).toEqual(hex("fe ff ff ff ff ff ff ff ff 03"));
  });
});
