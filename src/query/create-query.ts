// The members of a query. Each starts a run for the conditions so far, and feeds it to a sink.

import { INSPECT, listFirst, type Members } from "../base/inspect.js";
import { shorten } from "../base/messages.js";
import { FieldColumns } from "../column/field-columns.js";
import { parseSelect, type QueryField, type Schema, type Wheres } from "../plan/schema.js";
import { answerOf, type QueryRun } from "../read/run.js";
import { type Call, countRows, maskOfRows, positionsOfRows } from "../read/sinks/rows.js";
import { RowObjects } from "../read/sinks/values.js";
import { parseWhere } from "./conditions.js";
import { Summary, UNKNOWN_LENGTH } from "./summarize.js";
import { parseSummary } from "./summary-options.js";

/** Fields of one length, with their data. */
export interface FieldTable {
  readonly schema: Schema;
  readonly length: number;
  /** What the length counts, if not rows. */
  readonly unit?: string;
  /** `outputBytes` is as for `compilePlan`. */
  start(wheres: Wheres, outputs: readonly QueryField[], outputBytes?: number): QueryRun;
}

/** Gives a query of records or messages the members that only it has. */
export type Extend = (query: Members, wheres: Wheres) => void;

export function createQuery(table: FieldTable, extend?: Extend, wheres?: Wheres): object {
  const query: Members = {
    where: (conditions: unknown) =>
      createQuery(table, extend, { last: parseWhere(table.schema, conditions), before: wheres }),
    count: () => count(table, wheres),
    mask: () => maskOfRows(callFor(table, wheres)),
    positions: () => positionsOfRows(callFor(table, wheres)),
    select: (...names: unknown[]) => select(table, wheres, names),
    toArray: () => toArray(table, wheres),
    summarize: (options?: unknown) => summarize(table, wheres, options),
  };
  query[INSPECT] = () =>
    `Query(${table.length} ${table.unit ?? "rows"}${wheres ? ", filtered" : ""}) ${describe(table.schema)}`;
  extend?.(query, wheres);
  return Object.freeze(query);
}

function callFor(table: FieldTable, wheres: Wheres): Call {
  return { run: table.start(wheres, []).run, length: table.length };
}

function count(table: FieldTable, wheres: Wheres): number {
  // The run is started even with no condition, since that throws for an input that is cut short.
  const call = callFor(table, wheres);
  return !wheres && !call.run.isFramed ? call.length : countRows(call);
}

function toArray(table: FieldTable, wheres: Wheres): object[] {
  const { run, sources } = table.start(wheres, parseSelect(table.schema, []));
  return answerOf({ run, sink: new RowObjects(sources) }, table.length);
}

function select(table: FieldTable, wheres: Wheres, names: readonly unknown[]): object {
  const fields = parseSelect(table.schema, names);
  const started = table.start(wheres, fields);
  const sink = new FieldColumns(fields, started, false);
  return answerOf({ run: started.run, sink }, table.length);
}

function summarize(table: FieldTable, wheres: Wheres, options: unknown): object[] {
  const plan = parseSummary(table.schema, options);
  const { run, sources } = table.start(wheres, plan.fields, plan.rowBytes);
  const summary = new Summary(plan, sources, run.isFramed ? UNKNOWN_LENGTH : table.length);
  run.feed(summary.sink, table.length);
  return summary.finish();
}

export function describe({ names }: Schema): string {
  return `{ ${listFirst(names.length, (i) => shorten(names[i]))} }`;
}
