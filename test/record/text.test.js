// Fields of text, and rows as objects.

import {
  createRecordDecoder,
  decodeRecords,
  encodeRecords,
  InvalidValueError,
  query,
  queryRecords,
  recordType,
} from "enumwire";
import { describe, expect, test } from "vitest";
import { ENGINES, hex, Open, outcome, thrown } from "../support/helpers.js";
import { bytesOfCodes, textIn } from "../support/text-oracle.js";

const typeOf = (options, stride = 6) =>
  recordType(
    { id: { type: "u8" }, name: { type: "text", fieldOffset: 1, byteLength: 4, ...options } },
    { stride, name: "Item" },
  );
const Item = typeOf();
const Latin1 = typeOf({ encoding: "latin1" });

describe.each(ENGINES)("on %s", (engine) => {
  const bytes = bytesOfCodes("1AB  !2AB\0\xff!3 a b!4\0AB !5\xef\xbb\xbf\t!6A \0B!");
  const names = ["AB", "AB", " a b", "", "\ufeff\t", "A"];

  test("a text ends at its first zero, and loses the spaces at its end", () => {
    expect(decodeRecords(Item, bytes, { engine }).name).toEqual(names);
    const decoder = createRecordDecoder(Item, { engine });
    expect([...bytes].flatMap((byte) => decoder.push(Uint8Array.of(byte)).name)).toEqual(names);
  });

  test("texts are chosen whole, and sort by code unit", () => {
    const items = queryRecords(Item, bytes, { engine });
    expect([...items.where({ name: "AB" }).positions()]).toEqual([0, 1]);
    expect(items.where({ name: { not: ["AB", "", "ABCDE"] } }).select("name").name).toEqual([
      names[2],
      names[4],
      "A",
    ]);
    expect(items.summarize({ by: "name" }).map(({ name, count }) => [name, count])).toEqual([
      ["", 1],
      [" a b", 1],
      ["A", 1],
      ["AB", 2],
      [names[4], 1],
    ]);
    expect(() => items.where({ name: 1 })).toThrow('"name" needs a string');
    expect(() => items.summarize({ of: "name" })).toThrow(
      'of cannot take "name", which holds text',
    );
  });

  test("text is UTF-8, both ways", () => {
    const Unit = recordType({ name: { type: "text", byteLength: 5 } }, { stride: 5 });
    const stored = hex("32 31 c2 b0 43  35 c2 b5 67 00  f0 9f 8c 8d 00");
    const name = ["21°C", "5µg", "🌍"];
    expect(decodeRecords(Unit, stored, { engine })).toEqual({ name });
    expect(encodeRecords(Unit, { name }, { engine })).toEqual(stored);
    const units = queryRecords(Unit, stored, { engine });
    expect(name.map((text) => units.where({ name: text }).positions()[0])).toEqual([0, 1, 2]);
    expect(units.where({ name: "21Â°C" }).count()).toBe(0);
  });

  test.each([8, 12])("a condition is trimmed as a field of %i bytes is", (byteLength) => {
    const Quote = typeOf({ byteLength, pad: " " }, 13);
    const quotes = queryRecords(Quote, encodeRecords(Quote, { name: ["AAPL", "GE"] }), { engine });
    for (const name of ["AAPL    ", "AAPL\0\0\0\0", ["AAPL \0x"], { not: "GE".padEnd(40) }])
      expect([...quotes.where({ name }).positions()]).toEqual([0]);
  });

  test("bytes that are no UTF-8 are an error that names both options, if they are asked for", () => {
    const stored = bytesOfCodes("1Bern!2K\xf6ln!");
    const items = queryRecords(Item, stored, { engine });
    for (const ask of [
      () => decodeRecords(Item, stored, { engine }),
      () => items.where({ name: "Bern" }).count(),
      () => items.summarize({ by: "name" }),
      () => items.toArray(),
    ]) {
      const error = thrown(ask);
      expect(error).toBeInstanceOf(InvalidValueError);
      expect(error).toMatchObject({ field: "name", position: 1, byteOffset: 7 });
      expect(error.message).toMatch(/4b f6 6c 6e.*encoding: "latin1".*lossy: true/);
    }
    expect(items.where({ id: 49 }).toArray()).toEqual([{ id: 49, name: "Bern" }]);
    expect(decodeRecords(Latin1, stored, { engine }).name).toEqual(["Bern", "Köln"]);
  });

  test("Latin-1 has a character for each byte, and is not Windows-1252", () => {
    const [stored, name] = [hex("00 80 9f a0 ff 00"), ["\x80\x9f\xa0ÿ"]];
    expect(decodeRecords(Latin1, stored, { engine }).name).toEqual(name);
    expect(encodeRecords(Latin1, { name }, { engine })).toEqual(stored);
    expect(queryRecords(Latin1, stored, { engine }).where({ name }).count()).toBe(1);
    expect(() => encodeRecords(Latin1, { name: ["€"] })).toThrow("index 0 is not in Latin-1");
  });

  test("lossy texts that read alike are one group, and meet one condition", () => {
    const stored = bytesOfCodes("1A\xff  !2A\xe2\x82 !3A\xef\xbf\xbd!4A   !");
    const items = queryRecords(typeOf({ lossy: true }), stored, { engine });
    expect(items.summarize({ by: "name" })).toEqual([
      { name: "A", count: 1 },
      { name: "A\ufffd", count: 3 },
    ]);
    expect([...items.where({ name: "A\ufffd" }).positions()]).toEqual([0, 1, 2]);
    expect(items.where({ name: "A\ud800" }).count()).toBe(0);
  });

  test.each([0, 4, 6, 12])("just the forms of UTF-8 are good, after %i other bytes", (before) => {
    const layout = { fieldOffset: 0, byteLength: before + 4 };
    const Text = recordType({ name: { type: "text", ...layout } }, { stride: before + 4 });
    const leads = [
      0x41, 0x80, 0xc0, 0xc1, 0xc2, 0xdf, 0xe0, 0xe1, 0xed, 0xef, 0xf0, 0xf3, 0xf4, 0xf5,
    ];
    const seconds = [0, 0x41, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc2, 0xe1];
    const tails = ["00 00", "80 00", "80 41", "bf bf", "41 f1", "e1 80"].map(hex);
    const records = leads.flatMap((lead) =>
      seconds.flatMap((second) =>
        tails.map((tail) => Uint8Array.of(...Array(before).fill(65), lead, second, ...tail)),
      ),
    );
    const found = records.map((record) => outcome(() => decodeRecords(Text, record, { engine })));
    const expected = records.map((record) => textIn(record, layout));
    expect(found.map(({ name }) => name?.[0])).toEqual(
      expected.map((t) => (t.error ? undefined : t)),
    );
  });

  test.each([1, 7, 8, 9, 255, 256])("many texts of %i bytes go out and come back", (byteLength) => {
    const Long = typeOf({ byteLength, encoding: "latin1" }, byteLength + 1);
    const name = Array.from({ length: 20_000 }, (_, i) =>
      String(i % 9000)
        .padStart((i % 9000) % 300, "é")
        .slice(-byteLength),
    );
    const items = queryRecords(Long, encodeRecords(Long, { name }, { engine }), { engine });
    expect(items.select("name").name).toEqual(name);
    const counts = new Map([...name].sort().map((text) => [text, 0]));
    for (const text of name) counts.set(text, counts.get(text) + 1);
    expect(items.summarize({ by: "name" }).map((row) => [row.name, row.count])).toEqual([
      ...counts,
    ]);
  });

  test("encodeRecords fills a text with its pad, and changes no other byte", () => {
    const fields = { id: [1, 2], name: new Set(["é", "ABCD"]) };
    expect(encodeRecords(Item, fields, { engine })).toEqual(
      hex("01 c3 a9 00 00 00  02 41 42 43 44 00"),
    );
    const into = new Uint8Array(13).fill(0xee);
    encodeRecords(typeOf({ pad: " " }), fields, { engine, into, byteOffset: 1 });
    expect(into).toEqual(hex("ee  01 c3 a9 20 20 ee  02 41 42 43 44 ee"));
  });

  test.each([
    ["ABCDE", "it has 5 characters, and the field holds 4"],
    ["A\0", "would end the text"],
    ["A ", "would be dropped"],
    ["AB€", "it takes 5 bytes in UTF-8, and the field holds 4"],
    ["A\ud83c", "index 1 is half of a surrogate pair"],
  ])("it refuses %j, and writes nothing", (text, cause) => {
    const into = new Uint8Array(12);
    const error = thrown(() =>
      encodeRecords(Item, { id: [1, 2], name: ["A", text] }, { engine, into }),
    );
    expect(error).toBeInstanceOf(InvalidValueError);
    expect(error).toMatchObject({ field: "name", position: 1, byteOffset: 7, value: text });
    expect(error.message).toContain(cause);
    expect(into).toEqual(new Uint8Array(12));
  });

  test("an array of any strings is a field of query, in which a new one may come late", () => {
    const name = Array.from({ length: 300_000 }, (_, i) => (i < 299_998 ? "A" : "€ "));
    const late = query({ name }, { engine }).where({ name: "€ " });
    expect(late.summarize({ by: "name" })).toEqual([{ name: "€ ", count: 2 }]);
    name[7] = null;
    expect(() => late.count()).toThrow('Position 7 of the field "name" needs a string, got null');
  });

  test("toArray gives plain objects of their own, whatever the fields are named", () => {
    const input = bytes.slice(0, 6);
    const rows = queryRecords(Item, input, { engine }).toArray();
    input.fill(0);
    expect(rows).toStrictEqual([{ id: 49, name: "AB" }]);
    const [odd] = query(
      { ["__proto__"]: BigInt64Array.of(-1n), count: Float32Array.of(0.5) },
      { engine },
    ).toArray();
    expect(Object.entries(odd)).toEqual([
      ["__proto__", -1n],
      ["count", 0.5],
    ]);
    expect(Object.getPrototypeOf(odd)).toBe(Object.prototype);
  });
});

