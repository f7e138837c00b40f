import { type IntegerArray, integersAs } from "../base/integer-array.js";
import { recast } from "../base/views.js";
import { IndexColumn } from "../column/column.js";
import { originFor } from "../column/origin.js";
import { collectColumn, collectLanes } from "../pipeline/consumers/collect.js";
import type { Consumer, Pass } from "../pipeline/pass.js";
import { runPass } from "../pipeline/run.js";
import { type CallPlan, type FieldTable, fieldNamed, type QueryField } from "./table.js";

export function select(
  table: FieldTable,
  names: readonly unknown[],
  planFor: (fields: readonly QueryField[]) => CallPlan,
): object {
  const wanted = names.length > 0 ? [...new Set(names)] : table.names;
  const fields = wanted.map((name) => fieldNamed(table, name, "select"));
  const plan = planFor(fields);
  return runPass(plan, (pass) => {
    const parts = new Map(
      fields.map((field) => [plan.sourceOf(field), collectField(pass, plan, field)]),
    );
    const inOrder = plan.sources.map((source) => parts.get(source) as Consumer<object>);
    return {
      check() {
        for (const part of inOrder) part.check();
      },
      take() {
        for (const part of inOrder) part.take();
      },
      finish: () =>
        Object.fromEntries(Array.from(parts, ([{ field }, part]) => [field, part.finish()])),
    };
  });
}

function collectField(pass: Pass, plan: CallPlan, field: QueryField): Consumer<object> {
  const source = plan.sourceOf(field);
  if (field.kind === "enum") {
    const column = collectColumn(pass, source, field.def);
    const finish = (): IndexColumn => {
      const { indices, unknowns } = column.finish();
      return new IndexColumn(originFor(field.enumeration, plan.choice), indices, unknowns);
    };
    return { ...column, finish };
  }
  const lanes = collectLanes(pass, source);
  const finish = (): IntegerArray => {
    const numbers = lanes.finish();
    return source.lane.size === field.type.size
      ? recast(numbers, field.Class)
      : integersAs(field.type, numbers);
  };
  return { ...lanes, finish };
}
