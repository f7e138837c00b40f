// The rows of a summary.

import { type RowForm, rowForm, rowsFrom } from "../base/rows.js";
import { show } from "../base/wording.js";
import type { GroupTotals } from "../engine/totals.js";
import type { Tally } from "../read/sinks/tally.js";

export type SummaryRow = Record<string, unknown> & { count: number };

/** What the rows of a summary have in them. */
export interface RowShape {
  readonly by: readonly string[];
  readonly of: readonly string[];
  /** For each of `of`: whether its totals are bigints. */
  readonly areBig: readonly boolean[];
  readonly form: RowForm;
}

export function rowShape(
  by: readonly string[],
  of: readonly string[],
  areBig: readonly boolean[],
): RowShape {
  return { by, of, areBig, form: rowForm([...by, "count", ...of]) };
}

export const MAX_GROUPS: number = 2 ** 20;

export function tooManyGroups({ by }: RowShape): RangeError {
  return new RangeError(
    `A summary has at most 2^20 groups, but ${by.map(show).join(" and ")} would give more; choose fewer rows or fields, or larger buckets`,
  );
}

/** New rows, in the tally's order. */
export function rowsOf(
  { areBig, form }: RowShape,
  { variants, counts, totals }: Tally,
): SummaryRow[] {
  const columns: unknown[][] = [...variants, counts];
  for (let i = 0; i < totals.length; i++)
    columns.push(objectsOf(totals[i], counts.length, areBig[i]));
  return rowsFrom(form, columns, counts.length) as SummaryRow[];
}

const NONE = Number.NaN;

/** A sum of integers is exact until now, so that it is rounded only once. */
function objectsOf(
  { counts, mins, maxes, sums }: GroupTotals,
  length: number,
  areBig: boolean,
): object[] {
  const objects = new Array<object>(length);
  for (let i = 0; i < length; i++) {
    const count = counts[i];
    const sum = Number(sums[i]);
    const mean = sum / count;
    if (count === 0) objects[i] = { count, min: NONE, max: NONE, sum: areBig ? 0n : 0, mean: NONE };
    else if (!areBig)
      objects[i] = { count, min: Number(mins[i]), max: Number(maxes[i]), sum, mean };
    else
      objects[i] = {
        count,
        min: BigInt(mins[i]),
        max: BigInt(maxes[i]),
        sum: BigInt(sums[i]),
        mean,
      };
  }
  return objects;
}
