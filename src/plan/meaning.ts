// What the lanes of a field stand for.

import { holdsExactly } from "../base/floats.js";
import {
  canonical,
  type IntType,
  isInteger,
  isNumeric,
  notAnInteger,
  type Value,
} from "../base/int-type.js";
import type { IntegerArray } from "../base/integer-array.js";
import { show, showBytes } from "../base/messages.js";
import type { TextCoding } from "../base/text.js";
import { type Wire, wireName } from "../base/wire.js";
import type { Codes } from "../enum/definition.js";
import { type ErrorLocation, invalidValue } from "../enum/errors.js";
import type { Flags } from "../enum/flag-set.js";
import { InvalidValueError } from "../enum/invalid-value-error.js";
import type { Variant } from "../enum/scalar.js";
import { laneError } from "../layout/lane-error.js";
import { isMark, type Marks } from "../layout/no-data.js";
import {
  keepsMisses,
  lanesReadingAs,
  mayHoldBadLane,
  missesAreUnknowns,
  type Reading,
  variantIn,
} from "../layout/reading.js";

export interface Meaning {
  /** For an enum: the lanes that stand for names. A lane that it lacks may still have a variant. */
  readonly codes: Codes | undefined;
  /** The type of its unknowns, or of its numbers. */
  readonly type: IntType;
  /** Whether the input can hold a lane that is an error. */
  readonly canFail: boolean;
  /** Where the lanes are few and every miss is an unknown: the integer of each. */
  readonly unknownsByLane?: IntegerArray | undefined;
  /** The name that every miss reads as, if there is one. */
  readonly otherwise?: string | undefined;
  /** For numbers: those that mark missing data. */
  readonly marks?: Marks | undefined;
  /** For stored text. */
  readonly coding?: TextCoding | undefined;
  /** The variant of a lane, or its number in a field of numbers. Undefined if the lane is an error. */
  variantOf(lane: Value): Variant | undefined;
  /** Every lane that stands for a wanted variant, if they can be listed. */
  lanesOf(wanted: ReadonlySet<Variant>): Value[] | undefined;
  /** For a lane, or a value that none can hold. `swapped` is what the other byte order would have given. */
  errorFor(value: unknown, location: ErrorLocation, swapped: Value | undefined): Error;
}

/** The checked type and options of a scan of numbers. */
export interface NumberReading {
  readonly type: Wire;
  readonly flags: Flags | undefined;
  readonly marks: Marks | undefined;
  /** The size of the narrowest float among the type and what is stored, if either is one. */
  readonly precision: number | undefined;
}

/** Each lane is a number of `type`. Those of floats are their bits. */
export class Numbers implements Meaning {
  readonly codes: undefined = undefined;
  readonly canFail: boolean = false;
  readonly type: IntType;
  readonly marks: Marks | undefined;

  constructor(type: IntType, marks?: Marks) {
    this.type = type;
    this.marks = marks;
  }

  variantOf(lane: Value): Value {
    return canonical(lane, this.type);
  }

  lanesOf(): undefined {
    return undefined;
  }

  errorFor(_value: unknown, _location: ErrorLocation): Error {
    return inputChanged();
  }
}

/** The numbers of a scan, whose input may hold one that does not fit their type. */
export class ScannedNumbers extends Numbers {
  private readonly numbers: NumberReading;

  constructor(numbers: NumberReading) {
    super(numbers.type.lane, numbers.marks);
    this.numbers = numbers;
  }

  override errorFor(value: unknown, location: ErrorLocation): Error {
    const { type, flags } = this.numbers;
    // A number that fits and is still an error is past 2^53 in a plain array, and may have been rounded.
    if (isNumeric(value) && !holdsExactly(type, value)) {
      const owner = { name: flags?.name ?? wireName(type) };
      return invalidValue(owner, "cannot hold", value, this.adviceFor(value), location);
    }
    if (!type.isFloat) return notAnInteger(value, subjectOf(location));
    return new TypeError(`${subjectOf(location)} needs a number, got ${show(value)}`);
  }

  private adviceFor(value: Value): string {
    const { lane, isFloat } = this.numbers.type;
    const problem = isFloat
      ? "it would be rounded"
      : `expected an integer from ${lane.min} to ${lane.max}`;
    const fix = `${problem}. Scan it as a type that does`;
    return isMark(this.marks, value)
      ? `${fix}, or as an enum, whose noData may be any number`
      : fix;
  }
}

/** The lanes of a row are the bytes of a text, in words of `type`. */
export class Texts extends Numbers {
  readonly coding: TextCoding;

  constructor(type: IntType, coding: TextCoding) {
    super(type);
    this.coding = coding;
  }

  /** The value is the text's bytes. */
  override errorFor(value: unknown, location: ErrorLocation): Error {
    const { field, position, byteOffset } = location;
    return new InvalidValueError(
      `The text in the field ${show(field)} at position ${position} (byte ${byteOffset}) is not UTF-8: ${showBytes(value as Uint8Array)}. If it is Latin-1, set encoding: "latin1". To read bad bytes as U+FFFD, set lossy: true`,
      { enumName: "text", value, ...location },
    );
  }
}

/** Each lane is a stored value of an enum, under the options that it is read with. */
export class StoredVariants implements Meaning {
  readonly codes: Codes;
  readonly type: IntType;
  readonly canFail: boolean;
  readonly otherwise: string | undefined;
  readonly reading: Reading;
  private readonly keepsMisses: boolean;

  constructor(reading: Reading) {
    this.codes = reading.codes;
    this.type = reading.def.type;
    this.canFail = mayHoldBadLane(reading);
    this.reading = reading;
    const { policy, def } = reading;
    const areUnknowns = !this.canFail && missesAreUnknowns(reading);
    this.otherwise = areUnknowns && typeof policy === "number" ? def.names[policy] : undefined;
    this.keepsMisses = keepsMisses(reading, this.canFail);
  }

  variantOf(lane: Value): Variant | undefined {
    const { names, type, indexByValue } = this.codes;
    const index = indexByValue.get(canonical(lane, type));
    if (index !== undefined) return names[index];
    return this.keepsMisses ? canonical(lane, this.type) : variantIn(this.reading, lane);
  }

  lanesOf(wanted: ReadonlySet<Variant>): Value[] | undefined {
    return lanesReadingAs(this.reading, wanted);
  }

  errorFor(value: unknown, location: ErrorLocation, swapped: Value | undefined): Error {
    if (!isInteger(value)) return notAnInteger(value, subjectOf(location));
    return laneError(this.reading, value, location, swapped);
  }
}

export function subjectOf({ position, field }: ErrorLocation): string {
  return `Position ${position}${field === undefined ? "" : ` of the field ${show(field)}`}`;
}

export function inputChanged(): TypeError {
  return new TypeError("The input is detached from its memory, or is shorter than it was");
}
