import {
  closedEnum,
  InvalidValueError,
  MalformedInputError,
  messageType,
  openEnum,
  recordType,
} from "enumwire";
import { describe, expect, test } from "vitest";
import { Closed, hex, Open, thrown } from "../support/helpers.js";

const one = (field) => recordType({ a: field });
const string = { type: "text", byteLength: { wire: "u8" } };
const Player = recordType({ id: "u8", team: Closed, name: string });
const Game = messageType(
  { kind: openEnum(["Ready", "State"]) },
  {
    name: "Game",
    tag: "kind",
    cases: { Ready: { ok: "bool" }, State: { players: { type: Player, count: { wire: "u32" } } } },
  },
);
const players = [
  { id: 1, team: "A", name: "x" },
  { id: 2, team: "B", name: "é" },
];

test.each([
  [{ type: "u32", encoding: "varint" }, 300, "ac 02"],
  [{ type: "i32", encoding: "varint" }, -2, "fe ff ff ff ff ff ff ff ff 01"],
  [{ type: "i64", encoding: "zigzag" }, -3n, "05"],
  [{ type: Open, encoding: "zigzag" }, "C", "04"],
  [{ type: "text", byteLength: { wire: "u16" }, endian: "big" }, "a", "00 01 61"],
  [{ type: "i32", scale: 1e-7 }, 53.4506691, "c3 ec db 1f"],
  [{ type: "u8", scale: 0.1, plus: -40 }, -39.7, "03"],
  [{ type: "u16", scale: 2 ** -20 }, 3 / 2 ** 20, "03 00"],
  [{ type: "u64", scale: 1e-9 }, 18446744073.709553, "ff ff ff ff ff ff ff ff"],
  [{ type: "bool", wire: "u16", endian: "big" }, true, "00 01"],
  [{ type: "text", byteLength: "nul" }, "a ", "61 20 00"],
  [string, "a\0 ", "03 61 00 20"],
  [{ ...string, padTo: 4 }, "a", "01 61 00 00 00"],
  [{ type: "text", byteLength: { wire: "i16", noData: -1 } }, undefined, "ff ff"],
  [{ type: "u8", count: { encoding: "varint" }, optional: true }, [7], "01 01 07"],
  [{ type: "text", count: 2, byteLength: 2 }, ["a", "bc"], "61 00 62 63"],
  [{ type: one("u8"), byteLength: 3 }, { a: 1 }, "01 00 00"],
])("%j is read and written", (field, a, bytes) => {
  expect(one(field).decode(hex(bytes))).toStrictEqual({ a });
  expect(one(field).encode({ a })).toEqual(hex(bytes));
});

test("a scaled number is written as the nearest integer", () => {
  const { encode } = one({ type: "i8", scale: 0.5 });
  expect([1.2, 1.3, -64.2].map((a) => encode({ a })[0])).toEqual([2, 3, 128]);
  expect(() => encode({ a: 63.8 })).toThrow("holds numbers from -64 to 63.5");
});

test("results share no memory, and the members need no this", () => {
  const { decode, encode, encodeAll } = messageType(
    { a: { type: "bytes", byteLength: 1 } },
    { size: 1 },
  );
  const input = hex("07");
  const { a, bytes } = decode(input);
  const written = [encode({ a }), encodeAll(new Set([{ a }]))];
  input[0] = 9;
  encode({ a: input });
  for (const each of [a, bytes, ...written]) expect(new Uint8Array(each.buffer)).toEqual(hex("07"));
});

test("a getter may encode too, and any string is a name", () => {
  const Pair = recordType({ a: "u8", b: "u8" });
  expect(
    Pair.encode({
      a: 1,
      get b() {
        return Pair.encode({ a: 8, b: 9 })[1];
      },
    }),
  ).toEqual(hex("01 09"));
  const Odd = recordType(
    Object.fromEntries(
      ["__proto__", "constructor"].map((name) => [name, { type: "u8", optional: true }]),
    ),
  );
  expect(Odd.encode({})).toEqual(hex("00 00"));
  expect(Odd.encode(Odd.decode(hex("01 05 01 06")))).toEqual(hex("01 05 01 06"));
});

test.each([
  ["01 02000000 01 00 01 78 02 07 00", InvalidValueError, "players.1.team", 10],
  ["01 02000000 01 00 01 78 02 01 01 ff", InvalidValueError, "players.1.name", 12],
  ["01 02000000 01 00 01 78 02 01 09 61", MalformedInputError, "players.1.name", 12],
  ["01 ffffffff 01 00 00", MalformedInputError, "players", 5],
  ["00 02", InvalidValueError, "ok", 1],
  ["00", MalformedInputError, "ok", 1],
])(
  "the bad input %s has an error with the path and the byte",
  (bytes, Class, field, byteOffset) => {
    const error = thrown(() => Game.decode(hex(bytes)));
    expect(error).toBeInstanceOf(Class);
    expect(error).toMatchObject({ field, byteOffset });
    expect(error.stack).toMatch(/Its type is Game, and its kind is (State|Ready)/);
  },
);

