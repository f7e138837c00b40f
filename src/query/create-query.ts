// The members of a query. Each starts a run for the conditions so far, and feeds it to a sink.

import { INSPECT, listFirst } from "../base/inspect.js";
import { shorten } from "../base/messages.js";
import { type Call, countRows, maskOfRows, positionsOfRows } from "../read/sinks/rows.js";
import { parseWhere } from "./conditions.js";
import { parseSelect, Selection } from "./select.js";
import { parseSummary, Summary } from "./summarize.js";
import type { FieldTable, Schema, Where } from "./table.js";

/** Gives a query of records the members that only it has. */
export type Extend = (query: Record<string, unknown>, wheres: readonly Where[]) => void;

export function createQuery(
  table: FieldTable,
  extend?: Extend,
  wheres: readonly Where[] = [],
): object {
  const query = {
    where: (conditions: unknown) =>
      createQuery(table, extend, [...wheres, parseWhere(table.schema, conditions)]),
    count: () => (wheres.length === 0 ? table.length : countRows(callFor(table, wheres))),
    mask: () => maskOfRows(callFor(table, wheres)),
    positions: () => positionsOfRows(callFor(table, wheres)),
    select: (...names: unknown[]) => select(table, wheres, names),
    summarize: (options?: unknown) => summarize(table, wheres, options),
    [INSPECT]: () =>
      `Query(${table.length} rows${wheres.length > 0 ? ", filtered" : ""}) ${describe(table.schema)}`,
  };
  extend?.(query, wheres);
  return Object.freeze(query);
}

function callFor(table: FieldTable, wheres: readonly Where[]): Call {
  return { run: table.start(wheres, []).run, length: table.length };
}

function select(table: FieldTable, wheres: readonly Where[], names: readonly unknown[]): object {
  const fields = parseSelect(table.schema, names);
  const started = table.start(wheres, fields);
  const selection = new Selection(fields, started);
  started.run.feedAll(selection, table.length);
  return selection.columns();
}

function summarize(table: FieldTable, wheres: readonly Where[], options: unknown): object[] {
  const plan = parseSummary(table.schema, options);
  const { run, sources } = table.start(wheres, plan.fields);
  const summary = new Summary(plan, sources, table.length);
  run.feedAll(summary.sink, table.length);
  return summary.rows();
}

export function describe({ names }: Schema): string {
  return `{ ${listFirst(names.length, (i) => shorten(names[i]))} }`;
}
