// What the pipeline reads from. Scans, columns, typed arrays and the fields of records are all sources.

import type { Field } from "../base/field.js";
import type { LaneType } from "../base/floats.js";
import { canonical, type IntType, type Value } from "../base/int-type.js";
import type { IntegerArray, IntegerArrayClass } from "../base/integer-array.js";
import type { Engine } from "../engine/engine.js";
import type { Operations } from "../engine/operations.js";
import type { Variant } from "../enum/scalar.js";
import { canRefuse, lanesReadingAs, type Reading, variantIn } from "../layout/reading.js";
import { refuseLane } from "../layout/refuse-lane.js";

export interface Source extends LaneType {
  /** Its name in a query, for errors. */
  readonly field?: string;
  /** The bytes that a window takes in for each row. */
  readonly rowBytes: number;
  /** If every lane is a byte or below 256: how many of those keys can occur. */
  readonly keyCount: number | undefined;
  /** Whether `variantOf` can give undefined. */
  readonly canRefuse: boolean;
  /** The variant of a lane, or a plain number for a field of numbers. Undefined if it is refused. */
  variantOf(lane: Value): Variant | undefined;
  /** Every lane that stands for a wanted variant, if the source can list them. */
  lanesOf(wanted: ReadonlySet<Variant>): Value[] | undefined;
  /** The error for a lane that is refused, which is in row `position`. */
  refuse(lane: Value, position: number, field: string | undefined): Error;
  open(window: PassWindow): Reader;
}

/** Gives the lanes of the current window. It is always the same array, and is filled when first asked for. */
export type GetLanes = () => IntegerArray;

/** A source during one pass. */
export interface Reader {
  readonly lanes: GetLanes;
  /** The same as bytes, if they came as such and are all below 128. */
  readonly bytes?: () => Uint8Array | undefined;
  /** For an unsigned bit field: the integers that it is part of, which other fields may share. */
  readonly part?: {
    readonly integers: GetLanes;
    readonly bitOffset: number;
    readonly bitWidth: number;
  };
  /** For a source that must be read in order: reads up to `count` more rows, and returns how many. */
  advance?(count: number): number;
  /** The rows of the window whose value no lane can hold, ascending, each with its error. */
  readonly misfits?: Map<number, (field: string | undefined) => Error>;
  /** Throws if the input is truncated or damaged. A pass is not complete if a source ran out early. */
  finish?(isComplete: boolean): void;
}

/** As much of a pass as a source needs. */
export interface PassWindow {
  readonly operations: Operations;
  readonly engine: Engine;
  /** The most rows in a window. It is a multiple of 64. */
  readonly capacity: number;
  /** The current window's first row, and how many it has. */
  readonly first: number;
  readonly count: number;
  /** An array with an element for each row of a window. */
  slot(Class: IntegerArrayClass): IntegerArray;
  /** Makes `compute` run at most once for each window. */
  perWindow<T>(compute: () => T): () => T;
  /** Makes `create` run once in the pass for each key. */
  shared<T>(key: object, create: () => T): T;
}

/** The members of a source of plain numbers, which are of `type` and never refused. */
export function meaningOfNumbers(type: IntType): Meaning {
  return {
    canRefuse: false,
    variantOf: (lane) => canonical(lane, type),
    lanesOf: () => undefined,
    refuse: () => new RangeError("A number is never refused"),
  };
}

/** The members of a source that say what its lanes mean. */
export type Meaning = Pick<Source, "canRefuse" | "variantOf" | "lanesOf" | "refuse">;

/** Where a row is in the input, and what the other byte order would have given. */
export type Locate = (row: number) => {
  readonly position: number;
  readonly byteOffset: number;
  readonly swapped?: Value | undefined;
};

export function meaningOfReading(reading: Reading, locate: Locate): Meaning {
  return {
    canRefuse: canRefuse(reading),
    variantOf: (lane) => variantIn(reading, lane),
    lanesOf: (wanted) => lanesReadingAs(reading, wanted),
    refuse(lane, row, field) {
      const { swapped, ...place } = locate(row);
      return refuseLane(reading, lane, field === undefined ? place : { ...place, field }, swapped);
    },
  };
}

export function keyCountOf({ lane, bitWidth }: Field): number | undefined {
  if (!lane.signed && bitWidth <= 8) return 1 << bitWidth;
  return lane.size === 1 ? 256 : undefined;
}

export function inputChanged(): TypeError {
  return new TypeError("The input is detached from its memory, or is shorter than it was");
}
