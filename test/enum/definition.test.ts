import { closedEnum, decode, openEnum } from "enumwire";
import { describe, expect, test } from "vitest";
import { Closed, hex, namesUpTo, Open, REPRS, thrown } from "../support/helpers.js";
import { asRepr, bitsIn, rangeOf } from "../support/oracle.js";

describe("tables", () => {
  test("an object keeps declaration order, not value order", () => {
    const E = closedEnum({ Water: 9, Ground: 2 }, { name: "Surface" });
    expect(E).toMatchObject({ name: "Surface", repr: "u8", byteLength: 1, isOpen: false });
    expect([E.names, E.unknownIndex]).toEqual([["Water", "Ground"], 2]);
    expect(E.variants).toEqual({ Water: "Water", Ground: "Ground" });
    expect(E.values).toEqual({ Water: 9, Ground: 2 });
  });

  test("an array is numbered from 0, and may hold integer-like names", () => {
    const E = closedEnum(["1080", "720", "North America"]);
    expect(E.names).toEqual(["1080", "720", "North America"]);
    expect([E.from(1), E.parse("720"), E.toValue("North America")]).toEqual(["720", "720", 2]);
  });

  test("a TypeScript enum loses its reverse mappings", () => {
    enum Source {
      A,
      B,
      N = -1,
    }
    const E = closedEnum(Source, { repr: "i8" });
    expect(E.values).toEqual({ A: 0, B: 1, N: -1 });
    expect([E.isKnown("0"), E.isKnown("-1")]).toEqual([false, false]);
  });

  test("any string is a name", () => {
    const table = {
      name: 0,
      length: 1,
      constructor: 2,
      ["__proto__"]: 3,
      Unknown: 4,
      from: 5,
      "": 6,
    };
    const E = closedEnum(table);
    expect(E.name).toBe("Enum");
    for (const [name, value] of Object.entries(table)) {
      expect([E.from(value), E.parse(name), E.variants[name]]).toEqual([name, name, name]);
      expect([E.toValue(name), E.values[name]]).toEqual([value, value]);
    }
    expect(E.values.toString).toBeUndefined();
  });

  test.each(REPRS)("%s holds both of its ends, and nothing past them", (repr) => {
    const [min, max] = rangeOf(repr);
    const E = closedEnum({ Min: min, Max: max }, { repr });
    expect(E.values).toEqual({ Min: asRepr(repr, min), Max: asRepr(repr, max) });
    expect(E.byteLength).toBe(bitsIn(repr) / 8);
    expect(() => closedEnum({ Low: min - 1n }, { repr })).toThrow(/"Low".*does not fit/);
    expect(() => closedEnum({ High: max + 1n }, { repr })).toThrow(/"High".*does not fit/);
  });

  test("an enum is frozen, and independent of its table", () => {
    const table = { A: 0 };
    const E = openEnum(table);
    table.A = 5;
    expect(E.from(0)).toBe("A");
    for (const part of [E, E.names, E.values, E.variants]) expect(Object.isFrozen(part)).toBe(true);
  });

  test("an open enum may be empty, but cannot then be closed", () => {
    expect(openEnum({}).from(3)).toBe(3);
    expect(() => openEnum([]).closed()).toThrow(/no variant/);
  });

  test("the limits themselves are allowed", () => {
    const options = { repr: "u16", alternatives: { V0: [65_535] } };
    expect(closedEnum(namesUpTo(65_535), options).from(65_535)).toBe("V0");
    const all = closedEnum({ A: 7 }, { repr: "u16", alternatives: { A: [[0, 65_535]] } });
    expect(all.from(65_535)).toBe("A");
  });
});

