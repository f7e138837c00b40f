// The members of queries, prepared or not. Each call makes a reader and a sink, and a run between them.

import { recordBytes } from "../base/views.js";
import { INSPECT, listFirst, type Members, shorten } from "../base/wording.js";
import { FieldColumns, objectsOfColumns } from "../column/field-columns.js";
import type { Field } from "../field/node.js";
import { Feed } from "../read/feed.js";
import { type Condition, compileFilters, type Filter, type Wheres } from "../read/filter.js";
import type { Reader, RowReader, StreamReader } from "../read/reader.js";
import { eachItem, ItemReader } from "../read/readers/item-reader.js";
import { type Answer, answer } from "../read/run.js";
import { rowCount, rowMask, rowPositions } from "../read/sinks/rows.js";
import type { Source } from "../read/source.js";
import { answering, Guard, membersOf } from "../stream/guard.js";
import { type LookAhead, Stream } from "../stream/stream.js";
import { fieldNamed, parseWhere, type Schema } from "./conditions.js";
import { Summary } from "./summarize.js";
import { parseSummary } from "./summary-options.js";

/** `R` is the reader of its rows. */
export interface QueryTable<R extends Reader> extends Schema {
  /** For `toArray`. */
  objects(reader: R): Answer<object[]>;
  /** For `toBytes`, which records and messages have. */
  bytes?(reader: R): Answer<Uint8Array>;
  /** For a running summary that reads these sources. Undefined if its chunks can never wait. */
  lookAhead?(reader: R, sources: readonly Source[]): LookAhead | undefined;
  /** For messages: the table of some of their kinds, and the `where` that chooses those. */
  only?(names: readonly unknown[]): { table: QueryTable<R>; where: readonly Condition[] };
  /** After `each`: the list, and the conditions on the rows that hold it. */
  readonly outer?: { readonly list: Field; readonly wheres: Wheres; readonly table: QueryTable<R> };
}

/** What a run of the input takes, for a sink of the table's rows. */
function plan<R extends Reader, T>(
  table: QueryTable<R>,
  wheres: Wheres,
  input: R,
  make: (reader: R) => Answer<T>,
): { sink: Answer<T>; filters: Filter[] } {
  const { outer, paths } = table;
  if (!outer) return { filters: compileFilters(wheres, input), sink: make(input) };
  return plan(outer.table, outer.wheres, input, (rows) => {
    const items = new ItemReader(
      rows as Reader as Reader & RowReader,
      outer.list,
      paths?.lists ?? [],
    );
    const filters = compileFilters(wheres, items);
    return eachItem(items, make(items as Reader as R), filters);
  });
}

/** An input that is all there. */
export interface Whole<R extends Reader> {
  open(): R;
  readonly length: number;
  /** What the length counts. */
  readonly unit: "rows" | "bytes";
  /** For records: how many came before in a stream. */
  readonly start?: number;
}

/** Gives what a call returns, for the sink that `make` makes on a reader. */
type Ask<R> = (make: (reader: R) => Answer<unknown>) => unknown;

/** Gives a query of the same kind and input. */
type Again<R extends Reader> = (table: QueryTable<R>, wheres: Wheres) => object;

/** The members that both kinds of query have. */
function sharedMembers<R extends Reader>(
  table: QueryTable<R>,
  wheres: Wheres,
  again: Again<R>,
  ask: Ask<R>,
): Members {
  const { objects, bytes, only, paths } = table;
  const members: Members = {
    where: (conditions: unknown) =>
      again(table, { last: parseWhere(table, conditions), before: wheres }),
    select(...names: unknown[]) {
      const wanted = names.length > 0 ? new Set(names) : table.fields.keys();
      const fields = Array.from(wanted, (name) => fieldNamed(table, name, "select"));
      return ask((reader) => new FieldColumns(reader, fields));
    },
    toArray: () => ask(objects),
  };
  if (paths) {
    members.each = (name: unknown) => {
      const list = fieldNamed(table, name, "each");
      const items = paths.each(list);
      const { fields } = items;
      const objects = (reader: Reader): Answer<object[]> => objectsOfColumns(reader, fields);
      return again({ fields, paths: items, objects, outer: { list, wheres, table } }, undefined);
    };
  }
  if (bytes) members.toBytes = () => ask(bytes);
  if (only) {
    members.only = (...names: unknown[]) => {
      const chosen = only(names);
      return again(chosen.table, { last: chosen.where, before: wheres });
    };
  }
  return members;
}

