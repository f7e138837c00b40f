import { decode, InvalidValueError, openEnum, query, scan } from "enumwire";
import { describe, expect, test } from "vitest";
import { expectSame } from "../support/expect-same.js";
import { Closed, ENGINES, hex, Open, subclassed, thrown } from "../support/helpers.js";

test.each([
  [{ into: new Uint8Array(9) }, /into does not apply to a scan/],
  [{ onUnknown: "skip" }, /cannot "skip"/],
  [{ bitwidth: 2 }, /did you mean "bitWidth"/],
  [{ encoding: "rle", bitWidth: 2 }, /needs a count/],
  [{ count: 2 ** 31 }, /2\^31 - 1/],
])("a scan refuses its options at once (%#)", (options, message) => {
  expect(() => scan(Open, hex("00"), options)).toThrow(message);
});

describe.each(ENGINES)("on %s", (engine) => {
  test("a scan reads nothing until it is asked, and then sees its input as it is", () => {
    const bytes = hex("00 09");
    const codes = scan(Closed, bytes, { engine });
    expect(codes.enum).toBe(Closed);
    expect(thrown(() => codes.counts())).toMatchObject({ value: 9, position: 1, byteOffset: 1 });
    bytes[1] = 2;
    expect([...codes.counts()].join(" ")).toBe("A,1 C,1");
  });

  test("input that is detached or shorter is a TypeError, also in the middle of a call", () => {
    const array = [0, 1, 2];
    const shortened = scan(Open, array, { engine });
    array.pop();
    expect(() => shortened.counts()).toThrow(TypeError);
    for (const layout of [{}, { encoding: "varint" }]) {
      const bytes = new Uint8Array(300_000).fill(9, 0, 1);
      const codes = scan(Open, bytes, { ...layout, engine });
      const detach = () => structuredClone(bytes.buffer, { transfer: [bytes.buffer] }) && 1;
      expect(() => codes.mapTo(Uint8Array, (v) => (v === 9 ? detach() : 0))).toThrow(/detached/);
      expect(() => codes.counts()).toThrow(TypeError);
    }
  });

  test("an array is read as decode reads it", () => {
    expect(scan(Open, [0, 9n, 2], { engine }).positionsOf("C", 9)).toEqual(Uint32Array.of(1, 2));
    for (const array of [
      [0, 257, 1.5],
      [0, 1.5, 257],
      [9, "1"],
    ]) {
      for (const E of [Open, Closed]) {
        expect(thrown(() => scan(E, array, { engine }).counts())).toEqual(
          thrown(() => decode(E, array)),
        );
      }
    }
    const masked = query(
      { code: scan(Closed, [1, null, 300]), isValid: hex("01 00 00") },
      { engine },
    );
    expect(masked.where({ isValid: 1 }).summarize({ by: "code" })).toEqual([
      { code: "B", count: 1 },
    ]);
  });

  test("an array of a subclass is read as a plain one", () => {
    const [codes, sizes] = [hex("00 01 01"), Float32Array.of(1, 2, 4)].map(subclassed);
    const rows = query({ code: scan(Open, codes), sizes }, { engine }).where({ code: "B" });
    expect(rows.select("sizes").sizes).toStrictEqual(Float32Array.of(2, 4));
  });

  test("mapTo asks once about each name and each unknown that occurs", () => {
    const E = openEnum({ A: 1 }, { repr: "u32" });
    // The keys get wider twice on the way, and then outgrow WASM memory.
    const values = Uint32Array.from(
      { length: 200_000 },
      (_, i) => [7, i % 300, i * 1000][Math.min(2, i >> 15)],
    );
    const asked = [];
    const ask = (variant) => asked.push(variant) && E.toValue(variant);
    expectSame(scan(E, values, { engine }).mapTo(Uint32Array, ask), values);
    expect(asked.length).toBe(new Set(values).size);
  });

  test("mapTo fails as it does on the column: for a bad value first, and else for the lowest variant", () => {
    const U8 = openEnum({ A: 0 });
    const fail = (variant) => (variant === "A" ? 0 : -variant);
    for (const input of [Uint16Array.of(9, 5, 0), Uint16Array.of(9, 300)]) {
      const expected = thrown(() => decode(U8, input).mapTo(Uint8Array, fail));
      expect(thrown(() => scan(U8, input, { engine }).mapTo(Uint8Array, fail))).toEqual(expected);
    }
    const late = new Uint8Array(300_000).fill(9).fill(5, 299_999);
    const target = new BigInt64Array(late.length).fill(7n);
    const big = (variant) => (variant === "A" ? 0n : 2n ** 70n + BigInt(variant));
    expect(() => scan(U8, late, { engine }).mapTo(target, big)).toThrow('for "Unknown (5)"');
    expect(target.every((element) => element === 7n)).toBe(true);
    const bytes = hex("00 01");
    expect(() => scan(Open, bytes, { engine }).mapTo(bytes, () => 1)).toThrow(/overlaps the input/);
    expect(() => scan(Open, bytes, { engine }).mask("Z")).toThrow(InvalidValueError);
  });
});
