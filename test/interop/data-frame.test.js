import { tableFromArrays } from "apache-arrow";
import { encodeRecords, queryRecords, recordType } from "enumwire";
import { expect, test } from "vitest";

test("Arrow takes the numbers and the text that select gives", () => {
  const Trade = recordType(
    { time: { type: "u64" }, stock: { type: "text", fieldOffset: 8, byteLength: 4 } },
    { stride: 12 },
  );
  const tape = encodeRecords(Trade, { time: [1n, 2n], stock: ["GE", "MSFT"] });
  const frame = tableFromArrays(queryRecords(Trade, tape).where({ time: 2 }).select());
  expect(frame.toArray().map((row) => row.toJSON())).toEqual([{ time: 2n, stock: "MSFT" }]);
});
