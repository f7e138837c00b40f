import {
  decode,
  MalformedInputError,
  openEnum,
  prepareQuery,
  query,
  queryRecords,
  recordType,
  scan,
} from "enumwire";
import { describe, expect, test } from "vitest";
import { Closed, ENGINES, hex, Open, subclassed, thrown } from "../support/helpers.js";
import { checkBytes, checkObjects, checkSelect, checkSummary } from "../support/prepared-checks.js";
import { seeded } from "../support/random.js";
import { property, seeds } from "../support/scenarios.js";

const TIMEOUT = 120_000;

/** Its table of 65,536 totals takes nearly all the room that running summaries keep theirs in. */
function crowdTheHeap() {
  const Key = recordType(
    { key: { type: "u16" }, same: { type: "u16", fieldOffset: 0 } },
    { stride: 2 },
  );
  const keys = Uint16Array.from({ length: 2 ** 17 }, (_, i) => (i % 5000) * 13);
  const both = [0, 1].map(() => prepareQuery(Key).summarize({ by: "key", of: "same" }));
  for (const running of [...both, ...both]) running.push(keys);
  expect(both.map((running) => running.end().at(-1).same.max)).toEqual([64_987, 64_987]);
}

describe("a running query equals the oracle, however its bytes are cut", () => {
  test.each([
    ["summarize, with result and reset", checkSummary, 250],
    ["select", checkSelect, 100],
    ["toBytes", checkBytes, 100],
    ["toArray", checkObjects, 100],
  ])("%s", (_, check, runs) => property(seeds, runs, (seed) => [...check(seeded(seed))]), TIMEOUT);

  test(
    "while many take turns with each other and with other calls",
    () => {
      property(seeds, 12, (seed) => {
        const random = seeded(seed);
        const checks = [checkSummary, checkSummary, checkObjects, checkSelect, checkBytes];
        const live = Array.from({ length: 15 }, (_, i) => checks[i % 5](seeded(seed + i + 1)));
        while (live.length > 0) {
          const turn = random.below(live.length);
          if (live[turn].next().done) live.splice(turn, 1);
          if (random.chance(0.02)) crowdTheHeap();
          if (random.chance(0.2)) expect(decode(Open, random.bytes(999)).length).toBe(999);
        }
      });
    },
    TIMEOUT,
  );
});

