import { decode, InvalidValueError, openEnum } from "enumwire";
import { describe, expect, test } from "vitest";
import { ENGINES, hex, Open } from "../support/helpers.js";

describe.each(ENGINES)("a column from %s", (engine) => {
  const bytes = hex("02 64 00 09 02 64");
  const expected = ["C", 100, "A", 9, "C", 100];
  const make = (options) => decode(Open, bytes, { engine, ...options });

  test("at is as on arrays", () => {
    for (const index of [0, 1, 3, 5, 6, -1, -6, -7, 1.9, -0.5, Number.NaN, undefined, Infinity]) {
      expect(make().at(index)).toBe(expected.at(index));
    }
  });

  test("counts lists known variants by index, then unknowns ascending", () => {
    expect([...make().counts()].join(" ")).toBe("A,1 C,2 9,1 100,2");
    expect([...make({ onUnknown: { use: "B" } }).counts()].join(" ")).toBe("A,1 B,3 C,2");
  });

  test("counts goes past what a byte or a window can count", () => {
    const column = decode(Open, new Uint8Array(100_003).fill(1), { engine });
    expect([...column.counts()]).toEqual([["B", 100_003]]);
  });

  test("positionsOf gives places in the column, not in the input", () => {
    expect(make().positionsOf(100, "A")).toEqual(Uint32Array.of(1, 2, 5));
    expect(make({ onUnknown: "skip" }).positionsOf("C")).toEqual(Uint32Array.of(0, 2));
    expect(() => make().positionsOf("Z")).toThrow(InvalidValueError);
  });

  test("an empty column has arrays of the repr", () => {
    const column = decode(openEnum(["A"], { repr: "i64" }), [], { engine });
    expect([column.length, column.start, column.counts().size]).toEqual([0, 0, 0]);
    expect(column.toValues()).toBeInstanceOf(BigInt64Array);
    expect(column.unknowns.values).toBeInstanceOf(BigInt64Array);
  });
});
