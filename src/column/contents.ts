// How the operations get at a column, whichever copy of the package made it.

import { countBelow, type IndexArray } from "../base/arrays.js";
import { isDetached } from "../base/views.js";
import type { Unknowns } from "../engine/mapping.js";
import type { Variant } from "../enum/scalar.js";
import { ORIGIN, type Origin } from "./origin.js";
import { NO_UNKNOWNS } from "./unknowns.js";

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
  if (unknowns === NO_UNKNOWNS[def.type.name]) return { names, indices, unknowns: undefined };
  const { positions, values } = unknowns;
  if (positions.length === 0 ? isDetached(positions) : positions.length !== values.length) {
    throw transferred();
  }
  const areKept = column.skipped === 0 && indices[positions[0]] === names.length;
  return { names, indices, unknowns: areKept ? { positions, values } : undefined };
}

export function variantAt(
  { names, indices, unknowns }: Variants,
  position: number,
): Variant | undefined {
  if (position < 0 || position >= indices.length) return undefined;
  if (indices[position] < names.length) return names[indices[position]];
  const listed = unknowns ? countBelow(unknowns.positions, position) : 0;
  if (unknowns?.positions[listed] !== position) throw unlisted();
  return unknowns.values[listed];
}

/** Every unknown that the column lists, whether kept, skipped or replaced. */
export function listedIn(column: ColumnData): Unknowns | undefined {
  const { unknowns } = column;
  return unknowns === NO_UNKNOWNS[column[ORIGIN].def.type.name] ? undefined : unknowns;
}

export function transferred(): TypeError {
  return new TypeError("This column is detached from its memory: its buffers were transferred");
}

export function unlisted(): TypeError {
  return new TypeError(
    "This column's indices do not match its list of unknowns: they were changed, or its `into` array was reused",
  );
}
