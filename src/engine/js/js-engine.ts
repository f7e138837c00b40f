import type { Engine } from "../engine.js";
import { bucket } from "./buckets.js";
import { extract, resize } from "./fields.js";
import { gather } from "./gather.js";
import { intern } from "./intern.js";
import { map, patch, renumber, toKeys, zipKeys } from "./keys.js";
import { lookUp } from "./look-up.js";
import {
  keep,
  list,
  matchFloats,
  matchKeys,
  matchRange,
  matchSlots,
  pick,
  spread,
} from "./select.js";
import { matchBadTexts, trimTexts } from "./text.js";
import { addMissing, addTotals, count, listCounts } from "./totals.js";
import { countVarints, spreadRepeats, unpack } from "./unpack.js";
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
