// What a column knows beside its data. No comparison may see it and no clone may copy it, but it has
// to be there behind a Proxy, which rules out private fields and WeakMaps.

import { remember } from "../base/remember.js";
import { engineNamed } from "../engine/choose.js";
import type { Engine } from "../engine/engine.js";
import { type Definition, definitionOf } from "../enum/definition.js";

export interface Origin {
  readonly enumeration: object;
  readonly def: Definition;
  readonly engineName: Engine["name"];
  /** Whether the indices are in the caller's `into` array, which may be used again. */
  readonly isBorrowed: boolean;
  /** Whether the column is from a clone of version 2, which does not say if values were skipped. */
  readonly isSkippedGuessed?: boolean;
}

/** Clones leave symbols out. It is registered, so that other copies of the package find it. */
export const ORIGIN: unique symbol = Symbol.for("enumwire.column.3");

/** With nothing enumerable, any two are deep-equal. Vue wraps nothing that is frozen. */
export function hidden(origin: Origin): Origin {
  const members = Object.entries(origin).map(([key, value]) => [key, { value }]);
  return Object.freeze(Object.defineProperties({}, Object.fromEntries(members))) as Origin;
}

// Making one takes as long as a small decode, so the columns of an enum share theirs.
const shared = new WeakMap<object, Origin[]>();

export function originFor(given: unknown, { name }: Engine, isBorrowed = false): Origin {
  const enumeration = given as object;
  const origins = remember(shared, enumeration, () => []);
  const kind = 2 * Number(name === "js") + Number(isBorrowed);
  origins[kind] ??= hidden({ enumeration, def: definitionOf(given), engineName: name, isBorrowed });
  return origins[kind];
}

export function engineOf(column: { readonly [ORIGIN]: Origin }): Engine {
  return engineNamed(column[ORIGIN].engineName);
}
