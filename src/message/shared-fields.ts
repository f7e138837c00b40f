// The fields that `only` adds to a query: those that all of its cases have under one name and one type.

import type { Options } from "../base/options.js";
import { defineField, type RecordField } from "../record/field.js";
import { type StoredField, storedField } from "../record/row-schema.js";
import type { FieldSet } from "./definition.js";
import type { MergedField } from "./merge.js";

/** What a row of a batch takes in for any field: the start and the size of its message. */
const ROW_BYTES = 8;

export function messageField(field: RecordField, order: number): StoredField {
  return storedField({ ...field, layout: { ...field.layout, stride: ROW_BYTES } }, order);
}

/** The cases are by the index of their variant. The fields get the orders from `firstOrder` on. */
export function sharedFields(
  cases: ReadonlyMap<number, FieldSet>,
  firstOrder: number,
): StoredField[] {
  const sets = [...cases.values()];
  const [first] = sets;
  const shared = first.fields.filter(({ name }) =>
    sets.every(({ given }) => given[name]?.type === first.given[name].type),
  );
  return shared.map((field, i) => {
    const areAlike = sets.every(({ given }) =>
      haveSameOptions(given[field.name], first.given[field.name]),
    );
    return areAlike
      ? messageField(field, firstOrder + i)
      : mergedField(cases, field.name, firstOrder + i);
  });
}

function haveSameOptions(a: Options, b: Options): boolean {
  return Object.keys({ ...a, ...b }).every((option) => a[option] === b[option]);
}

function mergedField(
  cases: ReadonlyMap<number, FieldSet>,
  name: string,
  order: number,
): StoredField {
  const partOf = ({ fields }: FieldSet) =>
    messageField(fields.find((field) => field.name === name) as RecordField, order).stored;
  const parts = new Map(Array.from(cases, ([index, set]) => [index, [partOf(set)]]));
  const all = [...parts.values()].flat();
  const [{ given }] = cases.values();
  const { type } = given[name];
  const byteLength = all.reduce((most, { textBytes }) => Math.max(most, textBytes), 0) || undefined;
  const frame = { stride: Number.MAX_SAFE_INTEGER, endian: "little" };
  const plain = messageField(defineField(name, { type, byteLength }, frame), order);
  const stored: MergedField = {
    ...plain.stored,
    parts,
    hasMarks: all.some(({ missing }) => missing.length > 0),
  };
  return { ...plain, stored };
}