test.each([
  [{ byteLength: undefined }, "byteLength must be a number, { wire }"],
  [{ byteLength: 0 }, "byteLength must be an integer from 1 to"],
  [{ byteLength: 6 }, "The text at fieldOffset 1 ends at byte 7, outside the stride of 6"],
  [{ pad: "x" }, 'pad cannot be "x"'],
  [{ encoding: "utf8" }, 'encoding cannot be "utf8"; did you mean "utf-8"?'],
  [{ lossy: 1 }, "lossy must be"],
  [{ type: "u8", byteLength: undefined, lossy: true }, "lossy does not apply"],
  [{ endian: "big" }, "endian does not apply to text"],
  [{ noData: 0 }, "noData does not apply to text"],
  [{ type: "u8" }, "byteLength does not apply"],
])("the definition %j is refused", (options, cause) => {
  expect(() => typeOf(options)).toThrow(`Item["name"]: ${cause}`);
});

test("text takes only strings, shares no byte when it is written, and has no into", () => {
  expect(() => encodeRecords(Item, { name: [5] })).toThrow(TypeError);
  expect(() => encodeRecords(Item, { name: "AB" })).toThrow('Item["name"] must be a column');
  expect(() => encodeRecords(typeOf({ fieldOffset: 0 }), { id: [1], name: ["A"] })).toThrow(
    "shares a bit of byte 0",
  );
  expect(() => decodeRecords(Item, new Uint8Array(6), { into: { name: [] } })).toThrow(
    'into["name"] is text',
  );
});

test("the error of a caller's generator reaches the caller as it is", () => {
  class Exhausted extends TypeError {}
  const Mixed = recordType({ ...Item.fields, kind: { type: Open, fieldOffset: 5 } }, { stride: 6 });
  const errors = [new Exhausted("No more"), new RangeError("No more"), thrown(() => Open.from(-1))];
  for (const [field, item] of [
    ["id", 1],
    ["name", "A"],
    ["kind", "A"],
  ]) {
    for (const error of errors) {
      const items = (function* () {
        yield item;
        throw error;
      })();
      expect(thrown(() => encodeRecords(Mixed, { [field]: items }))).toBe(error);
    }
  }
});
