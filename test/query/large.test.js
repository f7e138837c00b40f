// What changes once an input has many batches, many unknowns or a large answer.

import { decode, encode, prepareQuery, query, recordType, scan } from "enumwire";
import { describe, expect, test } from "vitest";
import { ENGINES, Open, thrown } from "../support/helpers.js";

const TIMEOUT = 60_000;

/** The first position at which an array is not as `expectedAt` says, or -1. */
const firstWrong = (array, expectedAt) => array.findIndex((item, i) => item !== expectedAt(i));

describe.each(ENGINES)("on %s", { tags: "slow" }, (engine) => {
  const length = 2_400_000;
  const codes = Uint8Array.from({ length }, (_, i) => [1, 7, 0, 1][i % 4]);
  /** Of the rows that are not "A". */
  const rowAt = (i) => 4 * Math.floor(i / 3) + [0, 1, 3][i % 3];

  test(
    "an answer that is counted before it is made is whole, and asks its callback once",
    () => {
      const layout = { encoding: "bitpacked", bitWidth: 3 };
      const code = scan(Open, encode(Open, decode(Open, codes), layout), layout);
      const asked = [];
      const row = Uint32Array.from(codes.keys());
      const chosen = query({ code, row }, { engine }).where({
        code: (variant) => asked.push(variant) && variant !== "A",
      });
      const selected = chosen.select();
      expect(asked).toEqual(["A", "B", "C", 7]);
      expect(firstWrong(selected.code.unknowns.positions, (i) => 3 * i + 1)).toBe(-1);
      expect(selected.code.counts()).toEqual(
        new Map([
          ["B", length / 2],
          [7, length / 4],
        ]),
      );
      for (const rows of [selected.row, chosen.positions()]) {
        expect(rows.buffer.byteLength).toBe(3 * length);
        expect(firstWrong(rows, rowAt)).toBe(-1);
      }
    },
    TIMEOUT,
  );

  test(
    "so is that of one large chunk",
    () => {
      const Item = recordType({ code: { type: Open } }, { stride: 4 });
      const copier = prepareQuery(Item, { engine })
        .where({ code: ["B", 7] })
        .toBytes();
      const bytes = new Uint8Array(Uint32Array.from(codes, (code, i) => code + 256 * i).buffer);
      expect(copier.push(bytes.subarray(0, 3)).length).toBe(0);
      const records = new Uint32Array(copier.push(bytes.subarray(3)).buffer);
      expect(records.length).toBe(0.75 * length);
      expect(firstWrong(records, (i) => codes[rowAt(i)] + 256 * rowAt(i))).toBe(-1);
    },
    TIMEOUT,
  );

  test.each([6000, 70_000])("%i groups of two wide fields outgrow their hash tables", (groups) => {
    const a = Uint32Array.from({ length: 3 * groups }, (_, i) => (i % groups) * 60_000);
    const b = BigInt64Array.from(a, (number) => -(BigInt(number) << 20n));
    const size = scan("u32", Uint32Array.from(a.keys()), { noData: 0 });
    const rows = query({ a, b, size }, { engine }).summarize({ by: ["a", "b"], of: "size" });
    expect(rows.length).toBe(groups);
    const isRight = (row, i) =>
      row.a === a[i] && row.b === b[i] && row.count === 3 && row.size.sum === 3 * (i + groups);
    expect(rows.findIndex((row, i) => !isRight(row, i))).toBe(-1);
    expect(rows[0].size.count).toBe(2);
  });

  test.each([
    [Float32Array, 7.5],
    [Uint32Array, 256],
    [Uint16Array, 40_000],
  ])(
    "a bad value is found among many good unknowns of a %o",
    (Class, value) => {
      for (const position of [5000, 299_999]) {
        const input = Class.from({ length: 300_000 }, (_, i) => (i === position ? value : i % 200));
        const options = { engine, elements: true };
        for (const read of [
          () => decode(Open, input, options),
          scan(Open, input, options).counts,
        ]) {
          expect(thrown(read)).toMatchObject({ value, position });
        }
        const others = query({ input, code: scan(Open, input, options) }).where({
          input: { min: 8, max: 199 },
        });
        expect(others.summarize({ by: "code" }).length).toBe(192);
      }
    },
    TIMEOUT,
  );
});
