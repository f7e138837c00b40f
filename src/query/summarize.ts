import { hasMarksByCase } from "../field/node.js";
import type { Batch } from "../read/batch.js";
import { BUCKET_BYTES, bucketSource, presenceSource } from "../read/derived.js";
import type { Reader } from "../read/reader.js";
import type { Answer } from "../read/run.js";
import { type GroupCollector, Groups } from "../read/sinks/groups.js";
import { type Enums, merged, type Tally } from "../read/sinks/tally.js";
import type { Source } from "../read/source.js";
import type { SummaryPlan } from "./summary-options.js";
import {
  MAX_GROUPS,
  type RowShape,
  rowsOf,
  type SummaryRow,
  tooManyGroups,
} from "./summary-rows.js";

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
  constructor(
    reader: Reader,
    { by, of, buckets, shape }: SummaryPlan,
    length: number = UNKNOWN_LENGTH,
  ) {
    const sources = [...by, ...of].map((field) => reader.sourceOf(field));
    this.sources = sources;
    this.stackBytes = BUCKET_BYTES * buckets.filter(Boolean).length;
    this.shape = shape;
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
