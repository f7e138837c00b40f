// Groups with their counts and totals, as plain arrays. Sorting them also brings equal ones together, so
// no group has to be looked up.

import { itemsAt } from "../../base/collections.js";
import type { Value } from "../../base/int-type.js";
import type { GroupTotals } from "../../engine/totals.js";
import type { Definition } from "../../enum/definition.js";
import type { Variant } from "../../enum/scalar.js";

/** Each innermost array has an item for each group. */
export interface Tally {
  /** For each field that is grouped by. */
  readonly variants: readonly Variant[][];
  readonly counts: number[];
  /** For each field that is totalled. */
  readonly totals: readonly GroupTotals[];
}

/** For each field that is grouped by: its enum, if it has one. */
export type Enums = readonly (Definition | undefined)[];

/** Names come in index order, and before any integer. */
export function rankOf(def: Definition, variant: Variant): Value {
  if (typeof variant !== "string") return variant;
  const rank = (def.indexByName.get(variant) as number) - 65_536;
  return def.type.size < 8 ? rank + (def.type.min as number) : rank * 2 ** 64;
}

/**
 * Merges two tallies into sorted, distinct groups. It may change their totals, and may return
 * `next` itself.
 */
export function merged(held: Tally | undefined, next: Tally, enums: Enums): Tally {
  const all = held ? joined(held, next) : next;
  const ranks = all.variants.map((column, i) => ranksOf(column, enums[i]));
  const { length } = all.counts;
  let sorted = 1;
  while (sorted < length && compareGroups(ranks, sorted - 1, sorted) < 0) sorted++;
  if (sorted >= length) return all;
  const order =
    orderOfIntegers(ranks) ??
    all.counts.map((_, i) => i).sort((a, b) => compareGroups(ranks, a, b));
  return picked(all, foldEqual(all, order, ranks));
}

/** A typed array sorts with no callback. From this many groups on, that is worth making one. */
const MIN_TYPED_SORT = 256;
/** A double has room for a rank of 33 bits, and below it the number of one of this many groups. */
const MAX_TYPED_SORT = 2 ** 20;

/** Undefined unless there is one field, with integers of up to 32 bits. */
function orderOfIntegers(ranks: readonly Variant[][]): number[] | undefined {
  const [column] = ranks;
  if (ranks.length !== 1 || column.length < MIN_TYPED_SORT || column.length > MAX_TYPED_SORT)
    return undefined;
  const packed = new Float64Array(column.length);
  for (let group = 0; group < column.length; group++) {
    const rank = column[group] as number;
    if (!Number.isInteger(rank) || Math.abs(rank) >= 2 ** 32) return undefined;
    packed[group] = rank * MAX_TYPED_SORT + group;
  }
  packed.sort();
  return column.map((_, i) => packed[i] & (MAX_TYPED_SORT - 1));
}

function joined(a: Tally, b: Tally): Tally {
  return {
    variants: b.variants.map((column, i) => a.variants[i].concat(column)),
    counts: a.counts.concat(b.counts),
    totals: b.totals.map((totals, i) =>
      eachOfTotals(totals, (column, part) => a.totals[i][part].concat(column as never)),
    ),
  };
}

function ranksOf(variants: Variant[], def: Definition | undefined): Variant[] {
  if (!def) return variants;
  const ranks = new Array<Value>(variants.length);
  for (let group = 0; group < ranks.length; group++) ranks[group] = rankOf(def, variants[group]);
  return ranks;
}

/** Strings compare by code unit. NaN and undefined are neither below nor above anything, and go last. */
function compareGroups(ranks: readonly Variant[][], a: number, b: number): number {
  for (let i = 0; i < ranks.length; i++) {
    const first = ranks[i][a];
    const second = ranks[i][b];
    if (first < second) return -1;
    if (first > second) return 1;
    const order = lateness(first) - lateness(second);
    if (order !== 0) return order;
  }
  return 0;
}

const lateness = (value: unknown): number =>
  value === undefined ? 2 : Number(Number.isNaN(value));

/** Adds each group to the first that equals it, and lists those. */
function foldEqual(
  { counts, totals }: Tally,
  order: number[],
  ranks: readonly Variant[][],
): number[] {
  let length = 1;
  for (let i = 1; i < order.length; i++) {
    const first = order[length - 1];
    const group = order[i];
    if (compareGroups(ranks, first, group) !== 0) {
      order[length++] = group;
      continue;
    }
    counts[first] += counts[group];
    for (const column of totals) addToTotals(column, first, group);
  }
  return length < order.length ? order.slice(0, length) : order;
}

function picked({ variants, counts, totals }: Tally, groups: readonly number[]): Tally {
  const pick = <T>(column: T[]): T[] => itemsAt(column, groups);
  const ownTotals = totals.map((each) => eachOfTotals(each, pick));
  return { variants: variants.map(pick), counts: pick(counts), totals: ownTotals };
}

function eachOfTotals(
  { counts, mins, maxes, sums }: GroupTotals,
  change: (column: Value[], part: keyof GroupTotals) => Value[],
): GroupTotals {
  return {
    counts: change(counts, "counts") as number[],
    mins: change(mins, "mins"),
    maxes: change(maxes, "maxes"),
    sums: change(sums, "sums"),
  };
}

/** Adds the totals of one group to those of another. */
export function addToTotals(totals: GroupTotals, to: number, from: number): void {
  const { counts, mins, maxes, sums } = totals;
  if (counts[from] === 0) return;
  const isFirst = counts[to] === 0;
  const min = mins[from];
  const max = maxes[from];
  counts[to] += counts[from];
  mins[to] = isFirst ? min : either(Math.min, mins[to], min, min < mins[to]);
  maxes[to] = isFirst ? max : either(Math.max, maxes[to], max, max > maxes[to]);
  sums[to] = addSums(isFirst ? 0 : sums[to], sums[from]);
}

const isExact = (sum: Value): boolean => typeof sum === "bigint" || Number.isSafeInteger(sum);

/** Whole sums stay exact: they become bigints where a number would round. */
function addSums(a: Value, b: Value): Value {
  if (typeof a === "number" && typeof b === "number" && Number.isSafeInteger(a + b)) return a + b;
  return isExact(a) && isExact(b) ? BigInt(a) + BigInt(b) : Number(a) + Number(b);
}

/** Numbers go through `choose`, which tells -0 from 0. */
function either(choose: typeof Math.min, old: Value, next: Value, isNextBetter: boolean): Value {
  if (typeof old === "number" && typeof next === "number") return choose(old, next);
  return isNextBetter ? next : old;
}
