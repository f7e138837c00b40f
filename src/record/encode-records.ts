// Columns and lists to records.

import type { IntegerArray } from "../base/arrays.js";
import { ARRAY_OF, firstOutside, floatType, integerType } from "../base/arrays.js";
import type { Allocated, Exactly } from "../base/byte-types.js";
import { InvalidValueError } from "../base/errors.js";
import { numberArrayOf } from "../base/floats.js";
import type { Value } from "../base/int-type.js";
import { isIterable } from "../base/options.js";
import { storableRange } from "../base/stored-bits.js";
import { arrayClassOf, recast, recordBytes } from "../base/views.js";
import { requireOneLength, show } from "../base/wording.js";
import { closeDraft, draftOver, openDraft } from "../codec/draft.js";
import { isFlaw, locationOf } from "../codec/flaw.js";
import { sharedBits } from "../codec/members.js";
import { isColumn } from "../column/contents.js";
import type { Encoded } from "../encode/encode.js";
import { apartFrom, checkCount, requireRoom, resultOf, safeFrom } from "../encode/encode.js";
import { indexVariants } from "../encode/index-variants.js";
import type { Engine, Indexed } from "../engine/engine.js";
import { inFrame } from "../engine/stack.js";
import { fail, memberName } from "../enum/table.js";
import { aboutField } from "../field/define.js";
import type { Field, Member, NumberField } from "../field/node.js";
import { doubled, requireOneCall } from "../layout/input.js";
import type { Layout } from "../layout/layout.js";
import { byteOf, lengthOf, spanAt } from "../layout/offsets.js";
import { byField, checkRecordCall, type RecordNode } from "./record-type.js";
import type {
  EncodeRecordsOptions,
  FieldsToEncode,
  RecordsOf,
  RecordType,
} from "./record-types.js";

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
  const { record, options, engine, layout } = checkRecordCall(type, given, ["into"]);
  const { into } = options;
  requireOneCall(layout.count ?? 0);
  const inputs = inputsOf(record, fields, layout);
  requireOwnBits(record, inputs);
  const sources = checkAll(record, inputs, engine);
  const lengths = sources.map((source) => ("indices" in source ? source.indices : source).length);
  const names = inputs.map(({ name }) => name);
  requireOneLength(names, lengths);
  const [count = layout.count] = lengths;
  if (count === undefined)
    throw new TypeError("encodeRecords needs at least one field, or a count");
  checkCount(layout, count, "records");

  const end = lengthOf(layout, count, true);
  const bytes =
    into === undefined ? new Uint8Array(end) : requireRoom(recordBytes(into, "into"), end);
  const safe = sources.flatMap((source, i) => {
    if (Array.isArray(source)) return [];
    const own = "indices" in source ? apartFrom(bytes, source) : safeFrom(bytes, source);
    return { layout: inputs[i].layout, source: own };
  });
  inFrame(() => engine.writeRecords(spanAt(layout, 0, count, bytes), safe));
  const draft = draftOver(bytes);
  for (const [i, { member }] of inputs.entries()) {
    const { codec, offset = 0 } = member;
    const values = sources[i];
    for (let row = 0; Array.isArray(values) && row < count; row++)
      codec.write(draft, byteOf(layout, row) + offset, values[row]);
  }
  return resultOf(into, bytes);
}

/** A field's values, once they have been checked. */
type Checked = Indexed | IntegerArray | unknown[];

interface Given {
  readonly name: string;
  readonly field: Field;
  readonly member: Member;
  /** Where its values go in the bytes. */
  readonly layout: Layout;
  readonly items: Iterable<unknown>;
}

