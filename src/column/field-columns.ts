// The answers that hold columns.

import { rowForm, rowsFrom } from "../base/collections.js";
import type { EnumField, Field, FieldMap } from "../field/node.js";
import type { Batch } from "../read/batch.js";
import { asValues, isListed } from "../read/paths.js";
import type { Reader } from "../read/reader.js";
import type { Answer } from "../read/run.js";
import { numberColumn, VariantColumn, valueColumn } from "../read/sinks/columns.js";
import type { Source } from "../read/source.js";
import { IndexColumn } from "./column.js";
import { type Origin, originFor } from "./contents.js";

export interface ColumnOptions {
  /** A decoded column lists the unknowns that its policy has replaced, and in a stream has a `start`. */
  readonly isDecoded?: boolean;
  /** The caller's array to fill, which has room for every row. */
  readonly into?: ArrayBufferView | undefined;
}

export class ColumnSink extends VariantColumn implements Answer<IndexColumn> {
  private readonly origin: Origin;
  /** Undefined if the column has no `start`. */
  private readonly reader: Reader | undefined;
  private start = 0;

  constructor(reader: Reader, source: Source, { isDecoded = false, into }: ColumnOptions) {
    super(source, isDecoded, into);
    const { enumeration } = source.field as EnumField;
    this.origin = originFor(enumeration, reader.engine, into !== undefined);
    this.reader = isDecoded ? reader : undefined;
  }

  override open(rows: number, selected: number | undefined): void {
    super.open(rows, selected);
    this.start = this.reader?.start ?? 0;
  }

  finish(): IndexColumn {
    const { indices, unknowns, skipped } = this.collect();
    return new IndexColumn(this.origin, indices, unknowns, this.start, skipped);
  }
}

/** A column for each enum field, a typed array for each field of numbers, and a plain array for any other. */
export class FieldColumns implements Answer<Record<string, unknown>> {
  readonly sources: readonly Source[];
  readonly rowBytes: number;
  private readonly sinks: readonly Answer<unknown>[];

  constructor(
    reader: Reader,
    fields: readonly Field[],
    optionsOf: (field: Field) => ColumnOptions = () => ({}),
  ) {
    this.sources = fields.map((field) =>
      reader.sourceOf(isListed(field) ? asValues(field) : field),
    );
    this.sinks = this.sources.map((source, i) => {
      const { kind } = source.field;
      if (kind === "enum") return new ColumnSink(reader, source, optionsOf(fields[i]));
      return kind === "number"
        ? numberColumn(source, optionsOf(fields[i]).into)
        : valueColumn(source);
    });
    this.rowBytes = this.sinks.reduce((sum, sink) => sum + (sink.rowBytes ?? 0), 0);
  }

  open(rows: number, selected: number | undefined): void {
    for (const sink of this.sinks) sink.open?.(rows, selected);
  }

  take(batch: Batch): void {
    for (const sink of this.sinks) sink.take(batch);
  }

  finish(): Record<string, unknown> {
    return Object.fromEntries(
      this.sinks.map((sink, i) => [this.sources[i].field.name, sink.finish()]),
    );
  }
}

/** Objects for fields that lie in no one record, made from what `select` gives. */
export function objectsOfColumns(reader: Reader, fields: FieldMap): Answer<object[]> {
  const columns = new FieldColumns(reader, [...fields.values()]);
  return {
    sources: columns.sources,
    open: (rows, selected) => columns.open(rows, selected),
    take: (batch) => columns.take(batch),
    finish() {
      const entries = Object.entries(columns.finish());
      const lists = entries.map(([, items]) =>
        items instanceof IndexColumn ? items.toArray() : (items as unknown[]),
      );
      return rowsFrom(rowForm(entries.map(([name]) => name)), lists, lists[0].length);
    },
  };
}
