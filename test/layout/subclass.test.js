// A typed array of any subclass is read and written as a plain one.

import { closedEnum, columnOf, createDecoder, decode, encode, findUnknown } from "enumwire";
import { describe, expect, test } from "vitest";
import { expectSame } from "../support/expect-same.js";
import { ENGINES, Open, subclassed } from "../support/helpers.js";

const halves = (length) => new Uint8Array(length).fill(1, length / 2);

describe.each(ENGINES)("on %s", (engine) => {
  describe("an array with a constructor of its own", () => {
    test.each([10, 100_000])("is input, of %i bytes", (length) => {
      const input = subclassed(halves(length));
      const expected = [
        ["A", length / 2],
        ["B", length / 2],
      ];
      for (const encoding of ["fixed", "varint"]) {
        expect([...decode(Open, input, { engine, encoding }).counts()]).toEqual(expected);
        expect([...createDecoder(Open, { engine, encoding }).push(input).counts()]).toEqual(
          expected,
        );
      }
      expect(findUnknown(closedEnum(["A"]), input, { engine })).toBe(length / 2);
      expect(Open.read(input, length - 1)).toBe("B");
      expect(() => Open.read(input, length)).toThrow(RangeError);
      const words = subclassed(Uint16Array.from(halves(length)));
      expect([...decode(Open, words, { engine }).counts()]).toEqual(expected);
    });

    test("is written to", () => {
      const column = decode(Open, halves(100_000), { engine });
      const seen = (array) => new Uint8Array(array);
      const records = subclassed(new Uint8Array(200_000).fill(0xee));
      expect(encode(Open, column, { engine, stride: 2, into: records }) === records).toBe(true);
      expectSame(
        seen(records),
        seen(records).map((_, i) => (i % 2 ? 0xee : Number(i >= 100_000))),
      );
      expect(encode(Open, column, { engine, encoding: "varint", into: records }).length).toBe(
        100_000,
      );
      const [into, target] = [0, 1].map(() => subclassed(new Uint8Array(100_000)));
      expectSame(decode(Open, halves(100_000), { engine, into }).indices, halves(100_000));
      column.mapTo(target, Open.toValue);
      expectSame([seen(into), seen(target)], [halves(100_000), halves(100_000)]);
      expect(() => decode(Open, halves(100_002), { engine, into })).toThrow(/room/);
      const clone = { ...structuredClone(column), indices: into };
      expectSame(columnOf(Open, clone).indices, column.indices);
    });
  });
});
