import {
  decodeRecords,
  messageType,
  prepareQuery,
  queryMessages,
  queryRecords,
  recordType,
} from "enumwire";
import { expect, test } from "vitest";
import { hex, Open, thrown } from "../support/helpers.js";

const text = (byteLength) => ({ type: "text", byteLength });
const Point = recordType({ x: "u16", y: "u16" });

test("fields follow each other, and a record ends where its furthest does", () => {
  const type = recordType({
    a: "u8",
    b: { type: "u16", skip: 1 },
    c: { type: "bytes", byteLength: 1, padTo: 4 },
  });
  expect([type.stride, type.fields.a]).toEqual([8, { type: "u8" }]);
  expect(type.encode({ a: 1, b: 2, c: hex("03") })).toEqual(hex("01 00 0200 03000000"));
  expect(recordType({ late: { type: "u16", fieldOffset: 5 }, first: { type: "u8" } }).stride).toBe(
    7,
  );
  expect(recordType({ 0: "u8", 1: "u32" }, { pack: 8 }).stride).toBe(8);
  expect(recordType({ a: "u8" }, { stride: 9 }).encode({ a: 1 })).toHaveLength(9);
});

test("a nested type has its own byte order if it gave one, and otherwise that of the type around it", () => {
  const Little = recordType({ n: "u16" }, { endian: "little" });
  const type = recordType(
    { point: Point, little: Little, name: text({ wire: "u16" }) },
    { endian: "big" },
  );
  expect(type.encode({ point: { x: 1, y: 2 }, little: { n: 3 }, name: "a" })).toEqual(
    hex("0001 0002 0300 0001 61"),
  );
  expect(Point.encode({ x: 1, y: 2 })).toEqual(hex("0100 0200"));
});

test.each([
  [{ a: "u8", b: { type: "u8", fieldOffset: 1 } }, {}, TypeError, 'R["a"] has no place'],
  [
    { a: { type: "u8" }, b: { type: "u8" }, c: { type: "u8", bitWidth: 1 } },
    {},
    TypeError,
    'R["b"] has no place',
  ],
  [
    { a: { ...text("nul"), fieldOffset: 0 }, b: { type: "u8", fieldOffset: 9 } },
    {},
    TypeError,
    "must be the last",
  ],
  [{ a: "u8", 1: "u8" }, {}, TypeError, 'R["1"] has an integer for a name'],
  [
    { a: "u8", b: "u32" },
    { stride: 8 },
    RangeError,
    "take 5 bytes, but its stride is 8. For C's padding, set pack: 8",
  ],
  [{ a: text("nul") }, { stride: 8 }, TypeError, "has no stride"],
  [{ a: "u8" }, { pack: 3 }, RangeError, "pack must be 1, 2, 4 or 8"],
  [{ a: { type: "u8", fieldOffset: 1 } }, { pack: 8 }, TypeError, "pack does not apply"],
  [{ a: { type: "u8", fieldOffset: 1, skip: 1 } }, {}, TypeError, "skip does not apply"],
  [{ a: text("rest"), b: "u8" }, {}, TypeError, 'R["b"] follows "a", which takes all that is left'],
  [{ a: text({ field: "n" }), n: "u8" }, {}, TypeError, '"n", which is no earlier field'],
  [
    { n: "f32", a: text({ field: "n" }) },
    {},
    TypeError,
    '"n", which is no earlier field of plain integers',
  ],
  [{ a: { type: "bytes", byteLength: "nul" } }, {}, TypeError, "byteLength must be a number"],
  [{ a: "bytes" }, {}, TypeError, "byteLength must be a number"],
  [{ a: { type: "bytes", byteLength: 0, count: "rest" } }, {}, RangeError, "at least one byte"],
  [{ a: { ...text("rest"), count: 2 } }, {}, TypeError, 'An item of a list cannot end with "rest"'],
  [
    { a: text({ wire: "u8", noData: -1 }) },
    {},
    RangeError,
    "noData must be an integer that it can store",
  ],
  [{ a: text({ wire: "f32" }) }, {}, TypeError, "does not apply to an integer"],
  [{ a: { type: Point, byteLength: 3 } }, {}, RangeError, "takes at least 4 bytes"],
  [{ a: { type: "f32", scale: 2 } }, {}, TypeError, "scale does not apply to a float"],
  [{ a: { type: "u8", scale: 0 } }, {}, RangeError, "scale not 0"],
  [
    { a: { type: "u32", encoding: "varint", wire: "u8" } },
    {},
    TypeError,
    "wire does not apply to a varint",
  ],
  [{ a: { type: "u32", encoding: "latin1" } }, {}, RangeError, 'encoding cannot be "latin1"'],
  [{ pos: Point, "pos.x": "u8" }, {}, TypeError, 'R["pos.x"] is also the path of a nested field'],
  [{ "q.1": "u8", q: { type: "u8", count: 2 } }, {}, TypeError, "is also the path"],
])("the record %# is refused", (fields, options, Class, cause) => {
  const error = thrown(() => recordType(fields, { ...options, name: "R" }));
  expect([error.constructor, error.message]).toEqual([Class, expect.stringContaining(cause)]);
});

const sized = { size: { wire: "u8", fieldOffset: 1 }, tag: "kind" };
test.each([
  [{ kind: Open }, { sync: { bytes: [1] }, tag: "kind" }, "is the tag, but lies on the sync"],
  [
    { kind: Open },
    { size: { encoding: "varint" }, tag: "kind" },
    "would run over its sync or its size",
  ],
  [
    { kind: Open },
    { ...sized, trimmed: true, cases: { A: { a: text("nul") } } },
    'Message.A["a"] varies in size',
  ],
  [{ kind: Open }, { trimmed: true }, "needs a size"],
  [{}, {}, "needs a size"],
  [{ kind: Open }, { tag: "kind", cases: { A: messageType({ n: "u8" }) } }, "is a message type"],
  [
    { kind: Open, pos: Point },
    { tag: "kind", cases: { A: { "pos.x": "u8" } } },
    "is also the path",
  ],
  [{ kind: Open, x: "u8" }, { tag: "kind", cases: { A: Point } }, "has the name of a common field"],
])("the message %# is refused", (fields, options, cause) => {
  expect(() => messageType(fields, options)).toThrow(cause);
});

test("types nest 64 deep and no more, and one that is used twice at each depth is defined at once", () => {
  const nest = (depth) => {
    let type = Point;
    for (let i = 1; i < depth; i++)
      type = recordType(
        { a: { type, optional: true }, b: { type, optional: true } },
        { endian: i === 63 ? "big" : undefined },
      );
    return type;
  };
  expect(nest(64).decode(hex("00 00"))).toEqual({ a: undefined, b: undefined });
  expect(() => nest(65)).toThrow("nested over 64 deep");
});

test("what needs one size or an end refuses a type without", () => {
  const Named = recordType({ name: text("nul") });
  expect("stride" in Named).toBe(false);
  for (const many of [decodeRecords, queryRecords])
    expect(() => many(Named, hex("00"))).toThrow("messageType");
  for (const field of [text("rest"), { type: "u8", extension: true }]) {
    const Open = messageType({ n: "u8", field });
    expect(Open.decode(hex("01 61")).n).toBe(1);
    expect(() => queryMessages(Open, hex("01"))).toThrow("give it a size");
    expect(() => prepareQuery(Open)).toThrow("give it a size");
  }
});
