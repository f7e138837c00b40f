// Which points are shown: by class, return number and height, all at once.

import type { VariantOf } from "enumwire";
import { type PointClass, Return } from "../las/points.js";
import type { Points } from "../las/summary.js";

export interface Filter {
  /** The class that is shown alone. */
  readonly only: PointClass | undefined;
  /** Names of `Return`, and "Other" for its unknowns. */
  readonly returns: readonly string[];
  /** As z is stored. */
  readonly z: { readonly min: number; readonly max: number };
}

export function applyFilter(points: Points, { only, returns, z }: Filter): Points {
  const returnNumber = (variant: VariantOf<typeof Return>): boolean =>
    returns.includes(Return.isKnown(variant) ? variant : "Other");
  const ofClass = only === undefined ? points : points.where({ classification: only });
  return ofClass.where({ returnNumber, z });
}
