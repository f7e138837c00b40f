// The members of a prepared query. Each but `where` starts a running query, with a feed of its own.

import { INSPECT, type Members } from "../base/inspect.js";
import { FieldColumns } from "../column/field-columns.js";
import type { Engine } from "../engine/engine.js";
import type { PlanField } from "../plan/field.js";
import { parseSelect, type Wheres } from "../plan/schema.js";
import type { Answering } from "../read/run.js";
import type { RowSchema } from "../record/row-schema.js";
import type { ChunkBuffer } from "../stream/chunk-buffer.js";
import { Guard, membersOf } from "../stream/guard.js";
import type { RowFeed } from "../stream/row-feed.js";
import { parseWhere } from "./conditions.js";
import { describe, type Extend } from "./create-query.js";
import { RunningRows, RunningTotals } from "./running.js";
import { Summary, UNKNOWN_LENGTH } from "./summarize.js";
import { parseSummary } from "./summary-options.js";

/** Fields whose data has yet to arrive. */
export interface FieldStream<Input> {
  readonly schema: RowSchema<Input>;
  readonly engine: Engine;
  /** A new feed, and the input that it keeps at the piece at hand. */
  open(): { readonly feed: RowFeed; readonly input: Input };
  /** For a summary that reads these fields. Undefined if its chunks can never wait. */
  bufferFor(feed: RowFeed, fields: readonly PlanField[]): ChunkBuffer | undefined;
}

export function createPrepared<Input>(
  stream: FieldStream<Input>,
  extend?: Extend,
  wheres?: Wheres,
): object {
  const { schema, engine } = stream;
  const prepared: Members = {
    where: (conditions: unknown) =>
      createPrepared(stream, extend, { last: parseWhere(schema, conditions), before: wheres }),
    summarize: (options?: unknown) => startSummary(stream, wheres, options),
    select: (...names: unknown[]) => startSelect(stream, wheres, names),
    toArray: () => startRows(stream, (input) => schema.startObjects(input, engine, wheres)),
    toBytes: () => startRows(stream, (input) => schema.startCopy(input, engine, wheres)),
  };
  prepared[INSPECT] = () => `PreparedQuery${wheres ? "(filtered)" : ""} ${describe(schema)}`;
  extend?.(prepared, wheres);
  return Object.freeze(prepared);
}

function startSummary<Input>(stream: FieldStream<Input>, wheres: Wheres, options: unknown): object {
  const { schema, engine } = stream;
  const plan = parseSummary(schema, options);
  const { feed, input } = stream.open();
  const { run, sources } = schema.start(input, engine, wheres, plan.fields, plan.rowBytes);
  const waiting = run.quietFields && stream.bufferFor(feed, run.quietFields);
  const totals = new RunningTotals(feed, run, new Summary(plan, sources, UNKNOWN_LENGTH), waiting);
  return Object.freeze({
    ...membersOf(totals.guard),
    result: () => totals.result(),
    reset: () => totals.reset(),
  });
}

function startSelect<Input>(
  stream: FieldStream<Input>,
  wheres: Wheres,
  names: readonly unknown[],
): object {
  const { schema, engine } = stream;
  const fields = parseSelect(schema, names);
  return startRows(stream, (input) => {
    const started = schema.start(input, engine, wheres, fields);
    return { run: started.run, sink: new FieldColumns(fields, started, false) };
  });
}

function startRows<Input>(
  stream: FieldStream<Input>,
  start: (input: Input) => Answering<unknown>,
): object {
  const { feed, input } = stream.open();
  return Object.freeze(membersOf(new Guard(new RunningRows(feed, start(input)))));
}
