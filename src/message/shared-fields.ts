// The fields that `only` adds to a query: those that all of its cases have under one name and one type.

import { remember } from "../base/remember.js";
import { defineField, isText, type RecordField, type TextField } from "../record/field.js";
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
    isText(field) && field.coding,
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
  const plain = messageField(plainFieldLike([...fields.values()]), order);
  const stored: MergedField = {
    ...plain.stored,
    parts,
    hasMarks: all.some(({ hasMarks }) => hasMarks),
  };
  return { ...plain, stored };
}

/**
 * A text that can hold that of any case. It is lossy, since each case checks its own. A character of Latin-1
 * takes up to two bytes of UTF-8.
 */
function textForAll(texts: readonly TextField[]): TextField {
  const isLatin1 = ({ coding }: TextField): boolean => coding.encoding === "latin1";
  const encoding = texts.every(isLatin1) ? "latin1" : "utf-8";
  const sizes = texts.map(
    ({ layout, coding }) => layout.size * (coding.encoding === encoding ? 1 : 2),
  );
  const size = sizes.reduce((a, b) => Math.max(a, b));
  const layout = { ...texts[0].layout, size, fieldSize: size };
  return { ...texts[0], layout, coding: { encoding, isLossy: true } };
}

/** A field of the name and type that they all have, with no other option. */
function plainFieldLike(fields: readonly RecordField[]): RecordField {
  const [field] = fields;
  const frame = { stride: Number.MAX_SAFE_INTEGER, endian: "little" };
  if ("def" in field) return defineField(field.name, { type: field.enumeration }, frame);
  if (isText(field)) return textForAll(fields as TextField[]);
  return {
    ...field,
    marks: undefined,
    layout: defineField(field.name, { type: field.type }, frame).layout,
  };
}
