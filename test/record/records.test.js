import {
  createRecordDecoder,
  createRecordStream,
  decodeRecords,
  encodeRecords,
  flagSet,
  InvalidValueError,
  MalformedInputError,
  recordType,
} from "enumwire";
import { describe, expect, test } from "vitest";
import { expectSame } from "../support/expect-same.js";
import { Closed, ENGINES, hex, namesUpTo, Open, subclassed, thrown } from "../support/helpers.js";
import { seeded } from "../support/random.js";

const Point = recordType(
  {
    late: { type: Closed, fieldOffset: 3, bitWidth: 4 },
    z: { type: "i16" },
    early: { type: Closed, fieldOffset: 2 },
    flag: { type: "u8", fieldOffset: 3, bitOffset: 7 },
  },
  { stride: 4, name: "Point" },
);
const TWO = "fe ff 01 82  03 00 02 00";
const lists = (fields) => Object.values(fields).map((field) => [...field]);

describe("a bad definition names the field", () => {
  test.each([
    [{ type: "u16", fieldOffset: 3 }, /outside the stride of 4/],
    [{ type: "u8", fieldoffset: 1 }, /did you mean "fieldOffset"/],
    [{ type: "u8", stride: 2 }, /Unknown option "stride"/],
    [{ type: Open, onUnknown: "skip" }, /line up/],
    [{ type: Closed, onUnknown: "keep" }, /open enum/],
    [{ type: "u8", onUnknown: "throw" }, /does not apply to a number/],
    [{ type: "u8", wire: "u16" }, /0 to 65535, which might not fit u8/],
    [{ type: "u8", bitWidth: 2, signed: true }, /-2 to 1, which might not fit/],
    [{ type: "f32", bitWidth: 4 }, /does not apply to a float/],
    [{ type: "u24" }, /type must be an enum, a flag set/],
    [{}, /type must be/],
    [{ type: flagSet({ X: 1 }), onUnknown: "throw" }, /does not apply to a number/],
    [8, /must be an object/],
  ])("%#", (field, message) => {
    const error = thrown(() =>
      recordType({ ok: { type: "u8" }, bad: field }, { stride: 4, name: "R" }),
    );
    expect(error.message).toMatch(/^R\["bad"\]/);
    expect(error.message).toMatch(message);
  });

  test("and there are 1 to 4,096 of them", () => {
    const fields = (count) =>
      Object.fromEntries(namesUpTo(count).map((name) => [name, { type: "u8", fieldOffset: 0 }]));
    expect(decodeRecords(recordType(fields(4096), { stride: 1 }), hex("07")).V4095).toEqual(
      hex("07"),
    );
    expect(() => recordType(fields(4097), { stride: 1 })).toThrow(/"V4096".*4096 fields/);
    expect(() => recordType({}, { stride: 1 })).toThrow(/no field/);
  });
});

