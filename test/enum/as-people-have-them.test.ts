import { closedEnum, decode, encode, flagSet, InvalidValueError, openEnum } from "enumwire";
import { describe, expect, test } from "vitest";
import { Closed, ENGINES, hex, namesUpTo, Open, thrown } from "../support/helpers.js";

const forms = (E) => [E, E.open(), E.closed(), E.extend({})];
const bulk = (E, bytes, options = {}) => {
  const [first, second] = ENGINES.map((engine) =>
    decode(E, bytes, { ...options, engine }).toArray(),
  );
  expect(first).toEqual(second);
  return first;
};

describe('aliases: "auto"', () => {
  const table = { Started: 1, Running: 1, Done: 2 };

  test("the first name is the variant, and the error without it says so", () => {
    expect(() => openEnum(table)).toThrow(/"Running".*aliases: "auto"/);
    expect(() => openEnum(table, { aliases: "Auto" })).toThrow(/did you mean "auto"/);
    for (const E of forms(openEnum(table, { aliases: "auto", alternatives: { Running: [7] } }))) {
      expect([E.names, E.variants.Running, E.parse("Running")]).toEqual([
        ["Started", "Done"],
        "Started",
        "Started",
      ]);
      expect(bulk(E, encode(E, ["Running", "Done"]))).toEqual(["Started", "Done"]);
      expect([E.from(7), E.extend({ Finished: 2 }).variants.Finished]).toEqual(["Started", "Done"]);
    }
  });
});

describe("ascii", () => {
  enum Letter {
    Buy = "B",
    Sell = "S",
  }
  const Side = closedEnum(Letter, { ascii: true, name: "Side" });

  test("characters are integers everywhere but in messages", () => {
    for (const E of forms(Side)) {
      expect([E.values.Buy, E.toValue("Sell"), E.open().format(88)]).toEqual([
        66,
        83,
        "Unknown (88)",
      ]);
      expect(bulk(E.extend({ None: "N" }), hex("53 4e"))).toEqual(["Sell", "None"]);
    }
    expect(() => Side.from(88)).toThrow(
      'Side has no variant for 88 ("X"); expected 66 ("B") or 83 ("S")',
    );
    expect(() => bulk(Side, hex("42 58"))).toThrow(/88 \("X"\) at position 1/);
    expect(() => Side.from(200)).toThrow(/for 200; expected/);
  });

  test("several characters are a big-endian integer", () => {
    const Chunk = closedEnum({ Header: "IHDR" }, { repr: "u32", ascii: true });
    expect(bulk(Chunk, hex("49 48 44 52"), { endian: "big" })).toEqual(["Header"]);
    expect(() => Chunk.read(hex("49 48 44 52"), 0)).toThrow(/"RDHI".*endian "big"/);
    expect(closedEnum({ Box: "ftypisom" }, { repr: "i64", ascii: true }).values.Box).toBe(
      0x6674797069736f6dn,
    );
  });

  test("values that are all shorter than the repr are just their characters", () => {
    const options = { repr: "u32", ascii: true, alternatives: { Euro: ["ECU"] } } as const;
    const Currency = openEnum({ Euro: "EUR", Dollar: "USD" }, options).extend({ Pound: "GB" });
    expect(Currency.values).toEqual({ Euro: 0x455552, Dollar: 0x555344, Pound: 0x4742 });
    const layout = { wire: "u24", endian: "big" } as const;
    const bytes = new TextEncoder().encode("USDECUJPY");
    expect(bulk(Currency, bytes, layout)).toEqual(["Dollar", "Euro", 0x4a5059]);
    expect(encode(Currency, ["Euro"], layout)).toEqual(hex("45 55 52"));
    expect(Currency.parseLoose("USD")).toBe("Dollar");
    expect(() => Currency.closed().from(0x4a5059)).toThrow('4870233 ("JPY")');
    expect(openEnum({}, { repr: "u32", ascii: true }).extend({ Yen: "JPY" }).values.Yen).toBe(
      0x4a5059,
    );
  });

  test("short and full values do not mix, since one of them is a slip", () => {
    const options = { repr: "u32", ascii: true } as const;
    expect(() => closedEnum({ A: "IHDR", B: "IDA" }, options)).toThrow(/"B".*4 ASCII.*every value/);
    expect(() => closedEnum({ A: "EUR" }, options).extend({ B: "EURO" })).toThrow(/1 to 3 ASCII/);
    expect(() => closedEnum({ A: "" }, options)).toThrow(/"A".*4 ASCII/);
  });

  test("alternatives and ranges take characters too", () => {
    const E = openEnum(Letter, {
      ascii: true,
      alternatives: { Buy: ["b"] },
      ranges: { Digit: ["0", "9"] },
    });
    expect([E.from(98), E.rangeOf(E.from(53))]).toEqual(["Buy", "Digit"]);
  });

  test.each(["", "BB", "é", "😀"])("%j is refused by name", (text) => {
    expect(() => closedEnum({ Buy: text }, { ascii: true })).toThrow(/"Buy".*1 ASCII character/);
  });

  test("the error without it says so", () => {
    expect(() => closedEnum({ Buy: "B" })).toThrow(/"Buy".*ascii: true/);
    expect(thrown(() => flagSet({ Buy: "B" })).message).not.toMatch(/ascii/);
  });
});

