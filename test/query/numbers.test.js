// Scans of numbers and flags, and their marks for no data.

import {
  decode,
  decodeRecords,
  encodeRecords,
  findUnknown,
  flagSet,
  InvalidValueError,
  query,
  queryRecords,
  recordType,
  scan,
} from "enumwire";
import { describe, expect, test } from "vitest";
import { ENGINES, hex, Open, thrown } from "../support/helpers.js";

describe.each(ENGINES)("on %s", (engine) => {
  const numbersOf = (...args) => query({ x: scan(...args) }, { engine }).select().x;

  test.each([
    ["u16", "01 02 03 04", { endian: "big" }, Uint16Array.of(0x102, 0x304)],
    ["i32", "ff ff ff 01 00 00", { wire: "i24" }, Int32Array.of(-1, 1)],
    ["u64", "00 07 00 09", { wire: "u8", stride: 2, fieldOffset: 1 }, BigUint64Array.of(7n, 9n)],
    ["f32", "3f c0 00 00", { endian: "big" }, Float32Array.of(1.5)],
    ["f64", "00 00 c0 3f", { wire: "f32" }, Float64Array.of(1.5)],
    ["f32", "fe ff", { wire: "i16" }, Float32Array.of(-2)],
    ["u8", "96 01 05", { encoding: "varint" }, Uint8Array.of(150, 5)],
    ["i64", "03 04", { encoding: "zigzag" }, BigInt64Array.of(-2n, 2n)],
    ["f64", "03 04", { encoding: "zigzag" }, Float64Array.of(-2, 2)],
    ["i8", "f1", { encoding: "bitpacked", bitWidth: 4 }, Int8Array.of(1, -1)],
    ["u16", "06 05", { encoding: "rle", bitWidth: 3, count: 3 }, Uint16Array.of(5, 5, 5)],
    ["u8", "01 02 ee 03 04", { rowLength: 2, rowStride: 3 }, Uint8Array.of(1, 2, 3, 4)],
  ])("%s from %s with %j", (type, bytes, layout, expected) => {
    expect(numbersOf(type, hex(bytes), layout)).toEqual(expected);
  });

  test("an array of another type is read by its elements", () => {
    expect(numbersOf("f64", Int16Array.of(-3, 4))).toEqual(Float64Array.of(-3, 4));
    expect(numbersOf("u8", Float32Array.of(255, -0))).toEqual(Uint8Array.of(255, 0));
    expect(numbersOf("i64", Float64Array.of(-(2 ** 63)))).toEqual(BigInt64Array.of(-(2n ** 63n)));
    expect(numbersOf("f32", [0.5, Number.NaN, 2n])).toEqual(Float32Array.of(0.5, Number.NaN, 2));
    expect(numbersOf("u16", Uint8Array.of(1, 2), { elements: true })).toEqual(Uint16Array.of(1, 2));
    const access = scan(flagSet({ R: 1, W: 2 }, { repr: "u16" }), Float32Array.of(1, 2, 3));
    expect([
      ...query({ access }, { engine })
        .where({ access: { all: ["W"] } })
        .positions(),
    ]).toEqual([1, 2]);
  });

  test.each([
    ["u8", Uint16Array, 256],
    ["u8", Int8Array, -1],
    ["i32", Uint32Array, 2 ** 31],
    ["i16", Float32Array, 1.5],
    ["u32", Float64Array, Number.NaN],
    ["i64", Float64Array, 2 ** 63],
    ["u64", Float32Array, Infinity],
    ["u64", BigInt64Array, -1n],
    ["u32", BigUint64Array, 2n ** 32n],
    ["f32", Float64Array, 0.1],
    ["f32", Int32Array, 2 ** 24 + 1],
    ["f64", BigInt64Array, 2n ** 53n + 1n],
    ["u8", Array, 256],
    ["f32", Array, 0.1],
  ])("%s refuses the element of a %o that is %s, where it is asked for", (type, Class, value) => {
    const zero = typeof value === "bigint" ? 0n : 0;
    const x = scan(
      type,
      Class.from({ length: 200 }, (_, i) => (i % 70 === 69 ? value : zero)),
    );
    const rows = query({ x, row: Uint8Array.from({ length: 200 }, (_, i) => i) }, { engine });
    const error = thrown(() => rows.summarize({ of: "x" }));
    expect(error).toBeInstanceOf(InvalidValueError);
    expect(error).toMatchObject({ field: "x", position: 69, value });
    expect(error.message).toContain(`${type} cannot hold ${value} in the field "x" at position 69`);
    expect(thrown(() => rows.where({ row: { not: 69 } }).toArray()).position).toBe(139);
    expect(
      rows
        .where({ row: { not: [69, 139] } })
        .where({ x: 0 })
        .count(),
    ).toBe(198);
  });

  test("a mark for no data must fit too, since select gives it", () => {
    expect(() => numbersOf("u8", Int16Array.of(-9999), { noData: -9999 })).toThrow("or as an enum");
  });

  test("it refuses a varint that no lane holds, and an item that is no number", () => {
    const varints = () =>
      numbersOf("u8", hex("01 80 80 80 80 80 01 ff 7f"), { encoding: "varint" });
    expect(thrown(varints)).toMatchObject({ field: "x", position: 1, byteOffset: 1 });
    expect(() => numbersOf("f32", [1, "2"])).toThrow('Position 1 of the field "x" needs a number');
    expect(() => numbersOf("u64", [2 ** 60])).toThrow("use a bigint past 2^53");
  });

  test("no data is left out of the totals, and each zone keeps its row", () => {
    const zone = Uint8Array.of(1, 1, 1, 2);
    const values = [4, -99_999, 6, -99_999];
    for (const [type, Class] of [
      ["f32", Float32Array],
      ["i32", Int32Array],
    ]) {
      const value = scan(type, Class.from(values), { noData: -99_999 });
      const zones = query({ zone, value, again: zone }, { engine });
      expect(zones.summarize({ by: "zone", of: ["value", "again"] })).toMatchObject([
        {
          zone: 1,
          count: 3,
          value: { count: 2, min: 4, max: 6, sum: 10, mean: 5 },
          again: { count: 3 },
        },
        {
          zone: 2,
          count: 1,
          value: { count: 0, min: Number.NaN, sum: 0, mean: Number.NaN },
          again: { sum: 2 },
        },
      ]);
      expect([...zones.select("value").value]).toEqual(values);
      expect(zones.toArray().map((row) => row.value)).toEqual(values);
    }
  });

  test("a mark is rounded as its writer did, and null means none", () => {
    const present = (...args) =>
      query({ x: scan(...args) }, { engine })
        .where({ x: { not: [] } })
        .count();
    const floats = Float32Array.of(-3.4e38, 0.1, -0, 1);
    expect(present("f32", floats, { noData: [-3.4e38, 0.1] })).toBe(2);
    expect(present("f64", floats, { noData: 0.1 })).toBe(3);
    expect(present("f32", Float64Array.from(floats), { noData: 0.1 })).toBe(3);
    expect(present("f64", Float64Array.from(floats), { noData: [0.1, 0] })).toBe(3);
    for (const noData of [null, undefined, [], [null], 257, 1.5, Number.NaN]) {
      expect(present("u8", Uint8Array.of(0, 1), { noData })).toBe(2);
    }
  });

  test("the fields of records take marks too, and keep their stored numbers", () => {
    const kind = { type: Open, fieldOffset: 4, noData: { value: [254, 255], use: "C" } };
    const Event = recordType({ size: { type: "u32", noData: 2 ** 32 - 1 }, kind }, { stride: 5 });
    const bytes = hex("07 00 00 00 ff  ff ff ff ff fe");
    expect(queryRecords(Event, bytes, { engine }).summarize({ by: "kind", of: "size" })).toEqual([
      { kind: "C", count: 2, size: { count: 1, min: 7, max: 7, sum: 7, mean: 7 } },
    ]);
    const decoded = decodeRecords(Event, bytes, { engine });
    expect([...decoded.size, ...decoded.kind]).toEqual([7, 2 ** 32 - 1, "C", "C"]);
    expect(encodeRecords(Event, decoded, { engine })).toEqual(
      hex("07 00 00 00 02  ff ff ff ff 02"),
    );
  });

  // Node 20 has none. The package tests run this in Chromium.
  describe.skipIf(!globalThis.Float16Array)(
    "a Float16Array is taken as a Float32Array of it is",
    () => {
      const numbers = Array.from({ length: 150_000 }, (_, i) =>
        i % 1000 === 999 ? Number.NaN : i % 7,
      );
      const noData = { value: Number.NaN, use: "C" };
      const Item = recordType({ x: { type: "f32" } }, { stride: 4 });

      test.each([
        (x) => decode(Open, x, { noData, engine }).toArray(),
        (x) =>
          decode(Open, x, { noData, engine, byteOffset: 8, stride: 12, count: 49_000 }).toArray(),
        (x) => decode(Open, x, { noData, engine, rowLength: 7, rowStride: 40 }).toArray(),
        (x) => decode(Open, x, { noData, engine, stride: 400_000, count: 2 }).toArray(),
        (x) => ({ ...thrown(() => decode(Open, x, { engine })) }),
        (x) => findUnknown(Open, x, { engine }),
        (x) => scan(Open, x, { noData, engine }).counts(),
        (x) =>
          query({ x }, { engine })
            .where({ x: { min: 3 } })
            .select(),
        (x) => query({ x: scan("f64", x, { noData: 2 }) }, { engine }).summarize({ of: "x" }),
        (x) => query({ x }, { engine }).summarize({ by: "x", every: { x: 2.5 } }),
        (x) => encodeRecords(Item, { x: x.subarray(0, 999) }, { engine }),
      ])("%#", (call) => {
        expect(call(Float16Array.from(numbers))).toEqual(call(Float32Array.from(numbers)));
      });

      test("but marks, conditions and buckets are rounded to its own precision", () => {
        const halves = Float16Array.of(0.1, 0.7, -9999, 2);
        const rows = query({ x: scan("f32", halves, { noData: -9999 }) }, { engine });
        expect([...rows.where({ x: [0.1, 0.7] }).positions()]).toEqual([0, 1]);
        const starts = rows.summarize({ by: "x", every: { x: 0.1 } }).map(({ x }) => x);
        expect(starts).toEqual([0.1, 0.7, 2, Number.NaN]);
        const noData = { value: -9999, use: "A" };
        expect(decode(Open, halves.subarray(2), { noData, engine }).toArray()).toEqual(["A", "C"]);
      });

      test("and is read in place", () => {
        const x = Float16Array.of(1, 2);
        const rows = query({ x }, { engine });
        x[1] = 0.5;
        expect(rows.toArray()).toEqual([{ x: 1 }, { x: 0.5 }]);
        structuredClone(x.buffer, { transfer: [x.buffer] });
        expect(() => rows.toArray()).toThrow("detached");
      });
    },
  );
});

test("a scan of numbers has no members, and refuses the options of enums", () => {
  expect(Object.keys(scan("u8", []))).toEqual([]);
  expect(() => scan("text", [])).toThrow(/needs an enum, a flag set or one of u8.*f64, got "text"/);
  expect(() => scan("u8", [], { onUnknown: "keep" })).toThrow("onUnknown does not apply");
  expect(() => scan("u8", [], { noData: { value: 1, use: "A" } })).toThrow(
    "noData must be a number",
  );
});

test("a scan of floats keeps the options that it inherits", () => {
  const n = scan("f32", Uint8Array.of(0x3f, 0x80, 0, 0), Object.create({ endian: "big" }));
  expect(query({ n }).select().n).toEqual(Float32Array.of(1));
});