describe.each(ENGINES)("on %s", (engine) => {
  const read = (R, bytes, options) => decodeRecords(R, bytes, { engine, ...options });
  const write = (R, fields, options) => encodeRecords(R, fields, { engine, ...options });

  test("the result has just the fields, in their order", () => {
    const result = read(Point, hex(TWO));
    expect(Object.keys(result)).toEqual(["late", "z", "early", "flag"]);
    expect(lists(result)).toEqual([
      ["C", "A"],
      [-2, 3],
      ["B", "C"],
      [1, 0],
    ]);
    expect(read(Point, new Int32Array(hex(TWO).buffer))).toEqual(result);
    expect(write(Point, result)).toEqual(hex(TWO));
    expect(read(Point, new Float32Array(hex(TWO).buffer))).toEqual(result);
    expect(() => read(Point, [0, 0, 0, 0])).toThrow(/must be bytes/);
  });

  test("any string is a field name", () => {
    const names = ["__proto__", "length", "toString", ""];
    const R = recordType(
      Object.fromEntries(names.map((name, fieldOffset) => [name, { type: "u8", fieldOffset }])),
      { stride: 4 },
    );
    const result = read(R, hex("01 02 03 04"), { into: {} });
    expect(
      Object.entries(result)
        .map(([name, [value]]) => `${name}${value}`)
        .join(),
    ).toBe("__proto__1,length2,toString3,4");
    expect(write(R, result)).toEqual(hex("01 02 03 04"));
    expect(write(R, { length: [9] })).toEqual(hex("00 09 00 00"));
  });

  test("the bits of floats survive, a NaN's too", () => {
    const R = recordType(
      { a: { type: "f32", fieldOffset: 1 }, b: { type: "f64", fieldOffset: 5 } },
      { stride: 13, endian: "big" },
    );
    const bytes = hex("00 7f800001 fff0000000000001  00 3fc00000 8000000000000000");
    const result = read(R, bytes);
    expect(lists(result)).toEqual([
      [Number.NaN, 1.5],
      [Number.NaN, -0],
    ]);
    expect(write(R, result)).toEqual(bytes);
    expect(write(R, { a: Float64Array.of(1.5), b: [-0] })).toEqual(bytes.subarray(13));
    expect(() => write(R, { a: [1e39] })).toThrow(InvalidValueError);
  });

  test("the error is for the first bad record, and in it the first field as declared", () => {
    const error = thrown(() => read(Point, hex("0000 00 00  0000 09 07")));
    expect(error).toMatchObject({ field: "late", value: 7, position: 1, byteOffset: 7 });
    expect(error.message).toMatch(/7 in the field "late" at position 1 \(byte 7\)/);
    expect(thrown(() => read(Point, hex("0000 09 00  0000 00 07"))).field).toBe("early");
    const written = thrown(() => write(Point, { late: ["A", "Z"], flag: [2, 0] }));
    expect(written).toMatchObject({
      name: "InvalidValueError",
      field: "flag",
      position: 0,
      byteOffset: 3,
    });
  });

  test("records are whole, with count too", () => {
    for (const options of [{}, { count: 2 }]) {
      const error = thrown(() => read(Point, hex(TWO).subarray(0, 7), options));
      expect(error).toBeInstanceOf(MalformedInputError);
      expect(error.byteOffset).toBe(4);
    }
  });

  test("into is reused, whatever its class", () => {
    const z = subclassed(new Int16Array(5).fill(7));
    const result = read(Point, subclassed(hex(TWO)), {
      into: { z, early: subclassed(new Uint8Array(2)) },
    });
    expect([...new Int16Array(z)]).toEqual([-2, 3, 7, 7, 7]);
    const into = subclassed(new Uint8Array(8));
    write(Point, { ...result, z: subclassed(result.z) }, { into });
    expect(new Uint8Array(into)).toEqual(hex(TWO));
  });

  test("into must be of the right names, types and lengths, and apart", () => {
    const bytes = hex(TWO);
    const shared = new Uint8Array(4);
    const run = (into) => () => read(Point, bytes, { into });
    expect(run({ Z: new Int16Array(2) })).toThrow(/no field "Z".*did you mean "z"/);
    expect(run({ z: new Uint16Array(2) })).toThrow(/into\["z"\] must be an Int16Array/);
    expect(run({ z: new Int16Array(1) })).toThrow(/into\["z"\] must have room for 2/);
    expect(run({ flag: bytes.subarray(6) })).toThrow(/"flag"\] overlaps the input/);
    expect(run({ late: shared.subarray(1), flag: shared })).toThrow(
      /"late"\] overlaps into\["flag"/,
    );
    expect(run({ late: shared.subarray(2), flag: shared })().flag).toEqual(hex("01 00"));
  });

  test.each([
    [{ z: [1, 2], flag: [1] }, /"z" has 2 and "flag" has 1/],
    [{ z: [1, 2], flag: Uint8Array.of(1, 2) }, /cannot write 2 in the field "flag" at position 1/],
    [{ z: [1, 1.5] }, /1\.5 in the field "z"/],
    [{ z: Int32Array.of(1, 40_000) }, /-32768 to 32767/],
    [{ z: [1, "2"] }, TypeError],
    [{ z: [1, 2], early: ["A", 1] }, /closed/],
    [{ z: [1, 2, 3] }, /room for 12/],
    [{ z: 1 }, /"z"\] must be a column/],
    [{ y: [1] }, /no field "y"/],
    [{}, /at least one field/],
  ])("a call that throws leaves into unchanged (%#)", (fields, message) => {
    const into = hex(TWO);
    expect(() => write(Point, fields, { into })).toThrow(message);
    expect(into).toEqual(hex(TWO));
  });

  test("fields that share a bit can be read together, but not written", () => {
    const R = recordType(
      { word: { type: "u16", endian: "big", bitWidth: 9 }, low: { type: "u8", bitWidth: 1 } },
      { stride: 2 },
    );
    expect(() => write(R, read(R, hex("01 01")))).toThrow(/"low".*shares a bit.*"word"/);
  });

  test("a field may be written from the very bytes that it goes to", () => {
    const R = recordType({ a: { type: "u8", fieldOffset: 1 } }, { stride: 2 });
    const into = Uint8Array.from({ length: 200_000 }, (_, i) => i % 251);
    write(R, { a: into.subarray(0, 100_000) }, { into });
    expect(read(R, into).a.every((value, i) => value === i % 251)).toBe(true);
  });

  test.each([1, 9])("4,096 integers, %i bytes apart, each get their own values", (step) => {
    const stride = 4095 * step + 8;
    const fields = namesUpTo(4096).map((name, i) => [name, { type: "u64", fieldOffset: i * step }]);
    const R = recordType(Object.fromEntries(fields), { stride, endian: "big" });
    const bytes = seeded(step).bytes(20 * stride);
    const view = new DataView(bytes.buffer);
    const expected = fields.map((_, i) =>
      BigUint64Array.from({ length: 20 }, (_, n) => view.getBigUint64(n * stride + i * step)),
    );
    expectSame(Object.values(decodeRecords(R, bytes, { engine })), expected);
  });

  test("a huge record costs only the bytes that have arrived", () => {
    const decoder = createRecordDecoder(recordType({ a: { type: "u8" } }, { stride: 2 ** 50 }), {
      engine,
    });
    for (let i = 0; i < 3; i++) expect(decoder.push(new Uint8Array(1000)).a.length).toBe(0);
    expect(() => decoder.end()).toThrow(/ends at byte 3000, inside the record at position 0/);
    expect(() => decoder.push(hex("00"))).toThrow(/has failed/);
  });

  test("the stream gives no empty result, and passes errors on", async () => {
    const through = async (...texts) => {
      const source = new ReadableStream({
        start(controller) {
          for (const text of texts) controller.enqueue(hex(text));
          controller.close();
        },
      });
      const results = [];
      for await (const { late, z } of source.pipeThrough(createRecordStream(Point, { engine }))) {
        results.push([late.start, ...z]);
      }
      return results;
    };
    expect(await through("fe", "ff 01", "82 03", "", "00 02 00")).toEqual([
      [0, -2],
      [1, 3],
    ]);
    await expect(through(TWO, "00")).rejects.toThrow(MalformedInputError);
  });
});

test("a field keeps the options that it inherits", () => {
  class Second {
    type = "u16";
    get fieldOffset() {
      return 2;
    }
  }
  const big = Object.create({ type: "f32", endian: "big" });
  const R = recordType({ second: new Second(), big }, { stride: 4 });
  expect(decodeRecords(R, hex("3f 80 00 00"))).toEqual({
    second: Uint16Array.of(0),
    big: Float32Array.of(1),
  });
  expect(R.fields.second).toEqual({ type: "u16", fieldOffset: 2 });
});
