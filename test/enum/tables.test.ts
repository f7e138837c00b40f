import { closedEnum, flagSet, openEnum } from "enumwire";
import { expect, test } from "vitest";

test("a table from code to name is read in the order of its codes", () => {
  const E = closedEnum({ 10: "On", 0: "Off", "-9999": "NoData" }, { repr: "i16" });
  expect({ ...E.values }).toEqual({ NoData: -9999, Off: 0, On: 10 });
  expect(E.extend({ 5: "Dim" }).names).toEqual(["NoData", "Off", "On", "Dim"]);
  expect(closedEnum({ "18446744073709551615": "Top" }, { repr: "u64" }).values.Top).toBe(
    2n ** 64n - 1n,
  );
  expect(flagSet({ 1: "Read", 2: "Write" }).format(3)).toBe("Read | Write");
});

test("a Map in either direction is read in its own order", () => {
  const pairs = [
    [2, "Forest"],
    [1, "404"],
  ] as const;
  for (const E of [
    openEnum(new Map(pairs)),
    openEnum(new Map(pairs.map(([code, name]) => [name, code]))),
  ]) {
    expect([E.names, E.from(1)]).toEqual([["Forest", "404"], "404"]);
  }
});

test.each([
  [{ 1: "Crops", 2: "Crops" }, /codes 1 and 2 both have the name "Crops".*alternatives/],
  [
    new Map([
      [1, "A"],
      [2, "A"],
    ]),
    /alternatives/,
  ],
  [
    new Map<unknown, unknown>([
      [1, "A"],
      ["B", 2],
    ]),
    /got "B" to 2/,
  ],
  [new Map([[1.5, "A"]]), /exact integer/],
  [{ 300: "A" }, /does not fit/],
])("a bad table names its fault (%#)", (table, message) => {
  expect(() => openEnum(table as never)).toThrow(message);
});

test("text that is a variant's characters means that variant, unless it is a name", () => {
  const Side = openEnum({ Buy: "1", Sell: "2", Blank: " ", X: "Y", Y: "Z" }, { ascii: true });
  expect(["1", " 2 ", " ", "Y", "Z", "50", "3"].map(Side.parseLoose)).toEqual([
    "Buy",
    "Sell",
    "Blank",
    "Y",
    "Y",
    "Sell",
    3,
  ]);
});

test("match runs the case of an alias, unless the variant has its own", () => {
  const Signal = closedEnum({ ABRT: 6, IOT: 6, INT: 2 }, { aliases: "auto" });
  const other = () => "other";
  expect(Signal.match("IOT", { IOT: () => "alias" }, other)).toBe("alias");
  expect(Signal.match("IOT", { IOT: () => "alias", ABRT: () => "own" }, other)).toBe("own");
  expect(Signal.match("INT", { IOT: () => "alias" }, other)).toBe("other");
});
