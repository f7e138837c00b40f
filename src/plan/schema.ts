// What a query is about: named fields.

import type { LaneType } from "../base/floats.js";
import type { IntType } from "../base/int-type.js";
import type { IntegerArrayClass } from "../base/integer-array.js";
import { didYouMean, listChoices, show } from "../base/messages.js";
import { sortWith } from "../base/sort.js";
import type { Definition } from "../enum/definition.js";
import type { Flags } from "../enum/flag-set.js";
import type { PlanField } from "./field.js";
import { type Condition, type Criterion, compileFilter, type Filter } from "./filter.js";

export interface OfEnum {
  readonly kind: "enum";
  readonly enumeration: object;
  readonly def: Definition;
}

export interface OfNumbers {
  readonly kind: "number";
  /** The type of the numbers. That of floats is the type of their bits. */
  readonly type: IntType;
  /** What they are unpacked to, which may be narrower. */
  readonly lanes: LaneType;
  /** The class in which `select` gives them. */
  readonly Class: IntegerArrayClass;
  readonly flags?: Flags | undefined;
}

export interface OfText {
  readonly kind: "text";
}

export type QueryField = (OfEnum | OfNumbers | OfText) & {
  readonly name: string;
  /** Its number in declaration order. */
  readonly order: number;
};

/** The fields, without their data. */
export interface Schema {
  /** In declaration order. */
  readonly names: readonly string[];
  readonly fields: ReadonlyMap<string, QueryField>;
  /** For a name that is no field of the query, but could be: how to make it one. */
  cureFor?(name: unknown): string | undefined;
}

/** The checked conditions of one `where`, in declaration order. */
export type Where = readonly (Omit<Condition, "field"> & { readonly field: QueryField })[];

/** `fieldFor` gives the field that a condition is tested on. */
export function compileWheres(
  wheres: readonly Where[],
  fieldFor: (field: QueryField, criterion: Criterion) => PlanField,
): Filter[] {
  return wheres.map((where) =>
    compileFilter(
      where.map(({ field, criterion, isNegated }) => ({
        field: fieldFor(field, criterion),
        criterion,
        isNegated,
      })),
    ),
  );
}

export function fieldNamed(schema: Schema, name: unknown, subject: string): QueryField {
  const { names, fields } = schema;
  const field = fields.get(name as string);
  if (field) return field;
  const near = schema.cureFor?.(name) ?? didYouMean(name, names);
  throw new TypeError(
    `The query has no field ${show(name)} for ${subject}; ${near ? `${near} It has` : "expected"} ${listChoices(names)}`,
  );
}

/** The fields that `select` is asked for. */
export function parseSelect(schema: Schema, names: readonly unknown[]): QueryField[] {
  const wanted = names.length > 0 ? [...new Set(names)] : schema.names;
  return wanted.map((name) => fieldNamed(schema, name, "select"));
}

/** So that of two bad fields in one row, the error is for the one that was declared first. */
export function inDeclarationOrder(fields: readonly QueryField[]): readonly QueryField[] {
  return fields.length < 2 ? fields : sortWith([...fields], byOrder, undefined);
}

const byOrder = (_: undefined, a: QueryField, b: QueryField): number => a.order - b.order;
