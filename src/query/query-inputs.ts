// The fields of `query`: scans, columns, typed arrays and arrays of strings.

import {
  isFloat16Array,
  type LaneType,
  laneTypeOf,
  numberArrayOf,
  precisionOf,
} from "../base/floats.js";
import { builtInClass } from "../base/integer-array.js";
import { show } from "../base/messages.js";
import { arrayClassOf, viewBytes } from "../base/views.js";
import { type ColumnData, isColumn, variantsOf } from "../column/contents.js";
import { ORIGIN } from "../column/origin.js";
import { columnInput } from "../column/source.js";
import type { Fault } from "../cursor/fault.js";
import type { Engine } from "../engine/engine.js";
import type { Variant } from "../enum/scalar.js";
import type { StoredInput } from "../layout/input.js";
import { hasVariableSize, isVarint } from "../layout/layout.js";
import { inputChanged, Numbers, StoredVariants } from "../plan/meaning.js";
import type { QueryField } from "../plan/schema.js";
import { arrayInput, type FieldInput, numberInput, storedInput } from "../read/inputs.js";
import { stringsInput } from "../read/readers/string-reader.js";
import {
  type EnumScan,
  faultOfScan,
  inputOfScan,
  lengthOfScan,
  type NumbersScan,
  scanDataOf,
} from "./scan-data.js";
import { defineNumberScan } from "./scan-numbers.js";

export interface NamedInput {
  readonly field: QueryField;
  readonly length: number;
  readonly engineName?: Engine["name"];
  /** Whether it has a layout of a fixed size, for which `findFault` reads nothing. */
  readonly isFixed: boolean;
  /** The fault, if the input is cut short. */
  findFault?(): Fault | undefined;
  /** Opens it as it is now, for one call. */
  open(): FieldInput;
  /** A quicker `open`, for a call that only has to tell the wanted variants from the others. */
  openToMatch?(wanted: ReadonlySet<Variant>): FieldInput;
}

export function inputNamed(name: string, order: number, value: unknown): NamedInput {
  const data = scanDataOf(value);
  if (data) return fromScan(name, order, data);
  if (isColumn(value)) return fromColumn(name, order, value);
  if (isFloat16Array(value))
    return fromScan(name, order, defineNumberScan("f32", value, undefined));
  const type = laneTypeOf(value);
  if (type) return fromNumbers(name, order, value, type);
  if (Array.isArray(value) && (value.length === 0 || typeof value[0] === "string")) {
    const open = (): FieldInput => stringsInput(name, value);
    return {
      field: { kind: "text", name, order, isTrimmed: false },
      length: value.length,
      isFixed: true,
      open,
    };
  }
  throw new TypeError(
    `The field ${show(name)} must be a scan, a column or a typed array of numbers, or else an array of strings, got ${show(value)}`,
  );
}

function fromScan(name: string, order: number, data: EnumScan | NumbersScan): NamedInput {
  const input = inputOfScan(data);
  const { layout } = input;
  const length = layout.count ?? lengthOfScan(data, input, true);
  const inputNow = (): StoredInput => {
    const now = inputOfScan(data);
    const mayDiffer =
      layout.count === undefined && (isVarint(layout) || now.byteLength > input.byteLength);
    if (!mayDiffer || lengthOfScan(data, now, true) === length) return now;
    throw new TypeError(`The field ${show(name)} has changed its length since the query was made`);
  };
  // An input that has been found whole is not checked again, except by the calls that read it.
  let isWhole = false;
  return {
    field: fieldOfScan(name, order, data, input),
    length,
    engineName: data.engineName,
    isFixed: !hasVariableSize(layout),
    findFault() {
      const fault = isWhole ? undefined : faultOfScan(name, data);
      isWhole = !fault;
      return fault;
    },
    open: () =>
      "numbers" in data
        ? numberInput(name, data.numbers, inputNow())
        : storedInput(name, new StoredVariants(data.reading), inputNow()),
  };
}

function fieldOfScan(
  name: string,
  order: number,
  data: EnumScan | NumbersScan,
  input: StoredInput,
): QueryField {
  if (!("numbers" in data))
    return { kind: "enum", name, order, enumeration: data.enumeration, def: data.reading.def };
  const { type, flags, precision } = data.numbers;
  const lanes = numberInput(name, data.numbers, input).field;
  const Class = numberArrayOf(type);
  return { kind: "number", name, order, type: type.lane, lanes, precision, Class, flags };
}

function fromColumn(name: string, order: number, column: ColumnData): NamedInput {
  const { enumeration, def, engineName } = column[ORIGIN];
  return {
    field: { kind: "enum", name, order, enumeration, def },
    length: variantsOf(column).indices.length,
    engineName,
    isFixed: true,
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
  const precision = precisionOf(lanes);
  const field: QueryField = { kind: "number", name, order, type: lane, lanes, precision, Class };
  return { field, length: length / lane.size, isFixed: true, open };
}
