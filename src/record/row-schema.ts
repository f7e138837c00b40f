// The fields of a record type or a message type as queries see them, and the plans that were made for it.

import { precisionOf } from "../base/floats.js";
import { wireNamed } from "../base/wire.js";
import type { Engine } from "../engine/engine.js";
import { type PlanField, recordField, type SharedIntegers, textField } from "../plan/field.js";
import type { Filter } from "../plan/filter.js";
import { Numbers, StoredVariants } from "../plan/meaning.js";
import type { Plan } from "../plan/plan.js";
import { PlanCache } from "../plan/plan-cache.js";
import {
  compileWhere,
  filtersOf,
  inDeclarationOrder,
  type QueryField,
  type RecentWhere,
  type Schema,
  type Where,
  type Wheres,
} from "../plan/schema.js";
import { type Answering, type QueryRun, Run } from "../read/run.js";
import type { Reader } from "../read/source.js";
import { arrayClassFor, isText, type RecordField } from "./field.js";

export type StoredField = QueryField & { readonly stored: PlanField };

export function storedField(
  field: RecordField,
  order: number,
  integers?: SharedIntegers,
): StoredField {
  const { name, layout } = field;
  if ("def" in field) {
    const { enumeration, def, reading } = field;
    const stored = recordField(name, new StoredVariants(reading), layout, integers);
    return { kind: "enum", name, order, enumeration, def, stored };
  }
  if (isText(field)) {
    const stored = textField(name, field.coding, layout);
    return { kind: "text", name, order, isTrimmed: true, stored };
  }
  const Class = arrayClassFor(field);
  const { lane: type } = wireNamed(field.type);
  const stored = recordField(name, new Numbers(type, field.marks), layout, integers);
  const precision = precisionOf(layout);
  const { flags } = field;
  return { kind: "number", name, order, type, lanes: stored, precision, Class, flags, stored };
}

const storedOf = (field: QueryField): PlanField => (field as StoredField).stored;

function filterOf(where: Where): Filter {
  where.filter ??= compileWhere(where, storedOf);
  return where.filter;
}

/** One reader takes all the fields out of an `Input`. */
export abstract class RowSchema<Input, R extends Reader = Reader> implements Schema {
  readonly names: readonly string[];
  readonly fields: ReadonlyMap<string, StoredField>;
  /** In declaration order. */
  readonly all: readonly StoredField[];
  readonly recentWheres: RecentWhere[] = [];
  private readonly plans = new PlanCache();

  constructor(all: readonly StoredField[]) {
    this.all = all;
    this.names = all.map(({ name }) => name);
    this.fields = new Map(all.map((field) => [field.name, field]));
  }

  /** `outputBytes` is as for `compilePlan`. */
  start(
    input: Input,
    engine: Engine,
    wheres: Wheres,
    outputs: readonly QueryField[],
    outputBytes = 0,
  ): QueryRun & { readonly reader: R } {
    const filters = filtersOf(wheres, filterOf);
    const plan = this.plans.planFor(
      filters,
      inDeclarationOrder(outputs).map(storedOf),
      outputBytes,
    );
    const reader = this.createReader(input, plan);
    const run = new Run(plan, filters, [reader], engine);
    return { run, sources: outputs.map((field) => run.sourceOf(storedOf(field))), engine, reader };
  }

  /** For `toArray`. */
  abstract startObjects(input: Input, engine: Engine, wheres: Wheres): Answering<object[]>;

  /** For `toBytes`. */
  abstract startCopy(input: Input, engine: Engine, wheres: Wheres): Answering<Uint8Array>;

  protected abstract createReader(input: Input, plan: Plan): R;
}
