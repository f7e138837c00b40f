// What a query is about: named fields, and the answers that depend on what their rows are.

import { didYouMean, listChoices, show } from "../base/wording.js";
import type { Field, FieldMap } from "../field/node.js";
import type { Condition } from "../read/filter.js";
import type { Reader } from "../read/reader.js";
import type { Answer } from "../read/run.js";
import type { Source } from "../read/source.js";
import type { LookAhead } from "../stream/look-ahead.js";

export interface Schema {
  readonly fields: FieldMap;
  /** For a name that is no field of the query, but could be: how to make it one. */
  fixFor?(name: unknown): string | undefined;
}

/** `R` is the reader of its rows. */
export interface QueryTable<R extends Reader> extends Schema {
  /** For `toArray`. */
  objects(reader: R): Answer<object[]>;
  /** For `toBytes`, which records and messages have. */
  bytes?(reader: R): Answer<Uint8Array>;
  /** For a running summary that reads these sources. Undefined if its chunks can never wait. */
  lookAhead?(reader: R, sources: readonly Source[]): LookAhead | undefined;
  /** For messages: the table of some of their kinds, and the `where` that chooses those. */
  only?(names: readonly unknown[]): { table: QueryTable<R>; where: readonly Condition[] };
}

export function fieldNamed(schema: Schema, name: unknown, subject: string): Field {
  const field = schema.fields.get(name as string);
  if (field) return field;
  const names = [...schema.fields.keys()];
  const near = schema.fixFor?.(name) ?? didYouMean(name, names);
  throw new TypeError(
    `The query has no field ${show(name)} for ${subject}; ${near ? `${near} It has` : "expected"} ${listChoices(names)}`,
  );
}
