import {
  closedEnum,
  decodeRecords,
  messageType,
  openEnum,
  prepareQuery,
  queryMessages,
  queryRecords,
  recordType,
} from "enumwire";
import { expect, test } from "vitest";
import { hex, thrown } from "../support/helpers.js";

const Kind = openEnum({ Add: 1, Trade: 2 }, { name: "Kind", aliases: { Fill: "Trade" } });
const fields = { kind: { type: Kind, fieldOffset: 1 }, n: { type: "u8", fieldOffset: 2 } };
const size = { wire: "u8" };
const define = (options, more) =>
  messageType({ ...fields, ...more }, { name: "M", size, tag: "kind", ...options });
const price = { type: "u32", fieldOffset: 4 };

test.each([
  [{ size: {} }, TypeError, "The size of M: It must be a number"],
  [{ size: 0 }, RangeError, "The size of M: It must be an integer from 1 to 4294967295, got 0"],
  [{ size: 2 }, RangeError, 'M["n"] ends at byte 3, but the message has 2 bytes'],
  [
    { size: 4, trailer: 2 },
    RangeError,
    'M["n"] ends at byte 3, before a trailer of 2, but the message has 4 bytes',
  ],
  [{ size: 9, maxSize: 8 }, RangeError, "A message has 9 bytes, but maxSize is 8"],
  [
    { size: 4, sync: { bytes: [1, 2], fieldOffset: 3 } },
    RangeError,
    "4 bytes, but its header alone takes 5",
  ],
  [{ size: { wire: "u32" }, maxSize: 3 }, RangeError, "at least 4 bytes, but maxSize is 3"],
  [{ size: { wire: "f32" } }, TypeError, 'The size of M: wire must be an integer type, got "f32"'],
  [{ size: { wire: "u9" } }, RangeError, "The size of M: wire must be u8 to u64"],
  [{ size: { wire: "u8", bitWidth: 9 } }, RangeError, "The size of M: bitOffset 0 plus bitWidth 9"],
  [
    { size: { wire: "u8", times: 0 } },
    RangeError,
    "The size of M: times must be an integer from 1",
  ],
  [{ size: { wire: "u8", plus: 0.5 } }, RangeError, "The size of M: plus must be an integer"],
  [{ size: { wire: "u8", offset: 1 } }, TypeError, 'The size of M: Unknown option "offset"'],
  [{ size: { byTag: { Add: 4 }, plus: 1 } }, TypeError, 'Unknown option "plus"'],
  [{ size: { byTag: {} } }, RangeError, "byTag has no size"],
  [
    { size: { byTag: { Trad: 4 } } },
    RangeError,
    'Kind has no variant "Trad" for byTag; did you mean "Trade"?',
  ],
  [{ size: { byTag: { Add: 0 } } }, RangeError, 'The size of "Add" must be an integer from 1'],
  [{ size: { byTag: { Add: 1 } } }, RangeError, '"Add" has 1 bytes, but its header alone takes 2'],
  [
    { size: { byTag: { Add: 2, Trade: 2 } } },
    RangeError,
    'M["n"] ends at byte 3, but the message has 2 bytes',
  ],
  [{ size: { byTag: { Add: 4 } }, tag: undefined }, TypeError, "byTag needs a tag"],
  [
    { size: { byTag: { Trade: 7 } }, cases: { Trade: { price } } },
    RangeError,
    'M.Trade["price"] ends at byte 8, but the message has 7 bytes',
  ],
  [{ size: { headerBytes: 2 } }, TypeError, "headerBytes needs read too"],
  [{ size: { read: () => 4 } }, TypeError, "headerBytes must be an integer"],
  [{ size: { headerBytes: 2, read: 4 } }, TypeError, "read must be a function, got 4"],
  [
    { tag: "kin" },
    TypeError,
    'The tag of M must name one of its enum fields, got "kin"; did you mean "kind"?',
  ],
  [{ tag: "n" }, TypeError, 'got "n"; expected "kind"'],
  [{ tag: undefined, cases: { Add: {} } }, TypeError, "The cases of M need a tag"],
  [
    { cases: { Trad: {} } },
    RangeError,
    'Kind has no variant "Trad" for cases; did you mean "Trade"?',
  ],
  [{ cases: { Trade: {}, Fill: {} } }, RangeError, 'cases has "Trade" twice, through an alias'],
  [{ cases: { Trade: [] } }, TypeError, 'The case "Trade" must be an object'],
  [{ cases: { Trade: { n: price } } }, TypeError, 'M.Trade["n"] has the name of a common field'],
  [
    { cases: { Trade: { bytes: price } } },
    TypeError,
    'M.Trade["bytes"] is where toArray puts the whole message',
  ],
  [{ cases: { Trade: { price: { type: "u31" } } } }, TypeError, 'M.Trade["price"]: type must be'],
  [{ sync: [0x47] }, TypeError, "The sync of M: It must be an object"],
  [{ sync: { bytes: "G" } }, TypeError, 'bytes must be a list of numbers, got "G"'],
  [{ sync: { bytes: [] } }, RangeError, "bytes must have 1 to 8 numbers, got 0"],
  [{ sync: { bytes: new Uint8Array(9) } }, RangeError, "bytes must have 1 to 8 numbers, got 9"],
  [
    { sync: { bytes: [256] } },
    RangeError,
    "Each of bytes must be an integer from 0 to 255, got 256",
  ],
  [{ isValid: true }, TypeError, "isValid must be a function"],
  [{ trailer: -1 }, RangeError, "trailer must be an integer from 0"],
  [{ trimmed: 1 }, TypeError, "trimmed must be true or false"],
  [{ maxSize: 0 }, RangeError, "maxSize must be an integer from 1"],
  [{ stride: 4 }, TypeError, 'Unknown option "stride"'],
])("%j is refused", (options, Class, text) => {
  const error = thrown(() => define(options));
  expect(error.message).toContain(text);
  expect(error.constructor).toBe(Class);
});

