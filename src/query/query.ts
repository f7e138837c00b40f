import { type LaneType, laneTypeOf } from "../base/floats.js";
import { builtInClass } from "../base/integer-array.js";
import { entriesWith } from "../base/members.js";
import { show, unequalLengths } from "../base/messages.js";
import { checkOptions, requireRecord } from "../base/options.js";
import { arrayClassOf, viewBytes } from "../base/views.js";
import { type ColumnData, isColumn, variantsOf } from "../column/contents.js";
import { originOf } from "../column/origin.js";
import { columnInput } from "../column/source.js";
import { requireWhole } from "../cursor/grid-cursor.js";
import { type EngineChoice, resolveEngine } from "../engine/select.js";
import type { BulkOptions } from "../engine/types.js";
import type { Variant } from "../enum/scalar.js";
import { requireOneCall } from "../layout/input.js";
import { hasVariableSize, isVarint } from "../layout/layout.js";
import type { PlanField } from "../plan/field.js";
import { compileFilter } from "../plan/filter.js";
import { inputChanged, Numbers } from "../plan/meaning.js";
import { compilePlan } from "../plan/plan.js";
import { inDeclarationOrder, type QueryField, type Where } from "../plan/schema.js";
import { arrayInput, type FieldInput, storedInput } from "../read/inputs.js";
import { type QueryRun, Run } from "../read/run.js";
import type { Reader } from "../read/source.js";
import { createQuery } from "./create-query.js";
import { inputOfScan, lengthOfScan, type ScanData, scanDataOf } from "./scan.js";
import type { FieldsOfInputs, Query, QueryInput } from "./types.js";

/**
 * A query of named fields of one length. Each is a scan, a column or a typed array of numbers.
 *
 * @throws RangeError if the lengths differ.
 */
export function query<F extends { readonly [K in keyof F]: QueryInput }>(
  fields: F,
  options?: Pick<BulkOptions, "engine">,
): Query<FieldsOfInputs<F>>;
export function query(fields: unknown, options?: unknown): object {
  const { engine } = checkOptions(options, ["engine"]);
  const given = entriesWith(requireRecord(fields, "The fields"), () => true);
  if (given.length === 0) throw new RangeError("A query needs at least one field");
  const inputs = given.map(([name, value], order) => inputNamed(name, order, value));
  const [first] = inputs;
  const odd = inputs.find(({ length }) => length !== first.length);
  if (odd) throw unequalLengths(first.field.name, first.length, odd.field.name, odd.length);
  requireOneCall(first.length);
  const forced = inputs.find(({ choice }) => choice !== "auto");
  const choice = resolveEngine(engine === undefined ? forced?.choice : engine);
  const byName = new Map(inputs.map(({ field }) => [field.name, field]));
  return createQuery({
    schema: { names: [...byName.keys()], fields: byName },
    length: first.length,
    start: (wheres, outputs) => start(inputs, choice, wheres, outputs),
  });
}

interface NamedInput {
  readonly field: QueryField;
  readonly length: number;
  readonly choice: EngineChoice;
  /** Opens it as it is now, for one call. */
  open(): FieldInput;
  /** The same, where that is quicker if it only has to tell the wanted variants from the others. */
  openToMatch?(wanted: ReadonlySet<Variant>): FieldInput;
}

function start(
  inputs: readonly NamedInput[],
  choice: EngineChoice,
  wheres: readonly Where[],
  outputs: readonly QueryField[],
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
  const filters = wheres.map((where) =>
    compileFilter(
      where.map(({ field, criterion }) => ({ field: fieldFor(field, criterion), criterion })),
    ),
  );
  const plan = compilePlan(
    filters,
    inDeclarationOrder(outputs).map((field) => fieldFor(field)),
  );
  const run = new Run(
    plan,
    filters,
    plan.fields.map((field) => readers.get(field) as Reader),
    choice,
  );
  return { run, sources: outputs.map((field) => run.sourceOf(fieldFor(field))), choice };
}

function inputNamed(name: string, order: number, value: unknown): NamedInput {
  const data = scanDataOf(value);
  if (data) return fromScan(name, order, data);
  if (isColumn(value)) return fromColumn(name, order, value);
  const type = laneTypeOf(value);
  if (type) return fromNumbers(name, order, value, type);
  throw new TypeError(
    `The field ${show(name)} must be a scan, a column or a typed array of numbers, got ${show(value)}`,
  );
}

function fromScan(name: string, order: number, data: ScanData): NamedInput {
  const { enumeration, reading, choice } = data;
  const { def, layout } = reading;
  const input = inputOfScan(data);
  if (!hasVariableSize(layout)) requireWhole(layout, input.byteLength);
  const length = layout.count ?? lengthOfScan(data, input, true);
  const open = (): FieldInput => {
    const now = inputOfScan(data);
    const mayDiffer =
      layout.count === undefined && (isVarint(layout) || now.byteLength > input.byteLength);
    if (mayDiffer && lengthOfScan(data, now, true) !== length) {
      throw new TypeError(
        `The field ${show(name)} has changed its length since the query was made`,
      );
    }
    return storedInput(name, reading, now);
  };
  return { field: { kind: "enum", name, order, enumeration, def }, length, choice, open };
}

function fromColumn(name: string, order: number, column: ColumnData): NamedInput {
  const { enumeration, def, choice } = originOf(column);
  return {
    field: { kind: "enum", name, order, enumeration, def },
    length: variantsOf(column).indices.length,
    choice,
    open: () => columnInput(column, name),
    openToMatch: (wanted) => columnInput(column, name, wanted),
  };
}

function fromNumbers(name: string, order: number, array: unknown, lanes: LaneType): NamedInput {
  const { lane } = lanes;
  const subject = `The field ${show(name)}`;
  const { length } = viewBytes(array, subject);
  const open = (): FieldInput => {
    const bytes = viewBytes(array, subject);
    if (bytes.length < length) throw inputChanged();
    return arrayInput(name, new Numbers(lane), lanes, bytes);
  };
  const Class = builtInClass(arrayClassOf(array) as string);
  const field: QueryField = { kind: "number", name, order, type: lane, lanes, Class };
  return { field, length: length / lane.size, choice: "auto", open };
}
