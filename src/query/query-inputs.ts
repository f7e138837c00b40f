// The fields of `query`: scans, columns, typed arrays and arrays of strings.

import { builtInClass } from "../base/arrays.js";
import { type Fault, inField } from "../base/fault.js";
import { isFloat16Array, type LaneType, laneTypeOf } from "../base/floats.js";
import { intTypeOfSize } from "../base/int-type.js";
import { wholeBits } from "../base/stored-bits.js";
import { arrayClassOf, inputChanged, viewBytes } from "../base/views.js";
import { wireOf } from "../base/wire.js";
import { show } from "../base/wording.js";
import { type ColumnData, isColumn, variantsOf } from "../column/contents.js";
import { ORIGIN } from "../column/origin.js";
import { columnInput } from "../column/source.js";
import { engineNamed } from "../engine/choose.js";
import type { Engine } from "../engine/engine.js";
import type { Variant } from "../enum/scalar.js";
import { type Field, isConverted, numberField, type Place, type TextField } from "../field/node.js";
import { enumField } from "../field/variants.js";
import type { StoredInput } from "../layout/input.js";
import { hasVariableSize, isVarint } from "../layout/layout.js";
import { asStored, convertedSource, stringSource } from "../read/derived.js";
import { arrayInput, inputOf, readerOf } from "../read/inputs.js";
import type { FieldInput, Reader } from "../read/reader.js";
import { countWithin, gridFault } from "../read/readers/grid-cursor.js";
import { findFault } from "../read/sinks/rows.js";
import type { Source } from "../read/source.js";
import { defineNumberScan, inputOfScan, type ScanData, scanDataOf } from "./scan-data.js";

export interface NamedInput {
  readonly field: Field;
  readonly length: number;
  readonly engineName?: Engine["name"];
  /** The fault, if the input is cut short. Varints and runs take a pass to tell. */
  findFault?(): Fault | undefined;
  /** Opens it as it is now, for one call. With `wanted`, that only has to tell those variants from the others. */
  open(engine: Engine, wanted?: ReadonlySet<Variant>): { source: Source; reader?: Reader };
}

export function inputNamed(name: string, order: number, value: unknown): NamedInput {
  const place = { name, order, offset: 0 };
  const data = isFloat16Array(value)
    ? defineNumberScan("f32", value, undefined)
    : scanDataOf(value);
  if (data) return fromScan({ ...data, field: { ...data.field, name, order } });
  if (isColumn(value)) return fromColumn(place, value);
  const type = laneTypeOf(value);
  if (type) return fromNumbers(place, value, type);
  if (Array.isArray(value) && (value.length === 0 || typeof value[0] === "string"))
    return fromStrings(place, value);
  throw new TypeError(
    `The field ${show(name)} must be a scan, a column or a typed array of numbers, or else an array of strings, got ${show(value)}`,
  );
}

function fromScan(data: ScanData): NamedInput {
  const { field, engineName } = data;
  const input = inputOfScan(data);
  const { layout } = input;
  const length = layout.count ?? lengthOfInput(input, engineName);
  // An input that has been found whole is not checked again, except by the calls that read it.
  let isWhole = false;
  return {
    field,
    length,
    engineName,
    findFault() {
      const fault = isWhole ? undefined : faultOfInput(inputOfScan(data), engineName);
      isWhole = !fault;
      return inField(fault, field.name as string);
    },
    open(engine) {
      const now = inputOfScan(data);
      const mayDiffer =
        layout.count === undefined && (isVarint(layout) || now.byteLength > input.byteLength);
      if (mayDiffer && lengthOfInput(now, engineName) !== length)
        throw new TypeError(
          `The field ${show(field.name)} has changed its length since the query was made`,
        );
      if (!isConverted(field)) return inputOf(field, now, engine, Infinity);
      const { reader, source } = inputOf(asStored(field), now, engine, Infinity);
      return { reader, source: convertedSource(field, source) };
    },
  };
}

function lengthOfInput(input: StoredInput, engineName: Engine["name"]): number {
  const { layout, byteLength } = input;
  if (hasVariableSize(layout)) return readerOf(input, engineNamed(engineName), 0).open();
  return countWithin(layout, byteLength);
}

function faultOfInput(input: StoredInput, engineName: Engine["name"]): Fault | undefined {
  const { layout, bytes, byteLength } = input;
  if (!hasVariableSize(layout)) return gridFault(layout, byteLength);
  const { count, byteOffset } = layout;
  const endsWell =
    count === undefined
      ? byteLength === byteOffset || bytes[byteLength - 1] < 0x80
      : lengthOfInput(input, engineName) === count;
  if (endsWell && byteLength >= byteOffset) return undefined;
  return findFault(readerOf(input, engineNamed(engineName), 0), []);
}

function fromColumn(place: Place, column: ColumnData): NamedInput {
  const { enumeration, def, engineName } = column[ORIGIN];
  return {
    field: enumField(place, enumeration, wholeBits(wireOf(def.type)), { policy: "keep" }),
    length: variantsOf(column).indices.length,
    engineName,
    open: (_engine, wanted) => columnInput(column, place, wanted),
  };
}

function fromNumbers(place: Place, array: unknown, { lane, isFloat }: LaneType): NamedInput {
  const subject = `The field ${show(place.name)}`;
  const { length } = viewBytes(array, subject);
  const Class = builtInClass(arrayClassOf(array) as string);
  const field = { ...numberField(place, wireOf(lane, isFloat)), Class };
  const open = (engine: Engine): FieldInput => {
    const bytes = viewBytes(array, subject);
    if (bytes.length < length) throw inputChanged();
    return arrayInput(field, bytes, engine);
  };
  return { field, length: length / lane.size, open };
}

function fromStrings(place: Place, items: readonly unknown[]): NamedInput {
  const stored = wholeBits(wireOf(intTypeOfSize(4, false)));
  const field: TextField = {
    kind: "text",
    ...place,
    stored,
    byteLength: undefined,
    encoding: "utf-8",
    isLossy: true,
    pad: 0,
  };
  return { field, length: items.length, open: () => ({ source: stringSource(field, items) }) };
}
