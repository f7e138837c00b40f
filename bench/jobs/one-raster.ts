// Jobs on one raster of bytes.

import type { VariantOf } from "enumwire";
import { foursOf, tableOf } from "../data.js";
import { asItIs, type Job, side } from "../job.js";
import { landCover, speckled } from "./samples.js";
import { countsAnswer, foldTables, mapAnswer, namedCounts, namesByCode } from "./totals.js";

export const MAP_CLASSES = [1, 2, 3, 5, 6, 7, 9];
export const MAP_PIXELS = 28_000_000;
const NLCD_CLASSES = [11, 12, 21, 22, 23, 24, 31, 41, 42, 43, 52, 71, 81, 82, 90, 95];

function counting(
  sample: (length: number) => Uint8Array,
  codes: readonly number[],
): Job["prepare"] {
  return ({ openEnum, scan }, length) => {
    const Cover = openEnum(tableOf(codes));
    const pixels = sample(length);
    const fours = foursOf(pixels);
    const tables = new Uint32Array(1024);
    const addFour = (four: number, times: number): void => {
      tables[four & 255] += times;
      tables[256 | ((four >> 8) & 255)] += times;
      tables[512 | ((four >> 16) & 255)] += times;
      tables[768 | (four >>> 24)] += times;
    };
    const [counts, names] = [new Uint32Array(256), namesByCode(Cover)];
    const one = (count: number): Map<unknown, number> => {
      counts.fill(0);
      for (let i = 0; i < count; i++) counts[pixels[i]]++;
      return namedCounts(counts, names);
    };
    const inTurns = (count: number): Uint32Array => {
      tables.fill(0);
      for (let i = 0; i < count >> 2; i++) addFour(fours[i], 1);
      return foldTables(tables);
    };
    const byRuns = (count: number): Uint32Array => {
      tables.fill(0);
      for (let start = 0, end = 1, last = count >> 2; start < last; start = end++) {
        const four = fours[start];
        while (end < last && fours[end] === four) end++;
        addFour(four, end - start);
      }
      return foldTables(tables);
    };
    return {
      inputs: [pixels],
      ours: (engine) =>
        side(
          () => scan(Cover, pixels, { engine }).counts(),
          (counts) => mapAnswer(counts, Cover),
        ),
      ordinary: side(one, (found) => mapAnswer(found, Cover)),
      tuned: [side(inTurns, countsAnswer), side(byRuns, countsAnswer)],
    };
  };
}

const colouring: Job["prepare"] = ({ openEnum, scan }, length) => {
  const Cover = openEnum(tableOf(NLCD_CLASSES));
  const pixels = speckled(length);
  const fours = foursOf(pixels);
  const colourOf = (cover: VariantOf<typeof Cover>): number =>
    0xff000000 + Cover.toValue(cover) * 0x010305;
  const palette = new Uint32Array(256);
  const mixColours = (): void => {
    for (const name of Cover.names) palette[Cover.toValue(name)] = colourOf(name);
  };
  const [ourImage, image] = [new Uint32Array(length), new Uint32Array(length)];
  const one = (count: number): Uint32Array => {
    mixColours();
    for (let i = 0; i < count; i++) image[i] = palette[pixels[i]];
    return image;
  };
  const four = (count: number): Uint32Array => {
    mixColours();
    for (let i = 0; i < count; i += 4) {
      const codes = fours[i >> 2];
      image[i] = palette[codes & 255];
      image[i + 1] = palette[(codes >> 8) & 255];
      image[i + 2] = palette[(codes >> 16) & 255];
      image[i + 3] = palette[codes >>> 24];
    }
    return image;
  };
  return {
    inputs: [pixels],
    ours: (engine) => side(() => scan(Cover, pixels, { engine }).mapTo(ourImage, colourOf), asItIs),
    ordinary: side(one, asItIs),
    tuned: [side(four, asItIs)],
  };
};

const finding: Job["prepare"] = ({ openEnum, scan }, length) => {
  const Cover = openEnum(tableOf(NLCD_CLASSES));
  const pixels = speckled(length);
  const fours = foursOf(pixels);
  const places = new Uint32Array(length + 1);
  const branching = (count: number): Uint32Array => {
    let found = 0;
    for (let i = 0; i < count; i++) if (pixels[i] === 42) places[found++] = i;
    return places.slice(0, found);
  };
  const branchFree = (count: number): Uint32Array => {
    let found = 0;
    for (let i = 0; i < count; i += 4) {
      const differences = fours[i >> 2] ^ 0x2a2a2a2a;
      places[found] = i;
      found += +((differences & 0xff) === 0);
      places[found] = i + 1;
      found += +((differences & 0xff00) === 0);
      places[found] = i + 2;
      found += +((differences & 0xff0000) === 0);
      places[found] = i + 3;
      found += +(differences >> 24 === 0);
    }
    return places.slice(0, found);
  };
  return {
    inputs: [pixels],
    ours: (engine) =>
      side(() => scan(Cover, pixels, { engine }).positionsOf(Cover.from(42)), asItIs),
    ordinary: side(branching, asItIs),
    tuned: [side(branchFree, asItIs)],
  };
};

const length = 2 ** 20;
const without52 = NLCD_CLASSES.filter((code) => code !== 52);
const data = "1 M bytes, 14 classes in runs of 5";

export const ONE_RASTER: Readonly<Record<string, Job>> = {
  area: {
    label: "Land cover: area by class",
    data: "28 M bytes in long runs, two thirds unknown",
    length: MAP_PIXELS,
    floor: 1.5,
    prepare: counting(landCover, MAP_CLASSES),
  },
  speckled: {
    label: "Speckled map: area by class",
    data,
    length,
    floor: 1.1,
    prepare: counting(speckled, without52),
  },
  colour: { label: "Speckled map: colour it", data, length, floor: 0.9, prepare: colouring },
  find: { label: "Speckled map: find a class", data, length, floor: 1.1, prepare: finding },
};
