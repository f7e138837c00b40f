import type { Repr } from "../base/byte-types.js";
import { isIterable } from "../base/options.js";
import { shorten, show } from "../base/wording.js";
import { indexArrayOf } from "../engine/engine.js";
import type { Definition } from "../enum/definition.js";
import { requireOneCall } from "../layout/input.js";
import { IndexColumn } from "./column.js";
import type { Column } from "./column-types.js";
import type { ColumnData } from "./contents.js";
import { engineOf, isColumn, joinUnknowns, listedIn, ORIGIN, originFor } from "./contents.js";
import { checkedVariantsOf } from "./source.js";

/**
 * Joins one or more columns of the same enum. A stream's columns give the result of one `decode`,
 * with its skipped and replaced values.
 *
 * @throws TypeError if there is no column, if they are of different enums, or if one keeps its
 *   unknowns and another has replaced them.
 */
export function concatColumns<Variant, R extends Repr, Alias extends string = never>(
  columns: Iterable<Column<Variant, R, Alias>>,
): Column<Variant, R, Alias>;
export function concatColumns(given: unknown): object {
  const columns = checkColumns(given);
  const { enumeration, def } = columns[0][ORIGIN];
  const engine = engineOf(columns[0]);
  const parts = columns.map(checkedVariantsOf);
  const length = sum(columns.map((column) => column.length));
  requireOneCall(length);
  const indices = new (indexArrayOf(def))(length);
  let at = 0;
  for (const part of parts) {
    indices.set(part.indices, at);
    at += part.indices.length;
  }

  // If any column keeps its unknowns, positions must index the column, so skipped values cannot be listed.
  const keeper = parts.findIndex((part) => part.unknowns);
  const skips = columns.map((column, i) => skippedIn(column, columns[i + 1]));
  const replacer = columns.findIndex(
    (column, i) => !parts[i].unknowns && listedIn(column) && skips[i] === 0,
  );
  if (keeper >= 0 && replacer >= 0) {
    throw new TypeError(
      `Column ${keeper} keeps its unknowns and column ${replacer} has replaced its own, and one list cannot hold both; decode them with one onUnknown, or drop the list of column ${replacer} with slice()`,
    );
  }
  const lists = keeper >= 0 ? parts.map((part) => part.unknowns) : columns.map(listedIn);
  const inputLengths = columns.map((column, i) => column.length + (keeper >= 0 ? 0 : skips[i]));
  const unknowns = joinUnknowns(def.type, lists, inputLengths);
  const skipped = sum(inputLengths) - length;
  const origin = originFor(enumeration, engine);
  return new IndexColumn(origin, indices, unknowns, columns[0].start, skipped);
}

function checkColumns(given: unknown): ColumnData[] {
  if (!isIterable(given) || isColumn(given)) {
    throw new TypeError(`concatColumns needs a list of columns, got ${show(given)}`);
  }
  const items = [...given];
  if (items.length === 0) throw new RangeError("concatColumns needs at least one column");
  const defOf = (column: unknown): Definition => (column as ColumnData)[ORIGIN].def;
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

/**
 * A clone of version 2 does not say how many values it skipped. In a stream, the next column's
 * start does.
 */
function skippedIn(column: ColumnData, next: ColumnData | undefined): number {
  const { length, start, unknowns, skipped } = column;
  if (!next || !column[ORIGIN].isSkippedGuessed) return skipped;
  const gap = next.start - start - length;
  return next.start > start && (gap === 0 || gap === unknowns.positions.length) ? gap : skipped;
}

function sum(numbers: readonly number[]): number {
  return numbers.reduce((total, number) => total + number, 0);
}
