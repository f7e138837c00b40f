// Checks the argument of `where`. It copies all but functions, so later changes do not reach a query.

import {
  type IntType,
  isNumeric,
  isUnsafe,
  requireUnrounded,
  type Value,
} from "../base/int-type.js";
import { entriesWith } from "../base/members.js";
import { isIterable, type Options, requireRecord } from "../base/options.js";
import { trimmed } from "../base/text.js";
import { listChoices, show, tagOf } from "../base/wording.js";
import { type Flags, maskOf } from "../enum/flag-set.js";
import { wantedVariants } from "../enum/scalar.js";
import { type Field, lanesOfField, type NumberField } from "../field/node.js";
import type { Clause, Condition, Criterion } from "../read/filter.js";
import type { Predicate } from "../read/keys/answers.js";
import { matchesEqualTo } from "../read/ranges.js";
import { clauseWithoutBits, rangesBetween, rangesWithBits, roundedTo } from "./number-ranges.js";
import { fieldNamed, type Schema } from "./table.js";

/** The conditions come in declaration order. */
export function parseWhere(schema: Schema, conditions: unknown): Condition[] {
  const given = requireRecord(conditions, "The argument of where");
  const named = entriesWith(given, (name) => schema.fields.has(name)).map(([name, condition]) => ({
    field: fieldNamed(schema, name, "where"),
    condition,
  }));
  if (named.length > 1) named.sort((a, b) => a.field.order - b.field.order);
  return named.map(({ field, condition }) => parseCondition(field, condition, false));
}

function parseCondition(field: Field, given: unknown, isNegated: boolean): Condition {
  if (!isObject(given) || !("not" in given))
    return { field, criterion: criterionOf(field, given), isNegated };
  for (const key in given) {
    if (key === "not") continue;
    throw new TypeError(
      `${subjectOf(field.name)} has ${show(key)} beside not; give it a where of its own`,
    );
  }
  return parseCondition(field, given.not, !isNegated);
}

function isObject(given: unknown): given is Options {
  return typeof given === "object" && tagOf(given) === "Object" && !isIterable(given);
}

const listOf = (given: unknown): unknown[] => (isIterable(given) ? [...given] : [given]);

function criterionOf(field: Field, given: unknown): Criterion {
  const { name } = field;
  if (given === undefined) {
    throw new TypeError(`${subjectOf(name)} is undefined; leave the field out to take every row`);
  }
  if (field.kind === "number")
    return isObject(given) ? objectClauses(field, given) : numberCriterion(field, given);
  if (field.kind === "text") {
    const texts = listOf(given).map((item) => requireText(item, name));
    return new Set(field.byteLength ? texts.map(trimmed) : texts);
  }
  if (typeof given !== "function")
    return wantedVariants(field.def, listOf(given), { field: name as string });
  if (!/^(Async|Generator|AsyncGenerator)Function$/.test(tagOf(given))) return given as Predicate;
  // What those return is truthy, so every row would meet the condition.
  throw new TypeError(
    `${subjectOf(name)} must answer at once, so it cannot be async or a generator`,
  );
}

function requireText(value: unknown, name: Field["name"]): string {
  if (typeof value === "string") return value;
  throw new TypeError(
    `${subjectOf(name)} needs a string, a list of strings or { not }, got ${show(value)}`,
  );
}

const subjectOf = (name: Field["name"]): string => `The condition for ${show(name)}`;

function numberCriterion(field: NumberField, given: unknown): Criterion {
  const { name, type, precision, flags } = field;
  const expected = flags
    ? "{ all, any, none } with lists of names, or else numbers"
    : "a number, a list of numbers, { min, max } or { not }";
  const numbers = listOf(given).map((item) => {
    const number = requireNumber(item, name, expected);
    if (!precision && isUnsafe(number)) requireUnrounded(number, type.lane, subjectOf(name));
    return roundedTo(precision, number);
  });
  return [{ ranges: matchesEqualTo(numbers, lanesOfField(field)) }];
}

const BOUNDS = ["min", "max"];
const FLAG_KEYS = ["all", "any", "none"];

function objectClauses(field: NumberField, given: Options): Clause[] {
  const { name, flags } = field;
  const known = flags ? [...FLAG_KEYS, ...BOUNDS] : BOUNDS;
  for (const key in given) {
    if (!known.includes(key))
      throw new TypeError(
        `${subjectOf(name)} has no key ${show(key)}; expected ${listChoices(known)}`,
      );
  }
  const { min = -Infinity, max = Infinity } = given;
  const low = requireNumber(min, name, "numbers as min and max");
  const high = requireNumber(max, name, "numbers as min and max");
  const hasBounds = !flags || low !== -Infinity || high !== Infinity;
  const bounds = hasBounds ? [{ ranges: rangesBetween(low, high, field) }] : [];
  return flags ? [...bounds, ...flagClauses(flags, given, name, lanesOfField(field).lane)] : bounds;
}

function requireNumber(value: unknown, name: Field["name"], expected: string): Value {
  if (isNumeric(value)) return value;
  throw new TypeError(`${subjectOf(name)} needs ${expected}, got ${show(value)}`);
}

function flagClauses(flags: Flags, given: Options, name: Field["name"], lane: IntType): Clause[] {
  const [all = [], any, none = []] = FLAG_KEYS.map((key) => {
    const names = given[key];
    if (names === undefined) return undefined;
    if (isIterable(names)) return Array.from(names, (flag) => maskOf(flags, flag));
    throw new TypeError(`${subjectOf(name)} needs a list of names as ${key}, got ${show(names)}`);
  });
  return [
    ...all.map((mask) => ({ ranges: rangesWithBits(mask, lane) })),
    ...(any ? [{ ranges: any.flatMap((mask) => rangesWithBits(mask, lane)) }] : []),
    ...none.map((mask) => clauseWithoutBits(mask, lane)),
  ];
}
