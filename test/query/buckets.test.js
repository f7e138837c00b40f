// `every`, and the limit on groups.

import { prepareQuery, query, recordType, scan } from "enumwire";
import { describe, expect, test } from "vitest";
import { ENGINES, Open } from "../support/helpers.js";

describe.each(ENGINES)("on %s", (engine) => {
  const bucketsOf = (x, step) =>
    query({ x }, { engine })
      .summarize({ by: "x", every: { x: step } })
      .map((row) => [row.x, row.count]);

  test("a bucket starts at or below its numbers, even outside their type", () => {
    expect(bucketsOf(Int8Array.of(-128, -100, -1, 0, 99, 127), 100)).toEqual([
      [-200, 1],
      [-100, 2],
      [0, 2],
      [100, 1],
    ]);
    expect(bucketsOf(Uint32Array.of(2 ** 32 - 1, 2 ** 32 - 2), 2n ** 32n - 1n)).toEqual([
      [0, 1],
      [2 ** 32 - 1, 1],
    ]);
    expect(bucketsOf(Int32Array.of(-1, 2 ** 31 - 1), 1e18)).toEqual([
      [-1e18, 1],
      [0, 1],
    ]);
  });

  test("64 bits are exact at both ends", () => {
    const [min, max] = [-(2n ** 63n), 2n ** 63n - 1n];
    expect(bucketsOf(BigInt64Array.of(min, max, -1n, min), 10)).toEqual([
      [-9223372036854775810n, 2],
      [-10n, 1],
      [9223372036854775800n, 1],
    ]);
    const unsigned = BigUint64Array.of(2n ** 64n - 1n, 3n, 2n ** 64n - 2n);
    expect(bucketsOf(unsigned, 2n ** 64n - 1n)).toEqual([
      [0n, 2],
      [2n ** 64n - 1n, 1],
    ]);
    expect(bucketsOf(unsigned, 2n ** 64n)).toEqual([[0n, 3]]);
    expect(bucketsOf(BigInt64Array.of(min, max), 2n ** 70n)).toEqual([
      [-(2n ** 70n), 1],
      [0n, 1],
    ]);
  });

  test.each([Float32Array, Float64Array])(
    "floats of a %o: every NaN is one group, and the last",
    (Class) => {
      const floats = Class.of(Number.NaN, Infinity, 0.7, -0, 0.2, -0.1, 2 ** 100, -Infinity, 0);
      new Uint8Array(floats.buffer).fill(255, 8 * Class.BYTES_PER_ELEMENT);
      expect(bucketsOf(floats, 0.5)).toEqual([
        [-Infinity, 1],
        [-0.5, 1],
        [0, 2],
        [0.5, 1],
        [2 ** 100, 1],
        [Infinity, 1],
        [Number.NaN, 2],
      ]);
    },
  );

  test("a mark for no data goes into the bucket of its stored number", () => {
    expect(bucketsOf(scan("i16", Int16Array.of(-9999, 5), { noData: -9999 }), 10)).toEqual([
      [-10_000, 1],
      [0, 1],
    ]);
  });

  test("no call gets the steps of an earlier one", () => {
    const sizes = query({ x: Uint8Array.of(7) }, { engine });
    const steps = [5, undefined, 2].map((step) =>
      sizes.summarize({ by: "x", every: step && { x: step } }),
    );
    expect(steps.map(([row]) => row.x)).toEqual([5, 7, 6]);
  });

  test("over 2^20 buckets are refused", { tags: "slow" }, () => {
    const floats = Float64Array.from({ length: 2 ** 20 + 1 }, (_, i) => i / 2);
    expect(() => bucketsOf(floats, 0.5)).toThrow(/at most 2\^20 groups, but "x"/);
    expect(bucketsOf(floats, 2 ** 19)).toEqual([
      [0, 2 ** 20],
      [2 ** 19, 1],
    ]);
  });
});

describe("a bad step names its field, before anything is read", () => {
  const Item = recordType(
    {
      size: { type: "i32" },
      price: { type: "f32" },
      kind: { type: Open },
      tag: { type: "text", byteLength: 2 },
    },
    { stride: 4 },
  );
  const items = prepareQuery(Item);

  test.each([
    ...[0, -1, 0n, -5n, 1.5, Number.NaN, Infinity, 2n ** 60n + 1n].map((step) => [
      "size",
      step,
      RangeError,
    ]),
    ...[0, -0.5, Number.NaN, Infinity].map((step) => ["price", step, RangeError]),
    ["size", "10", TypeError],
    ["size", null, TypeError],
    ["kind", 1, TypeError],
    ["tag", 1, TypeError],
  ])("%s by %s", (name, step, Kind) => {
    const ask = () => items.summarize({ by: name, every: { [name]: step } });
    expect(ask).toThrow(Kind);
    expect(ask).toThrow(`"${name}"`);
  });

  test("every takes only a field of by, and floats need it", () => {
    expect(() => items.summarize({ by: "kind", every: { size: 1 } })).toThrow(
      '"size", which is not in by',
    );
    expect(() => items.summarize({ by: "size", every: { sise: 1 } })).toThrow(
      'did you mean "size"',
    );
    expect(() => items.summarize({ by: "size", every: 10 })).toThrow("every must be an object");
    expect(() => query({ x: Float32Array.of(1) }).summarize({ by: "x" })).toThrow(
      'by cannot take "x", which holds floats. Use every to group them in buckets, or scan with an enum if they are codes',
    );
  });
});
