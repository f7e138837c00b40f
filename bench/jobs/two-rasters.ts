// Jobs on two rasters that lie on each other.

import { sequence, tableOf } from "../data.js";
import { asItIs, type Engine, type Job, type Library, side } from "../job.js";
import { MAP_CLASSES, MAP_PIXELS } from "./one-raster.js";
import { atlas, changed, landCover, noise } from "./samples.js";
import { countsAnswer, LoopTotals, rowsAnswer, summaryAnswer } from "./totals.js";

function twoYears({ openEnum, query, scan }: Library, length: number) {
  const Cover = openEnum(tableOf(MAP_CLASSES));
  const before = landCover(length);
  const after = changed(before);
  const years = (engine: Engine) =>
    query({ before: scan(Cover, before), after: scan(Cover, after) }, { engine });
  const [foursBefore, foursAfter] = [before, after].map(({ buffer }) => new Int32Array(buffer));
  return { Cover, before, after, foursBefore, foursAfter, years };
}

const changeMatrix: Job["prepare"] = (library, length) => {
  const { Cover, before, after, foursBefore, foursAfter, years } = twoYears(library, length);
  const pairs = new Uint32Array(65_536);
  const one = (count: number): Uint32Array => {
    pairs.fill(0);
    for (let i = 0; i < count; i++) pairs[(before[i] << 8) | after[i]]++;
    return pairs;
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
        (rows) =>
          rowsAnswer(
            rows.map((row) => [
              256 * Cover.toValue(row.before) + Cover.toValue(row.after),
              row.count,
            ]),
          ),
      ),
    ordinary: side(one, countsAnswer),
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
  const { counts, sums, mins, maxes, clear, answer } = new LoopTotals(Uint8Array, 256, [0, 255]);
  const one = (count: number): void => {
    clear();
    for (let i = 0; i < count; i++) {
      const label = labels[i];
      const value = image[i];
      counts[label]++;
      sums[label] += value;
      if (value < mins[label]) mins[label] = value;
      if (value > maxes[label]) maxes[label] = value;
    }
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
        (rows) => summaryAnswer(Region, rows),
      ),
    ordinary: side(one, answer),
    tuned: [side(byRuns, answer)],
  };
};

export const TWO_RASTERS: Readonly<Record<string, Job>> = {
  change: {
    label: "Two years: change matrix",
    length: MAP_PIXELS,
    floor: 1.4,
    prepare: changeMatrix,
  },
  lost: {
    label: "Two years: where forest was lost",
    length: MAP_PIXELS,
    floor: 1.8,
    prepare: forestLost,
  },
  atlas: {
    label: "Brain atlas: statistics by region",
    length: 7_000_000,
    floor: 2.2,
    prepare: byRegion,
  },
};
