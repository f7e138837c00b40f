import { bucketSource, presenceSource } from "../read/readers/derived-readers.js";
import { type GroupCollector, Groups } from "../read/sinks/groups.js";
import { merged, type Tally } from "../read/sinks/tally.js";
import type { Source } from "../read/source.js";
import type { SummaryPlan } from "./summary-options.js";
import { MAX_GROUPS, rowsOf, type SummaryRow, tooManyGroups } from "./summary-rows.js";

/**
 * The number of rows in a stream or in messages is not known ahead, so their summary assumes this
 * many. That keeps its tables small, which matters when many summaries are running.
 */
export const UNKNOWN_LENGTH = 8192;

/** The groups of all the rows that its sink has taken. */
export class Summary implements GroupCollector {
  readonly sink: Groups;
  private readonly plan: SummaryPlan;
  /**
   * Those of `by` that are in buckets and have marks for no data. The sink first groups by whether each of
   * them is missing, since the bucket of a mark may have true numbers too.
   */
  private readonly marked: readonly number[];
  /** The groups that have left the sink's tables. */
  private tally: Tally | undefined = undefined;

  /** `sources` are those of the plan's fields, and `length` is about how many rows will come. */
  constructor(plan: SummaryPlan, sources: readonly Source[], length: number) {
    this.plan = plan;
    const { buckets } = plan;
    this.marked = buckets.flatMap((each, i) => (each && sources[i].field.hasMarks ? i : []));
    const keyed =
      buckets.length === 0
        ? sources
        : [
            ...this.marked.map((i) => presenceSource(sources[i])),
            ...sources.map((source, i) => (buckets[i] ? bucketSource(source, buckets[i]) : source)),
          ];
    this.sink = new Groups(keyed, this.marked.length + plan.enums.length, length, this);
  }

  admit(groups: Tally): void {
    const { tally, plan } = this;
    if (groups.counts.length + (tally?.counts.length ?? 0) <= MAX_GROUPS) return;
    const copy = { ...this.withMissingAsNaN(groups), counts: groups.counts.slice() };
    if (merged(tally, copy, plan.enums).counts.length > MAX_GROUPS) throw tooManyGroups(plan.shape);
  }

  add(groups: Tally): void {
    this.tally = merged(this.tally, this.withMissingAsNaN(groups), this.plan.enums);
  }

  rows(): SummaryRow[] {
    const { shape } = this.plan;
    this.sink.flush();
    if (this.tally) return rowsOf(shape, this.tally);
    // Without `by` there is one row, even for no input.
    const totals = shape.of.map(() => ({ counts: [0], mins: [0], maxes: [0], sums: [0] }));
    return rowsOf(shape, { variants: [], counts: shape.by.length === 0 ? [0] : [], totals });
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
