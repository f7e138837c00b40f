import {
  closedEnum,
  createDecoder,
  decode,
  encode,
  findUnknown,
  MalformedInputError,
} from "enumwire";
import { describe, expect, test } from "vitest";
import { Closed, ENGINES, hex, namesUpTo, Open, thrown } from "../support/helpers.js";

const LONGEST = "fe ff ff ff 0f";

describe.each(ENGINES)("runs on %s", (engine) => {
  const runs = (bitWidth, count) => ({ encoding: "rle", bitWidth, count, engine });

  test("the packed example of Parquet's specification, and a repeated run", () => {
    const E = closedEnum(namesUpTo(8));
    const bytes = hex("03 88 c6 fa  c8 01 05");
    const column = decode(E, bytes, runs(3, 108));
    expect([...column.indices]).toEqual([0, 1, 2, 3, 4, 5, 6, 7, ...Array(100).fill(5)]);
    expect(encode(E, column, runs(3))).toEqual(bytes);
  });

  test("reading stops at count, and the last run may be cut short", () => {
    expect(decode(Closed, hex("41 f9"), runs(2, 2)).toArray()).toEqual(["B", "C"]);
    expect(decode(Closed, hex("04 01 00 ff"), runs(2, 2)).toArray()).toEqual(["B", "B"]);
    expect(decode(Closed, hex(""), runs(2, 0)).length).toBe(0);
  });

  test.each([
    ["02 01 00 01", 2, /position 1 \(byte 2\) has no values/],
    ["02 01 01", 2, /has no values/],
    ["02 01 04 04", 2, /repeats 4, which is wider than bitWidth 2/],
    ["02 01 80 80 80 80 10 00", 2, /over 32 bits/],
    ["02 01", 2, /after 1 values; expected a count of 9/],
    ["02 01 10", 2, /after 1 values/],
    ["05 00", 2, /after 4 values/],
  ])("%s is malformed", (text, byteOffset, message) => {
    const error = thrown(() => decode(Open, hex(text), runs(2, 9)));
    expect(error).toBeInstanceOf(MalformedInputError);
    expect([error.byteOffset, error.message]).toEqual([byteOffset, expect.stringMatching(message)]);
  });

  test("an error has the byte that stores the value, or at width 0 the header", () => {
    expect(thrown(() => decode(Closed, hex("06 01 03 00 0c"), runs(2, 11)))).toMatchObject({
      position: 8,
      byteOffset: 4,
    });
    expect(thrown(() => decode(Closed, hex("06 01 08 03"), runs(2, 7)))).toMatchObject({
      position: 3,
      byteOffset: 3,
    });
    const error = thrown(() =>
      decode(closedEnum({ One: 1 }), hex("aa 08"), { ...runs(0, 4), byteOffset: 1 }),
    );
    expect(error).toMatchObject({ value: 0, position: 0, byteOffset: 1 });
  });

  test("a few bytes for 2^31 values are neither expanded nor given memory in vain", () => {
    const most = 2 ** 31 - 1;
    expect(findUnknown(Closed, hex(`${LONGEST} 01`), runs(2, most))).toBe(-1);
    expect(findUnknown(Closed, hex("fc ff ff ff 0f 01 02 03"), runs(2, most))).toBe(most - 1);
    // Kept, these unknowns would take 10 GiB.
    expect(() => decode(Open, hex("fc ff ff ff 0f 03"), runs(2, most))).toThrow(
      MalformedInputError,
    );
    expect(decode(Closed, hex(`${LONGEST} 01`), runs(2, 3)).length).toBe(3);
    const decoder = createDecoder(Closed, runs(0, 2 ** 40));
    expect(() => decoder.push(hex("ff ff ff ff 0f"))).toThrow(/One call takes at most/);
  });

  test("encode checks before it writes, and returns the written part of into", () => {
    const into = hex("ee ee ee ee");
    expect(() => encode(Open, ["A", 4], { ...runs(2), into })).toThrow(/bitWidth 2 holds 0 to 3/);
    expect(() => encode(Open, ["A", "B"], { ...runs(32), into })).toThrow(/room for 10/);
    expect(into).toEqual(hex("ee ee ee ee"));
    expect(encode(Open, Array(50).fill("C"), { ...runs(2), into })).toEqual(hex("64 02"));
  });

  test("options that are missing or not for runs are refused", () => {
    expect(() => decode(Open, hex("02 01"), runs(2))).toThrow(/needs a count/);
    expect(() => createDecoder(Open, runs(2))).toThrow(/needs a count/);
    expect(() => decode(Open, hex("02 01"), runs(33, 1))).toThrow(/bitWidth/);
    for (const option of [{ signed: false }, { bitOrder: "lsb" }, { rowLength: 1 }]) {
      expect(() => decode(Open, hex("02 01"), { ...runs(2, 1), ...option })).toThrow(
        /does not apply/,
      );
    }
  });
});