describe("ranges", () => {
  const wide = [0x60000000, 0x6fffffff];

  test("name values and lose none", () => {
    const ranges = { Processor: [0x70000000, 2 ** 32 - 1], OsSpecific: wide, One: [5, 5] };
    const E = openEnum({ Load: 1, Stack: 0x6474e551 }, { repr: "u32", ranges });
    const variants = bulk(E, [1, 5, 0x5fffffff, ...wide, 0x6474e551, 2 ** 32 - 1]);
    expect(variants).toEqual(["Load", 5, 0x5fffffff, ...wide, "Stack", 2 ** 32 - 1]);
    expect(variants.map(E.rangeOf).join()).toBe(",One,,OsSpecific,OsSpecific,OsSpecific,Processor");
    for (const form of forms(E)) expect(form.rangeOf("Stack")).toBe("OsSpecific");
    expect(
      openEnum({}, { repr: "u64", ranges: { All: [0, 2n ** 64n - 1n] } }).rangeOf(2n ** 63n),
    ).toBe("All");
  });

  test("are suggested for alternatives that are too wide", () => {
    expect(() => openEnum({ Os: 1 }, { repr: "u32", alternatives: { Os: [wide] } })).toThrow(
      /in ranges/,
    );
    expect(() =>
      openEnum({ A: 1 }, { repr: "u32", alternatives: { A: [[2, 2 ** 32 - 1]] } }),
    ).toThrow('onUnknown: { use: "Name" }');
  });

  test.each([
    [{ A: [0, 5], B: [5, 9] }, /"B".*overlaps the range "A" at 5/],
    [{ B: [2, 3], A: [0, 9] }, /"B".*overlaps the range "A"/],
    [{ A: [0, 256] }, /"A".*does not fit/],
    [{ A: [5, 4] }, /"A".*low to high/],
    [{ A: 5 }, /"A".*such as/],
  ])("%j is refused by name", (ranges, message) => {
    expect(() => openEnum({}, { ranges })).toThrow(message);
  });
});

test("a variant's own value wins over a range of alternatives, but not over a single one", () => {
  const E = closedEnum({ Ok: 200, Created: 201 }, { alternatives: { Ok: [7, [200, 255]] } });
  const Next = E.extend({ Accepted: 202 });
  expect(bulk(E, hex("c9 ca"))).toEqual(["Created", "Ok"]);
  expect(bulk(Next, hex("c9 ca cb"))).toEqual(["Created", "Accepted", "Ok"]);
  expect(() => Next.extend({ Again: 202 })).toThrow(/202 of "Accepted"/);
  expect(() => E.extend({ Seven: 7 })).toThrow(/7 of "Ok"/);
});

enum Tide {
  Low,
  High,
}
namespace Tide {
  // biome-ignore lint/suspicious/noExportsInTest: it is a member of the namespace, not of the file.
  export function flip() {}
}

test("functions in a table are passed over", () => {
  expect(closedEnum(Tide).names).toEqual(["Low", "High"]);
  expect(Object.keys(flagSet(Tide).values)).toEqual(["Low", "High"]);
});

test("match calls a method of a class, but nothing that every class inherits", () => {
  class Base {
    prefix = "case";
    A(name) {
      return `${this.prefix} ${name}`;
    }
  }
  class Handlers extends Base {}
  const E = closedEnum(["A", "constructor", "toString", "__proto__"]);
  expect(E.names.map((name) => E.match(name, new Handlers(), () => "other")).join()).toBe(
    "case A,other,other,other",
  );
});

