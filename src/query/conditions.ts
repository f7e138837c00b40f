// Checks the argument of `where`. Nothing of the caller's is kept but functions.

import { canonical, type IntType, type Value } from "../base/int-type.js";
import { entriesWith } from "../base/members.js";
import { listChoices, show, tagOf } from "../base/messages.js";
import { isIterable, type Options, requireRecord } from "../base/options.js";
import { type Flags, maskOf } from "../enum/flag-set.js";
import { wantedVariants } from "../enum/scalar.js";
import type { Clause, Criterion, Predicate } from "../plan/filter.js";
import { rangesOf } from "../plan/ranges.js";
import {
  fieldNamed,
  type OfNumbers,
  type QueryField,
  type Schema,
  type Where,
} from "../plan/schema.js";
import { clauseWithoutBits, lanesEqualTo, rangesBetween, rangesWithBits } from "./number-ranges.js";

export function parseWhere(schema: Schema, conditions: unknown): Where {
  const given = requireRecord(conditions, "The argument of where");
  const named = entriesWith(given, (name) => schema.fields.has(name)).map(([name, condition]) => ({
    field: fieldNamed(schema, name, "where"),
    condition,
  }));
  if (named.length > 1) named.sort((a, b) => a.field.order - b.field.order);
  return named.map(({ field, condition }) => ({ field, criterion: criterionOf(field, condition) }));
}

function criterionOf(field: QueryField, given: unknown): Criterion {
  const { name } = field;
  if (given === undefined) {
    throw new TypeError(`${subjectOf(name)} is undefined; leave the field out to take every row`);
  }
  if (field.kind === "number") {
    const isObject = tagOf(given) === "Object" && !isIterable(given);
    return isObject ? objectClauses(field, given as Options) : numberCriterion(field, given);
  }
  if (typeof given === "function") return given as Predicate;
  return wantedVariants(field.def, isIterable(given) ? [...given] : [given], { field: name });
}

const subjectOf = (name: string): string => `The condition for ${show(name)}`;

/** Past this many ranges for each byte of a lane, a table by key is quicker than a pass for each. */
const MAX_RANGES_PER_BYTE = 4;

function numberCriterion({ name, type, lanes }: QueryField & OfNumbers, given: unknown): Criterion {
  const numbers = (isIterable(given) ? [...given] : [given]).map((item) =>
    requireNumber(item, name, "a number, a list of numbers or { min, max }"),
  );
  const wanted = [...new Set(numbers.flatMap((number) => lanesEqualTo(number, lanes)))];
  const ranges = rangesOf(wanted, lanes.lane);
  if (ranges.length <= MAX_RANGES_PER_BYTE * lanes.lane.size) return [{ ranges }];
  return new Set(wanted.map((lane) => canonical(lane, type)));
}

const BOUNDS = ["min", "max"];
const FLAG_KEYS = ["all", "any", "none"];

function objectClauses({ name, flags, lanes }: QueryField & OfNumbers, given: Options): Clause[] {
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
  const bounds = hasBounds ? [{ ranges: rangesBetween(low, high, lanes) }] : [];
  return flags ? [...bounds, ...flagClauses(flags, given, name, lanes.lane)] : bounds;
}

function requireNumber(value: unknown, name: string, expected: string): Value {
  if (typeof value === "number" || typeof value === "bigint") return value;
  throw new TypeError(`${subjectOf(name)} needs ${expected}, got ${show(value)}`);
}

function flagClauses(flags: Flags, given: Options, name: string, lane: IntType): Clause[] {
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
