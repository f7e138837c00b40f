// A raster with a byte for each pixel: a few classes cover most of it, in small patches.

import type { Answer, Contest, Library, Plain } from "../contest.js";
import { draw, tableOf, totalsOf, weighted } from "../data.js";

/** The classes of the National Land Cover Database, and how common we make each. */
// biome-ignore format: a row for each group of classes
const SHARES = {
  11: 2, 12: 1,
  21: 4, 22: 2, 23: 1, 24: 1,
  31: 6,
  41: 70, 42: 64, 43: 4,
  52: 42,
  71: 3, 81: 3, 82: 1, 90: 1, 95: 1,
};

export const LEGEND: readonly number[] = Object.keys(SHARES).map(Number);

/** The legend of 1992, which lacks 52 and three more. */
export const OLD_LEGEND: readonly number[] = [
  11, 12, 21, 22, 23, 31, 32, 33, 41, 42, 43, 51, 61, 71, 81, 82, 83, 84, 85, 91, 92,
];

const EVERGREEN = 42;

function raster(length: number): Uint8Array {
  return Uint8Array.from(draw(weighted(SHARES), length, { patch: 4 }));
}

function colourOf(value: number): number {
  return 0xff000000 + value * 0x010307;
}

export function countAndColour(
  { openEnum, decode }: Library,
  length: number,
  legend: readonly number[],
): Contest {
  const Cover = openEnum(tableOf(legend));
  const input = raster(length);
  const into = new Uint8Array(length);
  const image = new Uint32Array(length);
  const ours = (): Answer => {
    const cover = decode(Cover, input, { into });
    cover.mapTo(image, (variant) => colourOf(Cover.toValue(variant)));
    return [totalsOf(cover.counts(), Cover.toValue), image];
  };

  const palette = new Uint32Array(256).map((_, value) => colourOf(value));
  const pixels = new Uint32Array(length);
  const tallies = new Uint32Array(4 * 256);
  const oneByOne: Plain = (count) => {
    tallies.fill(0);
    for (let i = 0; i < count; i++) {
      const value = input[i];
      tallies[value]++;
      pixels[i] = palette[value];
    }
    return [tallies.subarray(0, 256), pixels];
  };
  // With a tally for each of the four, a patch of one class does not wait on one counter.
  const byFours: Plain = (count) => {
    tallies.fill(0);
    for (let i = 0; i < count; i += 4) {
      const first = input[i];
      const second = input[i + 1];
      const third = input[i + 2];
      const fourth = input[i + 3];
      tallies[first]++;
      tallies[second + 256]++;
      tallies[third + 512]++;
      tallies[fourth + 768]++;
      pixels[i] = palette[first];
      pixels[i + 1] = palette[second];
      pixels[i + 2] = palette[third];
      pixels[i + 3] = palette[fourth];
    }
    for (let slot = 256; slot < tallies.length; slot++) tallies[slot & 255] += tallies[slot];
    return [tallies.subarray(0, 256), pixels];
  };
  return { input, ours, plain: [oneByOne, byFours] };
}

export function findOneClass({ openEnum, decode }: Library, length: number): Contest {
  const Cover = openEnum(tableOf(LEGEND));
  const input = raster(length);
  const into = new Uint8Array(length);
  const ours = (): Answer => [decode(Cover, input, { into }).positionsOf(Cover.from(EVERGREEN))];

  const places = new Uint32Array(length);
  const branching: Plain = (count) => {
    let found = 0;
    for (let i = 0; i < count; i++) if (input[i] === EVERGREEN) places[found++] = i;
    return [places.slice(0, found)];
  };
  const branchFree: Plain = (count) => {
    let found = 0;
    for (let i = 0; i < count; i++) {
      places[found] = i;
      found += Number(input[i] === EVERGREEN);
    }
    return [places.slice(0, found)];
  };
  return { input, ours, plain: [branching, branchFree] };
}
