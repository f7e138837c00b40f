// Plain objects whose keys are known only at run time.

export type Row = Record<string, unknown>;

/** The keys of some rows, and the row that each is a copy of. */
export interface RowForm {
  readonly names: readonly string[];
  readonly empty: Row;
}

/** Copies have one shape, and any string can be a key of theirs, `__proto__` too. */
export function rowForm(names: readonly string[]): RowForm {
  const empty = Object.fromEntries(names.map((name) => [name, null]));
  // V8 leaves room for only four keys inside that object, and for all of them in one that it parses.
  return { names, empty: names.length > 4 ? JSON.parse(JSON.stringify(empty)) : empty };
}

/** V8 makes a store several times as quick if its line of code has seen only one key. */
export function setMember(row: Row, index: number, name: string, value: unknown): void {
  if (index === 0) row[name] = value;
  else if (index === 1) row[name] = value;
  else if (index === 2) row[name] = value;
  else if (index === 3) row[name] = value;
  else if (index === 4) row[name] = value;
  else row[name] = value;
}

/** A row for each of `count` items in the columns, of which there is one for each name. */
export function rowsFrom(
  { names, empty }: RowForm,
  columns: readonly ArrayLike<unknown>[],
  count: number,
): Row[] {
  const rows = new Array<Row>(count);
  for (let i = 0; i < count; i++) {
    rows[i] = { ...empty };
    for (let k = 0; k < names.length; k++) setMember(rows[i], k, names[k], columns[k][i]);
  }
  return rows;
}

/** Both lists as one. It may be either of them. */
export function appended<T>(items: T[], more: T[]): T[] {
  if (items.length === 0) return more;
  for (let i = 0; i < more.length; i++) items.push(more[i]);
  return items;
}

/** The items of a column at some indices. V8 does not inline a `map` over columns of many kinds. */
export function itemsAt<T>(column: readonly T[], indices: readonly number[]): T[] {
  const items = new Array<T>(indices.length);
  for (let i = 0; i < items.length; i++) items[i] = column[indices[i]];
  return items;
}
