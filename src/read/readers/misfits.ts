import type { Batch } from "../batch.js";
import type { Misfit } from "../source.js";

/** The rows of a batch whose value no lane can hold, in order. They are errors only if they are selected. */
export class Misfits {
  private rows: number[] = [];
  private values: unknown[] = [];

  add(row: number, value: unknown): void {
    this.rows.push(row);
    this.values.push(value);
  }

  clear(): void {
    if (this.rows.length === 0) return;
    this.rows = [];
    this.values = [];
  }

  firstIn(batch: Batch): Misfit | undefined {
    const { rows } = this;
    for (let i = 0; i < rows.length && rows[i] < batch.count; i++)
      if (batch.isSelected(rows[i])) return { row: rows[i], value: this.values[i] };
    return undefined;
  }
}
