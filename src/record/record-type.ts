import { wrongDefinition } from "../base/advice.js";
import { isBigEndian } from "../base/field.js";
import { INSPECT, listFirst } from "../base/inspect.js";
import { entriesWith } from "../base/members.js";
import { shorten, show, suggestName } from "../base/messages.js";
import {
  about,
  checkOptions,
  integerIn,
  nameOption,
  type Options,
  requireRecord,
} from "../base/options.js";
import { BYTE } from "../base/wire.js";
import type { Named } from "../enum/identity.js";
import { frozenRecord, memberName } from "../enum/table.js";
import { type Layout, resolveLayout } from "../layout/layout.js";
import { defineField, type Frame, isText, type RecordField } from "./field.js";
import type { CheckedFields, Fields, RecordType, RecordTypeOptions } from "./types.js";

/** A checked record type as plain data. */
export interface RecordDefinition {
  readonly name: string;
  readonly stride: number;
  /** In declaration order. */
  readonly fields: readonly RecordField[];
  readonly names: readonly string[];
  readonly fieldByName: ReadonlyMap<string, RecordField>;
  /** The layout of an input that is all records. */
  readonly whole: Layout;
}

const RECORD: unique symbol = Symbol.for("enumwire.record.4");
const MAX_FIELDS = 4096;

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
  const entries = Object.entries(requireRecord(table, "The fields"));
  if (entries.length === 0) throw new RangeError(`${shorten(name)} has no field; add one`);
  const fields = defineFields({ name }, entries, { stride, endian });
  const fieldByName = new Map(fields.map((field) => [field.name, field]));
  const names = [...fieldByName.keys()];
  const def: RecordDefinition = {
    name,
    stride,
    fields,
    names,
    fieldByName,
    whole: layoutOfRecords(stride),
  };
  return Object.freeze({
    name,
    stride,
    fields: frozenFields(entries),
    [RECORD]: def,
    [INSPECT]: (): string => describe(def),
  });
}

export type FieldEntries = readonly (readonly [name: string, options: unknown])[];

export function defineFields(owner: Named, entries: FieldEntries, frame: Frame): RecordField[] {
  if (entries.length > MAX_FIELDS) {
    const [extra] = entries[MAX_FIELDS];
    throw new RangeError(`${memberName(owner, extra)} is past the limit of ${MAX_FIELDS} fields`);
  }
  return entries.map(([key, field]) =>
    aboutField(owner, key, () => defineField(key, field, frame)),
  );
}

/** The fields as they were given, for a type to show. */
export function frozenFields(entries: FieldEntries): Record<string, Options> {
  return frozenRecord(
    entries.map(([key, field]) => [
      key,
      Object.freeze(Object.fromEntries(entriesWith(field as object))),
    ]),
  );
}

export function recordDefinitionOf(type: unknown): RecordDefinition {
  const def = (type as { [RECORD]?: RecordDefinition } | undefined)?.[RECORD];
  if (def) return def;
  throw wrongDefinition("a record type", "recordType", type);
}

/** Runs a check whose errors do not say which field they are about, and makes them say it. */
export function aboutField<T>(record: Named, field: string, check: () => T): T {
  return about(() => memberName(record, field), check);
}

/** The item that an object has for each field, in declaration order. Any other key throws. */
export function byField(def: RecordDefinition, given: unknown, subject: string): unknown[] {
  const items = new Map(
    entriesWith(requireRecord(given, subject), (name) => def.fieldByName.has(name)),
  );
  const found = def.fields.map(({ name }) => {
    const item = items.get(name);
    items.delete(name);
    return item;
  });
  for (const key of items.keys()) {
    const advice = suggestName(key, def.names);
    throw new TypeError(`${shorten(def.name)} has no field ${show(key)} for ${subject}; ${advice}`);
  }
  return found;
}

/** The layout in which a whole record is one value. */
export function recordLayout(def: RecordDefinition, { byteOffset, count }: Options): Layout {
  const isWhole = byteOffset === undefined && count === undefined;
  return isWhole ? def.whole : layoutOfRecords(def.stride, byteOffset, count);
}

function layoutOfRecords(stride: number, byteOffset?: unknown, count?: unknown): Layout {
  return {
    ...resolveLayout({ byteOffset, count, stride }, BYTE),
    fieldSize: stride,
  };
}

function describe({ name, stride, fields }: RecordDefinition): string {
  return `${shorten(name)} (record of ${stride} bytes) ${describeFields(fields)}`;
}

export function describeFields(fields: readonly RecordField[]): string {
  const members = listFirst(fields.length, (i) => {
    const field = fields[i];
    return `${shorten(field.name)}: ${shorten(typeNameOf(field))}`;
  });
  return `{ ${members} }`;
}

function typeNameOf(field: RecordField): string {
  if ("def" in field) return field.def.name;
  return isText(field) ? field.type : (field.flags?.name ?? field.type);
}
