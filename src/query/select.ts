import type { IndexArray } from "../base/integer-array.js";
import { IndexColumn } from "../column/column.js";
import { originFor } from "../column/origin.js";
import type { EngineChoice } from "../engine/select.js";
import type { Batch } from "../read/batch.js";
import type { Sink } from "../read/run.js";
import { NumberColumn, VariantColumn } from "../read/sinks/columns.js";
import { fieldNamed, type OfEnum, type QueryField, type QueryRun, type Schema } from "./table.js";

export function parseSelect(schema: Schema, names: readonly unknown[]): QueryField[] {
  const wanted = names.length > 0 ? [...new Set(names)] : schema.names;
  return wanted.map((name) => fieldNamed(schema, name, "select"));
}

/** A column or a typed array for each of some fields. */
export class Selection implements Sink {
  private readonly fields: readonly QueryField[];
  private readonly choice: EngineChoice;
  private readonly sinks: readonly (VariantColumn | NumberColumn)[];

  constructor(fields: readonly QueryField[], { run, sources, choice }: QueryRun) {
    this.fields = fields;
    this.choice = choice;
    this.sinks = fields.map((field, i) =>
      field.kind === "enum"
        ? new VariantColumn(sources[i], field.def, !run.isFiltered, false)
        : new NumberColumn(sources[i], field.Class, !run.isFiltered),
    );
  }

  open(rows: number): void {
    for (const sink of this.sinks) sink.open(rows);
  }

  take(batch: Batch): void {
    for (const sink of this.sinks) sink.take(batch);
  }

  close(): void {
    for (const sink of this.sinks) sink.close();
  }

  /** Those of the last piece. */
  columns(): object {
    return Object.fromEntries(this.fields.map(({ name }, i) => [name, this.columnAt(i)]));
  }

  private columnAt(i: number): unknown {
    const sink = this.sinks[i];
    if (sink instanceof NumberColumn) return sink.numbers;
    const origin = originFor((this.fields[i] as OfEnum).enumeration, this.choice);
    return new IndexColumn(origin, sink.indices as IndexArray, sink.unknowns);
  }
}
