import {
  closedEnum,
  decode,
  findUnknown,
  InvalidValueError,
  MalformedInputError,
  openEnum,
} from "enumwire";
import { describe, expect, test } from "vitest";
import { Closed, ENGINES, hex, namesUpTo, Open, thrown } from "../support/helpers.js";

const Wide = closedEnum({ One: 1, Two: 2 }, { repr: "u16" });

describe.each(ENGINES)("decode on %s", (engine) => {
  const run = (E, input, options) => decode(E, input, { ...options, engine });
  const variants = (...args) => run(...args).toArray();

  test("an open enum keeps an unknown, and a closed one says where it is", () => {
    expect(variants(Open, hex("00 0d 01"))).toEqual(["A", 13, "B"]);
    const error = thrown(() => run(Closed, hex("00 0d 01")));
    expect(error).toBeInstanceOf(InvalidValueError);
    expect(error).toMatchObject({ enumName: "E", value: 13, position: 1, byteOffset: 1 });
    expect(error.message).toBe(
      "E has no variant for 13 at position 1 (byte 1); expected 0, 1 or 2",
    );
  });

  test("one bad value is found in each lane, in the tail and at each window's edge", () => {
    const bytes = new Uint8Array(65_536 + 77).fill(1);
    const lanes = Array.from({ length: 130 }, (_, i) => [i, bytes.length - 1 - i]);
    const edges = Array.from({ length: 32 }, (_, i) => [2048 * (i + 1) - 1, 2048 * (i + 1)]);
    for (const position of [...lanes, ...edges].flat()) {
      bytes[position] = 3;
      expect(thrown(() => run(Closed, bytes))).toMatchObject({ position, value: 3 });
      expect(findUnknown(Closed, bytes, { engine })).toBe(position);
      bytes[position] = 1;
    }
    expect(findUnknown(Closed, bytes, { engine })).toBe(-1);
  });

  test("stale bytes and neighbours of a view are not read", () => {
    run(Open, new Uint8Array(1000).fill(0xff));
    expect(variants(Closed, hex("ff 01 ff").subarray(1, 2))).toEqual(["B"]);
    expect(variants(Wide, hex("ff 01 00 02 00").subarray(1))).toEqual(["One", "Two"]);
    expect(variants(Wide, hex("ff 01 00 02 00"), { byteOffset: 1 })).toEqual(["One", "Two"]);
  });

  test("signs and top bits", () => {
    expect(variants(closedEnum({ Off: -1 }, { repr: "i8" }), hex("ff"))).toEqual(["Off"]);
    expect(variants(closedEnum({ Top: 2 ** 31 }, { repr: "u32" }), hex("00000080"))).toEqual([
      "Top",
    ]);
    const Hash = openEnum({ None: 0xcbf29ce484222645n }, { repr: "u64" });
    const bytes = hex("45 26 22 84 e4 9c f2 cb 46 26 22 84 e4 9c f2 cb");
    expect(variants(Hash, bytes)).toEqual(["None", 0xcbf29ce484222646n]);
    expect(variants(closedEnum(["Zero"], { repr: "u64" }), [0n])).toEqual(["Zero"]);
  });

  test.each([
    [255, Uint8Array],
    [256, Uint16Array],
    [257, Uint16Array],
  ])("the last of %i variants differs from an unknown", (count, Indices) => {
    const E = openEnum(namesUpTo(count), { repr: "u16" });
    expect(run(E, [count - 1, count]).indices).toEqual(Indices.of(count - 1, count));
    expect(E.unknownIndex).toBe(count);
  });

  test("a u8 enum may use all 256 values", () => {
    expect(run(closedEnum(namesUpTo(256)), hex("ff 00")).indices).toEqual(Uint16Array.of(255, 0));
  });

  test.each([
    ["u32", (i) => i << 16n],
    ["u64", (i) => i << 48n],
    ["u64", (i) => (i << 32n) | i],
  ])("65,535 sparse %s values that differ in few bits (%#)", (repr, spread) => {
    const values = Array.from({ length: 65_536 }, (_, i) => spread(BigInt(i)));
    const E = openEnum(Object.fromEntries(namesUpTo(65_535).map((n, i) => [n, values[i]])), {
      repr,
    });
    expect(run(E, values).indices.every((index, i) => index === i)).toBe(true);
  });

  test("a column outlives its input and later calls", () => {
    const input = hex("02 09");
    const column = run(Open, input);
    input.fill(0);
    run(openEnum(namesUpTo(300), { repr: "u16" }), new Uint8Array(200_000).fill(7));
    expect([column.toArray(), column.indices]).toEqual([["C", 9], hex("02 03")]);
  });

  test.each([
    ["keep", ["A", 9, "B", 8]],
    ["skip", ["A", "B"]],
    [{ use: "C" }, ["A", "C", "B", "C"]],
  ])("onUnknown %j loses no value, and refuses one that does not fit", (onUnknown, expected) => {
    const column = run(Open, hex("00 09 01 08"), { onUnknown });
    expect(column.toArray()).toEqual(expected);
    expect(column.unknowns).toEqual({ positions: Uint32Array.of(1, 3), values: hex("09 08") });
    const error = thrown(() => run(Open, hex("09 00 01 01"), { onUnknown, wire: "u16" }));
    expect(error).toMatchObject({ value: 257, position: 1, byteOffset: 2 });
  });

  test("unknowns that grow denser are all kept", () => {
    const bytes = new Uint8Array(300_000).fill(9, 200_000);
    bytes[5] = 8;
    const { positions, values } = run(Open, bytes).unknowns;
    expect([positions.length, positions[0], values[0]]).toEqual([100_001, 5, 8]);
    expect(positions.subarray(1).every((position, i) => position === 200_000 + i)).toBe(true);
  });

  test("the other byte order is suggested only where it would help", () => {
    expect(() => run(Wide, hex("00 01"))).toThrow(/endian "big"/);
    expect(() => run(Wide, hex("01 00"), { endian: "big" })).toThrow(/endian "little"/);
    expect(thrown(() => run(Wide, hex("00 03"))).message).not.toMatch(/endian/);
    expect(thrown(() => run(Wide, Uint16Array.of(256))).message).not.toMatch(/endian/);
  });

  test("records larger than a window", () => {
    const bytes = new Uint8Array(300_000).fill(9);
    for (const i of [0, 1, 2]) bytes[i * 100_000 + 70_000] = i;
    expect(variants(Closed, bytes, { stride: 100_000, fieldOffset: 70_000 })).toEqual([
      "A",
      "B",
      "C",
    ]);
  });

  test.each([
    [Wide, "01 00 02", {}, 2],
    [Open, "00 01 02 00 01", { stride: 3 }, 3],
    [Open, "00", { byteOffset: 4 }, 1],
    [Open, "00 01", { count: 2 ** 31 - 1 }, 2],
    [Open, "80", { encoding: "varint" }, 0],
    [Open, "01 80 80 80 80 80 80 80 80 80 80 00", { encoding: "varint" }, 1],
    [Wide, "01", { encoding: "bitpacked", bitWidth: 12 }, 0],
  ])("malformed input (%#)", (E, text, layout, byteOffset) => {
    const error = thrown(() => run(E, hex(text), layout));
    expect(error).toBeInstanceOf(MalformedInputError);
    expect(error).toMatchObject({ code: "ERR_ENUM_MALFORMED_INPUT", byteOffset });
    expect(variants(Open, hex("01"))).toEqual(["B"]);
  });

  test("a negative varint in both forms, and a padded one", () => {
    const E = openEnum({ One: 1 }, { repr: "i32" });
    const bytes = hex("f1 ff ff ff ff ff ff ff ff 01  f1 ff ff ff 0f  81 00");
    expect(variants(E, bytes, { encoding: "varint" })).toEqual([-15, -15, "One"]);
  });

  test.each([
    ["u8", "81 02", 257],
    ["u32", "81 80 80 80 10", 2 ** 32 + 1],
    ["i32", "81 80 80 80 80 80 80 80 80 01", -(2n ** 63n) + 1n],
    ["u64", "81 80 80 80 80 80 80 80 80 02", 2n ** 64n + 1n],
    ["i64", "81 80 80 80 80 80 80 80 80 02", 2n ** 64n + 1n],
  ])("a varint too large for %s does not wrap into a known value", (repr, text, value) => {
    const E = openEnum({ One: 1 }, { repr });
    const error = thrown(() => run(E, hex(`01 ${text}`), { encoding: "varint" }));
    expect(error).toMatchObject({ name: "InvalidValueError", value, position: 1, byteOffset: 1 });
  });

  test("bit-packed padding that holds a whole value reads as one", () => {
    const layout = { encoding: "bitpacked", bitWidth: 3 };
    expect(variants(Open, Uint8Array.of(0b00_000_010), layout)).toEqual(["C", "A"]);
  });

  test("into is reused, and the rest of it is left alone", () => {
    const into = hex("ee ee ee ee");
    const column = run(Open, hex("01 09"), { into: into.subarray(1) });
    expect([into, column.length]).toEqual([hex("ee 01 03 ee"), 2]);
    expect(column.indices.buffer).toBe(into.buffer);
    const exact = { encoding: "varint", into: new Uint8Array(2) };
    expect(variants(Open, hex("81 00 82 00"), exact)).toEqual(["B", "C"]);
  });

  test("into must be of the right type, long enough and apart from the input", () => {
    const input = hex("00 09");
    expect(() => run(Open, input, { into: new Uint16Array(2) })).toThrow(
      /into must be a Uint8Array/,
    );
    expect(() => run(Open, input, { into: new Uint8Array(1) })).toThrow(/room for 2/);
    expect(() => run(Open, input, { into: input })).toThrow(/overlaps/);
    expect(input).toEqual(hex("00 09"));
  });
});
