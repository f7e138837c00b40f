// Inputs that end too soon.

import { MalformedInputError, query, queryRecords, recordType, scan } from "enumwire";
import { describe, expect, test } from "vitest";
import { Closed, ENGINES, hex, Open, thrown } from "../support/helpers.js";

const CALLS = ["count", "mask", "positions", "select", "summarize", "toArray"];
const varints = (bytes, count) => scan(Open, hex(bytes), { encoding: "varint", count });
const fixed = (bytes, count) => scan(Open, hex(bytes), { count });

describe.each(ENGINES)("on %s", (engine) => {
  const errorOf = (fields, call) => thrown(() => query(fields, { engine })[call]());

  test.each(CALLS)("%s of too few varints gives the error of a fixed layout", (call) => {
    const [error, expected] = [varints, fixed].map((read) =>
      errorOf({ code: read("00 01", 5) }, call),
    );
    expect(error).toBeInstanceOf(MalformedInputError);
    expect(error.toJSON()).toEqual(expected.toJSON());
    expect(error).toMatchObject({ field: "code", position: 2, byteOffset: 2 });
    expect(errorOf({ code: varints("00 01 80") }, call)).toMatchObject({
      field: "code",
      position: 2,
    });
  });

  test.each([
    ["fixed", fixed, fixed],
    ["varints", varints, varints],
    ["fixed and varints", fixed, varints],
    ["varints and fixed", varints, fixed],
  ])("of two fields cut at rows 4 and 1, the error is for row 1: %s", (_, first, second) => {
    for (const call of CALLS) {
      const error = errorOf({ a: first("00 00 00 00", 6), b: second("00", 6) }, call);
      expect(error).toMatchObject({ field: "b", position: 1, byteOffset: 1 });
      expect(error.message).toBe(
        'The field "b": The input ends at byte 1, after 1 values; expected a count of 6',
      );
    }
  });

  test("so it is without a count, and for damage", () => {
    const cut = { a: varints("00 00 00 00 80"), b: varints("00 80") };
    expect(errorOf(cut, "count")).toMatchObject({ field: "b", position: 1 });
    const long = `${"80 ".repeat(10)}00`;
    const damaged = { a: varints(`00 00 00 00 ${long}`), b: varints(`00 ${long} 00 00 00`) };
    expect(errorOf(damaged, "select")).toMatchObject({ field: "b", position: 1, byteOffset: 1 });
  });

  test("a bad value before the cut comes first", () => {
    const fields = { a: varints("00 00 00", 4), b: scan(Closed, hex("00 09 00 00")) };
    expect(errorOf(fields, "select")).toMatchObject({ field: "b", position: 1, value: 9 });
  });
});

test("a cut file of records says how to read the whole ones", () => {
  const Item = recordType({ size: { type: "u8" } }, { stride: 4 });
  const cut = new Uint8Array(11);
  expect(() => queryRecords(Item, cut)).toThrow("To read only the whole records, set count: 2");
  expect(queryRecords(Item, cut, { count: 2 }).count()).toBe(2);
});
