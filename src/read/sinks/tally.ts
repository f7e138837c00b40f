// Groups with their counts and totals, as plain arrays. Sorting them also brings equal ones together, so
// no group has to be looked up.

import type { Value } from "../../base/int-type.js";
import { sortWith } from "../../base/sort.js";
import type { Totals } from "../../engine/totals.js";
import type { Definition } from "../../enum/definition.js";
import type { Variant } from "../../enum/scalar.js";

/** Each innermost array has an item for each group. */
export interface Tally {
  /** For each field that is grouped by. */
  readonly variants: readonly Variant[][];
  readonly counts: number[];
  /** For each field that is totalled. */
  readonly totals: readonly Totals[][];
}

/** For each field that is grouped by: its enum, if it has one. */
export type Enums = readonly (Definition | undefined)[];

/** Names come in index order, and before any integer. */
export function rankOf(def: Definition, variant: Variant): Value {
  if (typeof variant !== "string") return variant;
  return ((def.indexByName.get(variant) as number) - 65_536) * 2 ** 64;
}

/** The groups of both in order, and each once. It may change their totals, and return `next` itself. */
export function merged(held: Tally | undefined, next: Tally, enums: Enums): Tally {
  const all = held ? joined(held, next) : next;
  const ranks = all.variants.map((column, i) => ranksOf(column, enums[i]));
  const { length } = all.counts;
  let sorted = 1;
  while (sorted < length && compareGroups(ranks, sorted - 1, sorted) < 0) sorted++;
  if (sorted >= length) return all;
  const order = sortWith(all.counts.map(indexOf), compareGroups, ranks);
  return picked(all, foldEqual(all, order, ranks));
}

const indexOf = (_: unknown, index: number): number => index;

function joined(a: Tally, b: Tally): Tally {
  return {
    variants: b.variants.map((column, i) => a.variants[i].concat(column)),
    counts: a.counts.concat(b.counts),
    totals: b.totals.map((column, i) => a.totals[i].concat(column)),
  };
}

function ranksOf(variants: Variant[], def: Definition | undefined): Variant[] {
  return def ? variants.map((variant) => rankOf(def, variant)) : variants;
}

/** Strings compare by code unit. NaN is neither below nor above anything, and goes last. */
function compareGroups(ranks: readonly Variant[][], a: number, b: number): number {
  for (let i = 0; i < ranks.length; i++) {
    const first = ranks[i][a];
    const second = ranks[i][b];
    if (first < second) return -1;
    if (first > second) return 1;
    const order = Number(Number.isNaN(first)) - Number(Number.isNaN(second));
    if (order !== 0) return order;
  }
  return 0;
}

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
    for (const column of totals) addToTotals(column[first], column[group]);
  }
  return length < order.length ? order.slice(0, length) : order;
}

function picked({ variants, counts, totals }: Tally, groups: readonly number[]): Tally {
  const pick = <T>(column: T[]): T[] => groups.map((group) => column[group]);
  return { variants: variants.map(pick), counts: pick(counts), totals: totals.map(pick) };
}

export function addToTotals(totals: Totals, { count, min, max, sum }: Readonly<Totals>): void {
  if (count === 0) return;
  const isFirst = totals.count === 0;
  totals.count += count;
  totals.min = isFirst ? min : either(Math.min, totals.min, min, min < totals.min);
  totals.max = isFirst ? max : either(Math.max, totals.max, max, max > totals.max);
  totals.sum = addSums(isFirst ? 0 : totals.sum, sum);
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
