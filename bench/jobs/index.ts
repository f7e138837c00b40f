// Whole jobs, on made-up data with the runs and patches of real data. The programs in ../rivals/
// know them by the same names.

import type { Entry } from "../contest.js";
import { countVarints, parquet, pngRows } from "./formats.js";
import { countAndColour, findOneClass, LEGEND, OLD_LEGEND } from "./land-cover.js";
import { landsat, las } from "./records.js";

export const JOBS: Readonly<Record<string, Entry>> = {
  cover: {
    label: "Land cover: count and colour",
    floor: 1.5,
    prepare: (library, length) => countAndColour(library, length, LEGEND),
  },
  "cover-unknown": {
    label: "The same, a fifth unknown",
    floor: 0.6,
    prepare: (library, length) => countAndColour(library, length, OLD_LEGEND),
  },
  "cover-find": { label: "Land cover: find one class", floor: 2, prepare: findOneClass },
  landsat: { label: "Landsat quality: twelve fields", floor: 4, prepare: landsat },
  las: { label: "LAS points: four fields and z", floor: 1.5, prepare: las },
  varints: { label: "Protobuf varints: count", floor: 7, prepare: countVarints },
  parquet: { label: "Parquet pages: indices", floor: 3, prepare: parquet },
  png: { label: "PNG rows of one bit: indices", floor: 5, prepare: pngRows },
};
