// The pipeline's steps as plain loops. They also say what each kernel must do.

import { asFloats } from "../../base/floats.js";
import type { Value } from "../../base/int-type.js";
import { bitsArrayOf, type IntegerArray, MAX_LOOP_COPY } from "../../base/integer-array.js";
import { recast } from "../../base/views.js";
import { bitOf, type KeyArray, type KeyRule, type Operations, type Rows } from "../operations.js";
import { unpackFields } from "./fields.js";
import { JsTotals } from "./totals.js";

export const jsOperations: Operations = {
  hasOwnMemory: false,
  allocate: (Class, length) => new Class(length),
  scoped: (run) => run(),
  unpack: unpackFields,
  createTotals: (type, size) => new JsTotals(type, size),

  toKeys: (lanes, rule, keys, count) => makeKeys(lanes, rule, keys, count) === count,

  highest: (bytes, count) => bytes.subarray(0, count).reduce((a, b) => Math.max(a, b)),

  zip(lows, highs, keys, count) {
    for (let i = 0; i < count; i++) keys[i] = lows[i] | (highs[i] << 8);
  },

  renumber(keys, numbering, numbers, count) {
    for (let i = 0; i < count; i++) {
      const key = keys[i];
      if (numbering.numbers[key] === 0) {
        numbering.keys[numbering.size++] = key;
        numbering.numbers[key] = numbering.size;
      }
      numbers[i] = numbering.numbers[key] - 1;
    }
  },

  matchRange(lanes, range, hits, count) {
    if (lanes.BYTES_PER_ELEMENT === 8) {
      const { mask, low, reach } = range;
      setHits(hits, count, (i) => BigInt.asUintN(64, ((lanes[i] as bigint) & mask) - low) <= reach);
      return;
    }
    const [mask, low, reach] = [range.mask, range.low, range.reach].map(Number);
    const all = 256 ** lanes.BYTES_PER_ELEMENT - 1;
    setHits(hits, count, (i) => ((((lanes[i] as number) & mask) - low) & all) >>> 0 <= reach);
  },

  matchFloats(lanes, { min, max }, hits, count) {
    const floats = asFloats(lanes);
    setHits(hits, count, (i) => floats[i] >= min && floats[i] <= max);
  },

  matchKeys(keys, table, hits, count) {
    hits.fill(0);
    for (let i = 0; i < count; i++) hits[i >> 5] |= table[keys[i]] << (i & 31);
  },

  keep(rows, hits, invert, count) {
    let kept = 0;
    for (let word = 0; word * 32 < count; word++) {
      rows[word] &= invert ? ~hits[word] : hits[word];
      for (let bits = rows[word]; bits !== 0; bits &= bits - 1) kept++;
    }
    return kept;
  },

  list(rows, first, positions, count) {
    let found = 0;
    for (let i = 0; i < count; i++) {
      // Always writing, and moving on only after a chosen row, leaves no branch to mispredict.
      positions[found] = first + i;
      found += bitOf(rows, i);
    }
    return found;
  },

  spread(rows, bytes, count) {
    for (let i = 0; i < count; i++) bytes[i] = bitOf(rows, i);
  },

  pick(bytes, size, places, picked, count) {
    for (let i = 0; i < count; i++) {
      const from = places[i] * size;
      if (size > MAX_LOOP_COPY) picked.set(bytes.subarray(from, from + size), i * size);
      else for (let byte = 0; byte < size; byte++) picked[i * size + byte] = bytes[from + byte];
    }
  },

  mapper: (table) => (keys, elements, count) => {
    for (let i = 0; i < count; i++) elements[i] = table[keys[i]] ?? table[0];
    return true;
  },

  count(keys, rows, totals, count) {
    for (let i = 0; i < count; i++) totals[keys[i]] += bitOf(rows, i);
  },
};

/** As `toKeys`, but returns the first row that has no key, or `count`. */
export function makeKeys(
  lanes: IntegerArray,
  rule: KeyRule,
  keys: KeyArray,
  count: number,
): number {
  const size = lanes.BYTES_PER_ELEMENT;
  const top = 256 ** keys.BYTES_PER_ELEMENT - 1;
  const bits = recast(lanes, bitsArrayOf(size));
  const floats = rule.isFloat && asFloats(lanes);
  const [base, outlier] = [rule.base, rule.outlier].map<Value>(size === 8 ? BigInt : Number);
  const all = 256 ** size - 1;
  for (let i = 0; i < count; i++) {
    const above = (bits[i] as number) - (base as number);
    const wrapped =
      typeof above === "bigint" ? Number(BigInt.asUintN(64, above)) : (above & all) >>> 0;
    const key = floats ? floats[i] : wrapped;
    if ((key & top) === key && key < top) keys[i] = key;
    else if (bits[i] === outlier) keys[i] = top;
    else return i;
  }
  return count;
}

function setHits(hits: Rows, count: number, isHit: (row: number) => boolean): void {
  hits.fill(0);
  for (let i = 0; i < count; i++) hits[i >> 5] |= Number(isHit(i)) << (i & 31);
}
