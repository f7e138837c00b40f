import { listChoices, show } from "../base/messages.js";
import { checkOptions } from "../base/options.js";
import { sortWith } from "../base/sort.js";
import type { Variant } from "../enum/scalar.js";
import { fieldNamed, type QueryField, type Schema } from "../plan/schema.js";
import type { Sink } from "../read/run.js";
import { compareVariants } from "../read/sinks/counts.js";
import { Groups } from "../read/sinks/groups.js";
import type { Source } from "../read/source.js";
import { type RowShape, rowShape, SummaryBuilder, type SummaryRow } from "./summary-builder.js";

const MAX_KEYS = 4;

const OPTIONS = ["by", "of"];

/** The checked options of `summarize`. */
export interface SummaryPlan {
  readonly by: readonly QueryField[];
  /** Those of `by`, and then those of `of`. */
  readonly fields: readonly QueryField[];
  readonly shape: RowShape;
}

/** Calls mostly come in long series with the same options, so a schema keeps its last. */
const lastPlans = new WeakMap<Schema, SummaryPlan>();

export function parseSummary(schema: Schema, given: unknown): SummaryPlan {
  const options = checkOptions(given, OPTIONS);
  const last = lastPlans.get(schema);
  if (last && namesAll(options.by, last.shape.by) && namesAll(options.of, last.shape.of))
    return last;
  const by = fieldsFor(schema, options.by, "by");
  const of = fieldsFor(schema, options.of, "of");
  checkFields(schema, by, of);
  const areBig = of.map(
    (field) => field.kind === "number" && !field.lanes.isFloat && field.type.size === 8,
  );
  const plan = {
    by,
    fields: [...by, ...of],
    shape: rowShape(by.map(nameOf), of.map(nameOf), areBig),
  };
  lastPlans.set(schema, plan);
  return plan;
}

const nameOf = ({ name }: QueryField): string => name;

/** Whether an option has just these names. */
function namesAll(option: unknown, names: readonly string[]): boolean {
  if (!Array.isArray(option)) return names.length <= 1 && option === names[0];
  return option.length === names.length && names.every((name, i) => name === option[i]);
}

/** The groups of all the rows that its sink has taken. */
export class Summary {
  private readonly plan: SummaryPlan;
  private readonly groups: Groups;
  private readonly builder: SummaryBuilder;

  /** `sources` are those of the plan's fields, and `length` is about how many rows will come. */
  constructor(plan: SummaryPlan, sources: readonly Source[], length: number) {
    this.plan = plan;
    this.builder = new SummaryBuilder(plan.shape);
    this.groups = new Groups(sources, plan.by.length, length, this.builder);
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

function fieldsFor(schema: Schema, option: unknown, subject: string): QueryField[] {
  const names = option === undefined ? [] : Array.isArray(option) ? [...option] : [option];
  return names.map((name) => fieldNamed(schema, name, subject));
}

const canGroup = (field: QueryField): boolean => field.kind === "enum" || !field.lanes.isFloat;
const canSum = (field: QueryField): boolean => field.kind === "number";

function checkFields(schema: Schema, by: readonly QueryField[], of: readonly QueryField[]): void {
  if (by.length > MAX_KEYS)
    throw new RangeError(`by takes up to ${MAX_KEYS} fields, got ${by.length}`);
  const refuse = (
    subject: string,
    fields: readonly QueryField[],
    suits: typeof canSum,
    kind: string,
  ): void => {
    const wrong = fields.find((field) => !suits(field));
    if (!wrong) return;
    const choices = schema.names.filter((name) => suits(schema.fields.get(name) as QueryField));
    throw new TypeError(
      `${subject} cannot take ${show(wrong.name)}, which holds ${kind}; expected ${listChoices(choices)}`,
    );
  };
  refuse("by", by, canGroup, "floats");
  refuse("of", of, canSum, "variants");
  const names = [...by, ...of].map(nameOf);
  if (names.includes("count")) {
    throw new TypeError(
      'A summary cannot take a field named "count", since each row has its own; rename it',
    );
  }
  const twice = names.find((name, i) => names.indexOf(name) < i);
  if (twice !== undefined) {
    throw new TypeError(
      `${show(twice)} stands twice in by and of, but a row has one place for each field`,
    );
  }
}

function compareRows(by: readonly QueryField[], a: SummaryRow, b: SummaryRow): number {
  for (const field of by) {
    const def = field.kind === "enum" ? field.def : undefined;
    const order = compareVariants(def, a[field.name] as Variant, b[field.name] as Variant);
    if (order !== 0) return order;
  }
  return 0;
}
