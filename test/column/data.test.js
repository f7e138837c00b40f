// A column is its data: in comparisons, in JSON, in clones and behind proxies.

import { closedEnum, columnOf, concatColumns, decode, encode, openEnum } from "enumwire";
import { describe, expect, test } from "vitest";
import { ENGINES, thrown } from "../support/helpers.js";

const S = openEnum({ Clay: 10, Sand: 20 });

const USES = [
  (column) => column.at(0),
  (column) => [...column],
  (column) => column.toArray(),
  (column) => column.toValues(),
  (column) => JSON.stringify(column),
  (column) => column.counts(),
  (column) => column.positionsOf("Sand"),
  (column) => column.mask("Sand"),
  (column) => column.mapTo(Uint8Array, S.toValue),
  (column) => column.recode(S, (variant) => variant),
  (column) => column.slice(1),
  (column) => encode(S, column),
  (column) => columnOf(S, column),
  (column) => concatColumns([column]),
];

const buffersOf = ({ indices, unknowns }) =>
  [indices, unknowns.positions, unknowns.values].map(({ buffer }) => buffer);

describe.each(ENGINES)("on %s", (engine) => {
  const make = (values = [20, 70, 10, 99], options = {}) =>
    decode(S, values, { engine, ...options });

  test("columns that differ are not equal", () => {
    expect(make([10, 70])).not.toEqual(make([10, 99]));
    expect(make([10, 70], { onUnknown: "skip" })).not.toEqual(make([10]));
    const [buy, sell] = [
      ["Buy", "Sell"],
      ["Sell", "Buy"],
    ].map((names) => closedEnum(names));
    expect(decode(buy, [0, 1], { engine })).not.toEqual(decode(sell, [0, 1], { engine }));
    expect(decode(buy, [0, 1], { engine })).not.toEqual(decode(sell, [1, 0], { engine }));
  });

  test("columns that hold the same are equal, however they were made", () => {
    expect(make()).toStrictEqual(columnOf(S, ["Sand", 70, "Clay", 99]));
    expect(make([70, 10]).slice(1)).toStrictEqual(decode(S.closed(), Uint8Array.of(10)));
  });

  test("JSON has the variants, and an unknown of 64 bits as text", () => {
    expect(JSON.stringify(make())).toBe('["Sand",70,"Clay",99]');
    const column = decode(openEnum(["A"], { repr: "u64" }), [0, 2n ** 63n], { engine });
    expect(JSON.stringify(column)).toBe('["A","Unknown (9223372036854775808)"]');
  });

  test("a clone has the documented shape", () => {
    expect(structuredClone(make())).toStrictEqual({
      length: 4,
      indices: Uint8Array.of(1, 2, 0, 2),
      start: 0,
      names: ["Clay", "Sand"],
      unknowns: { positions: Uint32Array.of(1, 3), values: Uint8Array.of(70, 99) },
      skipped: 0,
      version: 3,
    });
  });

  test.each([0, 1, 2])("once buffer %i is transferred, every use is a TypeError", (which) => {
    const column = make();
    const clone = structuredClone(column, { transfer: [buffersOf(column)[which]] });
    expect(columnOf(S, clone)).toStrictEqual(make());
    for (const use of USES) expect(thrown(() => use(column))).toBeInstanceOf(TypeError);
  });

  test("an iterator notices a transfer", () => {
    const column = make();
    const iterator = column[Symbol.iterator]();
    structuredClone(column, { transfer: [column.indices.buffer] });
    expect(() => iterator.next()).toThrow(TypeError);
  });

  test.each([[[10, 20]], [[10, 70]], [[]]])("a transfer harms no other column (%j)", (values) => {
    const column = make(values);
    const others = [make(values), column.slice(), columnOf(S, column), concatColumns([column])];
    structuredClone(column, { transfer: buffersOf(column) });
    expect(() => column.toArray()).toThrow(TypeError);
    for (const other of others) expect(columnOf(S, structuredClone(other))).toEqual(make(values));
  });

  test("unknowns have buffers of their own, which no later call touches", () => {
    const { unknowns } = make(new Uint8Array(1000).fill(10).fill(70, 0, 3));
    make(new Uint8Array(1000).fill(10).fill(99, 500));
    expect(unknowns).toEqual({
      positions: Uint32Array.of(0, 1, 2),
      values: Uint8Array.of(70, 70, 70),
    });
    expect(unknowns.positions.buffer.byteLength).toBe(12);
  });

  test("a column works behind a Proxy", () => {
    const proxy = new Proxy(make(), {});
    expect([proxy.enum, proxy.names]).toEqual([S, S.names]);
    for (const use of USES) expect(use(proxy)).toEqual(use(make()));
  });
});

describe("a stored clone", () => {
  const stored = (changes, unknowns) => ({
    length: 4,
    indices: Uint8Array.of(1, 2, 0, 2),
    start: 7,
    names: ["Clay", "Sand"],
    unknowns: { positions: Uint32Array.of(1, 3), values: Uint8Array.of(70, 99), ...unknowns },
    ...changes,
  });

  test("opens in a later enum, by its names", () => {
    const Later = openEnum(
      { Silt: 70, Grit: 1, Clay: 2 },
      { repr: "u16", aliases: { Sand: "Grit" } },
    );
    const column = columnOf(Later, stored());
    expect([column.start, ...column]).toEqual([7, "Grit", "Silt", "Clay", 99]);
    expect(column.unknowns).toEqual({ positions: Uint32Array.of(3), values: Uint16Array.of(99) });
    expect(columnOf(S.extend({ A: 70, B: 99 }).closed(), stored()).at(3)).toBe("B");
  });

  test("is refused where the enum cannot take a variant", () => {
    expect(thrown(() => columnOf(S.closed(), stored()))).toMatchObject({ value: 70, position: 1 });
    expect(thrown(() => columnOf(openEnum(["Sand"]), stored()))).toMatchObject({
      value: "Clay",
      position: 2,
    });
    const wide = { values: Uint16Array.of(70, 300) };
    for (const changes of [{}, { indices: Uint8Array.of(1, 0, 0, 0) }]) {
      expect(thrown(() => columnOf(S, stored(changes, wide)))).toMatchObject({
        value: 300,
        position: 3,
      });
    }
  });

  test.each([
    [{ indices: Uint8Array.of(1, 3, 0, 2) }, {}, /index 3 at position 1/],
    [{ indices: Uint8Array.of(2, 2, 0, 2) }, {}, /hold 3 unknowns, but unknowns lists 2/],
    [{ indices: Uint8Array.of(1, 0, 0, 2) }, {}, /hold 1 unknowns/],
    [{ indices: [1, 2, 0, 2] }, {}, /indices must be a Uint8Array/],
    [{ length: 5 }, {}, /length is 5/],
    [{ start: -1 }, {}, /start is -1/],
    [{ names: ["Clay", "Clay"] }, {}, /twice/],
    [{ names: "Clay" }, {}, /names must be/],
    [{ unknowns: undefined }, {}, /unknowns.positions must be/],
    [{}, { positions: Uint32Array.of(1, 2) }, /lists position 2/],
    [{}, { positions: Uint32Array.of(3, 1) }, /must ascend/],
    [{}, { positions: Uint32Array.of(1, 6) }, /past its end/],
    [{}, { values: Uint8Array.of(70) }, /2 positions and 1 values/],
    [{}, { values: Float32Array.of(70, 99) }, /typed array of integers/],
  ])("is refused with the cause if it is damaged (%#)", (changes, unknowns, message) => {
    expect(() => columnOf(S, stored(changes, unknowns))).toThrow(message);
  });
});
