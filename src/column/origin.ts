// What a column knows beside its data. No comparison may see it and no clone may copy it, but it has
// to be there behind a Proxy, which rules out private fields and WeakMaps.

import type { EngineChoice } from "../engine/select.js";
import { type Definition, definitionOf } from "../enum/definition.js";

export interface Origin {
  readonly enumeration: object;
  readonly def: Definition;
  readonly choice: EngineChoice;
  /** Whether the indices are in the caller's `into` array, which may be used again. */
  readonly isBorrowed: boolean;
  /** Whether the column is from a clone of version 2, which does not say if values were skipped. */
  readonly isSkippedGuessed?: boolean;
}

/** It has nothing enumerable, so any two are deep-equal. */
export interface HiddenOrigin {
  readonly reveal: () => Origin;
}

/** Clones leave symbols out. It is registered, so that other copies of the package find it. */
export const ORIGIN: unique symbol = Symbol.for("enumwire.column.2");

export function originOf(column: { readonly [ORIGIN]: HiddenOrigin }): Origin {
  return column[ORIGIN].reveal();
}

export function hide(origin: Origin): HiddenOrigin {
  // A function, since a deep proxy would wrap an object. Vue passes over what is not extensible.
  const reveal = { value: (): Origin => origin, writable: true };
  return Object.preventExtensions(Object.defineProperty({}, "reveal", reveal)) as HiddenOrigin;
}

// Making a `HiddenOrigin` takes as long as a small decode, so the columns of one enum share theirs.
const shared = new WeakMap<object, Partial<Record<EngineChoice, HiddenOrigin[]>>>();

export function originFor(
  enumeration: unknown,
  choice: EngineChoice,
  isBorrowed = false,
): HiddenOrigin {
  const key = enumeration as object;
  let pair = shared.get(key)?.[choice];
  if (!pair) {
    const def = definitionOf(key);
    pair = [false, true].map((isBorrowed) => hide({ enumeration: key, def, choice, isBorrowed }));
    shared.set(key, { ...shared.get(key), [choice]: pair });
  }
  return pair[Number(isBorrowed)];
}
