// Summaries of noise, which has no runs to skip, with any number of groups.

import { bytesOf, draw, scattered, sequence, tableOf } from "../data.js";
import { type Job, side } from "../job.js";
import { noise } from "../jobs/samples.js";
import { LoopTotals, mapAnswer, summaryAnswer, type TotalsRow } from "../jobs/totals.js";
import { type Change, changesAnswer, changesIn } from "../jobs/two-rasters.js";

type Counts = Map<unknown, number>;

/** The first 200 of the codes have names. `loopFor` gives the loop that counts them. */
function counting(
  codes: readonly number[],
  loopFor: (labels: Uint32Array, names: Map<number, string>) => (count: number) => Counts,
): Job["prepare"] {
  return ({ openEnum, scan }, length) => {
    const table = tableOf(codes.slice(0, 200));
    const Label = openEnum(table, { repr: "u32" });
    const labels = draw(codes, length);
    const names = new Map(Object.entries(table).map(([name, code]) => [code, name]));
    const read = (counts: Counts) => mapAnswer(counts, Label);
    return {
      inputs: [bytesOf(labels)],
      ours: (engine) => side(() => scan(Label, labels, { engine }).counts(), read),
      ordinary: side(loopFor(labels, names), read),
    };
  };
}

const FIRST_CODE = 100_000;

/** The loop is told where the codes lie. */
export function denseCounts(groups: number): Job["prepare"] {
  return counting(sequence(groups, FIRST_CODE), (labels, names) => {
    const counts = new Uint32Array(groups);
    return (count) => {
      counts.fill(0);
      for (let i = 0; i < count; i++) counts[labels[i] - FIRST_CODE]++;
      const found: Counts = new Map();
      for (let i = 0; i < groups; i++)
        if (counts[i] > 0) found.set(names.get(FIRST_CODE + i) ?? FIRST_CODE + i, counts[i]);
      return found;
    };
  });
}

export function sparseCounts(groups: number): Job["prepare"] {
  return counting(scattered(groups, 2 ** 30), (labels, names) => (count) => {
    const counts = new Map<number, number>();
    for (let i = 0; i < count; i++) counts.set(labels[i], (counts.get(labels[i]) ?? 0) + 1);
    const found: Counts = new Map();
    for (const [code, total] of counts) found.set(names.get(code) ?? code, total);
    return found;
  });
}

export function totalsByNumber(groups: number): Job["prepare"] {
  return ({ query }, length) => {
    const code = draw(sequence(groups, 0), length);
    const value = Float32Array.from(noise(length), (byte, i) => (byte + (i % 1000)) / 8);
    const { add, clear, rows } = new LoopTotals(Float64Array, groups, [-Infinity, Infinity]);
    const loop = (count: number): TotalsRow[] => {
      clear();
      for (let i = 0; i < count; i++) if (!Number.isNaN(value[i])) add(code[i], value[i]);
      return rows();
    };
    return {
      inputs: [bytesOf(code), bytesOf(value)],
      ours: (engine) =>
        side(
          () => query({ code, value }, { engine }).summarize({ by: "code", of: "value" }),
          summaryAnswer,
        ),
      ordinary: side(loop, summaryAnswer),
    };
  };
}

export function pairCounts(groups: number): Job["prepare"] {
  return ({ query }, length) => {
    const across = Math.ceil(Math.sqrt(groups));
    const drawn = draw(sequence(groups, 0), length);
    const before = Uint8Array.from(drawn, (pair) => pair / across);
    const after = Uint8Array.from(drawn, (pair) => pair % across);
    const pairs = new Uint32Array(65_536);
    const loop = (count: number): Change[] => {
      pairs.fill(0);
      for (let i = 0; i < count; i++) pairs[(before[i] << 8) | after[i]]++;
      return changesIn(pairs, []);
    };
    return {
      inputs: [before, after],
      ours: (engine) =>
        side(
          () => query({ before, after }, { engine }).summarize({ by: ["before", "after"] }),
          changesAnswer,
        ),
      ordinary: side(loop, changesAnswer),
    };
  };
}
