/** The built-in sort takes as long to start as it takes to insert this many items one by one. */
const MAX_INSERTED = 24;

/** Sorts in place. `compare` gets `context` first, so that it need not be a closure. */
export function sortWith<T, C>(
  items: T[],
  compare: (context: C, a: T, b: T) => number,
  context: C,
): T[] {
  if (items.length > MAX_INSERTED) return items.sort(compare.bind(undefined, context));
  for (let i = 1; i < items.length; i++) {
    const item = items[i];
    let to = i;
    for (; to > 0 && compare(context, items[to - 1], item) > 0; to--) items[to] = items[to - 1];
    items[to] = item;
  }
  return items;
}
