// What a small call costs in a young process, before V8 has compiled all of it.

import assert from "node:assert/strict";
import * as enumwire from "enumwire";
import { marketEvents } from "../jobs/records.js";
import type { Row } from "../result.js";

export const earlyCallsRow: Row = ({ isCheck }) => {
  const { Event, bytes } = marketEvents(enumwire, 64);
  let counted = 0;
  const summarize = (calls: number): void => {
    for (let i = 0; i < calls; i++) {
      const rows = enumwire.queryRecords(Event, bytes).summarize({ by: "action", of: "size" });
      for (const { count } of rows) counted += count;
    }
  };
  summarize(100);
  const start = performance.now();
  summarize(1000);
  // Milliseconds for a thousand calls are microseconds for one.
  const figure = performance.now() - start;
  assert.equal(counted, 1100 * 64);
  const label = "A summary of 64 records, calls 100 to 1,100";
  return isCheck ? [] : [{ label, figure, unit: "µs a call", atMost: 15 }];
};
