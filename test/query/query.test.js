import {
  closedEnum,
  decode,
  decodeRecords,
  encodeRecords,
  flagSet,
  MalformedInputError,
  mergeSummaries,
  openEnum,
  query,
  queryRecords,
  recordType,
  scan,
} from "enumwire";
import { describe, expect, test } from "vitest";
import { expectSame } from "../support/expect-same.js";
import { Closed, ENGINES, hex, Open, thrown } from "../support/helpers.js";

const Access = flagSet({ Read: 1, Write: 2 }, { name: "Access" });
const Item = recordType(
  {
    kind: { type: Closed },
    access: { type: Access, fieldOffset: 1 },
    count: { type: "u8", fieldOffset: 2 },
    size: { type: "f32", fieldOffset: 4 },
  },
  { stride: 8 },
);

describe("what is wrong is refused before anything is read", () => {
  // Its one record is bad, so a call that read it would throw another error.
  const items = queryRecords(Item, new Uint8Array(8).fill(9));
  test.each([
    [() => items.where({ knid: "A" }), /no field "knid" for where; did you mean "kind".*"size"/],
    [
      () => items.where({ kind: "Z" }),
      /no variant named "Z" in the field "kind"; expected "A", "B" or "C"/,
    ],
    [() => items.where({ kind: ["A", 9] }), /closed/],
    [() => items.where({ kind: undefined }), /"kind" is undefined/],
    [() => items.where({ size: "A" }), /"size" needs a number/],
    [() => items.where({ size: () => true }), /"size" needs a number/],
    [() => items.where({ size: { above: 1 } }), /no key "above"; expected "min" or "max"/],
    [() => items.where({ size: { min: null } }), /needs numbers as min and max/],
    [() => items.where({ size: { all: [] } }), /no key "all"/],
    [
      () => items.where({ access: { all: ["Run"] } }),
      /no flag named "Run"; expected "Read" or "Write"/,
    ],
    [() => items.where({ access: { any: "Read" } }), /needs a list of names as any/],
    [() => items.where([]), /must be an object/],
    [() => items.select("kind", "toString"), /no field "toString" for select/],
    [() => items.summarize({ by: "kind", off: "size" }), /Unknown option "off"/],
    [
      () => items.summarize({ by: "size" }),
      /by cannot take "size".*expected "kind", "access" or "count"/,
    ],
    [() => items.summarize({ of: "kind" }), /of cannot take "kind"/],
    [() => items.summarize({ by: "kind", of: "count" }), /named "count"/],
    [() => items.summarize({ by: ["kind", "access"], of: "access" }), /"access" stands twice/],
    [() => items.summarize({ by: new Array(5).fill("kind") }), /up to 4 fields, got 5/],
    [() => query({ a: scan(Closed, hex("09")), b: hex("00 00") }), /"a" has 1 and "b" has 2/],
    [() => query({ a: [1] }), /"a" must be a scan, a column or a typed array/],
    [() => query({}), /at least one field/],
    [() => queryRecords(Item, hex("09")), MalformedInputError],
    [() => queryRecords(Item, new Uint8Array(8), { count: 2 }), MalformedInputError],
  ])("%#", (call, message) => expect(call).toThrow(message));
});

