// The members of a query. Each turns the conditions so far into a plan, and runs it with a consumer.

import { INSPECT, listFirst } from "../base/inspect.js";
import type { Value } from "../base/int-type.js";
import { shorten } from "../base/messages.js";
import { remember } from "../base/remember.js";
import type { Variant } from "../enum/scalar.js";
import { positionsOfRows } from "../pipeline/consumers/collect.js";
import { countRows, maskOfRows } from "../pipeline/consumers/rows.js";
import { askingOnce } from "../pipeline/keys/answers.js";
import type { Source } from "../pipeline/source.js";
import { type Call, type Filter, parseWhere } from "./conditions.js";
import { select } from "./select.js";
import { summarize } from "./summarize.js";
import { type CallPlan, type FieldTable, inDeclarationOrder, type QueryField } from "./table.js";

/** What a query of records has beside the usual members. It is given the way to make a plan. */
export type Extras = (planFor: (fields: readonly QueryField[]) => CallPlan) => object;

export function createQuery(
  table: FieldTable,
  extras?: Extras,
  filters: readonly Filter[][] = [],
): object {
  const planFor = (fields: readonly QueryField[]): CallPlan => createPlan(table, filters, fields);
  return Object.freeze({
    where: (conditions: unknown) =>
      createQuery(table, extras, [...filters, parseWhere(table, conditions)]),
    count: () => (filters.length === 0 ? table.length : countRows(planFor([]))),
    mask: () => maskOfRows(planFor([])),
    positions: () => positionsOfRows(planFor([])),
    select: (...names: unknown[]) => select(table, names, planFor),
    summarize: (options?: unknown) => summarize(table, options, planFor),
    [INSPECT]: () => describe(table, filters.length),
    ...extras?.(planFor),
  });
}

function createPlan(
  table: FieldTable,
  filters: readonly Filter[][],
  fields: readonly QueryField[],
): CallPlan {
  const opened = new Map<string, Source>();
  const answers = new Map<object, Map<object, (variant: Variant) => Value>>();
  const open = (field: QueryField, wanted?: ReadonlySet<Variant>): Source => ({
    field: field.name,
    ...field.open(wanted),
  });
  const sourceOf = (field: QueryField, wanted?: ReadonlySet<Variant>): Source =>
    wanted && field.dependsOnWanted
      ? open(field, wanted)
      : remember(opened, field.name, () => open(field));
  const call: Call = {
    sourceOf,
    // One function may serve several fields, and is still asked once about each variant.
    askOnce: (test, { type }) =>
      remember(
        remember(answers, test, () => new Map()),
        type,
        () => askingOnce(Uint8Array, (variant) => (test(variant) ? 1 : 0)),
      ),
  };
  return {
    length: table.length,
    choice: table.choice,
    filters: filters.map((where) => where.map((filter) => filter(call))),
    sources: inDeclarationOrder(table, fields, ({ name }) => name).map((field) => sourceOf(field)),
    sourceOf,
  };
}

function describe({ names, length }: FieldTable, filters: number): string {
  const fields = listFirst(names.length, (i) => shorten(names[i]));
  return `Query(${length} rows${filters > 0 ? ", filtered" : ""}) { ${fields} }`;
}
