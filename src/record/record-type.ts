import { once } from "../base/collections.js";
import type { Options } from "../base/options.js";
import {
  checkOptions,
  entriesWith,
  forbidOptions,
  nameOption,
  optionalIn,
  requireRecord,
} from "../base/options.js";
import { suggestWire, wireName } from "../base/stored-bits.js";
import { INSPECT, shorten, show, suggestName, wrongDefinition } from "../base/wording.js";
import { bothWays } from "../codec/both-ways.js";
import { roundUp } from "../codec/codec.js";
import type { Context } from "../codec/define-field.js";
import {
  describeFields,
  frozenFields,
  NESTED,
  OUTERMOST,
  perContext,
} from "../codec/define-field.js";
import { defineMembers, type FieldTable, isPlaced, joined } from "../codec/define-members.js";
import { endOfMembers, gapUpTo, isFixedMember } from "../codec/members.js";
import { recordCodec } from "../codec/record.js";
import { resolveEngine } from "../engine/choose.js";
import type { Engine } from "../engine/engine.js";
import { fail, memberName, type Named } from "../enum/table.js";
import type { Codec, Field, Member } from "../field/node.js";
import { type Layout, layoutOfRecords } from "../layout/layout.js";
import { Paths } from "../read/paths.js";
import type { AsFields, CheckedFields, Definitions, Fields } from "./field-types.js";
import type { RecordType, RecordTypeOf, RecordTypeOptions } from "./record-types.js";

const RECORD: unique symbol = Symbol.for("enumwire.record.6");

/** A checked record type. */
export interface RecordNode extends Named {
  readonly codec: Codec;
  /** Its fields as queries see them. They are made on first use. */
  paths(): Paths;
}

/**
 * A message type prepares its own queries under this key, so a program that has none bundles none of
 * their code.
 */
export const PREPARE: unique symbol = Symbol.for("enumwire.prepare.1");

/**
 * Defines a record. Its fields follow each other, or else each has a `fieldOffset` and they may overlap.
 *
 * @throws TypeError or RangeError for a bad definition, naming the field.
 */
export function recordType<const F extends Fields>(
  fields: F & CheckedFields<F>,
  options: RecordTypeOptions & { readonly stride: number },
): RecordType<F>;
/** Defines a record. A type alone stands for `{ type }`, and one of varying size has no `stride`. */
export function recordType<const F extends Definitions>(
  fields: F & CheckedFields<F>,
  options?: RecordTypeOptions,
): RecordTypeOf<AsFields<F>>;
export function recordType(table: unknown, given?: unknown): object {
  const options = checkOptions(given, ["stride", "endian", "pack", "name"]);
  const { stride, endian, pack } = options;
  const owner = { name: nameOption(options.name, "Record") };
  const fields = frozenFields(owner, requireRecord(table, "The fields"));
  const shaping = { stride, pack };
  const nest = perContext(endian, (context) => defineRecord(owner, fields, shaping, context));
  const codec = nest(OUTERMOST);
  const { size } = codec;
  const paths = once(() => new Paths(Object.keys(fields), codec.find));
  const shape = size === undefined ? "record" : `record of ${size} bytes`;
  return Object.freeze({
    ...owner,
    ...(size === undefined ? {} : { stride: size }),
    fields,
    ...bothWays(owner, codec, false),
    [RECORD]: { ...owner, codec, paths },
    [NESTED]: nest,
    [INSPECT]: (): string => `${shorten(owner.name)} (${shape}) ${describeFields(fields)}`,
  });
}

function defineRecord(owner: Named, fields: FieldTable, options: Options, context: Context): Codec {
  const stride = optionalIn(options.stride, "stride", 1, Number.MAX_SAFE_INTEGER);
  const { pack = 1 } = options;
  if (isPlaced(fields)) forbidOptions(options, ["pack"], "placed fields");
  if (![1, 2, 4, 8].includes(pack as number))
    throw new RangeError(`pack must be 1, 2, 4 or 8, got ${show(pack)}`);
  const members = defineMembers(owner, fields, context, pack as number);
  if (members.length === 0) throw new RangeError(`${shorten(owner.name)} has no field; add one`);
  const align = Math.max(...members.map((member) => member.align));
  const end = endOfMembers(members);
  const size = end === undefined ? undefined : roundUp(end, align);
  const isExact = members.length > 1 && !isPlaced(fields);
  if (stride !== undefined) checkStride(owner, members, stride, isExact ? size : undefined);
  const isPadded =
    end === undefined ? align > 1 && !members.at(-1)?.codec.needsEnd : (stride ?? size) !== end;
  const padding = isPadded ? [gapUpTo(stride ?? size, 0, align)] : [];
  return recordCodec(joined(owner, [...members, ...padding], context), { ...context, align });
}

/** `size` is what the stride must equal, if it must. */
function checkStride(
  owner: Named,
  members: readonly Member[],
  stride: number,
  size: number | undefined,
): void {
  const varying = members.find((member) => !isFixedMember(member));
  const problem = "varies in size, so the record has no stride; leave that out";
  if (varying) fail(owner, varying.name as string, problem, TypeError);
  if (size !== undefined && size !== stride) {
    throw new RangeError(
      `The fields of ${shorten(owner.name)} follow each other and take ${size} bytes, but its stride is ${stride}. For C's padding, set pack: 8. Otherwise add a skip, or give each field a fieldOffset`,
    );
  }
  for (const { name, offset = 0, codec } of members) {
    const { field, least } = codec;
    if (offset + least <= stride) continue;
    const isNumber = field !== undefined && field.kind !== "text";
    const [type, fix] = isNumber
      ? [wireName(field.stored), suggestWire(field.stored, stride - offset)]
      : [field?.kind ?? "field", ""];
    throw new RangeError(
      `${memberName(owner, name as string)}: The ${type} at fieldOffset ${offset} ends at byte ${offset + least}, outside the stride of ${stride}${fix}`,
    );
  }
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
  const { size } = record.codec;
  if (!size) {
    throw new TypeError(
      `${shorten(record.name)} has no one size, so nothing says where each record starts; for many of them, give its fields to messageType`,
    );
  }
  const options = checkOptions(given, [...RECORD_OPTIONS, ...more]);
  const engine = resolveEngine(options.engine);
  return { record, options, engine, layout: layoutOfRecords(size, options) };
}

/** The items that an object has for any of the fields, in declaration order. Any other key throws. */
export function byField(record: RecordNode, given: unknown, subject: string): Map<Field, unknown> {
  const { fields } = record.paths();
  const entries = entriesWith(requireRecord(given, subject), (name) => fields.has(name));
  const found = entries.map(([name, item]): [Field, unknown] => {
    const field = fields.get(name);
    if (field) return [field, item];
    const advice = suggestName(name, [...fields.keys()]);
    throw new TypeError(
      `${shorten(record.name)} has no field ${show(name)} for ${subject}; ${advice}`,
    );
  });
  found.sort(([a], [b]) => a.order - b.order);
  return new Map(found.filter(([, item]) => item !== undefined));
}
