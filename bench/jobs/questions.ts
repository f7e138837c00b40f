// Summaries with no data, buckets or text.

import type { Totals } from "enumwire";
import { bytesOf, draw, seeded, sequence, tableOf } from "../data.js";
import { type Answer, type Job, side } from "../job.js";
import { LoopTotals, namesByCode, summaryAnswer, type TotalsRow } from "./totals.js";

const NO_DATA = -9999;

/** Hills with some noise, from below the sea up to 2,500 metres. A tenth is no data, in patches. */
function heightsOf(length: number, gap: number): Float32Array {
  const random = seeded();
  const gaps = draw(sequence(10, 0), length, { patch: 40 });
  return Float32Array.from(gaps, (code, i) =>
    code === 0 ? gap : 1200 + 900 * Math.sin(i / 3000) + 400 * Math.sin(i / 170) + random(200) / 10,
  );
}

const zonalTotals: Job["prepare"] = ({ openEnum, query, scan }, length) => {
  const Zone = openEnum(tableOf(sequence(40, 0)));
  const zones = new Uint8Array(draw(sequence(40, 0), length, { patch: 30 })).reverse();
  const heights = heightsOf(length, NO_DATA);
  const totals = new LoopTotals(Float64Array, 256, [-Infinity, Infinity]);
  const { counts, sums, mins, maxes } = totals;
  const [rows, names] = [new Uint32Array(256), namesByCode(Zone)];
  const loop = (count: number): TotalsRow[] => {
    totals.clear();
    rows.fill(0);
    for (let i = 0; i < count; i++) {
      const zone = zones[i];
      const height = heights[i];
      rows[zone]++;
      if (height === NO_DATA || Number.isNaN(height)) continue;
      counts[zone]++;
      sums[zone] += height;
      if (height < mins[zone]) mins[zone] = height;
      if (height > maxes[zone]) maxes[zone] = height;
    }
    return totals.rows(names);
  };
  const fields = () => ({
    code: scan(Zone, zones),
    value: scan("f32", heights, { noData: NO_DATA }),
  });
  const read = (found: readonly TotalsRow[]): Answer =>
    summaryAnswer(
      found.filter(({ value }) => value.count > 0),
      Zone,
    );
  return {
    inputs: [zones, bytesOf(heights)],
    ours: (engine) =>
      side(() => query(fields(), { engine }).summarize({ by: "code", of: "value" }), read),
    ordinary: side(loop, read),
  };
};

const STEP = 25;

/** The ordinary loop takes any heights. The tuned one knows their range. */
const histogram: Job["prepare"] = ({ query }, length) => {
  const heights = heightsOf(length, NO_DATA);
  const loop = (count: number): Map<number, number> => {
    const counts = new Map<number, number>();
    for (let i = 0; i < count; i++) {
      const start = Math.floor(heights[i] / STEP) * STEP;
      counts.set(start, (counts.get(start) ?? 0) + 1);
    }
    return counts;
  };
  const counts = new Uint32Array(1024);
  const tuned = (count: number): void => {
    counts.fill(0);
    for (let i = 0; i < count; i++) counts[(heights[i] / STEP + 512) | 0]++;
  };
  return {
    inputs: [bytesOf(heights)],
    ours: (engine) =>
      side(
        () => query({ heights }, { engine }).summarize({ by: "heights", every: { heights: STEP } }),
        (rows) => rows.flatMap((row) => [row.heights, row.count]),
      ),
    ordinary: side(loop, (found) => [...found].sort(([a], [b]) => a - b).flat()),
    tuned: [
      side(tuned, () =>
        [...counts].flatMap((count, i) => (count > 0 ? [(i - 512) * STEP, count] : [])),
      ),
    ],
  };
};

const TRADE_BYTES = 16;

/** A stock of 8 bytes that are filled with spaces, and a size. */
function tradesOf(length: number, kinds: number): Uint8Array {
  const random = seeded();
  const stocks = new Set<string>();
  while (stocks.size < kinds) {
    stocks.add(
      String.fromCharCode(...Array.from({ length: 1 + random(5) }, () => 65 + random(26))),
    );
  }
  const stored = Array.from(stocks, (stock) =>
    Array.from(stock.padEnd(8), (letter) => letter.charCodeAt(0)),
  );
  const bytes = new Uint8Array(length * TRADE_BYTES);
  const view = new DataView(bytes.buffer);
  for (let at = 0; at < bytes.length; at += TRADE_BYTES) {
    bytes.set(stored[random(stored.length)], at);
    view.setUint32(at + 8, 1 + random(5000), true);
  }
  return bytes;
}

type Sizes = Omit<Totals, "mean">;

function stocksAnswer(rows: Iterable<readonly [string, Sizes]>): Answer {
  return [...rows].flatMap(([stock, { count, min, max, sum }]) => [
    ...Array.from(stock, (letter) => letter.charCodeAt(0)),
    count,
    min,
    max,
    sum,
  ]);
}

export const totalsByText =
  (kinds: number): Job["prepare"] =>
  ({ queryRecords, recordType }, length) => {
    const Trade = recordType(
      { stock: { type: "text", byteLength: 8 }, size: { type: "u32", fieldOffset: 8 } },
      { stride: TRADE_BYTES },
    );
    const b = tradesOf(length, kinds);
    const view = new DataView(b.buffer);
    // The quickest way that we know to a string for each row. Spaces are dropped once for each group.
    const loop = (count: number): [string, Sizes][] => {
      const groups = new Map<string, Sizes>();
      for (let at = 0; at < count * TRADE_BYTES; at += TRADE_BYTES) {
        const stock = String.fromCharCode(
          b[at],
          b[at + 1],
          b[at + 2],
          b[at + 3],
          b[at + 4],
          b[at + 5],
          b[at + 6],
          b[at + 7],
        );
        const size = view.getUint32(at + 8, true);
        const group = groups.get(stock);
        if (!group) {
          groups.set(stock, { count: 1, min: size, max: size, sum: size });
          continue;
        }
        group.count++;
        group.sum += size;
        if (size < group.min) group.min = size;
        if (size > group.max) group.max = size;
      }
      const rows = Array.from(groups, ([stock, sizes]): [string, Sizes] => [
        stock.trimEnd(),
        sizes,
      ]);
      return rows.sort((a, b) => (a[0] < b[0] ? -1 : 1));
    };
    return {
      inputs: [b],
      ours: (engine) =>
        side(
          () => queryRecords(Trade, b, { engine }).summarize({ by: "stock", of: "size" }),
          (rows) => stocksAnswer(rows.map(({ stock, size }) => [stock, size])),
        ),
      ordinary: side(loop, stocksAnswer),
    };
  };

const length = 1_000_000;

export const QUESTIONS: Readonly<Record<string, Job>> = {
  zones: {
    label: "Heights by zone",
    data: "1 M floats, a tenth no data, and 40 zones in patches",
    length,
    floor: 1,
    prepare: zonalTotals,
  },
  histogram: {
    label: "A histogram of heights",
    data: "The same floats, in 100 buckets",
    length,
    floor: 0.5,
    prepare: histogram,
  },
  text: {
    label: "Totals by text",
    data: "1 M records of 16 bytes, 500 texts of 8",
    length,
    floor: 2,
    prepare: totalsByText(500),
  },
};
