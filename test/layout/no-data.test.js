// The marks for no data of an enum.

import { createDecoder, decode, findUnknown, openEnum, query, recordType, scan } from "enumwire";
import { describe, expect, test } from "vitest";
import { ENGINES, hex, thrown } from "../support/helpers.js";

const enumOf = (repr) => openEnum({ A: 0, B: 1, None: 2 }, { repr, name: "E" });
const none = (value) => ({ value, use: "None" });

describe.each(ENGINES)("on %s", (engine) => {
  const read = (E, input, options) => decode(E, input, { ...options, engine }).toArray();

  test("each number of a list reads as the variant", () => {
    const labels = Float32Array.of(1, Number.NaN, -9999, 0);
    for (const value of [
      [Number.NaN, -9999],
      [null, -9999n, Number.NaN],
      Float64Array.of(Number.NaN, -9999),
    ]) {
      const options = { noData: none(value), engine };
      expect(read(enumOf(), labels, options)).toEqual(["B", "None", "None", "A"]);
      expect(scan(enumOf(), labels, options).counts().get("None")).toBe(2);
      expect(findUnknown(enumOf(), labels, options)).toBe(-1);
    }
    expect(read(enumOf(), [1, 7], { noData: none([]) })).toEqual(["B", 7]);
    expect(() => read(enumOf(), [], { noData: none([1, "2"]) })).toThrow(/noData.*got "2"/);
  });

  test("no call gets the table of an earlier one whose mark only prints alike", () => {
    const E = enumOf("u64");
    const input = new BigUint64Array(40).fill(2n ** 60n);
    expect(read(E, input, { noData: none(2n ** 60n) })[0]).toBe("None");
    expect(read(E, input, { noData: none(1152921504606847000n) })[0]).toBe(2n ** 60n);
    expect(read(E, input, { noData: none([5, 2n ** 60n]) })[0]).toBe("None");
    expect(read(E, input, { noData: none([5]) })[0]).toBe(2n ** 60n);
  });

  test("a mark that may have been rounded is refused wherever integers must equal it", () => {
    const rounded = Number("9223372036854775807");
    const times = BigInt64Array.of(5n, 2n ** 63n - 1n);
    const fieldOf = (options) => recordType({ x: options }, { stride: 8 });
    for (const define of [
      () => read(enumOf("i64"), times, { noData: none(rounded) }),
      () => read(enumOf(), hex("00"), { noData: none([1, rounded]), encoding: "varint" }),
      () => createDecoder(enumOf("u64"), { noData: none(-rounded) }),
      () => scan("i64", times, { noData: rounded }),
      () => scan("u8", hex("00"), { noData: 2 ** 53 }),
      () => fieldOf({ type: "i64", noData: [0, rounded] }),
      () => fieldOf({ type: "u64", noData: 1e30 }),
      () => fieldOf({ type: enumOf("i64"), noData: none(rounded) }),
    ]) {
      expect(define).toThrow(TypeError);
      expect(define).toThrow("write it as a bigint");
    }
    const time = scan("i64", times, { noData: 9223372036854775807n });
    expect(query({ time }, { engine }).summarize({ of: "time" })[0].time.sum).toBe(5n);
  });

  test("floats take any mark, and narrow integers that of a raster of floats", () => {
    const noData = none([2 ** 63, -3.4028234663852886e38]);
    expect(read(enumOf("i64"), Float32Array.of(1, 2 ** 63), { noData })).toEqual(["B", "None"]);
    expect(read(enumOf(), Int16Array.of(1), { noData: none(noData.value[1]) })).toEqual(["B"]);
  });

  test.each([4294967295, Number.NaN, -Infinity, 0.5, 2n ** 64n, -1, 2 ** 31 - 1])(
    "a plain array may have the mark %s, with a dictionary or without",
    (mark) => {
      const noData = none(mark);
      expect(read(enumOf(), [0, mark], { noData, dictionary: ["B"] })).toEqual(["B", "None"]);
      expect(read(enumOf(), [0, mark], { noData })).toEqual(["A", "None"]);
      expect(
        read(enumOf("i8"), [0, mark === -1 ? 300 : mark], {
          noData: none([mark, 300]),
          signed: false,
        }),
      ).toEqual(["A", "None"]);
    },
  );

  test("no other index in a plain array is taken for its mark", () => {
    const options = { noData: none(Number.NaN), dictionary: ["B"] };
    for (const index of [1, -1, 2 ** 31 - 1, -(2 ** 31), 2 ** 40]) {
      const error = thrown(() => read(enumOf(), [0, Number.NaN, index], options));
      expect(error).toMatchObject({ value: index, position: 2, byteOffset: 8 });
      expect(error.message).toContain("no item in its dictionary");
    }
  });

  test("varints get a lane that holds every mark, in whatever order those come", () => {
    const bytes = hex("00  ff ff ff ff ff ff ff ff ff 01  80 80 80 80 10");
    for (const marks of [
      [2 ** 32, -1],
      [-1, 2 ** 32],
    ]) {
      const options = { encoding: "varint", noData: none(marks) };
      expect(read(enumOf(), bytes, options)).toEqual(["A", "None", "None"]);
    }
  });

  test.each(["i8", "i32"])("a wide mark leaves the 32-bit negative varints of %s alone", (repr) => {
    const bytes = hex("fe ff ff ff 0f  80 80 80 80 08  fd ff ff ff 0f  01");
    const options = { encoding: "varint", noData: none([2 ** 31, -3]), engine };
    const variants = [-2, "None", "None", "B"];
    expect(read(enumOf(repr), bytes, options)).toEqual(variants);
    expect(createDecoder(enumOf(repr), options).push(bytes).toArray()).toEqual(variants);
    expect([...scan(enumOf(repr), bytes, options).positionsOf(-2)]).toEqual([0]);
  });
});
