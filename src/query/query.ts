import { entriesWith } from "../base/members.js";
import { unequalLengths } from "../base/messages.js";
import { checkOptions, requireRecord } from "../base/options.js";
import { earlier, type Fault } from "../cursor/fault.js";
import type { Engine } from "../engine/engine.js";
import { resolveEngine } from "../engine/select.js";
import type { BulkOptions } from "../engine/types.js";
import { requireOneCall } from "../layout/input.js";
import type { PlanField } from "../plan/field.js";
import { compilePlan } from "../plan/plan.js";
import {
  compileWhere,
  filtersOf,
  inDeclarationOrder,
  type QueryField,
  type Wheres,
} from "../plan/schema.js";
import { errorFor } from "../read/check.js";
import type { FieldInput } from "../read/inputs.js";
import { type QueryRun, Run } from "../read/run.js";
import type { Reader } from "../read/source.js";
import { createQuery } from "./create-query.js";
import { inputNamed, type NamedInput } from "./query-inputs.js";
import type { FieldsOfInputs, Query, QueryInput } from "./types.js";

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
  const fault =
    odd || firstFault(inputs.filter(({ isFixed }) => isFixed)) ? firstFault(inputs) : undefined;
  if (fault) throw fault.error;
  if (odd) throw unequalLengths(first.field.name, first.length, odd.field.name, odd.length);
  requireOneCall(first.length);
  const hasJs = inputs.some(({ engineName }) => engineName === "js");
  const engine = resolveEngine(option === undefined && hasJs ? "js" : option);
  const byName = new Map(inputs.map(({ field }) => [field.name, field]));
  return createQuery({
    schema: { names: [...byName.keys()], fields: byName },
    length: first.length,
    start: (wheres, outputs, outputBytes) => start(inputs, engine, wheres, outputs, outputBytes),
  });
}

function firstFault(inputs: readonly NamedInput[]): Fault | undefined {
  let first: Fault | undefined;
  for (const input of inputs) first = earlier(first, input.findFault?.());
  return first;
}

function start(
  inputs: readonly NamedInput[],
  engine: Engine,
  wheres: Wheres,
  outputs: readonly QueryField[],
  outputBytes?: number,
): QueryRun {
  const opened: FieldInput[] = [];
  const readers = new Map<PlanField, Reader>();
  const fieldFor = ({ order }: QueryField, criterion?: unknown): PlanField => {
    const toMatch = criterion instanceof Set ? inputs[order].openToMatch?.(criterion) : undefined;
    if (!toMatch) opened[order] ??= inputs[order].open();
    const { field, reader } = toMatch ?? opened[order];
    readers.set(field, reader);
    return field;
  };
  const filters = filtersOf(wheres, (where) => compileWhere(where, fieldFor));
  const plan = compilePlan(
    filters,
    inDeclarationOrder(outputs).map((field) => fieldFor(field)),
    outputBytes,
  );
  const run = new Run(
    plan,
    filters,
    plan.fields.map((field) => readers.get(field) as Reader),
    engine,
  );
  const fault = firstFault(inputs);
  if (fault) {
    // The call is sure to throw, so no memory is allocated for its result. A bad value may come first.
    const bad = run.findBadValue(fault.position);
    throw bad ? errorFor(bad) : fault.error;
  }
  return { run, sources: outputs.map((field) => run.sourceOf(fieldFor(field))), engine };
}
