import { closedEnum, InvalidValueError, openEnum } from "enumwire";
import { describe, expect, test } from "vitest";
import { Closed, hex, namesUpTo, Open, thrown } from "../support/helpers.js";

const Big = openEnum({ Zero: 0n, Max: 2n ** 64n - 1n }, { repr: "u64" });

describe("from and tryFrom", () => {
  test("zero is the first variant, not a failure", () => {
    const found = [
      Closed.from(0),
      Closed.tryFrom(0),
      Closed.from(-0),
      Big.from(0n),
      Big.tryFrom(0n),
    ];
    expect(found).toEqual(["A", "A", "A", "Zero", "Zero"]);
  });

  test("either kind of integer goes in, and the repr's kind comes out", () => {
    expect([Open.from(1n), Open.from(9n), Big.from(0), Big.from(9)]).toEqual(["B", 9, "Zero", 9n]);
    expect(openEnum({ A: 1 }).from(-0)).toBe(0);
  });

  test("a closed enum says what it expected", () => {
    const error = thrown(() => Closed.from(13));
    expect(error).toBeInstanceOf(InvalidValueError);
    expect(error).toMatchObject({ code: "ERR_ENUM_INVALID_VALUE", enumName: "E", value: 13 });
    expect(error.message).toBe("E has no variant for 13; expected 0, 1 or 2");
    expect(error.stack).toMatch(/^InvalidValueError: E has/);
  });

  test.each([257, 256, -1, 2n ** 64n])("%s does not wrap", (value) => {
    expect(() => Open.from(value)).toThrow(InvalidValueError);
    expect(Open.tryFrom(value)).toBeUndefined();
  });

  test.each([1.9, Number.NaN, "1", 2 ** 53, null, undefined, Symbol(), Object.create(null)])(
    "what is no exact integer is a TypeError (%#)",
    (value) => {
      for (const E of [Open, Big]) {
        expect(() => E.from(value)).toThrow(TypeError);
        expect(E.tryFrom(value)).toBeUndefined();
      }
    },
  );
});

describe("variants", () => {
  test("toValue, indexOf and isKnown", () => {
    const variants = ["C", Open.from(13)];
    expect(variants.map(Open.toValue)).toEqual([2, 13]);
    expect(variants.map(Open.indexOf)).toEqual([2, 3]);
    expect([...variants, 2, "toString", undefined].filter(Open.isKnown)).toEqual(["C"]);
  });

  test("a closed enum refuses every integer, and any enum what is no variant", () => {
    for (const use of [Closed.toValue, Closed.indexOf, Closed.format]) {
      for (const bad of [13, 1, "Z"]) expect(() => use(bad)).toThrow(InvalidValueError);
      expect(() => use(null)).toThrow(TypeError);
    }
    expect(() => Open.toValue(256)).toThrow(InvalidValueError);
  });

  test("compare orders by value, exactly", () => {
    const almost = Big.from(2n ** 64n - 2n);
    expect(["Max", almost, "Zero"].sort(Big.compare)).toEqual(["Zero", almost, "Max"]);
    expect(Big.compare("Max", "Max")).toBe(0);
  });
});

describe("format and parse", () => {
  test("an unknown survives JSON", () => {
    expect(Open.parse(JSON.parse(JSON.stringify(Open.from(99))))).toBe(99);
    expect(Open.format(Open.from(99))).toBe("Unknown (99)");
    expect(Big.parse("Unknown (18446744073709551614)")).toBe(2n ** 64n - 2n);
  });

  test.each(["toString", "", "1", "Unknown", "Unknown (256)", "Unknown (1.5)", 1.5, null, {}])(
    "parse refuses %j",
    (input) => expect(() => Open.parse(input)).toThrow(InvalidValueError),
  );

  test("a closed enum refuses the text of an unknown", () => {
    expect(thrown(() => Closed.parse("Unknown (9)"))).toMatchObject({ value: 9 });
  });

  test.each(["b", " B ", "b\n"])("%j gets a suggestion", (input) => {
    expect(() => Open.parse(input)).toThrow(/did you mean "B"\?/);
  });

  test("a name that looks like an unknown stays apart from it", () => {
    const E = openEnum({ "Unknown (3)": 0 });
    expect([0, 3].map((value) => E.parse(E.format(E.from(value))))).toEqual(["Unknown (3)", 3]);
  });

  test("messages stay short for any enum and input", () => {
    const long = "x".repeat(10_000);
    const E = closedEnum(
      namesUpTo(5000).map((name) => name + long.slice(0, 100)),
      { repr: "u16", name: long },
    );
    for (const input of [long, 60_000, 10n ** 5000n, new Array(10_000).fill(1)]) {
      expect(thrown(() => E.parse(input)).message.length).toBeLessThan(300);
    }
  });
});

describe("match", () => {
  test("calls the case, else otherwise", () => {
    const run = (variant) =>
      Open.match(variant, { A: (name) => `case ${name}` }, (v) => `other ${v}`);
    expect(["A", "B", Open.from(9)].map(run)).toEqual(["case A", "other B", "other 9"]);
  });

  test("never takes an inherited method for a case", () => {
    expect(closedEnum(["toString"]).match("toString", {}, () => "other")).toBe("other");
  });

  test("says which case is missing", () => {
    expect(() => Closed.match("B", { A: () => 1 })).toThrow(/case for "B"/);
  });
});

describe("read and write", () => {
  const Kind = closedEnum({ Ping: 0x0102, Down: -2 }, { repr: "i16", name: "Kind" });

  test("in both byte orders, on any kind of bytes", () => {
    const bytes = hex("aa aa aa aa aa");
    Kind.write(bytes, 1, "Ping", "big");
    Kind.write(new DataView(bytes.buffer, 2), 1, "Down");
    expect(bytes).toEqual(hex("aa 01 02 fe ff"));
    expect([Kind.read(bytes.buffer, 1, "big"), Kind.read(bytes, 3)]).toEqual(["Ping", "Down"]);
  });

  test("the wrong byte order gets a hint", () => {
    const error = thrown(() => Kind.read(hex("00 01 02"), 1));
    expect(error).toMatchObject({ value: 0x0201, byteOffset: 1 });
    expect(error.message).toMatch(/endian "big"/);
  });

  test("a call that throws has changed nothing, inside its view or out", () => {
    const bytes = hex("aa aa aa aa");
    const view = bytes.subarray(0, 3);
    for (const at of [2, -1, 0.5, Number.NaN]) {
      expect(() => Kind.write(view, at, "Ping")).toThrow(RangeError);
      expect(() => Kind.read(view, at)).toThrow(RangeError);
    }
    expect(() => Kind.write(view, 0, 7)).toThrow(InvalidValueError);
    expect(() => Kind.write(view, 0, "Ping", true)).toThrow(/endian/);
    expect(() => Kind.write([0, 0], 0, "Ping")).toThrow(TypeError);
    expect(bytes).toEqual(hex("aa aa aa aa"));
  });
});
