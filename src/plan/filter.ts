// From the conditions of one `where` to the tests that narrow the selection.

import { hasBitField } from "../base/field.js";
import type { Value } from "../base/int-type.js";
import { laneOfText } from "../base/text.js";
import type { BitRange } from "../engine/engine.js";
import type { Variant } from "../enum/scalar.js";
import { encodingOf, type PlanField } from "./field.js";
import { Numbers } from "./meaning.js";
import { equality, LaneList, type Match, matchesOf } from "./ranges.js";

/** Met by the lanes that are in any of the ranges, or if it is negated, in none. */
export interface Clause {
  readonly ranges: readonly Match[];
  readonly isNegated?: boolean | undefined;
}

export type Predicate = (variant: Variant) => unknown;

/** What a condition asks of a field: to meet some clauses, to be in a set, or to pass a callback. */
export type Criterion = readonly Clause[] | ReadonlySet<Variant> | Predicate;

export interface Condition {
  readonly field: PlanField;
  readonly criterion: Criterion;
  readonly isNegated: boolean;
}

export interface RangeTest extends Clause {
  readonly field: PlanField;
  /** Whether it is about the whole integer that holds the field, and not about the field's lanes. */
  readonly isOnInteger: boolean;
}

/** One `where`. Every field is checked in the rows that come in, before any test takes rows away. */
export interface Filter {
  /** In declaration order. Those with a `choice` are tested through a table by key. */
  readonly fields: readonly FilterField[];
  readonly tests: readonly RangeTest[];
  /** A row that meets all the tests of any of these is taken away. */
  readonly exclusions: readonly (readonly RangeTest[])[];
}

export interface FilterField {
  readonly field: PlanField;
  readonly choice: ReadonlySet<Variant> | Predicate | undefined;
  readonly isNegated: boolean;
}

export function compileFilter(conditions: readonly Condition[]): Filter {
  const tests: RangeTest[] = [];
  const exclusions: RangeTest[][] = [];
  const fields = conditions.map(({ field, criterion, isNegated }) => {
    const clauses = clausesOf(field, criterion);
    if (clauses && !isNegated) addTests(tests, field, clauses);
    else if (clauses?.length === 1) addTests(tests, field, [opposite(clauses[0])]);
    else if (clauses) exclusions.push(addTests([], field, clauses));
    // A missing number meets no condition. NaN is in no range, so only a `not` could let it in.
    if (field.missing.length > 0) addTests(tests, field, [opposite({ ranges: field.missing })]);
    if (isNegated && field.isFloat && field.meaning instanceof Numbers)
      addTests(tests, field, NOT_NAN);
    return { field, choice: clauses ? undefined : (criterion as FilterField["choice"]), isNegated };
  });
  return { fields, tests, exclusions };
}

const NOT_NAN: readonly Clause[] = [{ ranges: [{ min: -Infinity, max: Infinity }] }];

function opposite({ ranges, isNegated }: Clause): Clause {
  return { ranges, isNegated: !isNegated };
}

function addTests(tests: RangeTest[], field: PlanField, clauses: readonly Clause[]): RangeTest[] {
  for (const clause of clauses) addTest(tests, testOf(field, clause));
  return tests;
}

/** Undefined where the lanes cannot be listed, and a table by key is the only way. */
function clausesOf(field: PlanField, criterion: Criterion): readonly Clause[] | undefined {
  if (Array.isArray(criterion)) return criterion;
  if (typeof criterion === "function") return undefined;
  const wanted = criterion as ReadonlySet<Variant>;
  const lanes = field.textBytes > 0 ? lanesOfTexts(field, wanted) : field.meaning.lanesOf(wanted);
  return lanes && [{ ranges: matchesOf(lanes, field.lane, mostRanges(field)) }];
}

function lanesOfTexts(field: PlanField, wanted: ReadonlySet<Variant>): Value[] | undefined {
  if (field.laneBytes > 8) return undefined;
  const texts = [...wanted] as string[];
  // Many lanes read as a text with U+FFFD.
  if (field.meaning.coding?.isLossy && texts.some((text) => text.includes("\ufffd")))
    return undefined;
  const encoding = encodingOf(field);
  return texts.map((text) => laneOfText(text, encoding)).filter((lane) => lane !== undefined);
}

/**
 * Varints and small fields mostly come as bytes. A list tests those as they are, but a range needs
 * them widened.
 */
function mostRanges({ keyCount, layout }: PlanField): number | undefined {
  if (layout?.encoding === "varint") return 0;
  return keyCount ? 2 : undefined;
}

/** An unsigned bit field is tested where it lies in its integer, and never unpacked. */
function testOf(field: PlanField, { ranges, isNegated }: Clause): RangeTest {
  const { integer, bits } = field;
  const isOnInteger =
    integer !== undefined &&
    !(ranges[0] instanceof LaneList) &&
    hasBitField(bits) &&
    !bits.lane.signed &&
    (!bits.bigEndian || integer.size === 1);
  if (!isOnInteger) return { field, ranges, isNegated, isOnInteger };
  const shift = BigInt(bits.bitOffset);
  const all = (1n << BigInt(bits.bitWidth)) - 1n;
  const shifted = (ranges as readonly BitRange[])
    .filter(({ low }) => low <= all)
    .map(({ mask, low, reach }) => ({
      mask: (mask & all) << shift,
      low: low << shift,
      reach: (low + reach > all ? all - low : reach) << shift,
    }));
  return { field, ranges: shifted, isNegated, isOnInteger };
}

/** Equalities on separate bits of the same lanes become one mask and one comparison. */
function addTest(tests: RangeTest[], test: RangeTest): void {
  const own = equalityOf(test);
  for (let i = 0; own && i < tests.length; i++) {
    const theirs = lanesOf(tests[i]) === lanesOf(test) ? equalityOf(tests[i]) : undefined;
    if (!theirs || (own.mask & theirs.mask) !== 0n) continue;
    tests[i] = { ...test, ranges: [equality(own.mask | theirs.mask, own.low | theirs.low)] };
    return;
  }
  tests.push(test);
}

function lanesOf({ field, isOnInteger }: RangeTest): object | undefined {
  return isOnInteger ? field.integer : field;
}

function equalityOf({ ranges, isNegated }: RangeTest): BitRange | undefined {
  const [range] = ranges;
  if (isNegated || ranges.length !== 1 || !("reach" in range)) return undefined;
  return range.reach === 0n && (range.low & ~range.mask) === 0n ? range : undefined;
}
