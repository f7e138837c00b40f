// Maps, lists, and plain objects whose keys are known only at run time.

export type Row = Record<string, unknown>;

/** The keys of some rows. */
export interface RowForm {
  readonly names: readonly string[];
  /** V8 takes an object that is given many keys for a dictionary, unless one like this has had them. */
  readonly empty: Row;
  /** Whether a key is one that every object has, such as `__proto__`, so that assigning might not add it. */
  readonly hasInherited: boolean;
}

export function rowForm(names: readonly string[]): RowForm {
  const empty = Object.fromEntries(names.map((name) => [name, null]));
  return { names, empty, hasInherited: names.some((name) => name in Object.prototype) };
}

/** A row to assign to. A copy of the empty one takes twice as long, once a program has five forms. */
export function newRow({ empty, hasInherited }: RowForm): Row {
  return hasInherited ? { ...empty } : {};
}

/** A row for each of `count` items in the columns, of which there is one for each name. */
export function rowsFrom(
  form: RowForm,
  columns: readonly (readonly unknown[])[],
  count: number,
): Row[] {
  const rows = new Array<Row>(count);
  const { names } = form;
  const { length } = names;
  for (let i = 0; i < count; i++) {
    const row = newRow(form);
    // V8 makes a store several times as quick if that line of code has seen only one key.
    if (length > 0) row[names[0]] = columns[0][i];
    if (length > 1) row[names[1]] = columns[1][i];
    if (length > 2) row[names[2]] = columns[2][i];
    if (length > 3) row[names[3]] = columns[3][i];
    if (length > 4) row[names[4]] = columns[4][i];
    for (let field = 5; field < length; field++) row[names[field]] = columns[field][i];
    rows[i] = row;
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

interface Store<K, V> {
  get(key: K): V | undefined;
  set(key: K, value: V): unknown;
}

/** The value that a Map or a WeakMap has for the key. If it has none, `create` makes one. */
export function remember<K, V>(store: Store<K, V>, key: K, create: () => V): V {
  let value = store.get(key);
  if (value === undefined) {
    value = create();
    store.set(key, value);
  }
  return value;
}

export function mapValues<K, A, B>(map: ReadonlyMap<K, A>, change: (value: A) => B): Map<K, B> {
  return new Map(Array.from(map, ([key, value]) => [key, change(value)]));
}

/** Gives what `create` makes at the first call. */
export function once<T>(create: () => T): () => T {
  let made: T | undefined;
  return () => (made ??= create());
}
