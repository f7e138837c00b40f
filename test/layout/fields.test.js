// Rows, signs, and the cures that errors name.

import { closedEnum, createDecoder, decode, encode, openEnum } from "enumwire";
import { describe, expect, test } from "vitest";
import { Closed, ENGINES, hex, namesUpTo, Open, thrown } from "../support/helpers.js";

describe.each(ENGINES)("on %s", (engine) => {
  const run = (E, input, options) =>
    decode(E, input, { ...options, engine })
      .toArray()
      .join("");
  const rows = { rowLength: 2, rowStride: 4 };

  test("padding is no value, and the last row needs none", () => {
    for (const padding of ["", "ff", "ff ff"]) {
      expect(run(Closed, hex(`00 01 ff ff 02 00 ${padding}`), rows)).toBe("ABCA");
    }
    expect(run(Closed, hex("00 01 ff ff 02"), { ...rows, count: 3 })).toBe("ABC");
  });

  test("rows crop a raster, however wide", () => {
    const raster = new Uint8Array(300_000).fill(9);
    for (const y of [1, 2]) raster.set([y, 0], y * 100_000 + 5);
    expect(
      run(Closed, raster, { byteOffset: 100_005, count: 4, rowLength: 2, rowStride: 100_000 }),
    ).toBe("BACA");
    const into = raster.slice();
    encode(Closed, ["C", "C", "B", "B"], {
      byteOffset: 5,
      rowLength: 2,
      rowStride: 100_000,
      into,
      engine,
    });
    expect([...into.subarray(100_004, 100_008)]).toEqual([9, 1, 1, 9]);
  });

  test("rows that do not add up are refused with the cause", () => {
    const error = thrown(() => run(Open, hex("00 01 ff ff 02"), rows));
    expect([error.byteOffset, error.message]).toEqual([
      4,
      "The input ends at byte 5, inside row 1 (byte 4)",
    ]);
    expect(() => run(Open, hex(""), { rowLength: 2 })).toThrow("rowLength needs rowStride");
    expect(() => run(Open, hex(""), { rowStride: 2 })).toThrow("rowStride needs rowLength");
    expect(() => run(Open, hex(""), { ...rows, stride: 3 })).toThrow(
      /rowStride is 4.*takes 6 bytes/,
    );
    expect(() => run(Open, [0, 1], rows)).toThrow(/does not apply to an array/);
    expect(() => run(Open, new Uint16Array(4), { rowLength: 1, rowStride: 3 })).toThrow(
      /multiple of 2/,
    );
    expect(() => encode(Open, ["A"], { ...rows, engine })).toThrow(/inside a row/);
  });

  test("signed: false reads packed bits of a signed enum as they are meant", () => {
    const E = openEnum(namesUpTo(8), { repr: "i32" });
    const layout = { encoding: "bitpacked", bitWidth: 3 };
    expect(run(E, hex("88 c6 fa"), layout)).toBe("V0V1V2V3-4-3-2-1");
    expect(run(E, hex("88 c6 fa"), { ...layout, signed: false })).toBe(E.names.join(""));
    expect(() => run(E.closed(), hex("88 c6 fa"), layout)).toThrow(
      /With signed: false it would be 4/,
    );
  });

  test("and a bit field of a signed wire", () => {
    const layout = { bitOffset: 7, bitWidth: 2 };
    expect(run(Open, Int16Array.of(0x0ba0), { ...layout, signed: false })).toBe("3");
    expect(() => run(Open, Int16Array.of(0x0ba0), layout)).toThrow(
      /With signed: false it would be 3/,
    );
    expect(run(Open, Int8Array.of(-1), { signed: false })).toBe("255");
    expect(() => run(Open, hex("00"), { bitWidth: 2, signed: 0 })).toThrow(/true or false/);
  });

  test("a value that does not fit the repr names one that would hold it", () => {
    expect(() => run(Open, Int16Array.of(10, -9999))).toThrow(/give the enum the repr "i16"/);
    expect(thrown(() => run(Open, [257])).message).not.toMatch(/repr/);
  });

  test("a bit field past the end of its integer names a wider wire", () => {
    expect(() => run(Open, hex("00 00"), { bitOffset: 7, bitWidth: 2 })).toThrow(/wire: "u16"/);
    expect(() => run(Open, hex("00 00"), { bitOffset: 10, bitWidth: 2 })).toThrow(/wire: "u16"/);
  });

  test("offsets and counts may be bigints", () => {
    expect(run(Closed, hex("ff 01 02 ff"), { byteOffset: 1n, count: 2n })).toBe("BC");
    expect(() => run(Closed, hex(""), { byteOffset: 2n ** 53n })).toThrow(RangeError);
    expect(() => run(Closed, hex(""), { stride: 4n })).toThrow(/got the bigint 4/);
  });

  test("decoders of two fields each give a value as soon as it is there", () => {
    const push = (fieldOffset) =>
      createDecoder(Open, { stride: 4, fieldOffset, engine }).push(new Uint8Array(6));
    expect([push(0).length, push(3).length]).toEqual([2, 1]);
  });
});

test("read and write take a bit field, and change only its bits", () => {
  const field = { wire: "u16", endian: "big", bitOffset: 7, bitWidth: 2 };
  const bytes = hex("ff ff ff");
  Closed.write(bytes, 1n, "B", field);
  expect([bytes, Closed.read(bytes, 1, field)]).toEqual([hex("ff fe ff"), "B"]);
  expect(() => Open.write(bytes, 1, 4, field)).toThrow(/bitWidth 2 holds 0 to 3/);
  expect(() => Open.read(bytes, 2, field)).toThrow(/needs 4 bytes/);
  expect(() => Open.read(bytes, 0, { wire: "u16" })).toThrow(/repr "u16"/);
  expect(() => Open.read(bytes, 0, { stride: 2 })).toThrow(/Unknown option/);
  expect(
    closedEnum({ Off: -1 }, { repr: "i64" }).read(bytes, 0, {
      wire: "u8",
      bitWidth: 3,
      signed: true,
    }),
  ).toBe("Off");
  expect(bytes).toEqual(hex("ff fe ff"));
});
