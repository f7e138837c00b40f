// What the lanes of a field stand for.

import { canonical, type IntType, type Value } from "../base/int-type.js";
import type { IntegerArray } from "../base/integer-array.js";
import type { Codes } from "../enum/definition.js";
import type { Place } from "../enum/refusals.js";
import type { Variant } from "../enum/scalar.js";
import { canRefuse, lanesReadingAs, type Reading, variantIn } from "../layout/reading.js";
import { refuseLane } from "../layout/refuse-lane.js";

export interface Meaning {
  /** For an enum: the lanes that stand for names. A lane that it lacks may still have a variant. */
  readonly codes: Codes | undefined;
  /** The type of its unknowns, or of its numbers. */
  readonly type: IntType;
  /** Whether the input can hold a lane that is an error. */
  readonly canFail: boolean;
  /** Where the lanes are few and every miss is an unknown: the integer of each. */
  readonly unknownsByLane?: IntegerArray | undefined;
  /** The variant of a lane, or its number in a field of numbers. Undefined if the lane is an error. */
  variantOf(lane: Value): Variant | undefined;
  /** Every lane that stands for a wanted variant, if they can be listed. */
  lanesOf(wanted: ReadonlySet<Variant>): Value[] | undefined;
  /** `swapped` is what the other byte order would have given. */
  errorFor(lane: Value, place: Place, swapped: Value | undefined): Error;
}

/** Each lane is a number of `type`. Those of floats are their bits. */
export class Numbers implements Meaning {
  readonly codes: undefined = undefined;
  readonly canFail: boolean = false;
  readonly type: IntType;

  constructor(type: IntType) {
    this.type = type;
  }

  variantOf(lane: Value): Value {
    return canonical(lane, this.type);
  }

  lanesOf(): undefined {
    return undefined;
  }

  errorFor(): Error {
    return inputChanged();
  }
}

/** Each lane is a stored value of an enum, under the options that it is read with. */
export class StoredVariants implements Meaning {
  readonly codes: Codes;
  readonly type: IntType;
  readonly canFail: boolean;
  readonly reading: Reading;

  constructor(reading: Reading) {
    this.codes = reading.codes;
    this.type = reading.def.type;
    this.canFail = canRefuse(reading);
    this.reading = reading;
  }

  variantOf(lane: Value): Variant | undefined {
    const { names, indexByValue } = this.codes;
    const index = indexByValue.get(lane);
    return index === undefined ? variantIn(this.reading, lane) : names[index];
  }

  lanesOf(wanted: ReadonlySet<Variant>): Value[] | undefined {
    return lanesReadingAs(this.reading, wanted);
  }

  errorFor(lane: Value, place: Place, swapped: Value | undefined): Error {
    return refuseLane(this.reading, lane, place, swapped);
  }
}

export function inputChanged(): TypeError {
  return new TypeError("The input is detached from its memory, or is shorter than it was");
}
