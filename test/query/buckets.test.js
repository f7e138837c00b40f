// `every`, and the limit on groups.

import { mergeSummaries, prepareQuery, query, recordType, scan } from "enumwire";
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

  test("missing numbers are a last group, of NaN", () => {
    const expected = (start) => [
      [start, 1],
      [Number.NaN, 3],
    ];
    expect(bucketsOf(scan("u16", Uint16Array.of(0, 0, 0, 7), { noData: 0 }), 10)).toEqual(
      expected(0),
    );
    const longs = scan("i64", BigInt64Array.of(-1n, 9n, 8n, -1n), { noData: [-1, 9] });
    expect(bucketsOf(longs, 1)).toEqual(expected(8n));
    const floats = scan("f32", Float32Array.of(-9999, NaN, -9998, -9999), { noData: -9999 });
    expect(bucketsOf(floats, 100)).toEqual(expected(-10_000));
  });

  test("the group of missing numbers has totals, and merges with those of 64 bits", () => {
    const summaryOf = (...times) =>
      query(
        { time: scan("u64", times, { noData: 0 }), size: Uint8Array.from(times, (_, i) => i + 1) },
        { engine },
      ).summarize({ by: "time", every: { time: 10 }, of: "size" });
    const rows = mergeSummaries([summaryOf(0, 0), summaryOf(7, 0)]);
    expect(rows.map(({ time, size }) => [time, size.sum])).toEqual([
      [Number.NaN, 5],
      [0n, 1],
    ]);
  });

  test.each([Float32Array, Float64Array])("a decimal in a %o starts its own bucket", (Class) => {
    const startsOf = (numbers, step) =>
      bucketsOf(Class.from(numbers), step).map(([start]) => start);
    expect(startsOf([0.3, 0.6, 0.7, 1.2], 0.1)).toEqual([0.3, 0.6, 0.7, 1.2]);
    expect(startsOf([-0.7, -0.29, 0.29, 0.6999], 0.1)).toEqual([-0.7, -0.3, 0.2, 0.6]);
    for (const [step, exponent] of [
      [0.01, -2],
      [1e-7, -7],
      [1e-30, -30],
      [1e25, 25],
    ]) {
      const decimals = Array.from({ length: 10_000 }, (_, i) => Number(`${i - 50}e${exponent}`));
      expect(startsOf(decimals, step)).toEqual(decimals);
    }
    expect(startsOf([1 / 3, 0.9, 1, 5], 1 / 3)).toEqual([1 / 3, 2 / 3, 1, 5]);
    expect(startsOf([3 * 2 ** -30], 2 ** -30)).toEqual([3 * 2 ** -30]);
  });

  test("a step that is as fine as the floats gives the decimals that were written", () => {
    const times = [1767139200.000001, 1767139200.000002, 1767139200.000003];
    expect(bucketsOf(Float64Array.from(times), 1e-6)).toEqual(times.map((time) => [time, 1]));
    expect(bucketsOf(Float32Array.of(500_000.1), 0.1)).toEqual([[500_000.1, 1]]);
    expect(bucketsOf(scan("f64", Float32Array.of(0.7)), 0.1)).toEqual([[0.7, 1]]);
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
      price: { type: "f32", fieldOffset: 0 },
      kind: { type: Open, fieldOffset: 0 },
      tag: { type: "text", byteLength: 2, fieldOffset: 0 },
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
