// The rows of a summary, as parts of their groups come in: from the tables of a run, or from other
// summaries.

import type { Value } from "../base/int-type.js";
import { Interner } from "../base/interner.js";
import { show } from "../base/messages.js";
import type { Totals } from "../engine/totals.js";
import type { GroupCollector } from "../read/sinks/groups.js";

export type SummaryRow = Record<string, unknown> & { count: number };

/** What the rows of a summary have in them. */
export interface RowShape {
  readonly by: readonly string[];
  readonly of: readonly string[];
  /** For each of `of`: whether its totals are bigints. */
  readonly areBig: readonly boolean[];
  /** Rows are copies of this, so that any string can be a key, `__proto__` too. */
  readonly emptyRow: SummaryRow;
}

export function rowShape(
  by: readonly string[],
  of: readonly string[],
  areBig: readonly boolean[],
): RowShape {
  const emptyRow = Object.fromEntries([...by, "count", ...of].map((name) => [name, null]));
  return { by, of, areBig, emptyRow: emptyRow as SummaryRow };
}

const MAX_GROUPS = 2 ** 20;

/** Numbers values in the order in which they first come. */
class Numbering {
  /** Most summaries have few groups, and searching those is quicker than setting up a Map. */
  private readonly few: unknown[] = [];
  private rest: Map<unknown, number> | undefined = undefined;

  numberOf(given: unknown): number {
    const { few } = this;
    // No search finds NaN, so `null` stands for it.
    const value = Number.isNaN(given) ? null : given;
    const number = this.rest?.get(value) ?? few.indexOf(value);
    if (number >= 0) return number;
    if (few.length < MAX_SEARCHED) return few.push(value) - 1;
    this.rest ??= new Map();
    const next = MAX_SEARCHED + this.rest.size;
    this.rest.set(value, next);
    return next;
  }
}

const MAX_SEARCHED = 8;

interface Level {
  readonly variants: Numbering;
  readonly groups: Interner | undefined;
}

function newLevel(_name: string, depth: number): Level {
  return { variants: new Numbering(), groups: depth > 0 ? new Interner() : undefined };
}

export class SummaryBuilder implements GroupCollector {
  private readonly shape: RowShape;
  /** For each group: its variants, its count and its totals. */
  private readonly variants: unknown[] = [];
  private readonly counts: number[] = [];
  private readonly totals: Totals[] = [];
  /** For each of `by`: a number for each variant, and past the first, one for each group so far. */
  private levels: readonly Level[];

  constructor(shape: RowShape) {
    this.shape = shape;
    this.levels = shape.by.map(newLevel);
  }

  get room(): number {
    return MAX_GROUPS - this.counts.length;
  }

  /** The groups must then be added in the same order. */
  admit(group: readonly unknown[]): void {
    this.numberOf(group);
  }

  /** It keeps the `totals`, and may change them. */
  add(group: readonly unknown[], count: number, totals: readonly Totals[]): void {
    const number = this.numberOf(group);
    if (number >= this.counts.length) {
      this.addGroup(group, count, totals);
      return;
    }
    this.counts[number] += count;
    for (let i = 0; i < totals.length; i++) {
      if (totals[i].count > 0) addTotals(this.totals[number * totals.length + i], totals[i]);
    }
  }

  /** New rows, in the order in which their groups first came. */
  rows(): SummaryRow[] {
    const { by, of, areBig, emptyRow } = this.shape;
    return this.counts.map((count, number) => {
      const row = { ...emptyRow };
      for (let i = 0; i < by.length; i++) row[by[i]] = this.variants[number * by.length + i];
      row.count = count;
      for (let i = 0; i < of.length; i++)
        row[of[i]] = finished(this.totals[number * of.length + i], areBig[i]);
      return row;
    });
  }

  clear(): void {
    this.variants.length = 0;
    this.counts.length = 0;
    this.totals.length = 0;
    this.levels = this.shape.by.map(newLevel);
  }

  private numberOf(group: readonly unknown[]): number {
    let number = 0;
    for (let i = 0; i < group.length; i++) {
      const { variants, groups } = this.levels[i];
      const own = variants.numberOf(group[i]);
      number = groups ? groups.numberOf(number, own) : own;
    }
    if (number < MAX_GROUPS) return number;
    throw new RangeError(
      `A summary has at most 2^20 groups, but ${this.shape.by.map(show).join(" and ")} would give more; choose fewer rows or fields, or larger buckets`,
    );
  }

  private addGroup(group: readonly unknown[], count: number, totals: readonly Totals[]): void {
    const { of } = this.shape;
    for (let i = 0; i < group.length; i++) this.variants.push(group[i]);
    this.counts.push(count);
    for (let i = 0; i < of.length; i++) {
      const hasNumbers = i < totals.length && totals[i].count > 0;
      this.totals.push(
        hasNumbers ? totals[i] : { count: 0, min: Number.NaN, max: Number.NaN, sum: 0 },
      );
    }
  }
}

/** A sum of integers is exact until now, so that it is rounded only once. */
function finished({ count, min, max, sum }: Totals, isBig: boolean): object {
  const total = Number(sum);
  const mean = total / count;
  if (!isBig) return { count, min: Number(min), max: Number(max), sum: total, mean };
  if (count === 0) return { count, min, max, sum: BigInt(sum), mean };
  return { count, min: BigInt(min), max: BigInt(max), sum: BigInt(sum), mean };
}

function addTotals(totals: Totals, { count, min, max, sum }: Readonly<Totals>): void {
  const isFirst = totals.count === 0;
  totals.count += count;
  totals.min = isFirst ? min : either(Math.min, totals.min, min, min < totals.min);
  totals.max = isFirst ? max : either(Math.max, totals.max, max, max > totals.max);
  totals.sum = addSums(totals.sum, sum);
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
