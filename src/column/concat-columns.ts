import { shorten, show } from "../base/messages.js";
import { isIterable } from "../base/options.js";
import type { Repr } from "../base/types.js";
import { indexArrayOf } from "../engine/engine.js";
import type { Unknowns } from "../engine/mapping.js";
import type { Definition } from "../enum/definition.js";
import { requireOneCall } from "../layout/input.js";
import { IndexColumn } from "./column.js";
import { type ColumnData, isColumn, variantsOf } from "./contents.js";
import { ORIGIN, withSkipped } from "./origin.js";
import type { Column } from "./types.js";
import { joinUnknowns, NO_UNKNOWNS } from "./unknowns.js";

/**
 * Joins one or more columns of the same enum. A stream's columns give the result of one `decode`,
 * with its skipped and replaced values.
 *
 * @throws TypeError if there is no column, or if they are of different enums.
 */
export function concatColumns<Variant, R extends Repr>(
  columns: Iterable<Column<Variant, R>>,
): Column<Variant, R>;
export function concatColumns(given: unknown): object {
  const columns = checkColumns(given);
  const [{ start, [ORIGIN]: origin }] = columns;
  const { def } = origin.reveal();
  const parts = columns.map(variantsOf);
  const length = sum(columns.map((column) => column.length));
  requireOneCall(length);
  const indices = new (indexArrayOf(def))(length);
  let at = 0;
  for (const part of parts) {
    indices.set(part.indices, at);
    at += part.indices.length;
  }

  // One list cannot hold both kinds. Beside unknowns that are kept, it lists just those, as a slice's does.
  const keepsAny = parts.some((part) => part.unknowns);
  const lists = keepsAny ? parts.map((part) => part.unknowns) : columns.map(droppedIn);
  const spans = columns.map((column, i) =>
    keepsAny ? column.length : spanOf(column, columns[i + 1]),
  );
  const unknowns = joinUnknowns(def.type, lists, spans);
  return new IndexColumn(withSkipped(origin, sum(spans) - length), indices, unknowns, start);
}

function checkColumns(given: unknown): ColumnData[] {
  if (!isIterable(given) || isColumn(given)) {
    throw new TypeError(`concatColumns needs a list of columns, got ${show(given)}`);
  }
  const items = [...given];
  if (items.length === 0) throw new RangeError("concatColumns needs at least one column");
  const defOf = (column: unknown): Definition => (column as ColumnData)[ORIGIN].reveal().def;
  return items.map((item, i) => {
    if (!isColumn(item)) {
      throw new TypeError(`Item ${i} must be a Column, got ${show(item)}; columnOf reads a clone`);
    }
    if (defOf(item) === defOf(items[0])) return item;
    const [name, first] = [item, items[0]]
      .map(defOf)
      .map((def) => `${def.isOpen ? "open" : "closed"} ${shorten(def.name)}`);
    throw new TypeError(
      `Column ${i} is of a different enum (${name}) than column 0 (${first}); convert it with columnOf or recode`,
    );
  });
}

function droppedIn({ unknowns, [ORIGIN]: origin }: ColumnData): Unknowns | undefined {
  return unknowns === NO_UNKNOWNS[origin.reveal().def.type.name] ? undefined : unknowns;
}

/** How many input values a column stands for: its own, and those that were skipped. */
function spanOf(column: ColumnData, next: ColumnData | undefined): number {
  const { length, indices, start, unknowns } = column;
  const { skipped } = column[ORIGIN].reveal();
  if (skipped !== undefined) return length + skipped;
  // A clone does not say whether its unknowns were skipped or replaced. In a stream the next start
  // does. Failing that, replaced values all have one index.
  const { positions } = unknowns;
  const gap = next ? next.start - start : 0;
  if (gap > 0 && (gap === length || gap === length + positions.length)) return gap;
  const index = indices[positions[0]];
  const looksReplaced = positions.every((at) => at < length && indices[at] === index);
  return looksReplaced ? length : length + positions.length;
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
