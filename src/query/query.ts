import { type LaneType, laneTypeOf } from "../base/floats.js";
import { builtInClass } from "../base/integer-array.js";
import { entriesWith } from "../base/members.js";
import { show, unequalLengths } from "../base/messages.js";
import { checkOptions, requireRecord } from "../base/options.js";
import { arrayClassOf, viewBytes } from "../base/views.js";
import { type ColumnData, isColumn, variantsOf } from "../column/contents.js";
import { originOf } from "../column/origin.js";
import { checkedVariantsOf, keyedColumn, sourceToMatch } from "../column/source.js";
import { requireWhole } from "../cursor/grid-cursor.js";
import { type EngineChoice, resolveEngine } from "../engine/select.js";
import type { BulkOptions } from "../engine/types.js";
import { requireOneCall } from "../layout/input.js";
import { hasVariableSize, isVarint } from "../layout/layout.js";
import { inputChanged, meaningOfNumbers, type Source } from "../pipeline/source.js";
import { inputSource } from "../pipeline/sources/input.js";
import { arraySource } from "../pipeline/sources/records.js";
import { createQuery } from "./create-query.js";
import { inputOfScan, lengthOfScan, type ScanData, scanDataOf } from "./scan.js";
import type { QueryField } from "./table.js";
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
  const inputs = given.map(([name, value]) => inputNamed(name, value));
  const [first] = inputs;
  const odd = inputs.find(({ length }) => length !== first.length);
  if (odd) throw unequalLengths(first.field.name, first.length, odd.field.name, odd.length);
  requireOneCall(first.length);
  const forced = inputs.find(({ choice }) => choice !== "auto");
  const byName = new Map(inputs.map(({ field }) => [field.name, field]));
  return createQuery({
    names: [...byName.keys()],
    length: first.length,
    choice: resolveEngine(engine === undefined ? forced?.choice : engine),
    field: (name) => byName.get(name),
  });
}

interface FieldInput {
  readonly field: QueryField;
  readonly length: number;
  readonly choice: EngineChoice;
}

function inputNamed(name: string, value: unknown): FieldInput {
  const data = scanDataOf(value);
  if (data) return fromScan(name, data);
  if (isColumn(value)) return fromColumn(name, value);
  const type = laneTypeOf(value);
  if (type) return fromNumbers(name, value, type);
  throw new TypeError(
    `The field ${show(name)} must be a scan, a column or a typed array of numbers, got ${show(value)}`,
  );
}

function fromScan(name: string, data: ScanData): FieldInput {
  const { enumeration, reading, choice } = data;
  const { def, layout } = reading;
  const input = inputOfScan(data);
  if (!hasVariableSize(layout)) requireWhole(layout, input.byteLength);
  const length = layout.count ?? lengthOfScan(data, input, true);
  const open = (): Source => {
    const now = inputOfScan(data);
    const mayDiffer =
      layout.count === undefined && (isVarint(layout) || now.byteLength > input.byteLength);
    if (mayDiffer && lengthOfScan(data, now, true) !== length) {
      throw new TypeError(
        `The field ${show(name)} has changed its length since the query was made`,
      );
    }
    return inputSource(reading, now);
  };
  return { field: { kind: "enum", name, enumeration, def, open }, length, choice };
}

function fromColumn(name: string, column: ColumnData): FieldInput {
  const { enumeration, def, choice } = originOf(column);
  const open: QueryField["open"] = (wanted) =>
    wanted ? sourceToMatch(column, wanted) : keyedColumn(checkedVariantsOf(column), choice).source;
  const field: QueryField = { kind: "enum", name, enumeration, def, open, dependsOnWanted: true };
  return { field, length: variantsOf(column).indices.length, choice };
}

function fromNumbers(name: string, array: unknown, { lane, isFloat }: LaneType): FieldInput {
  const subject = `The field ${show(name)}`;
  const { length } = viewBytes(array, subject);
  const open = (): Source => {
    const bytes = viewBytes(array, subject);
    if (bytes.length < length) throw inputChanged();
    return arraySource(bytes, { lane, isFloat }, meaningOfNumbers(lane));
  };
  const Class = builtInClass(arrayClassOf(array) as string);
  const field: QueryField = { kind: "number", name, type: lane, isFloat, Class, open };
  return { field, length: length / lane.size, choice: "auto" };
}
