// The rows at hand, and which of them are selected.

import type { Fault } from "../base/errors.js";
import { ALL_ROWS, type Engine, type Selection } from "../engine/engine.js";
import { heap } from "../engine/heap.js";
import { allBits, allocate, bitAt, clearFrom } from "../engine/stack.js";

/** More would not stay in the second cache from one step to the next. */
export const MAX_ROWS: number = 2 ** 17;

export class Batch {
  readonly engine: Engine;
  /** Goes up with each batch. A cache compares it, to tell whether its result is from an earlier batch. */
  serial = 0;
  /** How many rows of the piece came before this batch, and how many the batch has. */
  first = 0;
  count = 0;
  /** How much of the piece has been read, this batch included: in rows, or for messages in bytes. */
  seen = 0;
  /** How many rows the input has up to the end of this piece. For messages, it is not known and is 0. */
  expected = 0;
  selection: Selection = ALL_ROWS;
  selected = 0;
  /** The first bad value that has been found, and its row. */
  bad: Fault | undefined = undefined;
  badRow = 0;
  private rows = 0;

  constructor(engine: Engine) {
    this.engine = engine;
  }

  /** Starts on the rows from `first` on. The reader then says how many there are. */
  moveTo(first: number): void {
    this.serial++;
    this.first = first;
  }

  selectAll(count: number): void {
    this.count = count;
    this.selection = ALL_ROWS;
    this.selected = count;
    this.rows = 0;
  }

  /** Makes the selected rows the only ones. Their reader must have done the same. */
  keepOnlySelected(): void {
    this.serial++;
    this.selectAll(this.selected);
  }

  /** The selection as bits, even if it is all rows. */
  bits(): number {
    if (this.selection === ALL_ROWS) this.selection = allBits(this.count);
    return this.selection;
  }

  isSelected(row: number): boolean {
    return this.selection === ALL_ROWS || bitAt(this.selection, row) === 1;
  }

  /** Keeps the selected rows that are among the hits, or with `invert` those that are not. */
  keep(hits: number, invert: boolean): void {
    this.selected = this.engine.keep(this.bits(), hits, invert, this.count);
    this.rows = 0;
  }

  /** Selects the rows in `bits` that are not selected now. `bits` becomes the selection. */
  selectOthersOf(bits: number): void {
    const unwanted = this.bits();
    this.selection = bits;
    this.keep(unwanted, true);
  }

  /** Clears the hits that are not selected, and lists the others. Returns how many there are. */
  listHits(hits: number, dst: number): number {
    const { engine, selection, count } = this;
    if (selection !== ALL_ROWS && engine.keep(hits, selection, false, count) === 0) return 0;
    return engine.list(hits, count, 0, dst);
  }

  /** The first selected row among the hits, or -1. It leaves a list of them on the stack. */
  firstHit(hits: number): number {
    const rows = allocate(4 * this.count);
    return this.listHits(hits, rows) > 0 ? heap.u32[rows >> 2] : -1;
  }

  /** The first selected row that passes a test, or -1. */
  firstWhere(test: (row: number) => unknown): number {
    for (let row = 0; row < this.count; row++) if (test(row) && this.isSelected(row)) return row;
    return -1;
  }

  /** The items of `size` bytes that the selected rows have. */
  pick(src: number, size: number): number {
    if (this.selected === this.count) return src;
    return this.engine.pick(src, size, this.selectedRows(), 0, this.selected);
  }

  /** The row of the selected one at index `selected`. */
  rowOf(selected: number): number {
    if (this.selected === this.count) return selected;
    return heap.u32[(this.selectedRows() >> 2) + selected];
  }

  /** The address of a list of the selected rows. */
  selectedRows(): number {
    if (this.rows === 0) {
      const bits = this.bits();
      this.rows = allocate(4 * this.selected);
      this.engine.list(bits, this.count, 0, this.rows);
    }
    return this.rows;
  }

  /** Notes a bad row. Only the rows before it stay selected, in case another check fails an earlier one. */
  fail(row: number, bad: Fault): void {
    this.bad = bad;
    this.badRow = row;
    clearFrom(this.bits(), row, this.count);
    this.keep(this.selection, false);
  }
}