test("a common field is refused with its name", () => {
  expect(() => define({}, { bytes: price })).toThrow('M["bytes"] is where toArray puts');
  expect(() => define({}, { m: { type: "u8", offset: 1 } })).toThrow(
    'M["m"]: Unknown option "offset"',
  );
});

test("a type shows its definition, and keeps nothing that the caller can change", () => {
  const options = {
    size: { wire: "u8" },
    sync: { bytes: [7], fieldOffset: 3 },
    cases: { Fill: { price: { ...price } } },
  };
  const M = define(options);
  options.size.wire = "u16";
  options.sync.bytes[0] = 8;
  options.cases.Fill.price.fieldOffset = 0;
  expect({ name: M.name, tag: M.tag, fields: M.fields, cases: M.cases }).toEqual({
    name: "M",
    tag: "kind",
    fields,
    cases: { Fill: { price } },
  });
  expect([M, M.fields, M.cases, M.cases.Fill.price].every(Object.isFrozen)).toBe(true);
  const feed = queryMessages(M, hex("08 02 00 07 09 00 00 00"));
  expect([...feed.only("Trade").select("price").price]).toEqual([9]);
  const inspect = Symbol.for("nodejs.util.inspect.custom");
  expect(M[inspect]()).toBe("M (message) { kind: Kind, n: u8 } with the cases Trade");
  expect(feed.only("Fill")[inspect]()).toBe("Query(8 bytes, filtered) { kind, n, price }");
});

test("a type needs no field and no tag", () => {
  const Bare = messageType({}, { size });
  const feed = queryMessages(Bare, hex("01 02 09"));
  expect(feed.toArray()).toEqual([{ bytes: hex("01") }, { bytes: hex("02 09") }]);
  expect([feed.count(), feed.select(), feed.summarize()]).toEqual([2, {}, [{ count: 2 }]]);
  expect(() => feed.only("Add")).toThrow("only needs a tag, and Message has none");
});

test("any string names a field or a case", () => {
  const Odd = closedEnum(["__proto__", "constructor"]);
  const named = (name, value) => Object.fromEntries([[name, value]]);
  const M = messageType(named("__proto__", { type: Odd }), {
    size: 2,
    tag: "__proto__",
    cases: named("__proto__", { toString: { type: "u8", fieldOffset: 1 } }),
  });
  const feed = queryMessages(M, hex("00 07 01 08"));
  expect(feed.toArray().map(Object.entries)).toEqual([
    [
      ["__proto__", "__proto__"],
      ["toString", 7],
      ["bytes", hex("00 07")],
    ],
    [
      ["__proto__", "constructor"],
      ["bytes", hex("01 08")],
    ],
  ]);
  expect(feed.only("__proto__").summarize({ of: "toString" })[0].toString.sum).toBe(7);
});

test("each function says when it gets the other kind of type", () => {
  const Record = recordType(fields, { stride: 3 });
  for (const call of [queryRecords, decodeRecords]) {
    expect(() => call(define(), hex(""))).toThrow(
      "got a message type; use queryMessages or prepareQuery",
    );
  }
  expect(() => queryMessages(Record, hex(""))).toThrow("Expected a message type from messageType");
  expect(() => prepareQuery(Record, { onJunk() {} })).toThrow('Unknown option "onJunk"');
});

test("the options of a query are checked when it is made", () => {
  for (const make of [
    (options) => queryMessages(define(), hex(""), options),
    (options) => prepareQuery(define(), options),
  ]) {
    expect(() => make({ onJunk: true })).toThrow("onJunk must be a function, got true");
    expect(() => make({ onjunk() {} })).toThrow('did you mean "onJunk"?');
    expect(() => make({ byteOffset: -1 })).toThrow(RangeError);
    expect(() => make({ count: 1.5 })).toThrow(RangeError);
    expect(() => make({ engine: "gpu" })).toThrow(RangeError);
  }
  expect(() => queryMessages(define(), [1, 2])).toThrow("The input must be bytes");
});
