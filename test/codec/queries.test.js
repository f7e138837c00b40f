import {
  decodeRecords,
  encodeRecords,
  mergeSummaries,
  messageType,
  openEnum,
  prepareQuery,
  queryMessages,
  queryRecords,
  recordType,
} from "enumwire";
import { describe, expect, test } from "vitest";
import { Closed, ENGINES, hex, thrown } from "../support/helpers.js";

const Reading = recordType({
  ok: "bool",
  heat: { type: "i16", scale: 0.1, noData: -32_768 },
  pos: recordType({ x: "u8", y: "u8" }),
  q: { type: "u8", count: 2 },
  key: { type: "bytes", byteLength: 1 },
});
const readings = [0.1, 0.2, 0.7, -3276.8].map((heat, i) => ({
  ok: i !== 1,
  heat,
  pos: { x: i, y: 7 },
  q: [i, 9],
  key: Uint8Array.of(i),
}));

const string = { type: "text", byteLength: { encoding: "varint" } };
const Item = recordType({
  name: string,
  grade: Closed,
  tags: { type: "u8", count: { wire: "u8" } },
});
const Order = messageType(
  { kind: { type: openEnum(["Order", "Note"]), skip: 1 } },
  {
    size: { wire: "u32", fieldOffset: 2 },
    sync: { bytes: [0xaa] },
    tag: "kind",
    cases: {
      Order: {
        who: string,
        table: { type: "u8", optional: true },
        items: { type: Item, count: { wire: "u32" } },
      },
    },
  },
);
const tea = { name: "tea", grade: "A", tags: [1, 2] };
const orders = [
  { kind: "Order", who: "ann ", table: 4, items: [tea, { name: "jam", grade: "B", tags: [3] }] },
  { kind: "Note" },
  { kind: "Order", who: "bo", items: [] },
  { kind: "Order", who: "bo", items: [tea] },
];

