import { flagSet, InvalidValueError } from "enumwire";
import { expect, test } from "vitest";

test("an unnamed bit is printed, and parses back", () => {
  const F = flagSet({ X: 1 });
  expect([F.format(0x81), F.format(0), F.unknownBits(0x81)]).toEqual(["X | 0x80", "0x0", 0x80]);
  expect(["X | 0x80", "0x80|X", "0x0"].map(F.parse)).toEqual([0x81, 0x81, 0]);
});

test("a value has a flag though it has no name itself", () => {
  const F = flagSet({ Button: 1, Pointer: 2 }, { repr: "u32" });
  expect([F.has(0x501, "Button"), F.has(0x501, "Pointer")]).toEqual([true, false]);
});

test("flags of several bits, overlapping flags and a flag of none", () => {
  const F = flagSet({ None: 0, Read: 1, ReadWrite: 3, Pair: 12 });
  expect(F.namesOf(3)).toEqual(["Read", "ReadWrite"]);
  expect([F.has(5, "Pair"), F.unknownBits(5), F.format(5)]).toEqual([false, 4, "Read | 0x4"]);
  expect([F.toValue(["ReadWrite", "Read", "Pair"]), F.toValue([])]).toEqual([15, 0]);
  expect([F.format(0), F.parse("None")]).toEqual(["0x0", 0]);
});

test.each([
  ["u32", 2 ** 31, 1, 2 ** 31 + 1],
  ["i32", -(2 ** 31), 1, -(2 ** 31) + 1],
  ["u64", 2n ** 63n, 1n, 2n ** 63n + 1n],
  ["i64", -(2n ** 63n), 1n, -(2n ** 63n) + 1n],
])("the top bit of %s", (repr, Top, Low, both) => {
  const F = flagSet({ Top, Low }, { repr });
  expect([F.values.Top, F.toValue(["Top", "Low"]), F.has(both, "Top")]).toEqual([Top, both, true]);
  const Unnamed = flagSet({ Low }, { repr });
  expect(Unnamed.unknownBits(both)).toBe(Top);
  expect(Unnamed.format(both)).toBe(`Low | 0x8${"0".repeat(repr.endsWith("32") ? 7 : 15)}`);
});

test("bad values, names and texts are refused", () => {
  const F = flagSet({ X: 1 }, { repr: "u32" });
  expect(() => F.has(1 << 31, "X")).toThrow(/>>> 0/);
  expect(() => F.has(1.5, "X")).toThrow(TypeError);
  expect(() => F.has(1, "x")).toThrow(/did you mean "X"/);
  expect(() => F.toValue("X")).toThrow(TypeError);
  for (const text of ["", "X |", "toString", "0x100000000", "1", 1]) {
    expect(() => F.parse(text)).toThrow(InvalidValueError);
  }
});

test("bad definitions are refused", () => {
  expect(() => flagSet({ Top: 1 << 31 }, { repr: "u32" })).toThrow(/"Top".*2 \*\* 31/);
  expect(() => flagSet({ X: 1 }, { aliases: {} })).toThrow(/"aliases"/);
  expect(() => flagSet(["X"])).toThrow(TypeError);
  for (const name of ["A|B", " A", "0x1", ""]) {
    expect(() => flagSet({ [name]: 1 })).toThrow(/would not parse back/);
  }
});
