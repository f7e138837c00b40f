import {
  checkOptions,
  entriesWith,
  integerIn,
  nameOption,
  type Options,
  requireRecord,
} from "../base/options.js";
import { isBigEndian, suggestWire, wireName } from "../base/stored-bits.js";
import { INSPECT, shorten, show, suggestName, wrongDefinition } from "../base/wording.js";
import { resolveEngine } from "../engine/choose.js";
import type { Engine } from "../engine/engine.js";
import { aboutField, defineRecord, describeFields, frozenFields } from "../field/define.js";
import { endOfField, type Field, type RecordNode } from "../field/node.js";
import { type Layout, layoutOfRecords } from "../layout/layout.js";
import type { CheckedFields, Fields, RecordType, RecordTypeOptions } from "./record-types.js";

const RECORD: unique symbol = Symbol.for("enumwire.record.5");

/**
 * A message type prepares its own queries under this key, so a program that has none bundles none of
 * their code.
 */
export const PREPARE: unique symbol = Symbol.for("enumwire.prepare.1");

/**
 * Defines records of one size, with any number of enums, numbers and texts in each. Fields may overlap.
 *
 * @throws TypeError or RangeError for a bad definition, naming the field.
 */
export function recordType<const F extends Fields>(
  fields: F & CheckedFields<F>,
  options: RecordTypeOptions,
): RecordType<F>;
export function recordType(table: unknown, given: unknown): object {
  const options = checkOptions(given, ["stride", "endian", "name"]);
  const name = nameOption(options.name, "Record");
  const stride = integerIn(options.stride, "stride", 1, Number.MAX_SAFE_INTEGER);
  const endian = isBigEndian(options.endian) ? "big" : "little";
  const record = {
    ...defineRecord(name, requireRecord(table, "The fields"), endian),
    size: stride,
  };
  if (record.fields.size === 0) throw new RangeError(`${shorten(name)} has no field; add one`);
  for (const [key, field] of record.fields)
    aboutField(record, key, () => requireInside(field, stride));
  return Object.freeze({
    name,
    stride,
    fields: frozenFields(table),
    [RECORD]: record,
    [INSPECT]: (): string =>
      `${shorten(name)} (record of ${stride} bytes) ${describeFields(record)}`,
  });
}

function requireInside(field: Field, stride: number): void {
  const { kind, offset, stored } = field;
  if (endOfField(field) <= stride) return;
  const [type, fix] =
    kind === "text" ? [kind, ""] : [wireName(stored), suggestWire(stored, stride - offset)];
  throw new RangeError(
    `The ${type} at fieldOffset ${offset} ends at byte ${endOfField(field)}, outside the stride of ${stride}${fix}`,
  );
}

export const RECORD_OPTIONS: readonly string[] = ["byteOffset", "count", "engine"];

/** The checked arguments that every function of records has. */
export interface RecordCall {
  readonly record: RecordNode;
  readonly options: Options;
  readonly engine: Engine;
  /** A whole record is one of its values. */
  readonly layout: Layout;
}

export function checkRecordCall(
  type: unknown,
  given: unknown,
  more: readonly string[] = [],
): RecordCall {
  const record = (type as { [RECORD]?: RecordNode } | undefined)?.[RECORD];
  if (!record) throw wrongDefinition("a record type", "recordType", type);
  const options = checkOptions(given, [...RECORD_OPTIONS, ...more]);
  const engine = resolveEngine(options.engine);
  return { record, options, engine, layout: layoutOfRecords(record.size, options) };
}

/** The items that an object has for any of the fields, in declaration order. Any other key throws. */
export function byField(record: RecordNode, given: unknown, subject: string): Map<Field, unknown> {
  const entries = entriesWith(requireRecord(given, subject), (name) => record.fields.has(name));
  const found = entries.map(([name, item]): [Field, unknown] => {
    const field = record.fields.get(name);
    if (field) return [field, item];
    const advice = suggestName(name, [...record.fields.keys()]);
    throw new TypeError(
      `${shorten(record.name)} has no field ${show(name)} for ${subject}; ${advice}`,
    );
  });
  return new Map(
    found.filter(([, item]) => item !== undefined).sort(([a], [b]) => a.order - b.order),
  );
}
