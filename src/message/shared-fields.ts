// The fields that `only` adds to a query: those that all of its cases have under one name and one type.

import { remember } from "../base/remember.js";
import { defineField, isText, type RecordField } from "../record/field.js";
import { type StoredField, storedField } from "../record/row-schema.js";
import type { FieldSet } from "./definition.js";
import type { MergedField } from "./merge.js";

/** What a row of a batch takes in for any field: the start and the size of its message. */
const ROW_BYTES = 8;

export function messageField(field: RecordField, order: number): StoredField {
  return storedField({ ...field, layout: { ...field.layout, stride: ROW_BYTES } }, order);
}

/** One field of each case, by the index of its variant. */
type Parts = Map<number, RecordField>;

/** The cases are by the index of their variant. The fields get the orders from `firstOrder` on. */
export function sharedFields(
  cases: ReadonlyMap<number, FieldSet>,
  firstOrder: number,
): StoredField[] {
  const byName = new Map<string, Parts>();
  for (const [index, { fields }] of cases) {
    for (const field of fields)
      remember(byName, field.name, (): Parts => new Map()).set(index, field);
  }
  return [...byName.values()]
    .filter((parts) => parts.size === cases.size && areAlike(parts, typeOf))
    .map((parts, i) => {
      const [first] = parts.values();
      return areAlike(parts, storageOf)
        ? messageField(first, firstOrder + i)
        : mergedField(parts, firstOrder + i);
    });
}

function areAlike(parts: Parts, traitOf: (field: RecordField) => unknown): boolean {
  return new Set(Array.from(parts.values(), traitOf)).size === 1;
}

function typeOf(field: RecordField): unknown {
  if ("def" in field) return field.enumeration;
  return isText(field) ? field.type : (field.flags ?? field.type);
}

/** All that says how a field of some type is read. */
function storageOf(field: RecordField): string {
  const { fieldOffset, size, lane, isFloat, bigEndian, bitOffset, bitWidth } = field.layout;
  const reading = "def" in field ? field.reading : undefined;
  const marks = ("marks" in field ? field.marks : reading?.noData?.marks) ?? [];
  const rules = [
    reading?.policy,
    reading?.noData?.name,
    Array.from(marks, (mark) => `${typeof mark} ${mark}`),
  ];
  return JSON.stringify([
    fieldOffset,
    size,
    lane.name,
    isFloat,
    bigEndian,
    bitOffset,
    bitWidth,
    rules,
  ]);
}

function mergedField(fields: Parts, order: number): StoredField {
  const parts = new Map(
    Array.from(fields, ([index, field]) => [index, [messageField(field, order).stored]]),
  );
  const all = [...parts.values()].flat();
  const [first] = fields.values();
  const longestText = all.reduce((most, { textBytes }) => Math.max(most, textBytes), 0);
  const plain = messageField(plainFieldLike(first, longestText), order);
  const stored: MergedField = {
    ...plain.stored,
    parts,
    hasMarks: all.some(({ hasMarks }) => hasMarks),
  };
  return { ...plain, stored };
}

/** A field of the same name and type, with no other option. */
function plainFieldLike(field: RecordField, byteLength: number): RecordField {
  const frame = { stride: Number.MAX_SAFE_INTEGER, endian: "little" };
  if ("def" in field) return defineField(field.name, { type: field.enumeration }, frame);
  if (isText(field)) return defineField(field.name, { type: field.type, byteLength }, frame);
  return {
    ...field,
    marks: undefined,
    layout: defineField(field.name, { type: field.type }, frame).layout,
  };
}
