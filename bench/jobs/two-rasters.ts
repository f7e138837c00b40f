// Jobs on two rasters that lie on each other.

import type { Enum } from "enumwire";
import { foursOf, sequence, tableOf } from "../data.js";
import { type Answer, asItIs, type Engine, type Job, type Library, side } from "../job.js";
import { MAP_CLASSES, MAP_PIXELS } from "./one-raster.js";
import { atlas, changed, landCover, noise } from "./samples.js";
import {
  codeOf,
  countsAnswer,
  LoopTotals,
  namesByCode,
  rowsAnswer,
  summaryAnswer,
} from "./totals.js";

function twoYears({ openEnum, query, scan }: Library, length: number) {
  const Cover = openEnum(tableOf(MAP_CLASSES));
  const before = landCover(length);
  const after = changed(before);
  const years = (engine: Engine) =>
    query({ before: scan(Cover, before), after: scan(Cover, after) }, { engine });
  const [foursBefore, foursAfter] = [before, after].map(foursOf);
  return { Cover, before, after, foursBefore, foursAfter, years };
}

export interface Change {
  readonly before: unknown;
  readonly after: unknown;
  readonly count: number;
}

/** From a counter for each pair of bytes. */
export function changesIn(pairs: Uint32Array, names: readonly string[]): Change[] {
  const rows: Change[] = [];
  for (let pair = 0; pair < pairs.length; pair++) {
    if (pairs[pair] === 0) continue;
    const [before, after] = [pair >> 8, pair & 255];
    rows.push({
      before: names[before] ?? before,
      after: names[after] ?? after,
      count: pairs[pair],
    });
  }
  return rows;
}

export function changesAnswer(rows: readonly Change[], E?: Enum): Answer {
  return rowsAnswer(
    rows.map(({ before, after, count }) => [256 * codeOf(before, E) + codeOf(after, E), count]),
  );
}

const changeMatrix: Job["prepare"] = (library, length) => {
  const { Cover, before, after, foursBefore, foursAfter, years } = twoYears(library, length);
  const pairs = new Uint32Array(65_536);
  const names = namesByCode(Cover);
  const one = (count: number): Change[] => {
    pairs.fill(0);
    for (let i = 0; i < count; i++) pairs[(before[i] << 8) | after[i]]++;
    return changesIn(pairs, names);
  };
  const byRuns = (count: number): Uint32Array => {
    pairs.fill(0);
    for (let start = 0, end = 1, last = count >> 2; start < last; start = end++) {
      const old = foursBefore[start];
      const now = foursAfter[start];
      while (end < last && foursBefore[end] === old && foursAfter[end] === now) end++;
      const run = end - start;
      pairs[((old << 8) & 0xff00) | (now & 255)] += run;
      pairs[(old & 0xff00) | ((now >> 8) & 255)] += run;
      pairs[((old >> 8) & 0xff00) | ((now >> 16) & 255)] += run;
      pairs[((old >> 16) & 0xff00) | (now >>> 24)] += run;
    }
    return pairs;
  };
  return {
    inputs: [before, after],
    ours: (engine) =>
      side(
        () => years(engine).summarize({ by: ["before", "after"] }),
        (rows) => changesAnswer(rows, Cover),
      ),
    ordinary: side(one, (rows) => changesAnswer(rows, Cover)),
    tuned: [side(byRuns, countsAnswer)],
  };
};

const forestLost: Job["prepare"] = (library, length) => {
  const { Cover, before, after, foursBefore, foursAfter, years } = twoYears(library, length);
  const places = new Uint32Array(length);
  const isLost = (i: number): boolean => before[i] === 2 && (after[i] === 1 || after[i] === 5);
  const one = (count: number): Uint32Array => {
    let found = 0;
    for (let i = 0; i < count; i++) if (isLost(i)) places[found++] = i;
    return places.slice(0, found);
  };
  const onlyChanges = (count: number): Uint32Array => {
    let found = 0;
    for (let four = 0; four < count >> 2; four++) {
      if (foursBefore[four] === foursAfter[four]) continue;
      for (let i = 4 * four; i < 4 * four + 4; i++) if (isLost(i)) places[found++] = i;
    }
    return places.slice(0, found);
  };
  const lost = { before: Cover.from(2), after: [1, 5].map(Cover.from) };
  return {
    inputs: [before, after],
    ours: (engine) => side(() => years(engine).where(lost).positions(), asItIs),
    ordinary: side(one, asItIs),
    tuned: [side(onlyChanges, asItIs)],
  };
};

const byRegion: Job["prepare"] = ({ openEnum, query, scan }, length) => {
  const Region = openEnum(tableOf(sequence(117, 0)));
  const labels = atlas(length);
  const image = noise(length).map((byte, i) => (labels[i] === 0 ? 0 : byte >> 1));
  const { counts, sums, mins, maxes, clear, rows, answer } = new LoopTotals(
    Uint8Array,
    256,
    [0, 255],
  );
  const names = namesByCode(Region);
  const one = (count: number) => {
    clear();
    for (let i = 0; i < count; i++) {
      const label = labels[i];
      const value = image[i];
      counts[label]++;
      sums[label] += value;
      if (value < mins[label]) mins[label] = value;
      if (value > maxes[label]) maxes[label] = value;
    }
    return rows(names);
  };
  const byRuns = (count: number): void => {
    clear();
    for (let start = 0, end = 0; start < count; start = end) {
      const label = labels[start];
      let min = mins[label];
      let max = maxes[label];
      let sum = 0;
      do {
        const value = image[end++];
        sum = (sum + value) | 0;
        if (value < min) min = value;
        if (value > max) max = value;
      } while (end < count && labels[end] === label);
      counts[label] += end - start;
      sums[label] += sum;
      mins[label] = min;
      maxes[label] = max;
    }
  };
  return {
    inputs: [labels, image],
    ours: (engine) =>
      side(
        () =>
          query({ code: scan(Region, labels), value: image }, { engine }).summarize({
            by: "code",
            of: "value",
          }),
        (rows) => summaryAnswer(rows, Region),
      ),
    ordinary: side(one, (found) => summaryAnswer(found, Region)),
    tuned: [side(byRuns, answer)],
  };
};

export const TWO_RASTERS: Readonly<Record<string, Job>> = {
  change: {
    label: "Two years: change matrix",
    data: "Two maps of 28 M bytes in long runs, which differ in 0.8%",
    length: MAP_PIXELS,
    floor: 1.4,
    prepare: changeMatrix,
  },
  lost: {
    label: "Two years: where forest was lost",
    data: "The same two maps",
    length: MAP_PIXELS,
    floor: 1.8,
    prepare: forestLost,
  },
  atlas: {
    label: "Brain atlas: statistics by region",
    data: "7 M labels of 117 regions, and a byte for each",
    length: 7_000_000,
    floor: 2.2,
    prepare: byRegion,
  },
};