describe.each(ENGINES)("on %s", (engine) => {
  const bytes = Reading.encodeAll(readings);
  const records = queryRecords(Reading, bytes, { engine });
  const ordersIn = (input, options) =>
    queryMessages(Order, input, { engine, ...options }).only("Order");
  const all = ordersIn(Order.encodeAll(orders));

  test("columns are plain arrays, or floats for a scale, and are written back", () => {
    const columns = decodeRecords(Reading, bytes, { engine });
    const columnOf = (name) => readings.map((reading) => reading[name]);
    expect(columns).toEqual({
      ok: columnOf("ok"),
      heat: Float64Array.from(columnOf("heat")),
      pos: columnOf("pos"),
      q: columnOf("q"),
      key: columnOf("key"),
    });
    expect(records.select()).toEqual(columns);
    expect(encodeRecords(Reading, columns, { engine })).toEqual(bytes);
    const into = bytes.slice();
    const q = [
      [0, 0],
      [0, 256],
      [0, 0],
      [0, 0],
    ];
    expect(
      thrown(() => encodeRecords(Reading, { ok: Array(4).fill(false), q }, { engine, into })),
    ).toMatchObject({ field: "q.1", position: 1, byteOffset: 14 });
    expect(into).toEqual(bytes);
    expect(() => decodeRecords(Reading, bytes, { into: { ok: new Uint8Array(4) } })).toThrow(
      "plain array",
    );
  });

  test("a scaled field is asked and answered in decimals", () => {
    expect(records.where({ heat: { max: 0.2 } }).summarize({ of: "heat" })[0].heat).toEqual({
      count: 2,
      min: 0.1,
      max: 0.2,
      sum: 0.3,
      mean: 0.15,
    });
    expect([0.7, 0.15, { not: 0.7 }].map((heat) => records.where({ heat }).count())).toEqual([
      1, 0, 2,
    ]);
    expect(
      records
        .summarize({ by: "heat", every: { heat: 0.5 } })
        .map(({ heat, count }) => [heat, count]),
    ).toEqual([
      [0, 2],
      [0.5, 1],
      [Number.NaN, 1],
    ]);
  });

  test("a bool's condition and group are booleans, and a bad one throws only if it is asked for", () => {
    expect(records.summarize({ by: "ok" })).toEqual([
      { ok: false, count: 1 },
      { ok: true, count: 3 },
    ]);
    expect(() => records.where({ ok: 1 })).toThrow("needs true or false");
    const bad = queryRecords(Reading, bytes.with(8, 2), { engine });
    expect(thrown(() => bad.summarize({ by: "ok" }))).toMatchObject({
      name: "InvalidValueError",
      value: 2,
      position: 1,
      byteOffset: 8,
    });
    expect(bad.where({ "pos.x": { not: 1 } }).select("ok", "q.0")).toEqual({
      ok: [true, true, true],
      "q.0": hex("00 02 03"),
    });
  });

  test("an absent field meets no condition, and is a last group", () => {
    const groups = all.summarize({ by: "table" });
    expect(groups).toStrictEqual([
      { table: 4, count: 1 },
      { table: undefined, count: 2 },
    ]);
    expect(mergeSummaries([groups, groups]).map(({ count }) => count)).toEqual([2, 4]);
    expect(all.where({ table: { not: 9 } }).count()).toBe(1);
    expect(all.select("table").table).toEqual([4, undefined, undefined]);
  });

  test("a text of varying size is not trimmed", () => {
    expect(["ann", "ann "].map((who) => all.where({ who }).count())).toEqual([0, 1]);
  });

  test("each has a row for each item, at any depth, and the other fields stay", () => {
    const items = all.each("items");
    expect(items.where({ "items.name": "tea" }).toArray()).toEqual([
      { kind: "Order", who: "ann ", table: 4, items: tea },
      { kind: "Order", who: "bo", table: undefined, items: tea },
    ]);
    const ofBo = items.where({ who: "bo" });
    expect([ofBo.count(), ofBo.positions(), ofBo.mask()]).toEqual([
      1,
      Uint32Array.of(2),
      hex("00 00 01"),
    ]);
    expect(
      items
        .each("items.tags")
        .summarize({ by: "items.name", of: "items.tags" })
        .map((row) => [row["items.name"], row["items.tags"].sum]),
    ).toEqual([
      ["jam", 3],
      ["tea", 6],
    ]);
    expect(records.each("q").where({ ok: true }).summarize({ of: "q" })[0].q.sum).toBe(32);
  });

  test("a bad item has its path, and with onJunk takes its whole message with it", () => {
    const many = { ...orders[0], items: Array(9000).fill(tea) };
    const input = Order.encodeAll([orders[3], many, orders[3]]);
    const at = input.length - Order.encode(orders[3]).length - 7;
    const names = (options) =>
      ordersIn(input.with(at, 0xff), options).each("items").select("items.name");
    expect(thrown(names)).toMatchObject({
      name: "InvalidValueError",
      field: "items.8999.name",
      position: 1,
      byteOffset: at,
    });
    expect(names({ onJunk() {} })).toEqual({ "items.name": ["tea", "tea"] });
    const grades = ordersIn(input.with(at + 3, 9), { onJunk() {} }).each("items");
    expect(thrown(() => grades.select("items.grade"))).toMatchObject({
      field: "items.8999.grade",
      value: 9,
    });
    expect(grades.summarize({ by: "items.name" })).toEqual([{ "items.name": "tea", count: 9002 }]);
  });

  test("many distinct texts are grouped and chosen, in a running query too", () => {
    const Word = messageType({ word: string });
    const input = Word.encodeAll(
      Array.from({ length: 150_000 }, (_, i) => ({ word: `w${i % 100_000}` })),
    );
    const groups = queryMessages(Word, input, { engine }).summarize({ by: "word" });
    expect([groups.length, groups[0]]).toEqual([100_000, { word: "w0", count: 2 }]);
    expect(
      prepareQuery(Word, { engine })
        .where({ word: ["w7", "w99999"] })
        .select()
        .push(input).word,
    ).toEqual(["w7", "w99999", "w7"]);
    const wanted = Array.from({ length: 500 }, (_, i) => `w${i}`);
    expect(queryMessages(Word, input, { engine }).where({ word: wanted }).count()).toBe(1000);
  });

  test("a nested union has its common fields, and those of its cases may be absent", () => {
    const Envelope = messageType({ id: "u8", body: Order });
    const input = Envelope.encodeAll(orders.map((body, id) => ({ id, body })));
    expect(
      queryMessages(Envelope, input, { engine })
        .where({ id: { max: 1 } })
        .select("body.who"),
    ).toEqual({ "body.who": ["ann ", undefined] });
    expect(queryMessages(Envelope, input, { engine }).where({ "body.kind": "Note" }).count()).toBe(
      1,
    );
  });

  test("without a size, a tag with no name is a fault of the stream", () => {
    const Plain = messageType({ kind: openEnum(["A"]) }, { tag: "kind" });
    expect(
      thrown(() => queryMessages(Plain, hex("00 00 05 00"), { engine }).count()),
    ).toMatchObject({ name: "MalformedInputError", position: 2, byteOffset: 2 });
  });

  test("a text that lacks its zero stops at maxSize", () => {
    const fields = { n: "u8", text: { type: "text", byteLength: "nul" } };
    const letters = new Uint8Array(100).fill(97);
    const running = prepareQuery(messageType(fields, { maxSize: 50_050 }), { engine }).select(
      "text",
    );
    for (let i = 0; i < 500; i++) expect(running.push(letters).text).toEqual([]);
    expect(running.push(hex("62 00 01")).text).toEqual([`${"a".repeat(49_999)}b`]);
    for (let i = 0; i < 500; i++) running.push(letters);
    expect(() => running.push(letters)).toThrow("more than the maxSize of 50050");
  });

  test("the items that have come are not passed over again for each chunk", () => {
    let passes = 0;
    const Item = recordType({
      never: { type: "u8", optional: () => ++passes < 0 },
      text: { type: "text", byteLength: "nul" },
    });
    const list = { type: Item, count: { wire: "u16" } };
    const Checked = messageType({ items: list }, { checksum: { algorithm: "xor8" } });
    const Outer = messageType({
      first: list,
      second: Checked,
      third: list,
      last: { type: "u8", optional: () => true },
    });
    const items = Array.from({ length: 200 }, (_, i) => ({
      never: undefined,
      text: "ab".repeat(i),
    }));
    const message = { first: items, second: { items }, third: items, last: 7 };
    const bytes = Outer.encode(message);
    const running = prepareQuery(Outer, { engine }).toArray();
    const chunks = Math.ceil(bytes.length / 100);
    passes = 0;
    for (let i = 0; i < chunks - 1; i++)
      expect(running.push(bytes.subarray(100 * i, 100 * i + 100))).toEqual([]);
    expect(passes).toBeLessThan(2 * (600 + chunks));
    expect(running.push(bytes.subarray(100 * (chunks - 1)))).toEqual([message]);
  });

  test("a length past maxSize fails at once", () => {
    const running = prepareQuery(messageType({ xs: { type: "u64", count: { wire: "u32" } } }), {
      engine,
    }).toArray();
    expect(() => running.push(hex("ff ff ff 7f"))).toThrow("more than the maxSize");
  });

  test.each([
    [() => all.where({ "items.name": "tea" }), 'use each("items")'],
    [() => records.select("pos.z"), '"pos" has "x" or "y"'],
    [() => records.select("q.2"), 'has no field "q.2"'],
    [() => records.where({ pos: 1 }), "name a part by its path"],
    [() => records.summarize({ by: "q" }), "by cannot take"],
    [() => records.summarize({ of: "ok" }), "holds bools"],
    [() => records.each("pos"), "each needs a list"],
  ])("a wrong name says what to use: %#", (ask, cause) => {
    expect(ask).toThrow(cause);
  });
});
