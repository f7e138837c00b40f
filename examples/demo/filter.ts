// Which points are shown: by class, return number and height, all at once.

import type { VariantOf } from "enumwire";
import type { Header } from "../las/header.js";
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

/** A height such as 9.98 is no exact double, and must still reach the z that it stands for. */
const TOLERANCE = 1e-4;

export function readFilter(form: HTMLFormElement, header: Header, only?: PointClass): Filter {
  const data = new FormData(form);
  const { scale, offset } = header.axes[2];
  const stored = (name: string, ifEmpty: number): number =>
    data.get(name) === "" ? ifEmpty : (Number(data.get(name)) - offset) / scale;
  const z = { min: stored("from", -Infinity) - TOLERANCE, max: stored("to", Infinity) + TOLERANCE };
  return { only, returns: data.getAll("returns").map(String), z };
}

export function applyFilter(points: Points, { only, returns, z }: Filter): Points {
  const returnNumber = (variant: VariantOf<typeof Return>): boolean =>
    returns.includes(Return.isKnown(variant) ? variant : "Other");
  const ofClass = only === undefined ? points : points.where({ classification: only });
  return ofClass.where({ returnNumber, z });
}
