// What the lanes of a field stand for.

import type { IntegerArray } from "../base/arrays.js";
import type { LaneType } from "../base/floats.js";
import { canonical, type Value } from "../base/int-type.js";
import { laneOfText, type TextEncoding } from "../base/text.js";
import type { Codes } from "../enum/definition.js";
import type { Variant } from "../enum/scalar.js";
import { type EnumField, type Field, lanesOfField, type TextField } from "../field/node.js";
import {
  keepsMisses,
  lanesReadingAs,
  mayHoldBadLane,
  missesAreUnknowns,
  variantIn,
} from "../field/variants.js";

export interface Meaning extends LaneType {
  /** For an enum: the lanes that stand for names. A lane that it lacks may still have a variant. */
  readonly codes?: Codes;
  /** Whether the input can hold a lane that is an error. */
  readonly canFail?: boolean;
  /** The name that every miss reads as, if there is one. */
  readonly otherwise?: string | undefined;
  /** Where the lanes are few and every miss is an unknown: the integer of each. */
  unknownsByLane?(): IntegerArray | undefined;
  /** For stored text, whose lanes are its bytes. */
  readonly encoding?: TextEncoding;
  /** The variant of a lane, or its integer in a field of numbers. Undefined if the lane is an error. */
  variantOf(lane: Value): Variant | undefined;
  /** Every lane that stands for a wanted variant, if they can be listed. */
  lanesOf?(wanted: ReadonlySet<Variant>): Value[] | undefined;
  /** For lanes that are not what the field stores: the error for a bad one. */
  errorFor?(lane: Value, position: number): Error;
}

export function meaningOf(field: Field): Meaning {
  if (field.kind === "enum") return meaningOfEnum(field);
  const { lane, isFloat } = lanesOfField(field);
  if (field.kind === "number")
    return { lane, isFloat, variantOf: (number) => canonical(number, field.type.lane) };
  if (field.kind === "value" || !field.byteLength) return { lane, isFloat, variantOf: String };
  const { encoding } = field;
  return {
    lane,
    isFloat,
    encoding,
    variantOf: String,
    lanesOf: (texts) => lanesOfTexts(field, texts),
  };
}

function meaningOfEnum(field: EnumField): Meaning {
  const { def, stored, codes, policy } = field;
  const canFail = mayHoldBadLane(field);
  const areKept = keepsMisses(field, canFail);
  const areReplaced = typeof policy === "number" && !canFail && missesAreUnknowns(field);
  return {
    lane: stored.lane,
    isFloat: stored.isFloat,
    codes,
    canFail,
    otherwise: areReplaced ? def.names[policy] : undefined,
    variantOf(lane) {
      const index = codes.indexByValue.get(canonical(lane, codes.type));
      if (index !== undefined) return codes.names[index];
      return areKept ? canonical(lane, def.type) : variantIn(field, lane);
    },
    lanesOf: (wanted) => lanesReadingAs(field, wanted),
  };
}

function lanesOfTexts(
  { stored, encoding, isLossy }: TextField,
  wanted: ReadonlySet<Variant>,
): Value[] | undefined {
  const texts = [...wanted] as string[];
  // Many lanes read as a text with U+FFFD.
  // A string would put a character past ASCII in the bundle, which is then slower to parse.
  if (stored.size > 8 || (isLossy && texts.some((text) => /\ufffd/.test(text)))) return undefined;
  return texts.map((text) => laneOfText(text, encoding)).filter((lane) => lane !== undefined);
}
