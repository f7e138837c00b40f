import { closedEnum, columnOf, concatColumns, decode, InvalidValueError, openEnum } from "enumwire";
import { describe, expect, test } from "vitest";
import { Closed, ENGINES, hex, Open, thrown } from "../support/helpers.js";

const S = openEnum({ Clay: 10, Sand: 20 }, { name: "S" });

describe.each(ENGINES)("on %s", (engine) => {
  const make = (values = [20, 70, 10, 99], options = {}) =>
    decode(S, values, { engine, ...options });

  test("mapTo fills a target from 0, and returns it", () => {
    const target = new Int16Array(6).fill(7);
    const view = target.subarray(1);
    expect(make().mapTo(view, (variant) => -S.toValue(variant))).toBe(view);
    expect([...target]).toEqual([7, -20, -70, -10, -99, 7]);
  });

  test.each([
    [Uint8Array, 256, RangeError],
    [Uint8ClampedArray, 256, RangeError],
    [Uint32Array, -1, RangeError],
    [Int32Array, 0.5, RangeError],
    [Int32Array, Number.NaN, RangeError],
    [BigInt64Array, 2n ** 63n, RangeError],
    [Float32Array, 1e39, RangeError],
    [Uint8Array, "1", TypeError],
    [Float64Array, undefined, TypeError],
  ])("mapTo writes nothing if a result does not fit (%#)", (Class, result, Kind) => {
    const target = new Class(4);
    const one = Class === BigInt64Array ? 1n : 1;
    const error = thrown(() => make().mapTo(target, (variant) => (variant === 99 ? result : one)));
    expect(error).toBeInstanceOf(Kind);
    expect(error.message).toContain('"Unknown (99)"');
    expect(target).toEqual(new Class(4));
  });

  test("mapTo refuses a target that is short, overlaps the column or is none", () => {
    const column = make();
    const one = () => 1;
    expect(() => column.mapTo(new Uint8Array(3), one)).toThrow(/room for 4/);
    expect(() => column.mapTo(column.indices, one)).toThrow(/overlaps/);
    expect(() => column.mapTo(new Uint8Array(column.unknowns.positions.buffer), one)).toThrow(
      /overlaps/,
    );
    for (const target of [[], Array, new DataView(new ArrayBuffer(9)), undefined]) {
      expect(() => column.mapTo(target, one)).toThrow(/typed array or its constructor/);
    }
    expect(() => column.mapTo(Uint8Array)).toThrow(/needs a function/);
    expect(column).toEqual(make());
  });

  test("a callback may use the library, throw, or take the arrays away", () => {
    const column = make(new Uint8Array(100_000).fill(10).fill(70, 50_000));
    const nested = (variant) => make(new Uint8Array(500).fill(S.toValue(variant))).toValues()[499];
    expect(column.mapTo(Uint8Array, nested)).toEqual(column.toValues());
    const target = new Uint8Array(100_000);
    const transfer = ({ buffer }) =>
      buffer.byteLength && structuredClone(buffer, { transfer: [buffer] });
    expect(() => column.mapTo(target, (variant) => (variant === 70 ? S.from(-1) : 1))).toThrow(
      /-1/,
    );
    expect(target.includes(1)).toBe(false);
    expect(() => column.mapTo(target, () => Number(!transfer(target)))).toThrow(/detached/);
    expect(() => column.recode(S, (v) => (transfer(column.indices) ? v : v))).toThrow(/detached/);
  });

  test("recode checks what it is given, and an integer takes its name", () => {
    expect(
      make()
        .recode(Open, (variant) => (variant === 70 ? 2 : 9))
        .toArray(),
    ).toEqual([9, "C", 9, 9]);
    const error = thrown(() => make().recode(Closed, (variant) => (variant === 70 ? "Z" : "A")));
    expect(error).toBeInstanceOf(InvalidValueError);
    expect(error.message).toMatch(/"Z".*Unknown \(70\)/);
    expect(() => make().recode(Closed, () => 1)).toThrow(/closed/);
    expect(() => make().recode(Open, () => undefined)).toThrow(TypeError);
  });

  test("slice takes its arguments as arrays do", () => {
    const variants = make().toArray();
    for (const ends of [
      [1.9],
      [-0.5],
      [Number.NaN, 2],
      [-Infinity, Infinity],
      [3, 1],
      [9],
      [null],
    ]) {
      expect(
        make()
          .slice(...ends)
          .toArray(),
      ).toEqual(variants.slice(...ends));
    }
  });

  test.each(["i8", "u16", "i16", "i32", "i64"])("many %s unknowns are counted in order", (repr) => {
    const cast = repr === "i64" ? BigInt : Number;
    const low = repr === "u16" ? 65_500 : -5;
    const values = Array.from({ length: 40_000 }, (_, i) => (i < 20_000 ? 100 : low + (i % 2)));
    const counts = [...decode(openEnum(["A"], { repr }), values, { engine }).counts()];
    const expected = [
      [cast(low), 10_000],
      [cast(low + 1), 10_000],
      [cast(100), 20_000],
    ];
    expect(counts).toEqual(expected.sort(([a], [b]) => Number(a - b)));
  });

  test.each(["keep", "skip", { use: "Clay" }])("separate columns join under %j", (onUnknown) => {
    const parts = [[70, 10, 20], [], [99], [10, 5]];
    const joined = concatColumns(parts.map((part) => make(part, { onUnknown })));
    expect(joined).toStrictEqual(make(parts.flat(), { onUnknown }));
  });

  test("beside unknowns that are kept, a joined column lists just those", () => {
    const joined = concatColumns([make([70, 10], { onUnknown: "skip" }), make([99])]);
    expect(joined).toStrictEqual(make([10, 99]));
  });

  test("only columns of one enum join", () => {
    expect(() => concatColumns([make(), decode(Open, [0])])).toThrow(
      /Column 1 .*\(open E\).*\(open S\)/,
    );
    expect(() => concatColumns([decode(Open.closed(), [0]), decode(Open, [9])])).toThrow(TypeError);
    expect(() => concatColumns([])).toThrow(/at least one/);
    expect(() => concatColumns(make())).toThrow(/list of columns/);
    expect(() => concatColumns([structuredClone(make())])).toThrow(/Item 0.*columnOf/);
  });

  test("columnOf converts a column by its variants, and an unknown keeps its integer", () => {
    const Other = openEnum({ Sand: 1, Silt: 70, Clay: 2 }, { repr: "u64" });
    expect(columnOf(Other, make())).toStrictEqual(decode(Other, [1, 70, 2, 99]));
    const OnlySand = closedEnum(["Sand"]);
    expect(columnOf(OnlySand, make([20])).toArray()).toEqual(["Sand"]);
    expect(thrown(() => columnOf(OnlySand, make()))).toMatchObject({ value: 70, position: 1 });
  });
});

test("columnOf takes whatever parse takes, and says where it fails", () => {
  const items = ["Sand", "Unknown (70)", 10, 99n];
  for (const source of [items, new Set(items), items.values()]) {
    expect(columnOf(S, source)).toStrictEqual(decode(S, hex("14 46 0a 63")));
  }
  expect(thrown(() => columnOf(S, ["Sand", "Silt"]))).toMatchObject({ value: "Silt", position: 1 });
  expect(thrown(() => columnOf(S, [10, 20, 256]))).toMatchObject({ value: 256, position: 2 });
  for (const source of ["Sand", 1, null, {}]) expect(() => columnOf(S, source)).toThrow(TypeError);
});

test("names that differ only in the middle are told apart", () => {
  const E = closedEnum(["axxxxa", "ayxxxa", "", "b", "bb", "c", "d", "e", "f"]);
  expect([...columnOf(E, [...E.names].reverse()).indices]).toEqual([8, 7, 6, 5, 4, 3, 2, 1, 0]);
  expect(() => columnOf(E, ["azxxxa"])).toThrow(InvalidValueError);
});