test("a message must fill the input, and a record need not", () => {
  expect(() => Game.decode(hex("00 01 00"))).toThrow("ends at byte 2, but the input has 3");
  expect(Player.decode(hex("01 00 00 ff"))).toEqual({ id: 1, team: "A", name: "" });
});

test.each([
  [{ id: 256 }, InvalidValueError, "id"],
  [{ id: 1.5 }, InvalidValueError, "id"],
  [{ id: "1" }, TypeError, "id"],
  [{ id: undefined }, TypeError, "id"],
  [{ team: "Z" }, InvalidValueError, "team"],
  [{ team: 7 }, InvalidValueError, "team"],
  [{ name: "é".repeat(128) }, InvalidValueError, "name"],
  [{ name: "\ud800" }, InvalidValueError, "name"],
])("%j is not written", (change, Class, name) => {
  const state = { kind: "State", players: [players[0], { ...players[1], ...change }] };
  const error = thrown(() => Game.encodeAll([{ kind: "Ready", ok: true }, state]));
  expect(error).toBeInstanceOf(Class);
  expect(error).toMatchObject({ field: `players.1.${name}`, position: 1 });
  expect(error.message).toContain("Its type is Game, and its kind is State");
});

test.each([
  [one({ type: "u8", count: 2 }), { a: [1] }, "it must be 2"],
  [one({ type: "bytes", byteLength: 2 }), { a: hex("01") }, "it must be 2"],
  [one({ type: "text", byteLength: "nul" }), { a: "a\0" }, "would end the text"],
  [
    one({ type: "bytes", byteLength: { wire: "u8", noData: 1 } }),
    { a: hex("01") },
    "would mean that it is absent",
  ],
  [
    one({ type: one({ type: "text", byteLength: "rest" }), byteLength: 4 }),
    { a: { a: "ab" } },
    "would not read back",
  ],
  [one({ type: Open, onUnknown: "throw" }), { a: 9 }, 'onUnknown is "throw"'],
  [one(Game), { a: { kind: 9 } }, "nothing would say where its message ends"],
  [
    recordType({ a: { type: "u8", extension: true }, b: "u8" }),
    { b: 1 },
    'follows the extension "a"',
  ],
  [
    recordType({ n: "u8", a: { type: "u8", optional: ({ n }) => n > 0 } }),
    { n: 1 },
    "says that it is there",
  ],
  [
    recordType({ n: "u8", a: { type: "u8", optional: ({ n }) => n > 0 } }),
    { n: 0, a: 1 },
    "says that it is absent",
  ],
  [messageType({ n: "u8" }, { size: 3, trailer: 2 }), { n: 1 }, "more than a checksum"],
  [messageType({ n: "u8" }, { isValid: ([n]) => n < 5 }), { n: 5 }, "does not pass isValid"],
  [
    messageType({ n: "u8" }, { size: { headerBytes: 1, read: (bytes, at) => bytes[at] } }),
    { n: 2 },
    "the message that it makes",
  ],
  [messageType({ a: string }, { maxSize: 2 }), { a: "ab" }, "maxSize is 2"],
  [
    messageType({ n: "u8", a: string }, { size: { wire: "u8" } }),
    { a: "a".repeat(254) },
    "at most 255",
  ],
  [
    messageType({ kind: Open }, { size: { wire: "u8" }, tag: "kind" }),
    { kind: "C" },
    "has its tag where its size",
  ],
  [
    messageType({ kind: Open }, { size: { byTag: { A: 1 } }, tag: "kind" }),
    { kind: "B" },
    "byTag has no size",
  ],
])("what would not be read back is not written: %#", (type, value, cause) => {
  expect(() => type.encode(value)).toThrow(cause);
});

test("lengths, sizes and syncs are filled in, whatever is given for them", () => {
  const type = messageType(
    {
      sync: "u8",
      size: "u8",
      n: "u8",
      xs: { type: "u8", count: { field: "n" } },
      name: { type: "text", byteLength: { field: "n" } },
    },
    { sync: { bytes: [0xaa] }, size: { wire: "u8", fieldOffset: 1, times: 4 } },
  );
  const value = { xs: [1, 2], name: "é" };
  for (const stale of [{}, { sync: 1, size: "?", n: 999 }])
    expect(type.encode({ ...value, ...stale })).toEqual(hex("aa 02 02 01 02 c3 a9 00"));
  expect(() => type.encode({ xs: [1], name: "é" })).toThrow('"n" must also say 1');
});

