import { remember } from "../base/remember.js";
import type { Engine } from "../engine/engine.js";
import type { SharedIntegers } from "../plan/field.js";
import type { Plan } from "../plan/plan.js";
import type { Wheres } from "../plan/schema.js";
import { RecordReader, type Records } from "../read/readers/record-reader.js";
import type { Answering } from "../read/run.js";
import { copiedBytes, RecordBytes } from "../read/sinks/record-bytes.js";
import { RowObjects } from "../read/sinks/values.js";
import type { RecordDefinition } from "./record-type.js";
import { RowSchema, storedField } from "./row-schema.js";

const schemas = new WeakMap<RecordDefinition, RecordSchema>();

export function schemaOf(def: RecordDefinition): RecordSchema {
  return remember(schemas, def, () => new RecordSchema(def));
}

export class RecordSchema extends RowSchema<Records, RecordReader> {
  private readonly stride: number;

  constructor({ fields, stride }: RecordDefinition) {
    const integers: SharedIntegers = new Map();
    super(fields.map((field, order) => storedField(field, order, integers)));
    this.stride = stride;
  }

  startObjects(records: Records, engine: Engine, wheres: Wheres): Answering<object[]> {
    const { run, sources } = this.start(records, engine, wheres, this.all);
    return { run, sink: new RowObjects(sources) };
  }

  startCopy(records: Records, engine: Engine, wheres: Wheres): Answering<Uint8Array> {
    const { run, reader } = this.start(records, engine, wheres, [], copiedBytes(this.stride));
    return { run, sink: new RecordBytes(reader) };
  }

  protected createReader(records: Records, { integers }: Plan): RecordReader {
    return new RecordReader(records, this.stride, integers);
  }
}
