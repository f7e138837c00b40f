import { listChoices, show } from "../base/messages.js";
import { checkOptions } from "../base/options.js";
import type { Variant } from "../enum/scalar.js";
import { variantOrder } from "../pipeline/consumers/counts.js";
import { grouping } from "../pipeline/consumers/groups.js";
import { countRows } from "../pipeline/consumers/rows.js";
import { runPass } from "../pipeline/run.js";
import { SummaryBuilder, type SummaryRow } from "./summary-builder.js";
import { type CallPlan, type FieldTable, fieldNamed, type QueryField } from "./table.js";

const MAX_KEYS = 4;

export function summarize(
  table: FieldTable,
  given: unknown,
  planFor: (fields: readonly QueryField[]) => CallPlan,
): object[] {
  const options = checkOptions(given, ["by", "of"]);
  const by = fieldsFor(table, options.by, "by");
  const of = fieldsFor(table, options.of, "of");
  checkFields(table, by, of);
  const plan = planFor([...by, ...of]);
  if (plan.sources.length === 0) return [{ count: countRows(plan) }];
  const areBig = of.map(
    (field) => field.kind === "number" && !field.isFloat && field.type.size === 8,
  );
  const [byNames, ofNames] = [by, of].map((fields) => fields.map(({ name }) => name));
  const rows = runPass(plan, (pass) => {
    const summary = new SummaryBuilder(byNames, ofNames, areBig);
    if (by.length === 0) summary.add([], 0, []);
    const [keys, numbers] = [by, of].map((fields) => fields.map((field) => plan.sourceOf(field)));
    return grouping(pass, keys, numbers, summary);
  });
  return rows.sort(rowOrder(by));
}

function fieldsFor(table: FieldTable, option: unknown, subject: string): QueryField[] {
  const names = option === undefined ? [] : Array.isArray(option) ? [...option] : [option];
  return names.map((name) => fieldNamed(table, name, subject));
}

const canGroup = (field: QueryField): boolean => field.kind === "enum" || !field.isFloat;
const canSum = (field: QueryField): boolean => field.kind === "number";

function checkFields(
  table: FieldTable,
  by: readonly QueryField[],
  of: readonly QueryField[],
): void {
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
    const choices = table.names.filter((name) => suits(table.field(name) as QueryField));
    throw new TypeError(
      `${subject} cannot take ${show(wrong.name)}, which holds ${kind}; expected ${listChoices(choices)}`,
    );
  };
  refuse("by", by, canGroup, "floats");
  refuse("of", of, canSum, "variants");
  const names = [...by, ...of].map(({ name }) => name);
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

function rowOrder(by: readonly QueryField[]): (a: SummaryRow, b: SummaryRow) => number {
  const orders = by.map((field) => variantOrder(field.kind === "enum" ? field.def : undefined));
  return (a, b) => {
    let order = 0;
    for (let i = 0; i < by.length && order === 0; i++) {
      order = orders[i](a[by[i].name] as Variant, b[by[i].name] as Variant);
    }
    return order;
  };
}
