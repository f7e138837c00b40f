import type { Value } from "../../base/int-type.js";
import { grown, type IntegerArrayClass } from "../../base/integer-array.js";
import { Interner } from "../../base/interner.js";
import { remember } from "../../base/remember.js";
import type { Variant } from "../../enum/scalar.js";

/**
 * Makes a function of a variant run at most once for each, however often a pass meets it. The answers
 * for unknowns are kept in an array of `Class`, since there may be millions.
 */
export function askingOnce(
  Class: IntegerArrayClass,
  ask: (variant: Variant) => Value,
): (variant: Variant) => Value {
  const byName = new Map<string, Value>();
  const unknowns = new Interner();
  let answers = new Class(8);
  return (variant) => {
    if (typeof variant === "string") return remember(byName, variant, () => ask(variant));
    const known = unknowns.size;
    const number = unknowns.numberOfValue(variant);
    if (number < known) return answers[number];
    if (number >= answers.length) answers = grown(answers, 2 * number);
    answers[number] = ask(variant);
    return answers[number];
  };
}