describe("a bad definition names the variant and the cure", () => {
  const AB = { A: 0, B: 1 };
  test.each([
    [{ Half: 1.5 }, {}, TypeError, /"Half".*exact integer, got 1\.5/],
    [{ Text: "a" }, {}, TypeError, /"Text".*exact integer/],
    [{ Big: 2 ** 53 }, { repr: "u64" }, TypeError, /"Big".*use a bigint/],
    [{ Off: -1 }, {}, RangeError, /"Off".*-1.*u8 \(0 to 255\).*repr/],
    [{ Top: 1 << 31 }, { repr: "u32" }, RangeError, /"Top".*2 \*\* 31/],
    [{ A: 1, B: 1 }, {}, RangeError, /"B".*value 1 of "A".*aliases/],
    [{ A: 0, B: -0 }, {}, RangeError, /"B".*value 0 of "A"/],
    [{ A: 1, B: 1n }, { repr: "i64" }, RangeError, /"B".*value 1 of "A"/],
    [["A", "A"], {}, RangeError, /"A".*twice; rename/],
    [["A", 1], {}, TypeError, /Name 1 must be a string/],
    [{ 404: 1 }, {}, TypeError, /"404".*array of names/],
    [{}, {}, RangeError, /no variant; add one/],
    [null, {}, TypeError, /must be an object, got null/],
    [new Set(["A"]), {}, TypeError, /must be an object, got \[Set\]/],
    [AB, "u16", TypeError, /options must be an object/],
    [AB, { repr: "u24" }, RangeError, /repr.*"u24"/],
    [AB, { Repr: "u16" }, TypeError, /"Repr"; did you mean "repr"/],
    [AB, { name: 3 }, TypeError, /name must be a string/],
    [AB, { aliases: { X: "Z" } }, RangeError, /"Z".*expected "A" or "B"/],
    [AB, { aliases: { X: "A", Y: "X" } }, RangeError, /no variant "X"/],
    [AB, { aliases: { B: "A" } }, RangeError, /"B".*alias of "A".*same value/],
    [AB, { alternatives: { Z: [5] } }, RangeError, /no variant "Z"/],
    [AB, { alternatives: { A: 5 } }, TypeError, /"A".*such as/],
    [AB, { alternatives: { A: [[5]] } }, TypeError, /"A".*such as/],
    [AB, { alternatives: { A: [[9, 5]] } }, RangeError, /"A".*low to high/],
    [AB, { alternatives: { A: [300] } }, RangeError, /"A".*does not fit/],
    [AB, { alternatives: { A: [1] } }, RangeError, /"A".*value 1 of "B".*overlap/],
    [AB, { alternatives: { A: [[5, 9]], B: [9] } }, RangeError, /"B".*value 9 of "A"/],
    [AB, { repr: "u64", alternatives: { A: [[2, 2n ** 63n]] } }, RangeError, /"A".*65536 values/],
    [AB, { repr: "u32", alternatives: { A: [[2, 65_536]] } }, RangeError, /"A".*65536 values/],
    [namesUpTo(65_536), { repr: "u32" }, RangeError, /"V65535".*65535 variants/],
  ])("case %#", (table, options, kind, message) => {
    const error = thrown(() => closedEnum(table, options));
    expect(error).toBeInstanceOf(kind);
    expect(error.message).toMatch(message);
  });
});

describe("aliases and alternatives", () => {
  const E = openEnum(
    { Grey: 1, Gray: 1, Ok: 200 },
    { aliases: { Gray: "Grey", Fine: "Ok" }, alternatives: { Grey: [5], Ok: [[200, 209]] } },
  );

  test("an alias is accepted, but has no index and is never returned", () => {
    expect(E.names).toEqual(["Grey", "Ok"]);
    expect(E.variants).toEqual({ Grey: "Grey", Gray: "Grey", Ok: "Ok", Fine: "Ok" });
    expect([E.values.Fine, E.toValue("Gray"), E.indexOf("Fine")]).toEqual([200, 1, 1]);
    expect([E.parse("Gray"), E.format("Fine"), E.isKnown("Gray")]).toEqual(["Grey", "Ok", false]);
  });

  test("an alternative reads as its variant, whose value is the main one", () => {
    expect([5, 199, 209, 210].map(E.from)).toEqual(["Grey", 199, "Ok", 210]);
    expect(decode(E, hex("05 d1")).toValues()).toEqual(Uint8Array.of(1, 200));
  });

  test("extend keeps them and the indices, and leaves the old enum alone", () => {
    const Next = E.extend({ Zero: 0 });
    expect([Next.names, Next.isOpen]).toEqual([["Grey", "Ok", "Zero"], true]);
    expect([Next.parse("Gray"), Next.from(205), Next.from(0)]).toEqual(["Grey", "Ok", "Zero"]);
    expect(E.from(0)).toBe(0);
    expect(E.extend({ Taken: 205 }).from(205)).toBe("Taken");
    expect(() => E.extend({ Taken: 5 })).toThrow(/"Taken".*5 of "Grey"/);
    expect(() => E.extend({ Gray: 9 })).toThrow(/"Gray".*twice/);
  });
});

test("extend numbers an array on from the highest value", () => {
  expect(Closed.extend(["D", "E"]).values).toEqual({ A: 0, B: 1, C: 2, D: 3, E: 4 });
});

test("an unknown of the old enum reads as its new name, also from JSON", () => {
  const old = Open.from(13);
  const Next = Open.extend({ N: 13 });
  const stored = JSON.parse(JSON.stringify([old, Open.format(old)]));
  expect(stored.map(Next.parse)).toEqual(["N", "N"]);
  expect([Next.format(old), Next.indexOf(old), Next.toValue(old)]).toEqual(["N", 3, 13]);
});

test("open and closed turn an enum the other way", () => {
  expect(Closed.open().from(9)).toBe(9);
  expect(() => Open.closed().from(9)).toThrow(/no variant for 9/);
  expect(Open.open()).toBe(Open);
  expect(Open.closed().open()).toBe(Open);
});