function inputsOf(record: RecordNode, fields: unknown, records: Layout): Given[] {
  if (Array.isArray(fields)) {
    const key = show([...record.paths().fields.keys()][0]);
    throw new TypeError(
      `encodeRecords takes an object with a list for each field, and not an array of rows; use { ${key}: rows.map((row) => row[${key}]), ... }`,
    );
  }
  return Array.from(byField(record, fields, "encodeRecords"), ([field, items]) => {
    const { stored } = field;
    const member = record.codec.members?.[field.order] as Member;
    const name = field.name as string;
    const fieldOffset = member.offset ?? 0;
    const layout = { ...records, ...stored, fieldOffset, fieldSize: stored.size };
    if (isIterable(items)) return { name, field, member, layout, items };
    throw new TypeError(
      `${memberName(record, name)} must be a column, an iterable or a typed array, got ${show(items)}`,
    );
  });
}

function requireOwnBits(record: RecordNode, inputs: readonly Given[]): void {
  const [[a, b, byte] = []] = sharedBits(inputs.map(({ member }) => member));
  const problem = `shares a bit of byte ${byte} with ${show(a?.name)}; give only one of them`;
  if (b) fail(record, b.name as string, problem);
}

/** Checks every field, so that the error can be that of the first bad record. */
function checkAll(record: RecordNode, inputs: readonly Given[], engine: Engine): Checked[] {
  const sources: Checked[] = [];
  const errors: InvalidValueError[] = [];
  for (const input of inputs) {
    const { name, items } = input;
    const check = (): Checked => checkField(record, input, engine);
    try {
      // An iterator's own error must reach the caller as it is.
      const isArray = isColumn(items) || arrayClassOf(items);
      sources.push(isArray ? aboutField(record, name, check) : check());
    } catch (error) {
      if (!(error instanceof InvalidValueError) || !`${error.field}.`.startsWith(`${name}.`))
        throw error;
      errors.push(error);
    }
  }
  const [first] = errors.sort((a, b) => Number(a.position) - Number(b.position));
  if (first) throw first;
  return sources;
}

/** Kernels write the enums and the plain numbers. The codec writes any other value, and checks it by a trial. */
function checkField(record: RecordNode, input: Given, engine: Engine): Checked {
  const { name, field, member, layout, items } = input;
  if (field.kind === "enum" && member.codec.field)
    return indexVariants({ def: field.def, layout, engine, field: name }, items);
  const draft = openDraft();
  const check: Check = (value, position) => {
    try {
      draft.length = 0;
      member.codec.write(draft, 0, value);
      return value;
    } catch (error) {
      if (!isFlaw(error)) throw error;
      error.path.unshift(name);
      throw error.error({ position, ...locationOf(error, byteOf(layout, position)) }, record);
    }
  };
  const isPlain = field.kind === "number" && !field.isBool && !field.unscaled && member.codec.field;
  const checked = isPlain ? numberLanes(field, items, check) : Array.from(items, check);
  closeDraft(draft);
  return checked;
}

/** Throws for a value that does not fit. */
type Check = (value: unknown, position: number) => unknown;

/** Brings numbers into the type that is stored. */
function numberLanes(field: NumberField, numbers: Iterable<unknown>, check: Check): IntegerArray {
  const { lane, isFloat } = field.stored;
  const Class = numberArrayOf(field.stored);
  const range = storableRange(field.stored);
  const length =
    Array.isArray(numbers) || arrayClassOf(numbers) ? (numbers as unknown[]).length : undefined;
  requireOneCall(length ?? 0);

  // A float of the field's own size is never made a number, which could change the bits of a NaN.
  const isReady =
    arrayClassOf(numbers) === Class.name &&
    (isFloat || range === lane || firstOutside(numbers as never, range) < 0);
  if (isReady) return recast(numbers as never, ARRAY_OF[lane.name]);

  const type = isFloat ? floatType(lane.size) : integerType(lane, range);
  let lanes = new Class(length ?? 64);
  let count = 0;
  for (const number of numbers) {
    const element = type.convert(number);
    if (element === undefined) check(number, count);
    if (count === lanes.length) lanes = doubled(lanes);
    lanes[count++] = element as Value;
  }
  return recast(lanes.subarray(0, count), ARRAY_OF[lane.name]);
}
