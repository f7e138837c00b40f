/** Node's console looks for this registered symbol, so there is nothing to import. */
export const INSPECT: unique symbol = Symbol.for("nodejs.util.inspect.custom");

const MAX_SHOWN = 12;

/** The first few of `length` items, and how many are left. */
export function listFirst(length: number, describe: (index: number) => string): string {
  const shown = Array.from({ length: Math.min(length, MAX_SHOWN) }, (_, index) => describe(index));
  if (length > MAX_SHOWN) shown.push(`... ${length - MAX_SHOWN} more`);
  return shown.join(", ");
}

/**
 * The members of an object that is made for each call. Those under a symbol are assigned afterwards: in
 * a literal, V8 takes longer to name each such function than to make all the rest.
 */
export type Members = Record<string | symbol, unknown>;
