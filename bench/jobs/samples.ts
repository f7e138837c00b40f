// Made-up data with the statistics of real files. Each list has, for each code, its share of the runs
// and their mean length, as measured in the file that is named.

import { seeded } from "../data.js";

type Kinds = readonly (readonly [code: number, share: number, meanRun: number])[];

/** Most runs are short and one in ten is long, as in real maps. */
export function runsOf<A extends Uint8Array | Uint16Array>(target: A, kinds: Kinds): A {
  const random = seeded();
  const pool = kinds.flatMap((kind) => Array<Kinds[0]>(Math.ceil(1000 * kind[1])).fill(kind));
  for (let at = 0, last = -1; at < target.length; ) {
    const [code, , meanRun] = pool[random(pool.length)];
    if (code === last) continue;
    const mean = (meanRun - 1) * (random(10) === 0 ? 7 : 1 / 3);
    const length = 1 + Math.round(-mean * Math.log((1 + random(9999)) / 10_000));
    target.fill(code, at, at + length);
    [at, last] = [at + length, code];
  }
  return target;
}

/** ESA's land cover of New Guinea. Two thirds of it is 255, no data. */
export function landCover(length: number): Uint8Array {
  return runsOf(new Uint8Array(length), [
    [255, 0.026, 1136],
    [2, 0.5, 41],
    [1, 0.33, 5.2],
    [9, 0.08, 4.1],
    [3, 0.024, 6],
    [7, 0.037, 3.4],
    [5, 0.003, 2.7],
    [6, 0.001, 6.4],
  ]);
}

/** The same map in another year: 0.8% of it differs, in runs of three. */
export function changed(before: Uint8Array): Uint8Array {
  const random = seeded();
  const after = before.slice();
  for (let at = 0; at < after.length; at += 1 + random(random(4) === 0 ? 900 : 30)) {
    const code = before[at] === 2 ? [1, 1, 1, 9, 5][random(5)] : 2;
    const end = at + 1 + random(5);
    for (let i = at; i < end && before[i] < 255; i++) after[i] = code;
  }
  return after;
}

/** The USGS's National Land Cover Database, in runs of five. The code 52 is a fifth of it. */
export function speckled(length: number): Uint8Array {
  return runsOf(new Uint8Array(length), [
    [41, 0.29, 6.5],
    [42, 0.3, 5.5],
    [52, 0.3, 3.4],
    [31, 0.03, 3.2],
    [43, 0.026, 1.9],
    [21, 0.021, 1.7],
    [71, 0.015, 2.1],
    [81, 0.009, 3.5],
    [11, 0.001, 10],
    [22, 0.005, 1.7],
    [90, 0.001, 1.7],
    [82, 0.001, 3.4],
    [95, 0.001, 3.4],
    [23, 0.001, 1.1],
  ]);
}

/** The AAL brain atlas: 116 regions, and four fifths of background. */
export function atlas(length: number): Uint8Array {
  const regions = Array.from({ length: 116 }, (_, i) => [1 + i, 0.005, 13] as const);
  return runsOf(new Uint8Array(length), [[0, 0.39, 120], ...regions]);
}

/** The `QA_PIXEL` band of a cloudy Landsat scene. */
export function quality(length: number): Uint16Array {
  return runsOf(new Uint16Array(length), [
    [22280, 0.37, 23.5],
    [1, 0.024, 141],
    [21824, 0.125, 8.5],
    [55052, 0.06, 7],
    [23888, 0.146, 2.3],
    [24082, 0.096, 1.2],
    [23826, 0.075, 1.2],
    [22018, 0.042, 1.2],
    [24144, 0.03, 1.2],
    [21762, 0.03, 1.2],
  ]);
}

/** The classes of a LiDAR survey, in runs of three. */
export function pointClasses(length: number): Uint8Array {
  return runsOf(new Uint8Array(length), [
    [12, 0.34, 5],
    [2, 0.39, 2],
    [5, 0.17, 1.3],
    [4, 0.05, 1],
    [1, 0.04, 1.1],
    [9, 0.01, 1.5],
  ]);
}

/** The actions in a day of a futures market, as characters. One in seven is a trade or a fill. */
export function actions(length: number): Uint8Array {
  return runsOf(new Uint8Array(length), [
    [65, 0.3, 3.1],
    [67, 0.31, 1.9],
    [77, 0.23, 1.6],
    [70, 0.08, 2.1],
    [84, 0.08, 1],
  ]);
}

/** The types of the members of OpenStreetMap's relations. */
export function memberTypes(length: number): Uint8Array {
  return runsOf(new Uint8Array(length), [
    [1, 0.49, 98],
    [0, 0.49, 10.4],
    [2, 0.02, 12],
  ]);
}

export function noise(length: number): Uint8Array {
  const random = seeded();
  const bytes = new Uint8Array(length);
  const words = new Uint32Array(bytes.buffer, 0, length >> 2);
  for (let i = 0; i < words.length; i++) words[i] = random(2 ** 32);
  return bytes;
}