test("a common field may hold a varint size, and a function may ask about it", () => {
  const varint = { encoding: "varint" };
  const type = messageType(
    { length: { type: "u32", ...varint }, id: { type: Open, ...varint } },
    {
      size: varint,
      tag: "id",
      cases: {
        B: { data: { type: "bytes", byteLength: "rest", optional: ({ length }) => length > 1 } },
      },
    },
  );
  const bytes = type.encode({ id: "B", data: new Uint8Array(200) });
  expect([bytes.length, bytes.slice(0, 3)]).toEqual([203, hex("c9 01 01")]);
  expect(type.decode(bytes)).toMatchObject({ length: 201, id: "B" });
  expect(type.encode({ ...type.decode(bytes), data: undefined })).toEqual(hex("01 01"));
});

test("fields that share bits must agree, and either may be left out", () => {
  const Union = recordType({
    word: { type: "u32", fieldOffset: 0 },
    float: { type: "f32", fieldOffset: 0 },
    low: { type: "bool", bitOffset: 0 },
    other: { type: "u8", fieldOffset: 4 },
  });
  expect(Union.encode({ float: 1, other: 0 })).toEqual(hex("00 00 80 3f 00"));
  expect(Union.encode(Union.decode(hex("01 02 c0 7f 09")))).toEqual(hex("01 02 c0 7f 09"));
  expect(() => Union.encode({ word: 2, low: true, other: 0 })).toThrow("do not agree");
  expect(() => Union.encode({ other: 0 })).toThrow(TypeError);
  expect(() => Union.encode({ word: 1 })).toThrow('"other"');
});

test("an extension is absent from an older writer's message", () => {
  const type = messageType(
    { size: "u8", a: { type: "u8", extension: true }, b: "u16" },
    { size: { wire: "u8" } },
  );
  expect(type.decode(hex("02 07"))).toStrictEqual({
    size: 2,
    a: 7,
    b: undefined,
    bytes: hex("02 07"),
  });
  expect(type.encode({})).toEqual(hex("01"));
  expect(thrown(() => type.decode(hex("03 07 01")))).toMatchObject({
    name: "MalformedInputError",
    field: "b",
  });
  expect(() => type.encode({ ...type.decode(hex("06 07 01 00 ee ee")), b: undefined })).toThrow(
    "would not read back",
  );
});

test("an unknown with no size takes the input or its room", () => {
  const unknown = hex("09 01 02");
  expect(Game.decode(unknown)).toEqual({ kind: 9, bytes: unknown });
  expect(Game.encode(Game.decode(unknown))).toEqual(unknown);
  const Batch = one({ type: Game, byteLength: { wire: "u8" }, count: "rest" });
  const bytes = hex("03 09 01 02 02 00 01");
  expect(Batch.decode(bytes).a).toStrictEqual([
    { kind: 9, bytes: unknown },
    { kind: "Ready", ok: true },
  ]);
  expect(Batch.encode(Batch.decode(bytes))).toEqual(bytes);
  expect(thrown(() => one(Game).decode(unknown))).toMatchObject({
    name: "MalformedInputError",
    field: "a.kind",
  });
});

