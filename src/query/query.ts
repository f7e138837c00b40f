import { earlier, type Fault, inField, throwAny } from "../base/fault.js";
import { entriesWith } from "../base/members.js";
import { checkOptions, requireRecord } from "../base/options.js";
import { rowForm, rowsFrom } from "../base/rows.js";
import { unequalLengths } from "../base/wording.js";
import { IndexColumn } from "../column/column.js";
import { FieldColumns } from "../column/field-columns.js";
import { resolveEngine } from "../engine/choose.js";
import type { Engine } from "../engine/engine.js";
import type { BulkOptions } from "../engine/types.js";
import type { Variant } from "../enum/scalar.js";
import type { Field, FieldMap } from "../field/node.js";
import { requireOneCall } from "../layout/input.js";
import { hasVariableSize } from "../layout/layout.js";
import type { Batch } from "../read/batch.js";
import type { Reader } from "../read/reader.js";
import type { Answer } from "../read/run.js";
import type { Source } from "../read/source.js";
import { createQuery } from "./create-query.js";
import { inputNamed, type NamedInput } from "./query-inputs.js";
import type { FieldsOfInputs, Query, QueryInput } from "./query-types.js";

/**
 * A query of named fields of one length. Each is a scan, a column, a typed array or an array of strings.
 *
 * @throws RangeError if the lengths differ.
 * @throws MalformedInputError if an input is cut short. For varints and runs, the calls throw it.
 */
export function query<F extends { readonly [K in keyof F]: QueryInput }>(
  fields: F,
  options?: Pick<BulkOptions, "engine">,
): Query<FieldsOfInputs<F>>;
export function query(fields: unknown, options?: unknown): object {
  const option = checkOptions(options, ["engine"]).engine;
  const given = entriesWith(requireRecord(fields, "The fields"));
  if (given.length === 0) throw new RangeError("A query needs at least one field");
  const inputs = given.map(([name, value], order) => inputNamed(name, order, value));
  const [first] = inputs;
  const odd = inputs.find(({ length }) => length !== first.length);
  // Varints and runs are read now only if something is wrong, since their fault may come first.
  const fixed = inputs.filter(({ field }) => !hasVariableSize(field.stored));
  if (odd || firstFault(fixed)) throwAny(firstFault(inputs));
  if (odd) throw unequalLengths(first.field.name, first.length, odd.field.name, odd.length);
  requireOneCall(first.length);
  const hasJs = inputs.some(({ engineName }) => engineName === "js");
  const engine = resolveEngine(option === undefined && hasJs ? "js" : option);
  const named = new Map(given.map(([name], i) => [name, inputs[i].field]));
  const table = { fields: named, objects: (reader: Reader) => objectsOf(reader, named) };
  const open = (): Reader => new SideBySide(inputs, engine);
  return createQuery(table, { open, length: first.length, unit: "rows" });
}

function firstFault(inputs: readonly NamedInput[]): Fault | undefined {
  let first: Fault | undefined;
  for (const input of inputs) first = earlier(first, input.findFault?.());
  return first;
}

/** Reads the inputs that a call names, in batches that line up. */
class SideBySide implements Reader {
  readonly engine: Engine;
  readonly isCutShort: boolean;
  rowBytes = 0;
  private readonly inputs: readonly NamedInput[];
  private readonly fault: Fault | undefined;
  private readonly sources: Source[] = [];
  /** Each with the name of its field. */
  private readonly readers = new Map<Reader, string>();

  constructor(inputs: readonly NamedInput[], engine: Engine) {
    this.engine = engine;
    this.inputs = inputs;
    this.fault = firstFault(inputs);
    this.isCutShort = this.fault !== undefined;
  }

  sourceOf({ name, order }: Field, wanted?: ReadonlySet<Variant>): Source {
    if (this.sources[order]) return this.sources[order];
    const { source, reader } = this.inputs[order].open(this.engine, wanted);
    if (reader) this.readers.set(reader, name as string);
    this.rowBytes = Math.max(this.rowBytes, reader?.rowBytes ?? 4);
    // A column that was opened for some variants may not tell the others apart.
    if (!wanted || source.field === this.inputs[order].field) this.sources[order] = source;
    return source;
  }

  open(): number {
    for (const reader of this.readers.keys()) reader.open();
    return this.fault?.position ?? this.inputs[0].length;
  }

  advance(batch: Batch, most: number): number {
    const mustFill = this.readers.size > 1;
    let count = most;
    for (const reader of this.readers.keys()) count &&= reader.advance(batch, count, mustFill);
    return count;
  }

  finish(batch: Batch, isComplete: boolean): Fault | undefined {
    let first = this.fault;
    for (const [reader, name] of this.readers)
      first = earlier(first, inField(reader.finish(batch, isComplete), name));
    return first;
  }
}

/** These fields lie in no record, so their objects are made from what `select` gives. */
function objectsOf(reader: Reader, fields: FieldMap): Answer<object[]> {
  const columns = new FieldColumns(reader, [...fields.values()]);
  return {
    sources: columns.sources,
    open: (rows, selected) => columns.open(rows, selected),
    take: (batch) => columns.take(batch),
    finish() {
      const entries = Object.entries(columns.finish());
      const lists = entries.map(([, items]) =>
        items instanceof IndexColumn ? items.toArray() : (items as unknown[]),
      );
      return rowsFrom(rowForm(entries.map(([name]) => name)), lists, lists[0].length);
    },
  };
}
