// Long lists, long chains of conditions, and conditions that are asked again.

import { decode, flagSet, openEnum, query, queryRecords, recordType, scan } from "enumwire";
import { describe, expect, test } from "vitest";
import { ENGINES, Open, thrown } from "../support/helpers.js";

describe.each(ENGINES)("on %s", (engine) => {
  const options = { engine };

  test.each([
    [Uint32Array, (i) => i * 2 ** 20],
    [Int32Array, (i) => -3 * i],
    [Float32Array, (i) => i / 4],
    [Float64Array, (i) => i * 1.5],
    [BigUint64Array, (i) => BigInt(i) << 40n],
    [BigInt64Array, (i) => -BigInt(i) * 0x1_0000_0001n],
  ])("a list of any length finds just its numbers in a %o", (Class, numberAt) => {
    const id = Class.from({ length: 4000 }, (_, i) => numberAt(i));
    for (const length of [0, 1, 5, 6, 8, 9, 16, 17, 25, 1024, 1025, 2000]) {
      const rows = Array.from({ length }, (_, i) => 2 * i);
      const list = rows.map(numberAt).reverse();
      expect([...query({ id }, options).where({ id: list }).positions()]).toEqual(rows);
      expect(
        query({ id }, options)
          .where({ id: { not: list } })
          .count(),
      ).toBe(4000 - length);
    }
  });

  test("so does one that is too long for the kernel", { tags: "slow" }, () => {
    const id = Uint32Array.from({ length: 1_800_000 }, (_, i) => Math.imul(i, 0x9e3779b1));
    const found = query({ id }, options)
      .where({ id: id.subarray(900_000) })
      .positions();
    expect([found.length, found[0]]).toEqual([900_000, 900_000]);
  });

  test("30,000 conditions of every kind narrow one query", { tags: "slow" }, () => {
    const Mode = flagSet({ Read: 1, Write: 2, Run: 4 });
    const bytes = Uint8Array.from({ length: 20_000 }, (_, i) => i % 8);
    const conditions = [
      { mode: { not: { all: ["Read"], any: ["Write", "Run"] } } },
      { byte: { max: 5 } },
      { code: { not: "C" } },
    ];
    let rows = query({ mode: scan(Mode, bytes), byte: bytes, code: scan(Open, bytes) }, options);
    for (let i = 0; i < 30_000; i++) rows = rows.where(conditions[i % 3]);
    expect(rows.summarize({ by: "byte" })).toEqual(
      [0, 1, 4].map((byte) => ({ byte, count: 2500 })),
    );
  });

  test("a condition is read anew each time, though a type keeps the last few", () => {
    const Item = recordType(
      { a: { type: "u8" }, b: { type: "u8", fieldOffset: 1 } },
      { stride: 2 },
    );
    const items = queryRecords(Item, Uint8Array.of(1, 4, 2, 5, 3, 6), options);
    const positions = (conditions) => items.where(conditions).positions().join();
    const conditions = { a: [1, 3] };
    const earlier = items.where(conditions);
    conditions.a[0] = 2;
    expect([positions(conditions), earlier.positions().join()]).toEqual(["1,2", "0,2"]);
    const alike = [
      { a: { min: 2 } },
      { a: { max: 2 } },
      { b: { min: 2 } },
      { a: { not: 2 } },
      { a: 2 },
    ];
    expect([...alike, ...alike].map(positions).slice(5)).toEqual([
      "1,2",
      "0,1",
      "0,1,2",
      "0,2",
      "1",
    ]);
    expect(positions(Object.defineProperty({}, "a", { value: 2 }))).toBe("0,1,2");
    expect(() => positions({ a: "2" })).toThrow("needs a number");

    let reads = 0;
    const shifting = {
      get a() {
        return reads++ === 0 ? 1 : 3;
      },
    };
    positions(shifting);
    expect(positions({ a: 1 })).toBe("0");
  });

  test("under { use }, a scan of wide codes answers as its column does", () => {
    const E = openEnum({ A: 0, B: 1, None: 2 }, { repr: "u32" });
    const codes = Uint32Array.from({ length: 9000 }, (_, i) =>
      i % 3 ? Math.imul(i, 0x9e3779b1) : i % 2,
    );
    const replacing = { engine, onUnknown: { use: "None" } };
    for (const read of [scan, decode]) {
      const variants = read(E, codes, replacing);
      expect([...variants.counts()].join(" ")).toBe("A,1500 B,1500 None,6000");
      expect(variants.mask("None").subarray(0, 6).join("")).toBe("011011");
      expect(variants.mapTo(Uint8Array, E.toValue).subarray(-6).join("")).toBe("022122");
    }
  });

  test("values that no lane holds are errors only in the rows that are chosen", () => {
    const chosen = Uint8Array.from({ length: 70_000 }, (_, i) => i % 2);
    const varints = Array.from(chosen, (isChosen) => (isChosen ? [1] : [255, 255, 255, 255, 127]));
    const scans = [
      scan(
        Open,
        Array.from(chosen, (isChosen) => (isChosen ? 1 : null)),
      ),
      scan(
        Open,
        Array.from(chosen, (isChosen) => (isChosen ? 1 : 999)),
      ),
      scan(Open, Uint8Array.from(varints.flat()), { encoding: "varint" }),
    ];
    const row = Uint32Array.from(chosen.keys());
    for (const code of scans) {
      const rows = query({ chosen, row, code }, options);
      expect(rows.where({ chosen: 1 }).summarize({ by: "code" })).toEqual([
        { code: "B", count: 35_000 },
      ]);
      const late = rows.where({ row: { min: 69_001 } });
      expect(thrown(() => late.summarize({ by: "code" })).message).toMatch(/osition 69002\b/);
    }
  });
});
