// Jobs on data that suits the kernels least, mostly noise. Each meets only the ordinary loop.

import { bytesOf, draw, seeded, sequence, tableOf } from "../data.js";
import { asItIs, type Job, side } from "../job.js";
import { noise } from "./samples.js";
import { countsAnswer, LoopTotals, mapAnswer, rowsAnswer, summaryAnswer } from "./totals.js";

const CLASSES = { u8: Uint8Array, u16: Uint16Array, u32: Uint32Array };

function counting(repr: keyof typeof CLASSES, codes: readonly number[]): Job["prepare"] {
  return ({ openEnum, scan }, length) => {
    const Label = openEnum(tableOf(codes), { repr });
    const labels = new CLASSES[repr](draw(codes, length));
    const counts = new Uint32Array(Math.max(...codes) + 1);
    const loop = (count: number): Uint32Array => {
      counts.fill(0);
      for (let i = 0; i < count; i++) counts[labels[i]]++;
      return counts;
    };
    return {
      inputs: [bytesOf(labels)],
      ours: (engine) =>
        side(
          () => scan(Label, labels, { engine }).counts(),
          (found) => mapAnswer(Label, found),
        ),
      ordinary: side(loop, countsAnswer),
    };
  };
}

const floatLabels: Job["prepare"] = ({ openEnum, scan }, length) => {
  const Label = openEnum(tableOf(sequence(8, 0)));
  const labels = Float32Array.from(
    draw(sequence(8, 0), length, { patch: 12 }),
    (code) => code || Number.NaN,
  );
  const noData = { value: Number.NaN, use: "V0" };
  const counts = new Uint32Array(256);
  const loop = (count: number): Uint32Array => {
    counts.fill(0);
    for (let i = 0; i < count; i++) counts[labels[i] | 0]++;
    return counts;
  };
  return {
    inputs: [bytesOf(labels)],
    ours: (engine) =>
      side(
        () => scan(Label, labels, { noData, engine }).counts(),
        (found) => mapAnswer(Label, found),
      ),
    ordinary: side(loop, countsAnswer),
  };
};

function floatTotals(repr: keyof typeof CLASSES, groups: number): Job["prepare"] {
  return ({ openEnum, query, scan }, length) => {
    const Label = openEnum(tableOf(sequence(groups, 0)), { repr });
    const labels = new CLASSES[repr](draw(sequence(groups, 0), length));
    const values = Float32Array.from(noise(length), (byte, i) => (byte + i) / 7);
    const { counts, sums, mins, maxes, clear, answer } = new LoopTotals(Float64Array, groups, [
      -Infinity,
      Infinity,
    ]);
    const loop = (count: number): void => {
      clear();
      for (let i = 0; i < count; i++) {
        const label = labels[i];
        const value = values[i];
        if (Number.isNaN(value)) continue;
        counts[label]++;
        sums[label] += value;
        if (value < mins[label]) mins[label] = value;
        if (value > maxes[label]) maxes[label] = value;
      }
    };
    return {
      inputs: [bytesOf(labels), bytesOf(values)],
      ours: (engine) =>
        side(
          () =>
            query({ code: scan(Label, labels), value: values }, { engine }).summarize({
              by: "code",
              of: "value",
            }),
          (rows) => summaryAnswer(Label, rows),
        ),
      ordinary: side(loop, answer),
    };
  };
}

const manyPairs: Job["prepare"] = ({ query }, length) => {
  const random = seeded();
  const [a, b] = [0, 1].map(() => new Uint8Array(length).map(() => random(100)));
  const pairs = new Uint32Array(100 * 100);
  const loop = (count: number): Uint32Array => {
    pairs.fill(0);
    for (let i = 0; i < count; i++) pairs[100 * a[i] + b[i]]++;
    return pairs;
  };
  return {
    inputs: [a, b],
    ours: (engine) =>
      side(
        () => query({ a, b }, { engine }).summarize({ by: ["a", "b"] }),
        (rows) => rowsAnswer(rows.map((row) => [100 * row.a + row.b, row.count])),
      ),
    ordinary: side(loop, countsAnswer),
  };
};

function selecting(max: number): Job["prepare"] {
  return ({ query }, length) => {
    const values = new Int32Array(draw(sequence(1000), length));
    const kept = new Int32Array(length);
    const loop = (count: number): Int32Array => {
      let size = 0;
      for (let i = 0; i < count; i++) if (values[i] <= max) kept[size++] = values[i];
      return kept.slice(0, size);
    };
    return {
      inputs: [bytesOf(values)],
      ours: (engine) =>
        side(
          () => query({ values }, { engine }).where({ values: { max } }).select().values,
          asItIs,
        ),
      ordinary: side(loop, asItIs),
    };
  };
}

const job = (label: string, prepare: Job["prepare"]): Job => ({
  label,
  length: 2 ** 20,
  floor: 0.6,
  prepare,
});

export const HARD: Readonly<Record<string, Job>> = {
  "noise-8": job("Count noise of 200 codes in bytes", counting("u8", sequence(200))),
  "noise-32": job("Count noise of 900 codes near 100,000", counting("u32", sequence(900, 100_000))),
  "float-labels": job("Count a map of floats with NaN", floatLabels),
  "totals-8": job("Totals of floats, by noise of 200 codes", floatTotals("u8", 200)),
  "totals-16": job("The same by 900 codes of 16 bits", floatTotals("u16", 900)),
  pairs: job("Count noise of 10,000 pairs", manyPairs),
  "select-most": job("Select 99% of the rows", selecting(990)),
  "select-few": job("Select 1% of the rows", selecting(10)),
  // It shows the fixed cost of a call, and has no floor.
  small: {
    ...job("Count 10,000 bytes of 12 codes", counting("u8", sequence(12))),
    length: 10_000,
    floor: 0,
  },
};
