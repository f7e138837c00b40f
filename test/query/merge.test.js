// Summaries that have been on their way, and the keys of buckets and text.

import { mergeSummaries, prepareQuery, query, recordType } from "enumwire";
import { expect, test } from "vitest";

const summaries = (...keys) => keys.map((key) => [{ key, count: 1 }]);

test("a number and a bigint that are equal are one group", () => {
  expect(mergeSummaries(summaries(5n, 5))).toEqual([{ key: 5n, count: 2 }]);
  expect(mergeSummaries(summaries("A", 5, 5n, 2n ** 60n, 2 ** 60, 2n ** 60n + 1n))).toEqual([
    { key: "A", count: 1 },
    { key: 5, count: 2 },
    { key: 2 ** 60, count: 2 },
    { key: 2n ** 60n + 1n, count: 1 },
  ]);
});

test("a bigint and its digits are an error that names the cause", () => {
  for (const keys of [
    [5n, "5"],
    ["-5", 7n, -5n],
  ]) {
    expect(() => mergeSummaries(summaries(...keys))).toThrow(
      /bigint -?5 and the string "-?5" as "key"; if JSON/,
    );
  }
  expect(mergeSummaries(summaries(5, "5", "A"))).toHaveLength(3);
});

test("it takes floats, NaN and text as keys, among few groups and among many", () => {
  const keys = [Number.NaN, 0.5, -Infinity, "", "AAPL"];
  const many = Array.from({ length: 20 }, (_, i) => i + 100);
  for (const before of [[], many]) {
    const merged = mergeSummaries(summaries(...before, ...keys, ...keys)).slice(before.length);
    expect(merged).toEqual(keys.map((key) => ({ key, count: 2 })));
  }
});

test("what JSON has made null is named", () => {
  const sent = (x, options) => JSON.parse(JSON.stringify(query({ x }).summarize(options)));
  const x = Float64Array.of(1, Infinity);
  expect(() => mergeSummaries([sent(x, { of: "x" })])).toThrow(
    /has null as the sum of "x"; JSON writes Infinity/,
  );
  expect(() => mergeSummaries([sent(x, { by: "x", every: { x: 1 } })])).toThrow(
    /Row 1 .* has null as "x"; JSON/,
  );
});

test("a running summary is exact past 2^53, where running merges round", () => {
  const Item = recordType({ size: { type: "u32" } }, { stride: 4 });
  const chunk = new Uint32Array(257).fill(2 ** 32 - 1);
  const running = prepareQuery(Item).summarize({ of: "size" });
  for (let i = 0; i < 20_000; i++) {
    running.push(chunk);
    running.result();
  }
  expect(running.end()[0].size.sum).toBe(Number(20_000n * 257n * (2n ** 32n - 1n)));
});