describe("parseLoose", () => {
  const S = openEnum(
    { Clay: 10, SandyLoam: 20, Off: -1 },
    { repr: "i16", aliases: { SANDY_LOAM: "SandyLoam" } },
  );

  test.each([
    [
      "Clay",
      [" clay ", "CLAY", "10", "0x0a", "0X0A", "+010", 10, "unknown (10)", "\ufeffClay\r\n"],
    ],
    ["SandyLoam", ["sandy_loam", "Sandy-Loam", "sandy  loam", "SANDYLOAM"]],
    ["Off", ["-1", "-0x1"]],
    [7, ["7", "Unknown (7)", `${"0".repeat(1000)}7`]],
  ])("reads %s", (variant, inputs) => {
    expect(inputs.map(S.parseLoose)).toEqual(inputs.map(() => variant));
  });

  test.each([
    "3.5",
    "1e1",
    "",
    " ",
    "-",
    "1 0",
    "1_0",
    "0x",
    "0b1",
    "-Clay",
    "Cla",
    "99999",
    "9".repeat(99),
    3.5,
    null,
  ])("refuses %j", (input) => expect(() => S.parseLoose(input)).toThrow(InvalidValueError));

  test("an exact name wins, and text that could mean two variants names both", () => {
    const E = closedEnum(["Mb", "MB", "0", "Straße"]);
    expect(["MB", " Mb ", "0", "STRASSE"].map(E.parseLoose)).toEqual(["MB", "Mb", "0", "Straße"]);
    expect(() => E.parseLoose("mb")).toThrow(/"Mb" or "MB"/);
    expect(() => E.parseLoose(" 0")).toThrow(/"0" or "Mb"/);
    expect(() => E.parseLoose("9")).toThrow(/no variant for 9/);
  });

  test("parse points to it only where it would help", () => {
    for (const text of ["sandy loam", "10", "7"]) expect(() => S.parse(text)).toThrow(/parseLoose/);
    for (const text of ["Silt", "3.5"]) {
      expect(thrown(() => S.parse(text)).message).not.toMatch(/parseLoose/);
    }
    expect(thrown(() => Closed.parse("9")).message).not.toMatch(/parseLoose/);
  });

  test("a huge text in a large enum gets a short error", () => {
    const E = closedEnum(namesUpTo(20_000), { repr: "u16" });
    for (const unit of ["9", " _", "0", "unknown "]) {
      expect(thrown(() => E.parseLoose(`${unit.repeat(500_000)}!`)).message.length).toBeLessThan(
        300,
      );
    }
  });
});

describe("errors", () => {
  test("survive JSON, whatever their value", () => {
    const error = thrown(() => closedEnum(["A"], { repr: "u64" }).from(2n ** 63n));
    const { code, message } = error;
    expect(JSON.parse(JSON.stringify(error))).toMatchObject({
      code,
      message,
      value: "9223372036854775808",
    });
    const circular = {};
    circular.self = circular;
    expect(JSON.parse(JSON.stringify(thrown(() => Open.parse(circular)))).value).toBe("[Object]");
    const malformed = thrown(() => decode(Open, hex("80"), { encoding: "varint" }));
    expect(JSON.parse(JSON.stringify(malformed))).toMatchObject({
      message: malformed.message,
      byteOffset: 0,
    });
  });

  test("a subclass is told apart by instanceof", () => {
    class Mine extends InvalidValueError {}
    expect(thrown(() => Closed.from(9)) instanceof Mine).toBe(false);
    expect([Mine, InvalidValueError].map((Class) => new Mine("", {}) instanceof Class)).toEqual([
      true,
      true,
    ]);
    expect([null, 1, new Error()].some((value) => value instanceof InvalidValueError)).toBe(false);
  });

  test.each([
    ["bitwidth", "bitWidth"],
    ["bit_width", "bitWidth"],
    ["bitWdith", "bitWidth"],
    ["rowStrid", "rowStride"],
    ["onUnkown", "onUnknown"],
  ])("the option %s gets %s for a suggestion", (typed, meant) => {
    expect(() => decode(Open, hex("00"), { [typed]: 2 })).toThrow(`did you mean "${meant}"?`);
  });

  test("an option that is like none gets the whole list", () => {
    expect(() => decode(Open, hex("00"), { colour: 2 })).toThrow(/into.*encoding.*bitWidth/);
  });

  test("a flag set is told from an enum", () => {
    expect(() => decode(flagSet({ X: 1 }), hex("00"))).toThrow(/flag set.*recordType/);
  });
});
