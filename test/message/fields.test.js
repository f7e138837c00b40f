import {
  closedEnum,
  flagSet,
  InvalidValueError,
  MalformedInputError,
  mergeSummaries,
  messageType,
  openEnum,
  prepareQuery,
  queryMessages,
} from "enumwire";
import { describe, expect, test } from "vitest";
import { ENGINES, hex, namesUpTo, subclassed, thrown } from "../support/helpers.js";

const Kind = openEnum({ Add: "A", Executed: "E", Trade: "P" }, { ascii: true });
const common = { kind: { type: Kind, fieldOffset: 1 } };
const typeWith = (cases, options) =>
  messageType(common, { size: { wire: "u8" }, tag: "kind", cases, ...options });

const Feed = typeWith({
  Executed: {
    shares: { type: "u32", wire: "u16", fieldOffset: 2 },
    price: { type: "u8", fieldOffset: 4 },
  },
  Trade: {
    stock: { type: "text", fieldOffset: 2, byteLength: 3 },
    shares: { type: "u32", fieldOffset: 5, endian: "big" },
    price: { type: "i8", fieldOffset: 9 },
  },
});
const PARTS = [
  "05 45 2c01 07",
  "02 41",
  "0b 50 414220 00000009 ff 77",
  "04 5a 0102",
  "05 45 0100 08",
].map(hex);
const BYTES = Uint8Array.from(PARTS.flatMap((part) => [...part]));

