import { toStack } from "../old-unpack.js";
import type { Operations } from "../operations.js";
import { extract, gather, resize } from "./fields.js";
import { lookUp } from "./indices.js";
import { map, renumber, toKeys, zipKeys } from "./keys.js";
import { unpack } from "./read.js";
import { keep, list, matchFloats, matchKeys, matchRange, pick, spread } from "./select.js";
import { addTotals, count } from "./totals.js";

export const jsOperations: Operations = {
  unpack: (span) => toStack(unpack(span)),
  gather,
  extract,
  resize,
  lookUp,
  toKeys,
  zipKeys,
  renumber,
  matchRange,
  matchFloats,
  matchKeys,
  keep,
  list,
  spread,
  pick,
  map,
  count,
  addTotals,
};
