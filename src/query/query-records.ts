import { type LaneType, laneTypeOf } from "../base/floats.js";
import { checkOptions } from "../base/options.js";
import { GridCursor, requireWhole } from "../cursor/grid-cursor.js";
import { type EngineChoice, resolveEngine } from "../engine/select.js";
import { readSwapped } from "../enum/field-refusals.js";
import { requireOneCall } from "../layout/input.js";
import type { Layout } from "../layout/layout.js";
import { byteOf } from "../layout/offsets.js";
import { pickChosen } from "../pipeline/consumers/collect.js";
import { Output } from "../pipeline/consumers/output.js";
import type { Plan } from "../pipeline/pass.js";
import { runPass } from "../pipeline/run.js";
import {
  type Locate,
  type Meaning,
  meaningOfNumbers,
  meaningOfReading,
  type Source,
} from "../pipeline/source.js";
import {
  bytesOfRecords,
  fieldSource,
  type Records,
  recordsIn,
  recordWindowOf,
} from "../pipeline/sources/records.js";
import { arrayClassFor, type RecordField } from "../record/field.js";
import { RECORD_OPTIONS, recordBytes } from "../record/read-records.js";
import { type RecordDefinition, recordDefinitionOf, recordLayout } from "../record/record-type.js";
import type { RecordOptions, RecordType } from "../record/types.js";
import { createQuery } from "./create-query.js";
import type { QueryField } from "./table.js";
import type { FieldsOfRecords, RecordQuery } from "./types.js";

/**
 * A query of the fields of whole records. It reads nothing yet, and each call reads only the fields
 * that it names.
 *
 * @throws MalformedInputError if the input ends inside a record, or short of `count`.
 */
export function queryRecords<R extends RecordType>(
  type: R,
  bytes: ArrayBufferView | ArrayBufferLike,
  options?: RecordOptions,
): RecordQuery<FieldsOfRecords<R>>;
export function queryRecords(type: unknown, input: unknown, given?: unknown): object {
  const def = recordDefinitionOf(type);
  const options = checkOptions(given, RECORD_OPTIONS);
  const choice = resolveEngine(options.engine);
  const layout = recordLayout(def, options);
  const bytes = recordBytes(input, "The input");
  const length = new GridCursor(layout).available(bytes.length);
  requireOneCall(layout.count ?? length);
  requireWhole(layout, bytes.length);
  const records = recordsIn(bytes.subarray(layout.byteOffset, byteOf(layout, length)), def.stride);
  return createRecordQuery({ def, layout, choice, records, start: 0, length });
}

/** Some whole records of an input. */
export interface RecordPart {
  readonly def: RecordDefinition;
  /** Of the whole input. */
  readonly layout: Layout;
  readonly choice: EngineChoice;
  readonly records: Records;
  /** How many records came before these. */
  readonly start: number;
  readonly length: number;
}

export function createRecordQuery(part: RecordPart): object {
  const { def, length, choice, records, start } = part;
  const field = (name: string): QueryField | undefined => {
    const found = def.fieldByName.get(name);
    return found && fieldOf(part, found);
  };
  return createQuery({ names: def.names, length, choice, field }, (planFor) => ({
    start,
    toBytes: () => copyRecords(planFor([]), records),
  }));
}

function fieldOf(part: RecordPart, field: RecordField): QueryField {
  const { records } = part;
  const { name, layout } = field;
  if ("def" in field) {
    const meaning = (): Meaning =>
      meaningOfReading(field.reading, (row) => locateField(part, layout, row));
    const open = (): Source => fieldSource(records, layout, meaning());
    return { kind: "enum", name, enumeration: field.enumeration, def: field.def, open };
  }
  const Class = arrayClassFor(field);
  const { lane: type, isFloat } = laneTypeOf(new Class(0)) as LaneType;
  const open = (): Source => fieldSource(records, layout, meaningOfNumbers(type));
  return { kind: "number", name, type, isFloat, Class, flags: field.flags, open };
}

function locateField(
  { records, layout, start }: RecordPart,
  field: Layout,
  row: number,
): ReturnType<Locate> {
  const position = start + row;
  const swapped = readSwapped(bytesOfRecords(records, row, 1), field.fieldOffset, field);
  return { position, byteOffset: byteOf(layout, position) + field.fieldOffset, swapped };
}

function copyRecords(plan: Plan, records: Records): Uint8Array {
  const { stride } = records;
  return runPass({ rowBytes: stride, ...plan }, (pass) => {
    const { bytes } = recordWindowOf(pass, records);
    const output = new Output(pass, Uint8Array, stride);
    return {
      check() {},
      take: () => pickChosen(pass, bytes(), stride, output.next(pass.chosen * stride)),
      finish: () => output.finish() as Uint8Array,
    };
  });
}
