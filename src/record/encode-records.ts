import { isNumeric } from "../base/int-type.js";
import type { IntegerArray } from "../base/integer-array.js";
import { show, unequalLengths } from "../base/messages.js";
import { isIterable } from "../base/options.js";
import type { Allocated, Exactly } from "../base/types.js";
import { arrayClassOf, recordBytes } from "../base/views.js";
import { isColumn } from "../column/contents.js";
import { indexVariants } from "../encode/index-variants.js";
import { apartFrom, checkCount, requireRoom, resultOf, safeFrom } from "../encode/output.js";
import type { Encoded } from "../encode/types.js";
import type { Engine } from "../engine/engine.js";
import type { Indexed } from "../engine/mapping.js";
import { inFrame } from "../engine/stack.js";
import { invalidValue } from "../enum/errors.js";
import { InvalidValueError } from "../enum/invalid-value-error.js";
import { memberName } from "../enum/table.js";
import { requireOneCall } from "../layout/input.js";
import type { Layout } from "../layout/layout.js";
import { byteOf, byteOfBit, lengthOf, spanAt } from "../layout/offsets.js";
import { isText, type RecordField } from "./field.js";
import { checkRecordCall, RECORD_OPTIONS_AND_INTO } from "./input.js";
import { numberLanes } from "./number-lanes.js";
import { aboutField, byField, type RecordDefinition } from "./record-type.js";
import { checkedTexts, writeTexts } from "./text-source.js";
import type { EncodeRecordsOptions, FieldsToEncode, RecordsOf, RecordType } from "./types.js";

/**
 * Encodes any of the fields of records, all of one length, into new bytes.
 *
 * @throws InvalidValueError for the first bad record, and in it the first bad field.
 */
export function encodeRecords<R extends RecordType>(
  type: R,
  fields: FieldsToEncode<R> | RecordsOf<R>,
): Allocated<Uint8Array>;
/**
 * Encodes any of the fields of records, all of one length. New bytes are zero but for those fields.
 * With `into`, only their bits change, and none if the call throws.
 *
 * @throws InvalidValueError for the first bad record, and in it the first bad field.
 */
export function encodeRecords<R extends RecordType, O extends EncodeRecordsOptions | undefined>(
  type: R,
  fields: FieldsToEncode<R> | RecordsOf<R>,
  options: Exactly<O, EncodeRecordsOptions>,
): Encoded<O>;
export function encodeRecords(type: unknown, fields: unknown, given?: unknown): Uint8Array {
  const { def, options, engine, layout } = checkRecordCall(type, given, RECORD_OPTIONS_AND_INTO);
  const { into } = options;
  requireOneCall(layout.count ?? 0);
  const inputs = inputsOf(def, fields);
  requireOwnBits(def, inputs);
  const sources = checkAll(def, inputs, layout, engine);
  const count = sources.length > 0 ? commonLength(inputs, sources) : layout.count;
  if (count === undefined) {
    throw new TypeError("encodeRecords needs at least one field, or a count");
  }
  checkCount(layout, count, "records");

  const end = lengthOf(layout, count, true);
  const bytes =
    into === undefined ? new Uint8Array(end) : requireRoom(recordBytes(into, "into"), end);
  const safe = sources.flatMap((source, i) => {
    if (Array.isArray(source)) return [];
    const { layout } = inputs[i].field;
    return {
      layout,
      source: "indices" in source ? apartFrom(bytes, source) : safeFrom(bytes, source),
    };
  });
  inFrame(() => engine.writeRecords(spanAt(layout, 0, count, bytes), safe));
  inputs.forEach(({ field }, i) => {
    if (isText(field)) writeTexts(field, sources[i] as string[], layout.byteOffset, bytes);
  });
  return resultOf(into, bytes);
}

/** A field's values, once they have been checked. */
type Checked = Indexed | IntegerArray | string[];

interface FieldInput {
  readonly field: RecordField;
  readonly items: Iterable<unknown>;
}

function inputsOf(def: RecordDefinition, fields: unknown): FieldInput[] {
  if (Array.isArray(fields)) {
    const key = show(def.names[0]);
    throw new TypeError(
      `encodeRecords takes an object with a list for each field, and not an array of rows; use { ${key}: rows.map((row) => row[${key}]), ... }`,
    );
  }
  return byField(def, fields, "encodeRecords").flatMap((given, i) => {
    const field = def.fields[i];
    if (given === undefined) return [];
    if (!isIterable(given)) {
      throw new TypeError(
        `${memberName(def, field.name)} must be a column, an iterable or a typed array, got ${show(given)}`,
      );
    }
    return [{ field, items: given }];
  });
}

function requireOwnBits(def: RecordDefinition, inputs: readonly FieldInput[]): void {
  const owners = new Map<number, string>();
  for (const { name, layout } of inputs.map(({ field }) => field)) {
    const { bitOffset, bitWidth } = layout;
    for (let bit = bitOffset; bit < bitOffset + bitWidth; bit++) {
      const byte = byteOfBit(layout, bit);
      const owner = owners.get(byte * 8 + (bit & 7));
      if (owner !== undefined) {
        throw new RangeError(
          `${memberName(def, name)} shares a bit of byte ${byte} with ${show(owner)}; give only one of them`,
        );
      }
      owners.set(byte * 8 + (bit & 7), name);
    }
  }
}

/** Checks every field, so that the error can be that of the first bad record. */
function checkAll(
  def: RecordDefinition,
  inputs: readonly FieldInput[],
  records: Layout,
  engine: Engine,
): Checked[] {
  const sources: Checked[] = [];
  const errors: InvalidValueError[] = [];
  for (const [i, input] of inputs.entries()) {
    const { name } = input.field;
    const check = (): Checked => checkField(def, input, records, engine);
    const isArray = isColumn(input.items) || arrayClassOf(input.items);
    try {
      // An iterator's own error must reach the caller as it is.
      sources[i] = isArray ? aboutField(def, name, check) : check();
    } catch (error) {
      if (!(error instanceof InvalidValueError) || error.field !== name) throw error;
      errors[i] = error;
    }
  }
  const [first] = errors.sort((a, b) => Number(a.position) - Number(b.position));
  if (first) throw first;
  return sources;
}

function checkField(
  def: RecordDefinition,
  { field, items }: FieldInput,
  { byteOffset }: Layout,
  engine: Engine,
): Checked {
  const layout = { ...field.layout, byteOffset };
  if ("def" in field) {
    return indexVariants({ def: field.def, layout, engine, field: field.name }, items);
  }
  const errorFor = (value: unknown, position: number, problem: string): Error => {
    const location = { position, byteOffset: byteOf(layout, position), field: field.name };
    const error = invalidValue(def, "cannot write", value, problem, location);
    const isOfItsKind = isText(field) ? typeof value === "string" : isNumeric(value);
    return isOfItsKind ? error : new TypeError(error.message);
  };
  return isText(field) ? checkedTexts(field, items, errorFor) : numberLanes(field, items, errorFor);
}

function commonLength(inputs: readonly FieldInput[], sources: readonly Checked[]): number {
  const lengths = sources.map((source) => ("indices" in source ? source.indices : source).length);
  const odd = lengths.findIndex((length) => length !== lengths[0]);
  if (odd < 0) return lengths[0];
  throw unequalLengths(inputs[0].field.name, lengths[0], inputs[odd].field.name, lengths[odd]);
}
