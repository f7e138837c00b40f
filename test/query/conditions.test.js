// `not`, and the conditions that are easy to get wrong.

import { decode, flagSet, query, queryRecords, recordType, scan } from "enumwire";
import { describe, expect, test } from "vitest";
import { Closed, ENGINES, Open } from "../support/helpers.js";

const Access = flagSet({ R: 1, W: 2, X: 4 });

describe.each(ENGINES)("on %s", (engine) => {
  const rowsOf = (field, condition) => [
    ...query({ field }, { engine }).where({ field: condition }).positions(),
  ];

  test("not is met where the other condition is not, by unknowns too", () => {
    for (const codes of [scan, decode].map((read) => read(Open, Uint8Array.of(0, 1, 2, 9)))) {
      expect(rowsOf(codes, { not: "A" })).toEqual([1, 2, 3]);
      expect(rowsOf(codes, { not: ["B", 9] })).toEqual([0, 2]);
      expect(rowsOf(codes, { not: Open.isKnown })).toEqual([3]);
      expect(rowsOf(codes, { not: { not: "C" } })).toEqual([2]);
      expect(rowsOf(codes, { not: [] })).toEqual([0, 1, 2, 3]);
    }
  });

  test("not of several flags is met where any of them fails", () => {
    const access = scan(Access, Uint8Array.of(0, 1, 3, 5, 7));
    expect(rowsOf(access, { not: { all: ["R"], none: ["W"] } })).toEqual([0, 2, 4]);
    expect(rowsOf(access, { not: {} })).toEqual([]);
  });

  test("not lets no bad value through", () => {
    expect(() => rowsOf(scan(Closed, Uint8Array.of(0, 9)), { not: "A" })).toThrow(
      "no variant for 9",
    );
  });

  test("a missing number meets no condition, and no not", () => {
    const heights = scan("f32", Float32Array.of(1, Number.NaN, -9999, -Infinity, 5), {
      noData: -9999,
    });
    expect(rowsOf(heights, { not: [] })).toEqual([0, 3, 4]);
    expect(rowsOf(heights, { not: 1 })).toEqual([3, 4]);
    expect(rowsOf(heights, { not: { min: 0 } })).toEqual([3]);
    expect(rowsOf(heights, { not: { not: { max: 2 } } })).toEqual([0, 3]);
    expect(rowsOf(heights, [-9999, Number.NaN])).toEqual([]);
  });

  test("a condition is rounded as the floats were", () => {
    const floats = Float32Array.of(0.1, 0.7, 0.8);
    const Share = recordType({ field: { type: "f32" } }, { stride: 4 });
    const records = queryRecords(Share, floats, { engine });
    for (const [condition, rows] of [
      [0.1, [0]],
      [
        [0.7, 0.8],
        [1, 2],
      ],
      [{ min: 0.7, max: 0.8 }, [1, 2]],
      [{ max: 0.1 }, [0]],
      [{ not: 0.7 }, [0, 2]],
      [{ min: 0.7000001 }, [2]],
      [{ min: 0.70000001, max: 0.7 }, []],
    ]) {
      for (const shares of [floats, scan("f32", floats), scan("f64", floats)])
        expect(rowsOf(shares, condition)).toEqual(rows);
      expect([...records.where({ field: condition }).positions()]).toEqual(rows);
    }
    expect(rowsOf(Float64Array.from(floats), 0.1)).toEqual([]);
  });

  test("a number that integers must equal cannot be one that may have been rounded", () => {
    const ids = BigUint64Array.of(2n ** 53n, 2n ** 53n + 1n);
    for (const condition of [2 ** 53, [1, 2 ** 60], { not: 2 ** 53 }, -1e30]) {
      expect(() => rowsOf(ids, condition)).toThrow(TypeError);
      expect(() => rowsOf(ids, condition)).toThrow(
        /"field" has the number .* write it as a bigint/,
      );
    }
    expect(rowsOf(ids, 2n ** 53n + 1n)).toEqual([1]);
    expect(rowsOf(ids, { min: 2 ** 53, max: 1e30 })).toEqual([0, 1]);
    expect(rowsOf(Float64Array.of(1, 2 ** 60), 2 ** 60)).toEqual([1]);
  });

  test("a function that does not answer at once is refused", () => {
    const codes = scan(Open, Uint8Array.of(0, 1));
    for (const late of [async () => false, function* () {}, () => Promise.resolve(false)]) {
      expect(() => rowsOf(codes, late)).toThrow(TypeError);
      expect(() => rowsOf(codes, { not: late })).toThrow("must answer at once");
    }
  });

  test("a slip says what the field takes", () => {
    const access = scan(Access, Uint8Array.of(1));
    for (const names of ["R", ["R"]])
      expect(() => rowsOf(access, names)).toThrow("{ all, any, none }");
    expect(() => rowsOf(access, { not: undefined })).toThrow('"field" is undefined');
    expect(() => rowsOf(access, { not: 1, min: 0 })).toThrow('"field" has "min" beside not');
  });
});
