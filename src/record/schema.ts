// The fields of a record type as plans see them, and the plans that have been made for it.

import { remember } from "../base/remember.js";
import { wireNamed } from "../base/wire.js";
import type { EngineChoice } from "../engine/select.js";
import { type PlanField, recordField, type SharedIntegers, textField } from "../plan/field.js";
import { Numbers, StoredVariants } from "../plan/meaning.js";
import { PlanCache } from "../plan/plan-cache.js";
import {
  compileWheres,
  inDeclarationOrder,
  type QueryField,
  type Schema,
  type Where,
} from "../plan/schema.js";
import { RecordReader, type Records } from "../read/readers/record-reader.js";
import { type QueryRun, Run } from "../read/run.js";
import { arrayClassFor, isText, type RecordField } from "./field.js";
import type { RecordDefinition } from "./record-type.js";

export interface RecordRun extends QueryRun {
  readonly reader: RecordReader;
}

const schemas = new WeakMap<RecordDefinition, RecordSchema>();

export function schemaOf(def: RecordDefinition): RecordSchema {
  return remember(schemas, def, () => new RecordSchema(def));
}

export class RecordSchema implements Schema {
  readonly names: readonly string[];
  readonly fields = new Map<string, QueryField>();
  /** In declaration order. */
  readonly all: readonly QueryField[];
  private readonly stride: number;
  /** In declaration order. */
  private readonly stored: PlanField[] = [];
  private readonly plans = new PlanCache();

  constructor(def: RecordDefinition) {
    const integers: SharedIntegers = new Map();
    this.names = def.names;
    this.stride = def.stride;
    for (const name of def.names) this.add(def.fieldByName.get(name) as RecordField, integers);
    this.all = [...this.fields.values()];
  }

  /** `outputBytes` is as for `compilePlan`. */
  start(
    records: Records,
    choice: EngineChoice,
    wheres: readonly Where[],
    outputs: readonly QueryField[],
    outputBytes = 0,
  ): RecordRun {
    const { stored } = this;
    const filters = compileWheres(wheres, ({ order }) => stored[order]);
    const inOrder = inDeclarationOrder(outputs).map(({ order }) => stored[order]);
    const plan = this.plans.planFor(filters, inOrder, outputBytes);
    const reader = new RecordReader(records, this.stride, plan.integers);
    const run = new Run(plan, filters, [reader], choice);
    return {
      run,
      sources: outputs.map(({ order }) => run.sourceOf(stored[order])),
      choice,
      reader,
    };
  }

  private add(field: RecordField, integers: SharedIntegers): void {
    const { name, layout } = field;
    const order = this.stored.length;
    if ("def" in field) {
      const { enumeration, def, reading } = field;
      this.stored.push(recordField(name, new StoredVariants(reading), layout, integers));
      this.fields.set(name, { kind: "enum", name, order, enumeration, def });
      return;
    }
    if (isText(field)) {
      this.stored.push(textField(name, layout));
      this.fields.set(name, { kind: "text", name, order });
      return;
    }
    const Class = arrayClassFor(field);
    const { lane: type } = wireNamed(field.type);
    const lanes = recordField(name, new Numbers(type, field.marks), layout, integers);
    this.stored.push(lanes);
    this.fields.set(name, { kind: "number", name, order, type, lanes, Class, flags: field.flags });
  }
}
