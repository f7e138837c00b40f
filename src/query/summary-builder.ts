// The rows of a summary, as parts of their groups come in: from the windows of a pass, or from other
// summaries.

import type { Value } from "../base/int-type.js";
import { Interner } from "../base/interner.js";
import { show } from "../base/messages.js";
import { remember } from "../base/remember.js";
import type { GroupCollector } from "../pipeline/consumers/groups.js";

export type SummaryRow = Record<string, unknown> & { count: number };

/** A sum of integers is a bigint until the end, so that it is rounded only once. */
export interface PartialTotals {
  count: number;
  min: Value;
  max: Value;
  sum: Value;
}

const MAX_GROUPS = 2 ** 20;

export class SummaryBuilder implements GroupCollector<SummaryRow[]> {
  private readonly by: readonly string[];
  private readonly of: readonly string[];
  private readonly areBig: readonly boolean[];
  /** Rows are copies of this, so that any string can be a key, `__proto__` too. */
  private readonly emptyRow: SummaryRow;
  private readonly rows: SummaryRow[] = [];
  /** For each of `by`: a number for each variant, and past the first, one for each group so far. */
  private readonly levels: { variants: Map<unknown, number>; groups: Interner | undefined }[];

  /** `areBig` says for each of `of` whether its totals are bigints. */
  constructor(by: readonly string[], of: readonly string[], areBig: readonly boolean[]) {
    this.by = by;
    this.of = of;
    this.areBig = areBig;
    this.emptyRow = Object.fromEntries(
      [...by, "count", ...of].map((name) => [name, 0]),
    ) as SummaryRow;
    this.levels = by.map((_, i) => ({
      variants: new Map(),
      groups: i ? new Interner() : undefined,
    }));
  }

  add(group: readonly unknown[], count: number, totals: readonly Readonly<PartialTotals>[]): void {
    let place = 0;
    this.levels.forEach((level, i) => {
      const number = remember(level.variants, group[i], () => level.variants.size);
      place = level.groups?.numberOf(place, number) ?? number;
    });
    const row = this.rows[place] ?? this.newRow(group);
    row.count += count;
    totals.forEach((part, i) => {
      if (part.count > 0) addTotals(row[this.of[i]] as PartialTotals, part);
    });
  }

  finish(): SummaryRow[] {
    for (const row of this.rows) {
      this.of.forEach((name, i) => {
        const { count, min, max, sum } = row[name] as PartialTotals;
        const cast = this.areBig[i] ? BigInt : Number;
        const ends = count > 0 ? [cast(min), cast(max)] : [min, max];
        row[name] = {
          count,
          min: ends[0],
          max: ends[1],
          sum: cast(sum),
          mean: Number(sum) / count,
        };
      });
    }
    return this.rows;
  }

  private newRow(group: readonly unknown[]): SummaryRow {
    if (this.rows.length === MAX_GROUPS) {
      const fields = this.by.map(show).join(" and ");
      throw new RangeError(
        `A summary has at most 2^20 groups, but ${fields} would give more; choose fewer rows or fields`,
      );
    }
    const row = { ...this.emptyRow };
    this.by.forEach((name, i) => {
      row[name] = group[i];
    });
    for (const name of this.of) row[name] = { count: 0, min: Number.NaN, max: Number.NaN, sum: 0n };
    this.rows.push(row);
    return row;
  }
}

function addTotals(totals: PartialTotals, { count, min, max, sum }: Readonly<PartialTotals>): void {
  const isFirst = totals.count === 0;
  totals.count += count;
  totals.min = isFirst ? min : either(Math.min, totals.min, min, min < totals.min);
  totals.max = isFirst ? max : either(Math.max, totals.max, max, max > totals.max);
  const areExact = typeof sum === "bigint" && typeof totals.sum === "bigint";
  totals.sum = areExact ? (totals.sum as bigint) + sum : Number(totals.sum) + Number(sum);
}

/** Numbers go through `choose`, which tells -0 from 0. */
function either(choose: typeof Math.min, old: Value, next: Value, isNextBetter: boolean): Value {
  if (typeof old === "number" && typeof next === "number") return choose(old, next);
  return isNextBetter ? next : old;
}
