// The sink of `summarize`, and its rows.

import { type RowForm, rowForm, rowsFrom } from "../base/collections.js";
import { type Scale, scaled } from "../base/decimals.js";
import type { Value } from "../base/int-type.js";
import { show } from "../base/wording.js";
import type { GroupTotals } from "../engine/totals.js";
import type { Variant } from "../enum/scalar.js";
import type { Field, NumberField } from "../field/node.js";
import type { Batch } from "../read/batch.js";
import { BUCKET_BYTES, bitSource, bucketSource } from "../read/derived.js";
import { rowsWithNumber } from "../read/filter.js";
import { mayBeMissing } from "../read/found.js";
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
   * The sink first groups by whether each of these is missing, since the lane of an absent field or the
   * bucket of a mark may be that of true values too.
   */
  private readonly missing: Missing[] = [];
  /** For each of `by`: what its stored numbers stand for, where they are not its values. */
  private readonly meanings: readonly (((number: Value) => unknown) | undefined)[];
  /** The groups that have left the sink's tables. */
  private tally: Tally | undefined = undefined;

  /** `length` is about how many rows will come. */
  constructor(reader: Reader, { by, of, buckets }: SummaryPlan, length: number = UNKNOWN_LENGTH) {
    // Scaled fields are grouped and summed as the integers that they are, unless they are in buckets.
    const asStored = (field: Field): Field => (field as NumberField).unscaled ?? field;
    const fields = [...by, ...of].map((field, i) => (buckets[i] ? field : asStored(field)));
    const sources = fields.map((field) => reader.sourceOf(field));
    const numbers = fields.slice(by.length) as NumberField[];
    this.sources = sources;
    this.stackBytes = BUCKET_BYTES * buckets.filter(Boolean).length;
    const scales = numbers.map(({ scale }) => scale);
    const areBig = numbers.map(({ type, scale }) => !type.isFloat && type.size === 8 && !scale);
    this.shape = rowShape(by.map(nameOf), of.map(nameOf), areBig, scales);
    this.enums = by.map((field) => (field.kind === "enum" ? field.def : undefined));
    for (let i = 0; i < by.length; i++)
      this.missing.push(...missingOf(sources[i], i, buckets[i] !== undefined));
    this.meanings = by.map((_, i) => meaningOfGroups(fields[i] as NumberField));
    const keyed = [
      ...this.missing.map(({ source }) => source),
      ...sources.map((source, i) => (buckets[i] ? bucketSource(source, buckets[i]) : source)),
    ];
    this.sink = new Groups(keyed, this.missing.length + by.length, length, this);
  }

  take(batch: Batch): void {
    this.sink.take(batch);
  }

  admit(groups: Tally): void {
    const { tally, enums, shape } = this;
    if (groups.counts.length + (tally?.counts.length ?? 0) <= MAX_GROUPS) return;
    const copy = { ...this.labelled(groups), counts: groups.counts.slice() };
    if (merged(tally, copy, enums).counts.length > MAX_GROUPS) throw tooManyGroups(shape);
  }

  add(groups: Tally): void {
    this.tally = merged(this.tally, this.labelled(groups), this.enums);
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

  private labelled(groups: Tally): Tally {
    const { missing, meanings } = this;
    if (missing.length === 0 && !meanings.some(Boolean)) return groups;
    const variants: unknown[][] = meanings.map((meaning, i) => {
      const column = groups.variants[missing.length + i] as Value[];
      return meaning ? column.map((number) => meaning(number)) : column;
    });
    for (const [i, { index, label }] of missing.entries())
      variants[index] = variants[index].map((value, group) =>
        groups.variants[i][group] ? value : label,
      );
    return { ...groups, variants: variants as Variant[][] };
  }
}

/** A source that has 0 where the field at that index of `by` is missing, and what such a group is called. */
interface Missing {
  readonly source: Source;
  readonly index: number;
  readonly label: number | undefined;
}

function missingOf(from: Source, index: number, isInBuckets: boolean): Missing[] {
  const { route } = from.field;
  const missing: Missing[] = [];
  if (isInBuckets && (from.missing.length > 0 || (route && mayBeMissing(route))))
    missing.push({ index, label: NaN, source: bitSource((batch) => rowsWithNumber(batch, from)) });
  if (!route?.found.mayBeAbsent) return missing;
  const source = bitSource((batch) => from.loader.rowsWithNumber?.(batch, true));
  return [...missing, { index, label: undefined, source }];
}

function meaningOfGroups({ isBool, scale }: NumberField): ((number: Value) => unknown) | undefined {
  return isBool ? Boolean : scale && ((number) => scaled(scale, number));
}

// The rows of a summary.

export type SummaryRow = Record<string, unknown> & { count: number };

/** What the rows of a summary have in them. */
export interface RowShape {
  readonly by: readonly string[];
  readonly of: readonly string[];
  /** For each of `of`: whether its totals are bigints. */
  readonly areBig: readonly boolean[];
  readonly scales: readonly (Scale | undefined)[];
  readonly form: RowForm;
}

export function rowShape(
  by: readonly string[],
  of: readonly string[],
  areBig: readonly boolean[],
  scales: RowShape["scales"] = [],
): RowShape {
  return { by, of, areBig, scales, form: rowForm([...by, "count", ...of]) };
}

export const MAX_GROUPS: number = 2 ** 20;

export function tooManyGroups({ by }: RowShape): RangeError {
  return new RangeError(
    `A summary has at most 2^20 groups, but ${by.map(show).join(" and ")} would give more; choose fewer rows or fields, or larger buckets`,
  );
}

/** New rows, in the tally's order. */
export function rowsOf(shape: RowShape, { variants, counts, totals }: Tally): SummaryRow[] {
  const { areBig, scales, form } = shape;
  const columns: unknown[][] = [...variants, counts];
  for (let i = 0; i < totals.length; i++)
    columns.push(objectsOf(scaledTotals(totals[i], scales[i]), counts.length, areBig[i]));
  return rowsFrom(form, columns, counts.length) as SummaryRow[];
}

function scaledTotals(totals: GroupTotals, scale: Scale | undefined): GroupTotals {
  if (!scale) return totals;
  const { counts } = totals;
  const ends = [totals.mins, totals.maxes].map((column) =>
    column.map((end, i) => counts[i] && scaled(scale, end)),
  );
  const [mins, maxes] = scale.times > 0 ? ends : ends.reverse();
  return { counts, mins, maxes, sums: totals.sums.map((sum, i) => scaled(scale, sum, counts[i])) };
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
