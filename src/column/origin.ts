// What a column knows beside its data. No comparison may see it and no clone may copy it, but it has
// to be there behind a Proxy, which rules out private fields and WeakMaps.

import type { EngineChoice } from "../engine/select.js";
import { type Definition, definitionOf } from "../enum/definition.js";

export interface Origin {
  readonly enumeration: object;
  readonly def: Definition;
  readonly choice: EngineChoice;
  /** How many input values "skip" left out. A clone does not say. */
  readonly skipped: number | undefined;
}

/** It has nothing enumerable, so any two are deep-equal. */
export interface HiddenOrigin {
  readonly reveal: () => Origin;
}

/** Clones leave symbols out. It is registered, so that other copies of the package find it. */
export const ORIGIN: unique symbol = Symbol.for("enumwire.column.1");

function hide(origin: Origin): HiddenOrigin {
  // A function, since a deep proxy would wrap an object. Vue passes over what is not extensible.
  const reveal = { value: (): Origin => origin, writable: true };
  return Object.preventExtensions(Object.defineProperty({}, "reveal", reveal)) as HiddenOrigin;
}

// Hiding takes as long as a small decode does, so columns share their origin.
const shared = new WeakMap<object, Partial<Record<EngineChoice, HiddenOrigin>>>();

/** The origin of a column from which nothing was skipped. */
export function originOf(enumeration: unknown, choice: EngineChoice): HiddenOrigin {
  const key = enumeration as object;
  const byChoice = shared.get(key);
  const found = byChoice?.[choice];
  if (found) return found;
  const made = hide({ enumeration: key, def: definitionOf(key), choice, skipped: 0 });
  shared.set(key, { ...byChoice, [choice]: made });
  return made;
}

export function withSkipped(hidden: HiddenOrigin, skipped: number | undefined): HiddenOrigin {
  const origin = hidden.reveal();
  return origin.skipped === skipped ? hidden : hide({ ...origin, skipped });
}