describe.each(ENGINES)("on %s", (engine) => {
  const feed = queryMessages(Feed, BYTES, { engine });

  test("an object has the fields of its case, and an unknown kind keeps its bytes", () => {
    const input = BYTES.slice();
    const objects = queryMessages(Feed, input, { engine }).toArray();
    input.fill(0);
    expect(objects).toEqual([
      { kind: "Executed", shares: 300, price: 7, bytes: PARTS[0] },
      { kind: "Add", bytes: PARTS[1] },
      { kind: "Trade", stock: "AB", shares: 9, price: -1, bytes: PARTS[2] },
      { kind: 0x5a, bytes: PARTS[3] },
      { kind: "Executed", shares: 1, price: 8, bytes: PARTS[4] },
    ]);
    expect(Object.keys(objects[2])).toEqual(["kind", "stock", "shares", "price", "bytes"]);
  });

  test("a position is a message's number, and toBytes gives just the chosen messages", () => {
    const others = feed.where({ kind: { not: ["Executed", "Trade"] } });
    expect([others.count(), [...others.positions()], [...others.mask()]]).toEqual([
      2,
      [1, 3],
      [0, 1, 0, 1, 0],
    ]);
    expect(others.toBytes()).toEqual(hex("02 41 04 5a 0102"));
    expect(others.toBytes().buffer.byteLength).toBe(6);
  });

  test("only adds the fields that all its cases have with one type", () => {
    expect(Object.keys(feed.select())).toEqual(["kind"]);
    expect(Object.keys(feed.only("Trade").select())).toEqual(["kind", "stock", "shares", "price"]);
    expect(Object.keys(feed.only("Trade", "Add").select())).toEqual(["kind"]);
    expect(Object.keys(feed.only("Trade", Kind.from(0x5a)).select())).toEqual(["kind"]);
    const both = feed.only("Trade", "Executed");
    expect(both.select("shares")).toEqual({ shares: Uint32Array.of(300, 9, 1) });
    expect([
      ...both
        .where({ shares: { min: 2 } })
        .only("Executed")
        .select("price").price,
    ]).toEqual([7]);
    expect(() => both.select("price")).toThrow(
      'no field "price" for select; it is a field of "Executed" or "Trade", so use only',
    );
    expect([feed.only().count(), feed.only("Add").only("Trade").count()]).toEqual([0, 0]);
    expect(() => feed.only("Trad")).toThrow('did you mean "Trade"?');
  });

  test("a field may inherit its options", () => {
    const at = (fieldOffset) => Object.create({ type: "u8", fieldOffset });
    const M = typeWith({ Add: { n: at(2), m: at(2) }, Trade: { n: at(3) } });
    const both = queryMessages(M, hex("04 41 01 02  04 50 03 04"), { engine }).only("Add", "Trade");
    expect([...both.select().n]).toEqual([1, 4]);
    expect(both.select().m).toBeUndefined();
  });

  test("buckets and merged summaries work on such a field", () => {
    const rows = feed.only("Trade", "Executed").summarize({ by: "shares", every: { shares: 100 } });
    expect(mergeSummaries([rows, rows])).toEqual([
      { shares: 0, count: 4 },
      { shares: 300, count: 2 },
    ]);
  });

  test("each case has its own marks for no data, policy and flags", () => {
    const Side = closedEnum(["Buy", "Sell"]);
    const Access = flagSet({ Read: 1, Write: 2 });
    const M = typeWith({
      Add: {
        n: { type: "u16", wire: "u8", fieldOffset: 2, noData: 255 },
        side: { type: Side, fieldOffset: 3 },
        may: { type: Access, fieldOffset: 3 },
      },
      Trade: {
        n: { type: "u16", fieldOffset: 2, noData: 65_535 },
        side: { type: Side, fieldOffset: 4, onUnknown: { use: "Sell" } },
        may: { type: Access, fieldOffset: 4 },
      },
    });
    const both = queryMessages(M, hex("04 41 ff 00  05 50 ff00 02  05 50 ffff 00  04 41 01 01"), {
      engine,
    }).only("Add", "Trade");
    expect(both.summarize({ of: "n" })).toEqual([
      { count: 4, n: { count: 2, min: 1, max: 255, sum: 256, mean: 128 } },
    ]);
    expect([...both.where({ n: { not: 1 } }).positions()]).toEqual([1]);
    expect([...both.select("n").n]).toEqual([255, 255, 65_535, 1]);
    expect(both.select("side").side.toArray()).toEqual(["Buy", "Sell", "Buy", "Sell"]);
    expect([...both.where({ may: { all: ["Write"] } }).positions()]).toEqual([1]);
  });

  test("a message that is too short is an error only where the field is asked for", () => {
    const cut = queryMessages(Feed, hex("02 41  05 45 0100 08  04 45 0200"), { engine });
    expect(cut.only("Executed").summarize({ of: "shares" })[0].shares.sum).toBe(3);
    expect(cut.only("Executed").where({ shares: 1 }).toArray()).toHaveLength(1);
    for (const ask of [() => cut.toArray(), () => cut.only("Executed").select("price")]) {
      const error = thrown(ask);
      expect(error).toBeInstanceOf(MalformedInputError);
      expect(error).toMatchObject({ field: "price", position: 2, byteOffset: 7 });
      expect(error.message).toContain(
        'The message at position 2 (byte 7) has 4 bytes, but the field "price" ends at byte 5. Its type is Message, and its kind is Executed',
      );
    }
  });

  test("a text that the cases store in different encodings is one field", () => {
    const name = { type: "text", fieldOffset: 1, byteLength: 2 };
    const Named = messageType(
      { kind: { type: closedEnum(["Old", "New"]) } },
      {
        size: 3,
        tag: "kind",
        cases: { Old: { name: { ...name, encoding: "latin1" } }, New: { name } },
      },
    );
    const both = (text) => queryMessages(Named, hex(text), { engine }).only("Old", "New");
    expect(both("00 e900  01 c3a9  00 c3a9").summarize({ by: "name" })).toEqual([
      { name: "Ã©", count: 1 },
      { name: "é", count: 2 },
    ]);
    expect(both("00 e900  01 c3a9").where({ name: "é" }).count()).toBe(2);
    expect(() => both("00 e900  01 e900").select("name")).toThrow(
      "position 1 (byte 4) is not UTF-8",
    );
  });

  test("a text that only some cases read lossily keeps every U+FFFD", () => {
    const name = { type: "text", fieldOffset: 1, byteLength: 256 };
    const cases = { Old: { name: { ...name, lossy: true } }, New: { name } };
    const kind = { type: closedEnum(["Old", "New"]) };
    const Named = messageType({ kind }, { size: 257, tag: "kind", cases });
    const bytes = Uint8Array.of(0, ...Array(256).fill(0xff), 1, ...Array(256).fill(0x41));
    const both = queryMessages(Named, bytes, { engine }).only("Old", "New");
    const names = ["\ufffd".repeat(256), "A".repeat(256)];
    expect(both.select("name").name).toEqual(names);
    expect(both.where({ name: names[0] }).positions()).toEqual(Uint32Array.of(0));
  });

  test("a field at another offset in each case is missing only where its own case lacks it", () => {
    const cases = {
      Add: { n: { type: "u16", fieldOffset: 2 } },
      Trade: { n: { type: "u16", fieldOffset: 4 } },
    };
    const bytes = hex("04 41 0100  06 50 ffff 0200  05 50 ffff 03  04 41 0400");
    const both = (options) =>
      queryMessages(typeWith(cases, options), bytes, { engine }).only("Add", "Trade");
    expect(both({ trimmed: true }).select("n").n).toEqual(Uint16Array.of(1, 2, 3, 4));
    expect(() => both().select("n")).toThrow(
      /position 2 \(byte 10\) has 5 bytes.*"n" ends at byte 6/,
    );
  });

  test("of bad messages in several cases, the error is for the first", () => {
    const cut = queryMessages(Feed, hex("05 45 0100 08  03 45 00  02 50  03 45 00"), { engine });
    expect(thrown(() => cut.toArray())).toMatchObject({ field: "shares", position: 1 });
    expect(thrown(() => cut.only("Trade", "Executed").select("shares")).position).toBe(1);
  });

  test("no field reaches the trailer, and a trimmed one has zeros there", () => {
    const cases = { Add: { n: { type: "u32", fieldOffset: 2 } } };
    const bytes = hex("08 41 01020304 eeee  06 41 0102 eeee  04 41 eeee");
    const select = (options) =>
      queryMessages(typeWith(cases, options), bytes, { engine }).only("Add").select("n");
    expect([...select({ trailer: 2, trimmed: true }).n]).toEqual([0x04030201, 0x0201, 0]);
    expect(() => select({ trailer: 2 })).toThrow(
      'position 1 (byte 8) has 6 bytes, but the field "n" ends at byte 6, before a trailer of 2',
    );
  });

  test("a field far past the message reads nothing", () => {
    const far = (trimmed) =>
      messageType({ n: { type: "u64", fieldOffset: 2 ** 40 } }, { size: { wire: "u8" }, trimmed });
    expect([...queryMessages(far(true), BYTES, { engine }).select("n").n]).toEqual([
      0n,
      0n,
      0n,
      0n,
      0n,
    ]);
    expect(thrown(() => queryMessages(far(false), BYTES, { engine }).toArray())).toMatchObject({
      field: "n",
      position: 0,
    });
  });

  test("a closed tag refuses a kind that it does not know, and says where", () => {
    const Strict = messageType(
      { kind: { type: Kind.closed(), fieldOffset: 1 } },
      { size: { wire: "u8" }, tag: "kind" },
    );
    const strict = queryMessages(Strict, BYTES, { engine });
    expect(strict.count()).toBe(5);
    const error = thrown(() => strict.summarize({ by: "kind" }));
    expect(error).toBeInstanceOf(InvalidValueError);
    expect(error).toMatchObject({ value: 0x5a, field: "kind", position: 3, byteOffset: 19 });
  });

  test("an input of a subclass is read as it is", () => {
    expect(queryMessages(Feed, subclassed(BYTES), { engine }).toBytes()).toEqual(BYTES);
    expect(prepareQuery(Feed, { engine }).toBytes().push(subclassed(BYTES))).toEqual(BYTES);
  });

  test("hundreds of cases, and thousands of wide fields, fit the stack", { tags: "slow" }, () => {
    const names = namesUpTo(300);
    const text = (fieldOffset) => ({ type: "text", fieldOffset, byteLength: 256 });
    const wide = Object.fromEntries(namesUpTo(4096).map((name) => [name, text(2)]));
    const cases = Object.fromEntries(
      names.map((name, i) => [name, i === 0 ? wide : { V0: text(2 + (i % 2)) }]),
    );
    const M = messageType(
      { kind: { type: openEnum(names, { repr: "u16" }) } },
      { size: 4, tag: "kind", trimmed: true, cases },
    );
    const words = Uint32Array.from(
      { length: 20_000 },
      (_, i) => 0x6261_0000 + (i < 20 ? 0 : 1 + (i % 299)),
    );
    const many = queryMessages(M, words, { engine });
    expect(
      many
        .only(...names)
        .summarize({ by: "V0" })
        .map(({ V0 }) => V0),
    ).toEqual(["ab", "b"]);
    expect(many.only("V7").toArray().at(-1).V0).toBe("b");
    expect(many.toArray()[19].V4095).toBe("ab");
    const everyField = Object.fromEntries(Object.keys(wide).map((name) => [name, "ab"]));
    expect(many.only("V0").where(everyField).select().V4095).toHaveLength(20);
  });

  test("the bytes of objects outlast their chunk, and a transfer of those before them", () => {
    const running = prepareQuery(Feed, { engine }).only("Executed").toArray();
    for (let round = 0; round < 2000; round++) {
      const chunk = BYTES.slice();
      const objects = running.push(chunk);
      chunk.fill(0);
      expect(objects.map(({ bytes }) => bytes)).toEqual([PARTS[0], PARTS[4]]);
      const { buffer } = objects[1].bytes;
      expect(buffer.byteLength).toBeLessThanOrEqual(8192);
      if (round % 700 === 699) structuredClone(buffer, { transfer: [buffer] });
    }
  });

  test("a few objects hold little more than their own bytes", () => {
    const rare = Uint8Array.from({ length: 300 * 254 }, (_, i) => [254, 0x41][i % 254] ?? 0);
    const bytes = Uint8Array.of(...PARTS[0], ...rare, ...PARTS[4], ...rare.subarray(0, 254));
    const held = (query) => new Set(query.toArray().map((each) => each.bytes.buffer));
    const small = queryMessages(Feed, BYTES, { engine }).where({ kind: "Executed" });
    expect([...held(small)].map(({ byteLength }) => byteLength)).toEqual([BYTES.length]);
    expect(held(queryMessages(Feed, bytes, { engine }).only("Executed")).size).toBe(1);
  });

  test("a trimmed field reads zeros, though a shorter one at its offset is always there", () => {
    const Trimmed = messageType(
      {
        short: { type: "u32", wire: "u24", fieldOffset: 0 },
        long: { type: "u32", fieldOffset: 0 },
      },
      { size: { wire: "u8", fieldOffset: 2 }, trailer: 1, trimmed: true },
    );
    const { short, long } = queryMessages(Trimmed, hex("01 02 04 ff"), { engine }).select();
    expect([...short, ...long]).toEqual([0x04_0201, 0x04_0201]);
  });

  test("a large answer has a buffer of just its size", () => {
    const bytes = new Uint8Array(9 * 2 ** 20).fill(64);
    const kept = queryMessages(Feed, bytes, { engine }).toBytes();
    expect([kept.length, kept.buffer.byteLength]).toEqual([bytes.length, bytes.length]);
  });
});
