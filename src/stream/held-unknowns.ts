import type { IndexColumn } from "../column/column.js";
import { concatColumns } from "../column/concat-columns.js";

/** Past this, an empty column goes out after all, or an endless run would fill the memory. */
const MAX_HELD = 65_536;

/** The columns that "skip" has emptied. Their unknowns wait for a column that is not empty. */
export class HeldUnknowns {
  private held: IndexColumn[] = [];
  private count = 0;

  /** The column with what was held before it, or undefined if there is nothing to give yet. */
  pass(column: IndexColumn, isLast: boolean): object | undefined {
    if (column.length === 0 && this.count + column.skipped <= (isLast ? 0 : MAX_HELD)) {
      if (column.skipped > 0) this.held.push(column);
      this.count += column.skipped;
      return undefined;
    }
    const { held } = this;
    this.held = [];
    this.count = 0;
    return held.length === 0 ? column : concatColumns([...held, column] as never);
  }
}