describe.each(ENGINES)("on %s", (engine) => {
  const eventOf = (type) =>
    recordType({ kind: { type }, size: { type: "u16", fieldOffset: 1 } }, { stride: 3 });
  const [Event, Strict] = [eventOf(Open), eventOf(Closed)];
  const countsOf = (rows) => rows.map(({ kind, count }) => [kind, count]);
  const byKind = (type, options) =>
    prepareQuery(type, { engine, ...options }).summarize({ by: "kind" });

  test(
    "sums past 2^53 are exact, and are rounded once where they are numbers",
    () => {
      const Wide = recordType(
        {
          u32: { type: "u32" },
          i32: { type: "i32", fieldOffset: 4 },
          u64: { type: "u64", fieldOffset: 8 },
          i64: { type: "i64", fieldOffset: 16 },
        },
        { stride: 24 },
      );
      property(seeds, 2, (seed) => {
        const random = seeded(seed);
        const chunk = random.bytes(24 * 2501);
        const view = new DataView(chunk.buffer, chunk.byteOffset);
        const sums = [0n, 0n, 0n, 0n];
        for (let at = 0; at < chunk.length; at += 24) {
          chunk[at + 3] = 0xff;
          chunk[at + 7] = 0x80;
          sums[0] += BigInt(view.getUint32(at, true));
          sums[1] += BigInt(view.getInt32(at + 4, true));
          sums[2] += view.getBigUint64(at + 8, true);
          sums[3] += view.getBigInt64(at + 16, true);
        }
        const running = prepareQuery(Wide, { engine }).summarize({
          of: ["u32", "i32", "u64", "i64"],
        });
        for (let i = 0; i < 1801; i++) {
          running.push(chunk);
          if (random.chance(0.01)) running.result();
        }
        const [row] = running.end();
        const [u32, i32, u64, i64] = sums.map((sum) => sum * 1801n);
        expect(u32 > 2n ** 53n && i32 < -(2n ** 53n)).toBe(true);
        expect([row.u32.sum, row.i32.sum, row.u64.sum, row.i64.sum]).toEqual([
          Number(u32),
          Number(i32),
          u64,
          i64,
        ]);
      });
    },
    TIMEOUT,
  );

  test("each member checks its arguments at once, and starts a query of its own", () => {
    const prepared = prepareQuery(Event, { engine });
    expect(() => prepared.where({ kin: "A" })).toThrow('no field "kin" for where');
    expect(() => prepared.select("sise")).toThrow('no field "sise" for select');
    expect(() => prepared.summarize({ of: "kind" })).toThrow('of cannot take "kind"');
    expect(() => prepareQuery(Event, { into: {} })).toThrow(TypeError);
    const [first, second] = [prepared.summarize(), prepared.summarize()];
    const { push, end } = first;
    push(hex("000100 010200"));
    expect([end(), second.end()]).toEqual([[{ count: 2 }], [{ count: 0 }]]);
  });

  test.each([Event, Strict])(
    "a stream that is cut short still has the result of its whole records",
    (type) => {
      const running = byKind(type);
      running.push(hex("000100 010200 02"));
      const error = thrown(running.end);
      expect(error).toBeInstanceOf(MalformedInputError);
      expect(error.message).toBe(thrown(() => queryRecords(type, hex("000100 010200 02"))).message);
      expect(countsOf(running.result())).toEqual([
        ["A", 1],
        ["B", 1],
      ]);
      expect(thrown(() => running.push(hex("0000"))).cause).toBe(error);
      expect(running.end).toThrow("The query has failed");
    },
  );

  test.each([Event, Strict])("reset keeps the stream's position, even inside a record", (type) => {
    const running = byKind(type, { byteOffset: 1, count: 3 });
    running.push(hex("ff 000100 01"));
    running.reset();
    expect(running.result()).toEqual([]);
    running.push(hex("0200 020300 ffffff ff"));
    expect(countsOf(running.end())).toEqual([
      ["B", 1],
      ["C", 1],
    ]);
    expect(() => running.push(hex(""))).toThrow("The query has ended");
  });

  test("the rows of a result are new, and changing them changes nothing", () => {
    const running = prepareQuery(Event, { engine }).summarize({ by: "kind", of: "size" });
    running.push(hex("000500"));
    const [row] = running.result();
    row.count = 9;
    row.size.sum = 9;
    running.push(hex("000700"));
    expect(row.size.max).toBe(5);
    expect(running.end()).toEqual([
      { kind: "A", count: 2, size: { count: 2, min: 5, max: 7, sum: 12, mean: 6 } },
    ]);
  });

  test("a chunk is any kind of bytes, and the query goes on after anything else", () => {
    const running = byKind(Event);
    running.push(hex("000100").buffer);
    running.push(new Uint16Array(hex("010100 010100").buffer));
    running.push(subclassed(hex("020100")));
    expect(countsOf(running.result())).toEqual([
      ["A", 1],
      ["B", 2],
      ["C", 1],
    ]);
    running.reset();
    running.push(hex("01"));
    const detached = hex("00");
    structuredClone(detached, { transfer: [detached.buffer] });
    for (const chunk of ["pong", undefined, new Blob([]), detached])
      expect(thrown(() => running.push(chunk))).toBeInstanceOf(TypeError);
    running.push(hex("0100"));
    expect(countsOf(running.end())).toEqual([["B", 1]]);
  });

  test("a callback is asked once about each variant, from the push that first needs it", () => {
    const asked = [];
    const running = prepareQuery(Event, { engine })
      .where({ kind: (kind) => asked.push(kind) })
      .summarize();
    running.push(hex("000000"));
    expect(asked).toEqual(["A", "B", "C"]);
    running.push(hex("080000 070000"));
    running.push(hex("070000 010000"));
    expect(asked).toEqual(["A", "B", "C", 8, 7]);
  });

  test("a callback that throws fails its own query, and no other", () => {
    const other = byKind(Strict);
    other.push(hex("000000 01"));
    const fault = new Error("mine");
    const kind = (variant) => {
      if (variant === 7) throw fault;
      return true;
    };
    const running = prepareQuery(Event, { engine }).where({ kind }).toBytes();
    expect(running.push(hex("000100"))).toEqual(hex("000100"));
    expect(thrown(() => running.push(hex("070000")))).toBe(fault);
    expect(thrown(running.end).cause).toBe(fault);
    other.push(hex("0000"));
    expect(countsOf(other.end())).toEqual([
      ["A", 1],
      ["B", 1],
    ]);
  });

  test("a callback may use the library, and read its own query, but not feed it", () => {
    const seen = [];
    const kind = (variant) => {
      if (variant !== 7) return true;
      crowdTheHeap();
      seen.push(countsOf(running.result()), thrown(() => running.push(hex("000000"))).message);
      return true;
    };
    const running = prepareQuery(Event, { engine }).where({ kind }).summarize({ by: "kind" });
    running.push(hex("000000"));
    running.push(hex("010000 070000 000000"));
    expect(seen).toEqual([
      [["A", 1]],
      "The query is still reading a chunk, so its own callback cannot feed or end it",
    ]);
    expect(countsOf(running.end())).toEqual([
      ["A", 2],
      ["B", 1],
      [7, 1],
    ]);
  });

  test("calls that nest deeper than the stack has room for leave each other alone", () => {
    const values = Float64Array.from({ length: 40_000 }, (_, i) => i);
    const codes = new Uint8Array(values.length).fill(7, 0, 20_000);
    const sumAt = (depth) => {
      const code = (variant) => variant === 7 && (depth === 0 || sumAt(depth - 1) === 199_990_000);
      const chosen = query({ values, code: scan(Open, codes) }, { engine }).where({
        values: { min: 0 },
      });
      return chosen.where({ code }).summarize({ of: "values" })[0].values.sum;
    };
    expect(sumAt(40)).toBe(199_990_000);
  });

  test(
    "a thousand conditions fit the stack",
    () => {
      const codes = Uint8Array.from({ length: 200_000 }, (_, i) => i % 9);
      let chosen = query({ code: scan(Open, codes) }, { engine });
      for (let i = 0; i < 500; i++)
        chosen = chosen.where({ code: (code) => code !== 8 }).where({ code: ["A", 8] });
      expect(chosen.count()).toBe(Math.ceil(200_000 / 9));
    },
    TIMEOUT,
  );

  test("no answer depends on which plans are kept", () => {
    const names = Array.from({ length: 20 }, (_, i) => `f${i}`);
    const fields = names.map((name, fieldOffset) => [name, { type: "u8", fieldOffset }]);
    const Many = recordType(Object.fromEntries(fields), { stride: 20 });
    const record = Uint8Array.from(names.keys());
    const running = prepareQuery(Many, { engine }).where({ f3: 3 }).select("f5");
    for (const [i, tested] of names.entries()) {
      for (const [k, wanted] of names.entries()) {
        const chosen = (value) => queryRecords(Many, record, { engine }).where({ [tested]: value });
        expect([
          ...chosen(i).select(wanted)[wanted],
          ...chosen(i + 1).select(wanted)[wanted],
        ]).toEqual([k]);
      }
      expect([...running.push(record).f5]).toEqual([5]);
    }
  });

  test(
    "more running summaries than the heap has room for keep their totals",
    () => {
      const Code = openEnum({ Zero: 0 });
      const prepared = prepareQuery(eventOf(Code), { engine });
      const all = Array.from({ length: 600 }, () => prepared.summarize({ by: "kind", of: "size" }));
      const chunk = new Uint8Array(9000);
      for (let round = 0; round < 3; round++) {
        for (const [i, running] of all.entries()) running.push(chunk.fill(1 + (i % 250)));
      }
      const found = all.map((running) => running.end().map(({ kind, size }) => [kind, size.sum]));
      expect(found).toEqual(all.map((_, i) => [[1 + (i % 250), 9000 * 257 * (1 + (i % 250))]]));
    },
    TIMEOUT,
  );
});
