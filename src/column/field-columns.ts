import { type Engine, indexSizeOf } from "../engine/engine.js";
import type { OfEnum, QueryField } from "../plan/schema.js";
import type { Batch } from "../read/batch.js";
import type { QueryRun, Sink } from "../read/run.js";
import { NumberColumn, VariantColumn } from "../read/sinks/columns.js";
import { TextColumn } from "../read/sinks/values.js";
import { IndexColumn } from "./column.js";
import { originFor } from "./origin.js";

/** A column for each enum field, a typed array for each field of numbers, and an array for each text. */
export class FieldColumns implements Sink {
  readonly rowBytes: number;
  private readonly fields: readonly QueryField[];
  private readonly engine: Engine;
  private readonly sinks: readonly (VariantColumn | NumberColumn | TextColumn)[];

  /** With `listsReplaced`, a column lists its unknowns even where the policy has replaced them. */
  constructor(
    fields: readonly QueryField[],
    { sources, engine }: QueryRun,
    listsReplaced: boolean,
  ) {
    this.rowBytes = fields.reduce((sum, field) => sum + elementSizeOf(field), 0);
    this.fields = fields;
    this.engine = engine;
    this.sinks = fields.map((field, i) => {
      if (field.kind === "enum") return new VariantColumn(sources[i], field.def, listsReplaced);
      return field.kind === "text"
        ? new TextColumn(sources[i])
        : new NumberColumn(sources[i], field.Class);
    });
  }

  /** Has a field written to an array of the caller's, which has room for every row. */
  writeInto(field: number, array: ArrayBufferView): void {
    (this.sinks[field] as VariantColumn | NumberColumn).into = array;
  }

  open(rows: number, selected: number | undefined): void {
    for (const sink of this.sinks) sink.open(rows, selected);
  }

  take(batch: Batch): void {
    for (const sink of this.sinks) sink.take(batch);
  }

  /** Those of the last piece, which `start` rows of a stream came before. */
  finish(start = 0): object {
    return Object.fromEntries(this.fields.map(({ name }, i) => [name, this.columnAt(i, start)]));
  }

  private columnAt(i: number, start: number): unknown {
    const sink = this.sinks[i];
    if (!(sink instanceof VariantColumn)) return sink.finish();
    const { indices, unknowns } = sink.finish();
    const origin = originFor(
      (this.fields[i] as OfEnum).enumeration,
      this.engine,
      sink.into !== undefined,
    );
    return new IndexColumn(origin, indices, unknowns, start);
  }
}

function elementSizeOf(field: QueryField): number {
  // An array of strings grows by itself, and gains nothing from being counted first.
  if (field.kind === "text") return 0;
  return field.kind === "enum" ? indexSizeOf(field.def) : field.Class.BYTES_PER_ELEMENT;
}