export function createQuery<R extends Reader>(
  table: QueryTable<R>,
  input: Whole<R>,
  wheres?: Wheres,
): object {
  const { length, unit, start } = input;
  const ask: Ask<R> = (make) => {
    const reader = input.open();
    const { sink, filters } = plan(table, wheres, reader, make);
    return answer(reader, sink, filters);
  };
  const again: Again<R> = (table, wheres) => createQuery(table, input, wheres);
  const query = sharedMembers(table, wheres, again, ask);
  query.count = () => ask(rowCount);
  query.mask = () => ask(rowMask);
  query.positions = () => ask(rowPositions);
  query.summarize = (options?: unknown) => {
    const summaryPlan = parseSummary(table, options);
    return ask((reader) => new Summary(reader, summaryPlan, unit === "rows" ? length : undefined));
  };
  if (start !== undefined) query.start = start;
  query[INSPECT] = () => `Query(${length} ${unit}${wheres ? ", filtered" : ""}) ${describe(table)}`;
  return Object.freeze(query);
}

/** Each call that is no `where`, `only` or `each` starts a running query, with a feed of its own. */
export function createPrepared<R extends StreamReader>(
  table: QueryTable<R>,
  open: (feed: Feed) => R,
  wheres?: Wheres,
): object {
  const ask: Ask<R> = (make) => {
    const reader = open(new Feed());
    const { sink, filters } = plan(table, wheres, reader, make);
    return Object.freeze(membersOf(new Guard(answering(reader, sink, filters))));
  };
  const again: Again<R> = (table, wheres) => createPrepared(table, open, wheres);
  const prepared = sharedMembers(table, wheres, again, ask);
  prepared.summarize = (options?: unknown) => {
    const summaryPlan = parseSummary(table, options);
    const reader = open(new Feed());
    let summary: Summary | undefined;
    const make = (rows: R): Summary => (summary = new Summary(rows, summaryPlan));
    const { sink, filters } = plan(table, wheres, reader, make);
    const stream = new Stream(reader, sink, filters);
    if (stream.verdicts.length === 0)
      stream.lookAhead = table.lookAhead?.(reader, stream.run.sources);
    return runningSummary(stream, summary as Summary);
  };
  prepared[INSPECT] = () => `PreparedQuery${wheres ? "(filtered)" : ""} ${describe(table)}`;
  return Object.freeze(prepared);
}

function runningSummary(stream: Stream, summary: Summary): object {
  const guard = new Guard({
    noun: "query",
    bytesOf: recordBytes,
    push: (chunk) => stream.offer(chunk),
    end() {
      stream.readLast();
      return summary.finish();
    },
    partial: (call) => (call === "end" ? summary.rowsIfFew() : undefined),
  });
  const result = (): object[] => {
    stream.catchUp();
    return summary.rows();
  };
  const reset = (): void => {
    // The waiting chunks are still read, since they may end inside a row. Alone, they cannot have too many groups.
    summary.clear();
    stream.catchUp();
    summary.clear();
  };
  return Object.freeze({ ...membersOf(guard), result: () => guard.attempt(result), reset });
}

function describe({ fields }: Schema): string {
  const names = [...fields.keys()];
  return `{ ${listFirst(names.length, (i) => shorten(names[i]))} }`;
}
