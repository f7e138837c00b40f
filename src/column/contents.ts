// How the operations get at a column, whichever copy of the package made it.

import { ARRAY_OF, countBelow, type IndexArray, type IntegerArray } from "../base/arrays.js";
import type { Repr } from "../base/byte-types.js";
import { remember } from "../base/collections.js";
import type { IntType } from "../base/int-type.js";
import { isDetached } from "../base/views.js";
import { engineNamed } from "../engine/choose.js";
import type { Engine, Unknowns } from "../engine/engine.js";
import { type Definition, definitionOf } from "../enum/definition.js";
import type { Variant } from "../enum/scalar.js";
import { requireOneCall } from "../layout/input.js";

/** A column's own properties. All but the origin go into a structured clone, which users store. */
export interface ColumnData {
  readonly length: number;
  readonly indices: IndexArray;
  readonly start: number;
  readonly names: readonly string[];
  readonly unknowns: Unknowns;
  /** How many values of the input `"skip"` left out. */
  readonly skipped: number;
  readonly version: number;
  readonly [ORIGIN]: Origin;
}

/** The version of the stored formats. Clones of version 2 have no such key, and version 1 had no clones. */
export const CLONE_VERSION = 3;

/** Variants as indices into `names`. */
export interface Variants {
  readonly names: readonly string[];
  readonly indices: IndexArray;
  /** The unknowns among the variants, if there are any: not those that were skipped or replaced. */
  readonly unknowns: Unknowns | undefined;
}

export function isColumn(value: unknown): value is ColumnData {
  return (value as Partial<ColumnData> | undefined)?.[ORIGIN] !== undefined;
}

/** Throws if the column's buffers have been transferred. */
export function variantsOf(column: ColumnData): Variants {
  const { def } = column[ORIGIN];
  const { length, indices, unknowns } = column;
  const { names } = def;
  if (indices.length !== length || (length === 0 && isDetached(indices))) throw transferred();
  if (unknowns === noUnknownsFor(def)) return { names, indices, unknowns: undefined };
  const { positions, values } = unknowns;
  if (positions.length === 0 ? isDetached(positions) : positions.length !== values.length) {
    throw transferred();
  }
  const areKept = column.skipped === 0 && indices[positions[0]] === names.length;
  return { names, indices, unknowns: areKept ? { positions, values } : undefined };
}

export function variantAt(variants: Variants, position: number): Variant | undefined {
  const { names, indices, unknowns } = variants;
  if (position < 0 || position >= indices.length) return undefined;
  if (indices[position] < names.length) return names[indices[position]];
  const listed = unknowns ? countBelow(unknowns.positions, position) : 0;
  if (unknowns?.positions[listed] !== position) throw unlisted();
  return unknowns.values[listed];
}

/** Every unknown that the column lists, whether kept, skipped or replaced. */
export function listedIn(column: ColumnData): Unknowns | undefined {
  const { unknowns } = column;
  return unknowns === noUnknownsFor(column[ORIGIN].def) ? undefined : unknowns;
}

export function transferred(): TypeError {
  return new TypeError("This column is detached from its memory: its buffers were transferred");
}

export function unlisted(): TypeError {
  return new TypeError(
    "This column's indices do not match its list of unknowns: they were changed, or its `into` array was reused",
  );
}

// What a column knows beside its data. No comparison may see it and no clone may copy it, but it has
// to be there behind a Proxy, which rules out private fields and WeakMaps.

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

/**
 * Two empty arrays cost more to make than a small decode does, so columns share these. Each read gives
 * a new array, so that transferring one harms no other column.
 */
function noUnknowns(repr: Repr): Unknowns {
  return Object.freeze({
    get positions(): Uint32Array {
      return new Uint32Array(0);
    },
    get values(): IntegerArray {
      return new ARRAY_OF[repr](0);
    },
  });
}

const emptyLists: Partial<Record<Repr, Unknowns>> = {};

export function noUnknownsFor({ type: { name } }: Definition): Unknowns {
  emptyLists[name] ??= noUnknowns(name);
  return emptyLists[name];
}

/** A copy of those from position `first` up to `end`, counted from `first`. */
export function unknownsBetween(unknowns: Unknowns, first: number, end: number): Unknowns {
  const from = countBelow(unknowns.positions, first);
  const to = countBelow(unknowns.positions, end);
  const positions = unknowns.positions.slice(from, to);
  for (let i = 0; i < positions.length; i++) positions[i] -= first;
  return { positions, values: unknowns.values.slice(from, to) };
}

/** The lists of parts that follow each other, each part with the length of its input. */
export function joinUnknowns(
  type: IntType,
  lists: readonly (Unknowns | undefined)[],
  inputLengths: readonly number[],
): Unknowns {
  const total = lists.reduce((sum, list) => sum + (list?.positions.length ?? 0), 0);
  const joined = { positions: new Uint32Array(total), values: new ARRAY_OF[type.name](total) };
  let first = 0;
  let at = 0;
  lists.forEach((list, part) => {
    if (list) {
      requireOneCall(first + inputLengths[part]);
      const { positions, values } = list;
      joined.values.set(values, at);
      for (let i = 0; i < positions.length; i++) joined.positions[at++] = first + positions[i];
    }
    first += inputLengths[part];
  });
  return joined;
}
