import { INSPECT } from "../base/inspect.js";
import { checkOptions } from "../base/options.js";
import { FieldColumns } from "../column/field-columns.js";
import { type EngineChoice, resolveEngine } from "../engine/select.js";
import type { Layout } from "../layout/layout.js";
import { parseSelect, type Where } from "../plan/schema.js";
import type { Run, Sink } from "../read/run.js";
import { copiedBytes, RecordBytes } from "../read/sinks/record-bytes.js";
import { RowObjects } from "../read/sinks/values.js";
import { RECORD_OPTIONS } from "../record/input.js";
import { recordDefinitionOf, recordLayout } from "../record/record-type.js";
import { type RecordSchema, schemaOf } from "../record/schema.js";
import type { RecordOptions, RecordType } from "../record/types.js";
import { Guard, membersOf } from "../stream/guard.js";
import { RecordFeed } from "../stream/record-feed.js";
import { parseWhere } from "./conditions.js";
import { describe } from "./create-query.js";
import { RunningRows, RunningTotals, STREAM_ROWS } from "./running.js";
import { Summary } from "./summarize.js";
import { parseSummary } from "./summary-options.js";
import type { FieldsOfRecords, PreparedQuery } from "./types.js";

/**
 * A query that is asked first, and fed afterwards. Each of its members but `where` starts a running
 * query of its own, which takes the records in chunks that are cut anywhere.
 */
export function prepareQuery<R extends RecordType>(
  type: R,
  options?: RecordOptions,
): PreparedQuery<FieldsOfRecords<R>>;
export function prepareQuery(type: unknown, given?: unknown): object {
  const def = recordDefinitionOf(type);
  const options = checkOptions(given, RECORD_OPTIONS);
  const choice = resolveEngine(options.engine);
  return prepared({
    schema: schemaOf(def),
    layout: recordLayout(def, options),
    choice,
    wheres: [],
  });
}

interface Question {
  readonly schema: RecordSchema;
  readonly layout: Layout;
  readonly choice: EngineChoice;
  readonly wheres: readonly Where[];
}

function prepared(question: Question): object {
  const { schema, wheres } = question;
  return Object.freeze({
    where: (conditions: unknown) =>
      prepared({ ...question, wheres: [...wheres, parseWhere(schema, conditions)] }),
    summarize: (options?: unknown) => startSummary(question, options),
    select: (...names: unknown[]) => startSelect(question, names),
    toArray: () => startObjects(question),
    toBytes: () => startCopy(question),
    [INSPECT]: () => `PreparedQuery${wheres.length > 0 ? "(filtered)" : ""} ${describe(schema)}`,
  });
}

function startSummary({ schema, layout, choice, wheres }: Question, options: unknown): object {
  const plan = parseSummary(schema, options);
  const feed = new RecordFeed(layout);
  const { run, sources } = schema.start(feed.records, choice, wheres, plan.fields, plan.rowBytes);
  const totals = new RunningTotals(feed, run, new Summary(plan, sources, STREAM_ROWS));
  return Object.freeze({
    ...membersOf(totals.guard),
    result: () => totals.result(),
    reset: () => totals.reset(),
  });
}

function startSelect(
  { schema, layout, choice, wheres }: Question,
  names: readonly unknown[],
): object {
  const fields = parseSelect(schema, names);
  const feed = new RecordFeed(layout);
  const started = schema.start(feed.records, choice, wheres, fields);
  return runningRows(feed, started.run, new FieldColumns(fields, started, false));
}

function startObjects({ schema, layout, choice, wheres }: Question): object {
  const feed = new RecordFeed(layout);
  const { run, sources } = schema.start(feed.records, choice, wheres, schema.all);
  return runningRows(feed, run, new RowObjects(sources));
}

function startCopy({ schema, layout, choice, wheres }: Question): object {
  const feed = new RecordFeed(layout);
  const { run, reader } = schema.start(
    feed.records,
    choice,
    wheres,
    [],
    copiedBytes(layout.stride),
  );
  return runningRows(feed, run, new RecordBytes(reader));
}

function runningRows(feed: RecordFeed, run: Run, sink: Sink & { finish(): unknown }): object {
  return Object.freeze(membersOf(new Guard(new RunningRows(feed, run, sink), "query")));
}
