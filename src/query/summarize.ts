// The sink of `summarize`, and its rows.

import { type RowForm, rowForm, rowsFrom } from "../base/collections.js";
import { show } from "../base/wording.js";
import type { GroupTotals } from "../engine/totals.js";
import { hasMarksByCase } from "../field/node.js";
import type { Batch } from "../read/batch.js";
import { BUCKET_BYTES, bucketSource, presenceSource } from "../read/derived.js";
import type { Reader } from "../read/reader.js";
import type { Answer } from "../read/run.js";
import { type GroupCollector, Groups } from "../read/sinks/groups.js";
import { type Enums, merged, type Tally } from "../read/sinks/tally.js";
import type { Source } from "../read/source.js";
import { nameOf, type SummaryPlan } from "./summary-options.js";

/**
 * The number of rows in a stream or in messages is not known ahead, so their summary assumes this
 * many. That keeps its tables small, which matters when many summaries are running.
 */
const UNKNOWN_LENGTH = 8192;

/** The groups of all the rows that it has taken. */
export class Summary implements Answer<SummaryRow[]>, GroupCollector {
  readonly sources: readonly Source[];
  readonly stackBytes: number;
  private readonly sink: Groups;
  private readonly shape: RowShape;
  private readonly enums: Enums;
  /**
   * Those of `by` that are in buckets and have marks for no data. The sink first groups by whether each of
   * them is missing, since the bucket of a mark may have true numbers too.
   */
  private readonly marked: readonly number[];
  /** The groups that have left the sink's tables. */
  private tally: Tally | undefined = undefined;

  /** `length` is about how many rows will come. */
  constructor(reader: Reader, { by, of, buckets }: SummaryPlan, length: number = UNKNOWN_LENGTH) {
    const sources = [...by, ...of].map((field) => reader.sourceOf(field));
    this.sources = sources;
    this.stackBytes = BUCKET_BYTES * buckets.filter(Boolean).length;
    const areBig = of.map(
      (field) => field.kind === "number" && !field.type.isFloat && field.type.size === 8,
    );
    this.shape = rowShape(by.map(nameOf), of.map(nameOf), areBig);
    this.enums = by.map((field) => (field.kind === "enum" ? field.def : undefined));
    this.marked = buckets.flatMap((each, i) => (each && hasMarks(sources[i]) ? i : []));
    const keyed = [
      ...this.marked.map((i) => presenceSource(sources[i])),
      ...sources.map((source, i) => (buckets[i] ? bucketSource(source, buckets[i]) : source)),
    ];
    this.sink = new Groups(keyed, this.marked.length + by.length, length, this);
  }

  take(batch: Batch): void {
    this.sink.take(batch);
  }

  admit(groups: Tally): void {
    const { tally, enums, shape } = this;
    if (groups.counts.length + (tally?.counts.length ?? 0) <= MAX_GROUPS) return;
    const copy = { ...this.withMissingAsNaN(groups), counts: groups.counts.slice() };
    if (merged(tally, copy, enums).counts.length > MAX_GROUPS) throw tooManyGroups(shape);
  }

  add(groups: Tally): void {
    this.tally = merged(this.tally, this.withMissingAsNaN(groups), this.enums);
  }

  rows(): SummaryRow[] {
    const { shape } = this;
    this.sink.flush();
    if (this.tally) return rowsOf(shape, this.tally);
    // Without `by` there is one row, even for no input.
    const totals = shape.of.map(() => ({ counts: [0], mins: [0], maxes: [0], sums: [0] }));
    return rowsOf(shape, { variants: [], counts: shape.by.length === 0 ? [0] : [], totals });
  }

  /** Undefined if there are too many groups, and so no rows to give. */
  rowsIfFew(): SummaryRow[] | undefined {
    try {
      return this.rows();
    } catch {
      return undefined;
    }
  }

  /** The last call, once no more rows will come. It also frees the tables. */
  finish(): SummaryRow[] {
    this.sink.close();
    return this.rows();
  }

  clear(): void {
    this.sink.discard();
    this.tally = undefined;
  }

  private withMissingAsNaN(groups: Tally): Tally {
    const { marked } = this;
    if (marked.length === 0) return groups;
    const variants = groups.variants.slice(marked.length);
    for (const [i, field] of marked.entries()) {
      const present = groups.variants[i];
      variants[field] = variants[field].map((start, group) => (present[group] ? start : NaN));
    }
    return { ...groups, variants };
  }
}

function hasMarks({ missing, field }: Source): boolean {
  return missing.length > 0 || hasMarksByCase(field);
}

// The rows of a summary.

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
