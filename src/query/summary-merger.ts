// Joins the groups of several summaries, in the order in which they first come.

import type { Value } from "../base/int-type.js";
import { Interner } from "../base/interner.js";
import type { Totals } from "../engine/totals.js";
import type { Variant } from "../enum/scalar.js";
import { addToTotals, type Tally } from "../read/sinks/tally.js";
import {
  MAX_GROUPS,
  type RowShape,
  rowsOf,
  type SummaryRow,
  tooManyGroups,
} from "./summary-rows.js";

/** Numbers values in the order in which they first come. */
class ValueNumbers {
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
  readonly variants: ValueNumbers;
  readonly groups: Interner | undefined;
}

function newLevel(_name: string, depth: number): Level {
  return { variants: new ValueNumbers(), groups: depth > 0 ? new Interner() : undefined };
}

/** What a row has for one of `of`. */
export interface RowTotals {
  readonly count: number;
  readonly min: Value;
  readonly max: Value;
  readonly sum: Value;
}

export class SummaryMerger {
  private readonly shape: RowShape;
  private readonly tally: Tally;
  /** For each of `by`: a number for each variant, and past the first, one for each group so far. */
  private readonly levels: readonly Level[];

  constructor(shape: RowShape) {
    this.shape = shape;
    this.tally = {
      variants: shape.by.map(() => []),
      counts: [],
      totals: shape.of.map(() => ({ counts: [], mins: [], maxes: [], sums: [] })),
    };
    this.levels = shape.by.map(newLevel);
  }

  add(group: readonly Variant[], row: SummaryRow): void {
    const { variants, counts, totals } = this.tally;
    const number = this.numberOf(group);
    const { length } = counts;
    for (let i = 0; i < totals.length; i++) {
      // The row's totals go after the last group's. They stay there if the group is new.
      setTotals(totals[i], length, row[this.shape.of[i]] as RowTotals);
      if (number < length) addToTotals(totals[i], number, length);
    }
    if (number < length) {
      counts[number] += row.count;
    } else {
      for (let i = 0; i < group.length; i++) variants[i].push(group[i]);
      counts.push(row.count);
    }
  }

  rows(): SummaryRow[] {
    return rowsOf(this.shape, this.tally);
  }

  private numberOf(group: readonly Variant[]): number {
    let number = 0;
    for (let i = 0; i < group.length; i++) {
      const { variants, groups } = this.levels[i];
      const own = variants.numberOf(group[i]);
      number = groups ? groups.numberOf(number, own) : own;
    }
    if (number < MAX_GROUPS) return number;
    throw tooManyGroups(this.shape);
  }
}

/** A whole sum past 2^53 becomes a bigint, so that the total is rounded only once. */
function setTotals(totals: Totals, group: number, { count, min, max, sum }: RowTotals): void {
  totals.counts[group] = count;
  totals.mins[group] = min;
  totals.maxes[group] = max;
  totals.sums[group] = Number.isInteger(sum) && !Number.isSafeInteger(sum) ? BigInt(sum) : sum;
}
