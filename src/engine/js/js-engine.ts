import type { Engine } from "../engine.js";
import { gather } from "./gather.js";
import { bucket, intern, map, patch, renumber, toKeys, zipKeys } from "./keys.js";
import { lookUp } from "./look-up.js";
import {
  keep,
  list,
  matchBadTexts,
  matchFloats,
  matchKeys,
  matchRange,
  matchSlots,
  pick,
  spread,
  trimTexts,
} from "./select.js";
import { addMissing, addTotals, count, listCounts } from "./totals.js";
import { countVarints, extract, resize, spreadRepeats, unpack } from "./unpack.js";
import { write, writeRecords } from "./write.js";

/** For where WASM cannot run. The WASM engine calls its steps too, where a copy would not pay. */
export const jsEngine: Engine = {
  name: "js",
  unpack,
  spreadRepeats,
  countVarints,
  gather,
  extract,
  resize,
  trimTexts,
  bucket,
  lookUp,
  toKeys,
  zipKeys,
  renumber,
  intern,
  matchRange,
  matchFloats,
  matchKeys,
  matchSlots,
  matchBadTexts,
  keep,
  list,
  spread,
  pick,
  map,
  patch,
  count,
  listCounts,
  addTotals,
  addMissing,
  write,
  writeRecords,
};