describe.each(ENGINES)("on %s", (engine) => {
  const of = (fields) => query(fields, { engine });

  test("a flag set is a number everywhere but in a condition", () => {
    const bytes = encodeRecords(Item, { access: [1, 3, 0x82] });
    expect(decodeRecords(Item, bytes, { engine }).access).toEqual(Uint8Array.of(1, 3, 0x82));
    const where = (access) => [
      ...queryRecords(Item, bytes, { engine }).where({ access }).positions(),
    ];
    expect([{ all: ["Write"], none: ["Read"] }, { any: [] }, { all: [] }, 3].map(where)).toEqual([
      [2],
      [],
      [0, 1, 2],
      [1],
    ]);
  });

  test("a field that only some records have is checked only in those", () => {
    const R = recordType(
      { tag: { type: "u8" }, kind: { type: Closed, fieldOffset: 1 } },
      { stride: 2 },
    );
    const all = queryRecords(R, hex("00 02  01 c8  01 01"), { engine });
    expect([...all.where({ tag: 0 }).select("kind").kind]).toEqual(["C"]);
    expect(all.where({ tag: 0 }).where({ kind: "C" }).count()).toBe(1);
    const error = thrown(() => all.where({ tag: 0, kind: "C" }).count());
    expect(error).toMatchObject({ field: "kind", value: 200, position: 1, byteOffset: 3 });
  });

  test("integers are compared exactly, and floats as they were rounded", () => {
    const count = (array, x) => of({ x: array }).where({ x }).count();
    expect(
      [0.1, Math.fround(0.1), { max: 0.1 }, { min: 0.1 }].map((x) =>
        count(Float32Array.of(0.1), x),
      ),
    ).toEqual([1, 1, 1, 1]);
    const big = 2n ** 53n + 1n;
    expect([big, 2n ** 53n, { max: 2 ** 53 }].map((x) => count(BigInt64Array.of(big), x))).toEqual([
      1, 0, 0,
    ]);
    expect(
      [big, { min: big }, { max: big }].map((x) => count(Float64Array.of(2 ** 53), x)),
    ).toEqual([1, 1, 1]);
    const odd = Float32Array.of(-0, 0, Number.NaN, Infinity);
    expect([0, Number.NaN, {}, { min: 1e300 }, { min: 1e-300 }].map((x) => count(odd, x))).toEqual([
      2, 0, 3, 1, 1,
    ]);
    expect([257, -255, { min: 0.5, max: 1e9 }].map((x) => count(hex("01"), x))).toEqual([0, 0, 1]);
  });

  test("sums of integers never wrap or round on the way", () => {
    const length = 3_000_001;
    const [{ x }] = of({ x: new Uint32Array(length).fill(2 ** 32 - 1) }).summarize({ of: "x" });
    expect(x.sum).toBe(Number(BigInt(length) * (2n ** 32n - 1n)));
    const top = 2n ** 64n - 1n;
    expect(of({ x: new BigUint64Array(100).fill(top) }).summarize({ of: "x" })).toEqual([
      { count: 100, x: { count: 100, min: top, max: top, sum: 100n * top, mean: 2 ** 64 } },
    ]);
  });

  test("with no number left, the sum is 0 and the rest NaN", () => {
    const none = { count: 0, min: Number.NaN, max: Number.NaN, sum: 0, mean: Number.NaN };
    const all = of({ x: new Float32Array(70).fill(Number.NaN), id: new BigInt64Array(70) });
    expect(all.summarize({ of: "x" })).toEqual([{ count: 70, x: none }]);
    expect(all.where({ id: 1 }).summarize({ of: "id" })).toEqual([
      { count: 0, id: { ...none, sum: 0n } },
    ]);
    expect(all.where({ id: 1 }).summarize({ by: "id" })).toEqual([]);
  });

  test("-0 is below 0, and infinities are numbers", () => {
    for (const Floats of [Float32Array, Float64Array]) {
      const ends = (...x) => of({ x: Floats.from(x) }).summarize({ of: "x" })[0].x;
      expect(ends(0, -0, 0, 0, 0)).toMatchObject({ min: -0, max: 0 });
      expect(ends(Infinity, -Infinity)).toMatchObject({
        min: -Infinity,
        max: Infinity,
        sum: Number.NaN,
      });
    }
  });

  test("2^20 groups are given, and more are refused", { tags: "slow" }, () => {
    const id = Int32Array.from({ length: 2 ** 20 + 1 }, (_, i) => -77 * i);
    expect(() => of({ id }).summarize({ by: "id" })).toThrow(RangeError);
    const rows = of({ id })
      .where({ id: { max: -1 } })
      .summarize({ by: "id" });
    expect([rows.length, rows[0], rows.at(-1)]).toEqual([
      2 ** 20,
      { id: -77 * 2 ** 20, count: 1 },
      { id: -77, count: 1 },
    ]);
  });

  test("values that read as one variant are one group, however many they are", () => {
    const E = closedEnum({ Other: 0 }, { repr: "u32" });
    const values = Uint32Array.from({ length: 2 ** 20 + 99_999 }, (_, i) => i);
    const code = scan(E, values, { onUnknown: { use: "Other" } });
    expect(of({ code }).summarize({ by: "code" })).toEqual([
      { code: "Other", count: values.length },
    ]);
  });

  test("results that outgrow the engine's memory are whole", { tags: "slow" }, () => {
    const length = 2_600_000;
    const bytes = new Uint8Array(2 * length).map((_, i) => (i % 2 ? 9 * (i % 3) : i % 7));
    const R = recordType(
      { day: { type: "u32", wire: "u8" }, code: { type: Open, fieldOffset: 1 } },
      { stride: 2 },
    );
    const most = queryRecords(R, bytes, { engine }).where({ day: { min: 1 } });
    const rows = new Uint32Array(length).map((_, i) => i).filter((i) => bytes[2 * i] > 0);
    const { day, code } = most.select();
    const [positions, copy, values] = [most.positions(), most.toBytes(), code.toValues()];
    expect([positions, day, values].map((array) => array.length)).toEqual(
      new Array(3).fill(rows.length),
    );
    expect(copy.buffer.byteLength).toBe(2 * rows.length);
    const isRight = (row, i) =>
      positions[i] === row &&
      day[i] === bytes[2 * row] &&
      values[i] === bytes[2 * row + 1] &&
      copy[2 * i + 1] === values[i];
    expect(rows.findIndex((row, i) => !isRight(row, i))).toBe(-1);
  });

  test("a callback runs once for each variant, and may throw or run a query of its own", () => {
    const codes = new Uint8Array(200_000).fill(7, 70_000).fill(8, 150_000);
    const years = of({ a: scan(Open, codes), b: decode(Open, codes), x: codes });
    const asked = [];
    const nested = (variant) => {
      asked.push(variant);
      const noise = new Uint16Array(70_000).map((_, i) => i % 999);
      expect(of({ noise, x: noise }).summarize({ by: "noise", of: "x" })).toHaveLength(999);
      return decode(Open, noise, { engine, bitWidth: 8 }).length > 0 && variant !== 7;
    };
    const summary = (test) => years.where({ a: test, b: test }).summarize({ by: "a", of: "x" });
    expect(() => summary((variant) => variant !== 8 || Open.from(-1))).toThrow(/-1/);
    expect(summary(nested).map(({ a, count, x }) => [a, count, x.sum])).toEqual([
      ["A", 70_000, 0],
      [8, 50_000, 400_000],
    ]);
    expect(asked).toEqual(["A", "B", "C", 7, 8]);
  });

  test("a query keeps nothing of its conditions, and any string can name a field", () => {
    const wanted = ["A"];
    const chosen = of({ ["__proto__"]: scan(Open, hex("00 01")) }).where({ ["__proto__"]: wanted });
    wanted.push("B");
    expect(JSON.stringify(chosen.summarize({ by: "__proto__" }))).toBe(
      '[{"__proto__":"A","count":1}]',
    );
  });

  test("thousands of fields, and huge records, are read too", { tags: "slow" }, () => {
    const fields = Array.from({ length: 4096 }, (_, i) => [
      `f${i}`,
      { type: openEnum(["A"]), fieldOffset: 70 * i },
    ]);
    const R = recordType(Object.fromEntries(fields), { stride: 300_000 });
    const bytes = new Uint8Array(600_000).fill(5, 300_000);
    const second = queryRecords(R, bytes, { engine }).where({ f4095: 5 });
    expect(Object.values(second.select()).map((column) => column.at(0))).toEqual(
      new Array(4096).fill(5),
    );
    expectSame(second.toBytes(), bytes.subarray(300_000));
  });
});