describe("what was not understood survives", () => {
  const Item = recordType({ n: { type: "u8", bitWidth: 4 } }, { stride: 2 });
  const type = messageType(
    { kind: { type: closedEnum(["A", "B"], { aliases: { First: "A" } }), skip: 1 } },
    {
      size: { wire: "u8" },
      checksum: { algorithm: "sum8" },
      tag: "kind",
      cases: {
        A: {
          code: { type: "text", byteLength: 3 },
          name: { ...string, skip: 1 },
          n: { type: "u32", encoding: "varint" },
          items: { type: Item, count: { wire: "u8" } },
        },
      },
    },
  );
  const sealed = (text) =>
    Uint8Array.of(
      ...hex(text),
      hex(text).reduce((a, b) => a + b),
    );
  const old = type.decode(sealed("11 00 61 00 ee dd 01 78 81 00 02 f1 cc f2 bb aa"));

  test.each([
    [{ kind: "First" }, "11 00 61 00 ee dd 01 78 81 00 02 f1 cc f2 bb aa"],
    [{ name: "yz" }, "12 00 61 00 ee dd 02 79 7a 81 00 02 f1 cc f2 bb aa"],
    [{ code: "b", n: 2 }, "10 00 62 00 00 dd 01 78 02 02 f1 cc f2 bb aa"],
    [
      { items: [{ n: 1 }, { n: 5 }, { n: 6 }] },
      "13 00 61 00 ee dd 01 78 81 00 03 f1 cc f5 bb 06 00 aa",
    ],
    [{ bytes: undefined }, "0f 00 61 00 00 00 01 78 01 02 01 00 02 00"],
    [{ kind: "B" }, "03 01"],
  ])("the change %j", (change, bytes) => {
    expect(type.encode({ ...old, ...change })).toEqual(sealed(bytes));
  });

  test("an item that was absent can be given", () => {
    const names = { type: "text", byteLength: { wire: "i8", noData: -1 }, count: 2 };
    const { decode, encode } = messageType(
      { names },
      { size: { headerBytes: 1, read: (bytes) => bytes.length } },
    );
    expect(encode({ ...decode(hex("ff 01 61")), names: ["b", undefined] })).toEqual(
      hex("01 62 ff"),
    );
  });

  test("bytes that the type cannot frame throw", () => {
    for (const bytes of [old.bytes.slice(1), hex("03 01 00"), [1]])
      expect(thrown(() => type.encode({ ...old, bytes })).field).toBe("bytes");
  });

  test("a trimmed message keeps its zeros until it is changed, and then grows or shrinks", () => {
    const Trimmed = messageType(
      { kind: { type: Open, skip: 1 } },
      {
        size: { wire: "u8" },
        trimmed: true,
        tag: "kind",
        cases: { A: { a: "u16", b: { type: "u8", count: 2 } } },
      },
    );
    const value = Trimmed.decode(hex("05 00 01 00 00"));
    const written = [{}, { a: 0 }, { b: [0, 9] }].map((change) =>
      Trimmed.encode({ ...value, ...change }),
    );
    expect(written).toEqual(["05 00 01 00 00", "03 00 00", "06 00 01 00 00 09"].map(hex));
  });
});

test.each([
  ["u8", "Uint8", 0, 255],
  ["i8", "Int8", -128, 127],
  ["u16", "Uint16", 0, 65_535],
  ["i16", "Int16", -32_768, 32_767],
  ["u32", "Uint32", 0, 2 ** 32 - 1],
  ["i32", "Int32", -(2 ** 31), 2 ** 31 - 1],
  ["f32", "Float32", -3.4028234663852886e38, 3.4028234663852886e38],
])("%s is written up to its ends and no further, alone and in a list", (type, name, min, max) => {
  const misfits = type === "f32" ? [2 * min, 2 * max] : [min - 1, max + 1, 0.5, Number.NaN];
  for (const endian of ["little", "big"]) {
    const Both = recordType({ a: type, list: { type, count: 2 } }, { endian });
    const view = new DataView(new ArrayBuffer(Both.stride));
    for (const [i, number] of [max, min, max].entries())
      view[`set${name}`]((i * Both.stride) / 3, number, endian === "little");
    expect(Both.encode({ a: max, list: [min, max] })).toEqual(new Uint8Array(view.buffer));
    for (const misfit of misfits) {
      expect(thrown(() => Both.encode({ a: misfit, list: [1, 1] })).field).toBe("a");
      expect(thrown(() => Both.encode({ a: 1, list: [1, misfit] })).field).toBe("list.1");
    }
  }
});

test("the keys of an object may come in any order, among others, or from its class", () => {
  const Three = recordType({ a: "u8", b: "u8", c: "u8" });
  class Reading {
    a = 1;
    c = 3;
    get b() {
      return 2;
    }
  }
  const values = [
    { a: 1, c: 3, b: 2 },
    { z: 9, a: 1, b: 2, c: 3 },
    { a: 1, b: 2, c: 3, z: 9 },
    new Reading(),
  ];
  expect(Three.encodeAll(values)).toEqual(hex("010203".repeat(4)));
  expect(thrown(() => Three.encode({ a: 1, c: 3 })).field).toBe("b");
});

test("names that repeat and names that change are each written as they are", () => {
  const Wide = openEnum({ Low: 1, High: 0xfe_dcba }, { repr: "u32" });
  const Row = one({ type: Wide, wire: "u24", endian: "big" });
  const names = ["High", "High", "Low", 7, "Low", "High"];
  const bytes = hex("fedcba fedcba 000001 000007 000001 fedcba");
  expect(Row.encodeAll(names.map((a) => ({ a })))).toEqual(bytes);
  for (let i = 0; i < 2; i++) expect(thrown(() => Row.encode({ a: "None" })).field).toBe("a");
});
