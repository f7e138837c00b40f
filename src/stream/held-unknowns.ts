import type { Value } from "../base/int-type.js";
import { IndexColumn } from "../column/column.js";
import { ORIGIN, withSkipped } from "../column/origin.js";
import { allocateUnknowns } from "../column/unknowns.js";

/** Past this, an empty column goes out after all, or an endless run would fill the memory. */
const MAX_HELD = 65_536;

/** The values of chunks that "skip" has emptied. They wait for a column that is not empty. */
export class HeldUnknowns {
  private values: Value[] = [];

  /** The column with what was held before it, or undefined if there is nothing to give yet. */
  pass(column: IndexColumn, isLast: boolean): IndexColumn | undefined {
    if (column.length > 0) return this.release(column);
    const { values } = column.unknowns;
    const total = this.values.length + values.length;
    if (total > (isLast ? 0 : MAX_HELD)) return this.release(column);
    for (let i = 0; i < values.length; i++) this.values.push(values[i]);
    return undefined;
  }

  private release(column: IndexColumn): IndexColumn {
    const held = this.values;
    if (held.length === 0) return column;
    this.values = [];
    const { positions, values } = column.unknowns;
    const { type } = column[ORIGIN].reveal().def;
    const joined = allocateUnknowns(type, held.length + values.length);
    joined.values.set(held);
    joined.values.set(values, held.length);
    // Nothing but unknowns was held, so they fill the first positions.
    for (let i = 0; i < held.length; i++) joined.positions[i] = i;
    for (let i = 0; i < positions.length; i++) {
      joined.positions[held.length + i] = held.length + positions[i];
    }
    const origin = withSkipped(column[ORIGIN], joined.positions.length);
    return new IndexColumn(origin, column.indices, joined, column.start - held.length);
  }
}
