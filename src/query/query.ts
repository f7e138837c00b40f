// `query`: inputs of one field each, read side by side.

import { builtInClass } from "../base/arrays.js";
import { earlier, type Fault, inField, throwAny } from "../base/errors.js";
import { isFloat16Array, type LaneType, laneTypeOf } from "../base/floats.js";
import { checkOptions, entriesWith, requireRecord } from "../base/options.js";
import { wholeBits, wireOf } from "../base/stored-bits.js";
import { arrayClassOf, inputChanged, viewBytes } from "../base/views.js";
import { requireOneLength, show } from "../base/wording.js";
import { type ColumnData, isColumn, ORIGIN, variantsOf } from "../column/contents.js";
import { objectsOfColumns } from "../column/field-columns.js";
import { columnInput } from "../column/source.js";
import { engineNamed, resolveEngine } from "../engine/choose.js";
import type { Engine } from "../engine/engine.js";
import type { Wanted } from "../enum/scalar.js";
import { type Field, isConverted, numberField, type Place } from "../field/node.js";
import { enumField } from "../field/variants.js";
import { requireOneCall, type StoredInput } from "../layout/input.js";
import { hasVariableSize, isVarint } from "../layout/layout.js";
import type { BulkOptions } from "../layout/layout-types.js";
import type { Batch } from "../read/batch.js";
import { asStored, convertedSource, stringSource } from "../read/derived.js";
import { arrayInput, inputOf, readerOf } from "../read/inputs.js";
import { stringField } from "../read/paths.js";
import type { FieldInput, Reader } from "../read/reader.js";
import { countWithin, gridFault } from "../read/readers/cursor.js";
import { findFault } from "../read/sinks/rows.js";
import type { Source } from "../read/source.js";
import { createQuery } from "./create-query.js";
import type { FieldsOfInputs } from "./query-field-types.js";
import type { Query } from "./query-types.js";
import { defineNumberScan, inputOfScan, type ScanData, scanDataOf } from "./scan.js";
import type { QueryInput } from "./scan-types.js";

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
  const odd = inputs.some(({ length }) => length !== first.length);
  // Varints and runs are read now only if something is wrong, since their fault may come first.
  const fixed = inputs.filter(({ field }) => !hasVariableSize(field.stored));
  if (odd || firstFault(fixed)) throwAny(firstFault(inputs));
  const named = new Map(given.map(([name], i) => [name, inputs[i].field]));
  const lengths = inputs.map(({ length }) => length);
  requireOneLength([...named.keys()], lengths);
  requireOneCall(first.length);
  const hasJs = inputs.some(({ engineName }) => engineName === "js");
  const engine = resolveEngine(option === undefined && hasJs ? "js" : option);
  const table = { fields: named, objects: (reader: Reader) => objectsOfColumns(reader, named) };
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

  sourceOf({ name, order }: Field, wanted?: Wanted): Source {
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

// The fields of `query`: scans, columns, typed arrays and arrays of strings.

export interface NamedInput {
  readonly field: Field;
  readonly length: number;
  readonly engineName?: Engine["name"];
  /** The fault, if the input is cut short. Varints and runs take a pass to tell. */
  findFault?(): Fault | undefined;
  /** Opens it as it is now, for one call. With `wanted`, that only has to tell those variants from the others. */
  open(engine: Engine, wanted?: Wanted): { source: Source; reader?: Reader };
}

function inputNamed(name: string, order: number, value: unknown): NamedInput {
  const place = { name, order, offset: 0 };
  const data = isFloat16Array(value) ? defineNumberScan("f32", value) : scanDataOf(value);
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
  const field = stringField(place);
  return { field, length: items.length, open: () => ({ source: stringSource(field, items) }) };
}
