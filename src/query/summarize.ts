import { ascending, type Value } from "../base/int-type.js";
import { sortWith } from "../base/sort.js";
import type { Variant } from "../enum/scalar.js";
import type { QueryField } from "../plan/schema.js";
import { bucketSource } from "../read/readers/derived-readers.js";
import type { Sink } from "../read/run.js";
import { compareVariants } from "../read/sinks/counts.js";
import { Groups } from "../read/sinks/groups.js";
import type { Source } from "../read/source.js";
import { SummaryBuilder, type SummaryRow } from "./summary-builder.js";
import type { SummaryPlan } from "./summary-options.js";

/** The groups of all the rows that its sink has taken. */
export class Summary {
  private readonly plan: SummaryPlan;
  private readonly groups: Groups;
  private readonly builder: SummaryBuilder;

  /** `sources` are those of the plan's fields, and `length` is about how many rows will come. */
  constructor(plan: SummaryPlan, sources: readonly Source[], length: number) {
    this.plan = plan;
    this.builder = new SummaryBuilder(plan.shape);
    const { steps } = plan;
    const keyed =
      steps.length === 0
        ? sources
        : sources.map((source, i) => (steps[i] ? bucketSource(source, steps[i]) : source));
    this.groups = new Groups(keyed, plan.by.length, length, this.builder);
  }

  get sink(): Sink {
    return this.groups;
  }

  rows(): SummaryRow[] {
    const { by } = this.plan;
    this.groups.flush();
    // Without `by` there is one row, even for no input.
    if (by.length === 0) this.builder.add([], 0, []);
    return sortWith(this.builder.rows(), compareRows, by);
  }

  clear(): void {
    this.groups.discard();
    this.builder.clear();
  }
}

function compareRows(by: readonly QueryField[], a: SummaryRow, b: SummaryRow): number {
  for (const field of by) {
    const order = compareGroups(field, a[field.name] as Variant, b[field.name] as Variant);
    if (order !== 0) return order;
  }
  return 0;
}

function compareGroups(field: QueryField, a: Variant, b: Variant): number {
  if (field.kind === "enum") return compareVariants(field.def, a, b);
  // Strings compare by code unit. NaN is neither below nor above anything, and goes last.
  return ascending(a as Value, b as Value) || Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}
