// What a query is about: named fields.

import type { LaneType } from "../base/floats.js";
import type { IntType } from "../base/int-type.js";
import type { IntegerArrayClass } from "../base/integer-array.js";
import { didYouMean, listChoices, show } from "../base/messages.js";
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
  /** The size of the narrowest float that they are, or are stored as. It is undefined for integers. */
  readonly precision: number | undefined;
  /** The class in which `select` gives them. */
  readonly Class: IntegerArrayClass;
  readonly flags?: Flags | undefined;
}

export interface OfText {
  readonly kind: "text";
  /** Whether it is of a fixed size, and so ends at a zero and has no spaces at its end. */
  readonly isTrimmed: boolean;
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
  /** Only for the fields of a type, which outlast a query. */
  readonly recentWheres?: RecentWhere[];
  /** For a name that is no field of the query, but could be: how to make it one. */
  fixFor?(name: unknown): string | undefined;
}

export type FieldCondition = Omit<Condition, "field"> & { readonly field: QueryField };

/** The checked conditions of one `where`. */
export interface Where {
  /** In declaration order. */
  readonly conditions: readonly FieldCondition[];
  /** Where the fields outlast a call: what they were compiled to. */
  filter: Filter | undefined;
}

export interface RecentWhere {
  readonly outline: unknown[];
  readonly where: Where;
}

/** The `where`s of a query, from the last back. A query that adds one shares the others. */
export type Wheres = { readonly last: Where; readonly before: Wheres } | undefined;

/** `compile` gives the filter of one `where`. */
export function filtersOf(wheres: Wheres, compile: (where: Where) => Filter): Filter[] {
  const filters: Filter[] = [];
  for (let rest = wheres; rest; rest = rest.before) filters.push(compile(rest.last));
  return filters.length > 1 ? filters.reverse() : filters;
}

/** `fieldFor` gives the field that a condition is tested on. */
export function compileWhere(
  { conditions }: Where,
  fieldFor: (field: QueryField, criterion: Criterion) => PlanField,
): Filter {
  return compileFilter(
    conditions.map(({ field, criterion, isNegated }) => ({
      field: fieldFor(field, criterion),
      criterion,
      isNegated,
    })),
  );
}

export function fieldNamed(schema: Schema, name: unknown, subject: string): QueryField {
  const { names, fields } = schema;
  const field = fields.get(name as string);
  if (field) return field;
  const near = schema.fixFor?.(name) ?? didYouMean(name, names);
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
  return fields.length < 2 ? fields : [...fields].sort((a, b) => a.order - b.order);
}