describe("mergeSummaries", () => {
  const summary = (codes, x) =>
    query({ code: scan(Open, codes), x }).summarize({ by: "code", of: "x" });

  test("keeps the order in which groups first appear, and changes no row", () => {
    const parts = [
      [],
      summary([9, 2], Float64Array.of(1.5, Number.NaN)),
      summary([0, 9, 2], Float64Array.of(1, -2, 4)),
    ];
    const clones = structuredClone(parts);
    expect(
      mergeSummaries(clones).map(({ code, count, x }) => [code, count, ...Object.values(x)]),
    ).toEqual([
      ["C", 2, 1, 4, 4, 4, 4],
      [9, 2, 2, -2, 1.5, -0.5, -0.25],
      ["A", 1, 1, 1, 1, 1, 1],
    ]);
    expect(clones).toEqual(parts);
    expect(mergeSummaries([[], []])).toEqual([]);
  });

  test("rounds a sum of integers once", () => {
    const parts = [2 ** 53, 1, 1].map((x) => summary([0], Float64Array.of(x)));
    expect(mergeSummaries(parts)[0].x.sum).toBe(2 ** 53 + 2);
  });

  test.each([
    [
      [[{ a: "A", count: 1 }], [{ b: "A", count: 1 }]],
      /Row 0 of summary 1 is by \["b"\] of \[\], but the first row is by \["a"\]/,
    ],
    [[summary([0], hex("01")), summary([0], BigInt64Array.of(1n))], /64 bits/],
    [[{ a: "A", count: 1 }], /Summary 0 must be an array of rows/],
    [[[{ a: "A" }]], /must be an object with a count/],
    [[[{ count: 1, x: { count: 1, sum: 1 } }]], /as "x"; expected/],
    [undefined, /needs a list of summaries/],
  ])("refuses what is not of one shape (%#)", (summaries, message) => {
    expect(() => mergeSummaries(summaries)).toThrow(message);
  });
});

test.each([
  [Int32Array, (i) => Math.imul(i, 0x9e37_79b1)],
  [Uint32Array, (i) => Math.imul(i, 0x9e37_79b1)],
  [Uint16Array, (i) => 7 * i],
  [Float64Array, (i) => (((i * 7919) % 20_011) - 10_000) * 2 ** 37],
])("thousands of groups of a %o come in order", (Class, numberAt) => {
  const numbers = Class.from({ length: 20_000 }, (_, i) => numberAt(i));
  const every = Class === Float64Array ? { numbers: 2 ** 37 } : undefined;
  const rows = query({ numbers }).summarize({ by: "numbers", every });
  expect(rows.map((row) => row.numbers)).toEqual([...numbers.toSorted()]);
});
