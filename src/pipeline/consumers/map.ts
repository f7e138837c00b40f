// `mapTo`: a number for each variant.

import type { Value } from "../../base/int-type.js";
import {
  bitsArrayOf,
  builtInClass,
  elementTypeOf,
  type IntegerArray,
  type IntegerArrayClass,
} from "../../base/integer-array.js";
import { show } from "../../base/messages.js";
import { floatType, integerType } from "../../base/number-type.js";
import { arrayClassOf, recast, roomIn } from "../../base/views.js";
import type { Definition } from "../../enum/definition.js";
import type { Variant } from "../../enum/scalar.js";
import { formatVariant } from "../../enum/text.js";
import { type ElementOf, KeyTable } from "../keys/key-table.js";
import type { Plan } from "../pass.js";
import { runPass } from "../run.js";

export type ToNumber = (variant: Variant) => unknown;

/** The array that `mapTo` fills, and how the callback's results become its elements. */
export interface MapTarget {
  readonly given: object;
  /** The class that holds the bits of an element. */
  readonly Bits: IntegerArrayClass;
  /** A plain view of the part that is filled. A callback may have taken it away, so each call checks. */
  view(): IntegerArray;
  /** Asks the callback, and checks its result. */
  bitsFor(variant: Variant): Value;
}

export function mapTargetOf(
  def: Definition,
  given: unknown,
  length: number,
  toNumber: ToNumber,
): MapTarget {
  const target = isArrayClass(given) ? new given(length) : given;
  const name = arrayClassOf(target);
  if (!name) {
    throw new TypeError(`The target must be a typed array or its constructor, got ${show(target)}`);
  }
  const number = new (builtInClass(name))(1);
  const Bits = bitsArrayOf(number.BYTES_PER_ELEMENT);
  const bits = recast(number, Bits);
  const integers = elementTypeOf(number);
  const type = integers ? integerType(integers) : floatType(number.BYTES_PER_ELEMENT);
  return {
    given: target as object,
    Bits,
    view: () => roomIn(target, length, Bits, "The target"),
    bitsFor(variant) {
      const result = toNumber(variant);
      const element = type.convert(result);
      if (element === undefined) {
        const isNumeric = typeof result === "number" || typeof result === "bigint";
        throw new (isNumeric ? RangeError : TypeError)(
          `mapTo got ${show(result)} for ${show(formatVariant(def, variant))}, but the ${name} holds ${type.description}`,
        );
      }
      number[0] = element;
      return bits[0];
    },
  };
}

function isArrayClass(value: unknown): value is IntegerArrayClass {
  return typeof value === "function" && "BYTES_PER_ELEMENT" in value;
}

/**
 * Whether a callback runs for every name, and not only for those that occur. That catches a bad result
 * whatever the data is, but must not make a short call pay for a huge enum.
 */
export function asksEveryName({ names }: Definition, length: number): boolean {
  return names.length <= Math.max(256, length);
}

/** Fills the target from the plan's one source. `asksUser` is as for a `KeyTable`. */
export function mapRows(
  plan: Plan,
  target: Pick<MapTarget, "Bits" | "view">,
  elementOf: ElementOf,
  asksUser: boolean,
): void {
  const { Bits } = target;
  runPass({ rowBytes: Bits.BYTES_PER_ELEMENT, ...plan }, (pass) => {
    const table = new KeyTable(pass, plan.sources[0], Bits, elementOf, asksUser);
    const elements = pass.slot(Bits);
    const view = target.view();
    return {
      check: () => table.map(elements),
      take() {
        (view.length > 0 ? view : target.view()).set(elements.subarray(0, pass.count), pass.first);
      },
      finish() {},
    };
  });
}
