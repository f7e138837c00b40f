// What a query is about: named fields of one length.

import type { IntType } from "../base/int-type.js";
import type { IntegerArrayClass } from "../base/integer-array.js";
import { didYouMean, listChoices, show } from "../base/messages.js";
import type { EngineChoice } from "../engine/select.js";
import type { Definition } from "../enum/definition.js";
import type { Flags } from "../enum/flag-set.js";
import type { Variant } from "../enum/scalar.js";
import type { Plan } from "../pipeline/pass.js";
import type { Source } from "../pipeline/source.js";

export interface OfEnum {
  readonly kind: "enum";
  readonly enumeration: object;
  readonly def: Definition;
}

export interface OfNumbers {
  readonly kind: "number";
  /** The type of the numbers. That of floats is the type of their bits. */
  readonly type: IntType;
  readonly isFloat: boolean;
  /** The class in which `select` gives them. */
  readonly Class: IntegerArrayClass;
  readonly flags?: Flags | undefined;
}

export type QueryField = (OfEnum | OfNumbers) & {
  readonly name: string;
  /** A source for one call. With `wanted`, it only has to tell those variants from the others. */
  open(wanted?: ReadonlySet<Variant>): Source;
  /** Whether `open` makes use of `wanted`. */
  readonly dependsOnWanted?: boolean;
};

export interface FieldTable {
  /** In declaration order. */
  readonly names: readonly string[];
  readonly length: number;
  readonly choice: EngineChoice;
  /** Undefined if there is no such field. */
  field(name: string): QueryField | undefined;
}

/** A plan, and its source for each field that the call names. */
export interface CallPlan extends Plan {
  sourceOf(field: QueryField): Source;
}

export function fieldNamed(table: FieldTable, name: unknown, subject: string): QueryField {
  const field = typeof name === "string" ? table.field(name) : undefined;
  if (field) return field;
  const near = didYouMean(name, table.names);
  throw new TypeError(
    `The query has no field ${show(name)} for ${subject}; ${near ? `${near} It has` : "expected"} ${listChoices(table.names)}`,
  );
}

/** So that of two bad fields in one row, the error is for the one that was declared first. */
export function inDeclarationOrder<T>(
  table: FieldTable,
  items: readonly T[],
  nameOf: (item: T) => string,
): T[] {
  const placed = items.map((item) => ({ item, place: table.names.indexOf(nameOf(item)) }));
  return placed.sort((a, b) => a.place - b.place).map(({ item }) => item);
}
