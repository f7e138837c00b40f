// What a query may name, and the argument of `where`. That is copied, so later changes do not reach a query.

import { bitsOfFloat, floatOfBits, nearestFloat } from "../base/floats.js";
import type { IntType, Value } from "../base/int-type.js";
import { isNumeric, isUnsafe, requireUnrounded } from "../base/int-type.js";
import { entriesWith, isIterable, type Options, requireRecord } from "../base/options.js";
import { trimmed } from "../base/text.js";
import { didYouMean, listChoices, show, tagOf } from "../base/wording.js";
import { namesOf } from "../codec/members.js";
import type { BitRange, FloatRange } from "../engine/engine.js";
import { type Flags, maskOf } from "../enum/flag-set.js";
import { wantedVariants } from "../enum/scalar.js";
import type { Field, FieldMap, NumberField, TextField } from "../field/node.js";
import { lanesOfField } from "../field/node.js";
import type { Clause, Condition, Criterion } from "../read/filter.js";
import type { Predicate } from "../read/keys/key-table.js";
import type { Paths } from "../read/paths.js";
import { equality, matchesEqualTo, rangeBetween } from "../read/ranges.js";

export interface Schema {
  readonly fields: FieldMap;
  /** For records and messages, which also have nested fields. */
  readonly paths?: Paths;
  /** For a name that is no field of the query, but could be: how to make it one. */
  fixFor?(name: unknown): string | undefined;
}

export function fieldNamed(schema: Schema, name: unknown, subject: string): Field {
  const field =
    typeof name === "string" ? (schema.paths?.fieldAt(name) ?? schema.fields.get(name)) : undefined;
  if (field) return field;
  const names = [...schema.fields.keys()];
  const near = schema.fixFor?.(name) ?? fixOfPath(schema, String(name)) ?? didYouMean(name, names);
  throw new TypeError(
    `The query has no field ${show(name)} for ${subject}; ${near ? `${near} It has` : "expected"} ${listChoices(names)}`,
  );
}

/** For a path whose first part is right. */
function fixOfPath({ paths }: Schema, name: string): string | undefined {
  for (let dot = name.lastIndexOf("."); dot > 0; dot = name.lastIndexOf(".", dot - 1)) {
    const head = name.slice(0, dot);
    const [target] = paths?.fieldAt(head)?.route?.found.targets ?? [];
    if (target?.list) return `${show(head)} is a list, so use each(${show(head)}) for its items.`;
    if (target?.members) return `${show(head)} has ${listChoices(namesOf(target.members))}.`;
  }
  return undefined;
}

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
    if (key !== "not")
      throw badCondition(field, `has ${show(key)} beside not; give it a where of its own`);
  }
  return parseCondition(field, given.not, !isNegated);
}

function isObject(given: unknown): given is Options {
  return typeof given === "object" && tagOf(given) === "Object" && !isIterable(given);
}

const listOf = (given: unknown): unknown[] => (isIterable(given) ? [...given] : [given]);

function criterionOf(field: Field, given: unknown): Criterion {
  if (given === undefined)
    throw badCondition(field, "is undefined; leave the field out to take every row");
  if (field.kind === "value") {
    const fix = "name a part by its path, or use each for a list";
    throw badCondition(field, `must be about a number, a bool, an enum or a text; ${fix}`);
  }
  if (field.kind === "text") return textCriterion(field, given);
  if (field.kind === "number")
    return isObject(given) && !field.isBool
      ? objectClauses(field, given)
      : numberCriterion(field, given);
  if (typeof given !== "function") return wantedVariants(field.def, listOf(given), field.name);
  if (!/^(Async|Generator|AsyncGenerator)Function$/.test(tagOf(given))) return given as Predicate;
  // What those return is truthy, so every row would meet the condition.
  throw badCondition(field, "must answer at once, so it cannot be async or a generator");
}

const subjectOf = ({ name }: Field): string => `The condition for ${show(name)}`;

function badCondition(field: Field, problem: string): TypeError {
  return new TypeError(`${subjectOf(field)} ${problem}`);
}

function textCriterion(field: TextField, given: unknown): Criterion {
  const isPadded = field.route?.found.targets.every(({ size }) => size);
  const texts = listOf(given).map((item) => {
    if (typeof item === "string") return isPadded ? trimmed(item) : item;
    throw badCondition(field, `needs a string, a list of strings or { not }, got ${show(item)}`);
  });
  return new Set(texts);
}

function numberCriterion(field: NumberField, given: unknown): Criterion {
  const { type, precision, flags, isBool } = field;
  const expected = flags
    ? "{ all, any, none } with lists of names, or else numbers"
    : "a number, a list of numbers, { min, max } or { not }";
  const numbers = listOf(given).map((item) => {
    if (isBool && typeof item === "boolean") return Number(item);
    if (isBool) throw badCondition(field, `needs true or false, got ${show(item)}`);
    const number = requireNumber(item, field, expected);
    if (!precision && isUnsafe(number)) requireUnrounded(number, type.lane, subjectOf(field));
    return roundedTo(precision, number);
  });
  return [{ ranges: matchesEqualTo(numbers, lanesOfField(field)) }];
}

const BOUNDS = ["min", "max"];
const FLAG_KEYS = ["all", "any", "none"];

function objectClauses(field: NumberField, given: Options): Clause[] {
  const { flags } = field;
  const known = flags ? [...FLAG_KEYS, ...BOUNDS] : BOUNDS;
  for (const key in given)
    if (!known.includes(key))
      throw badCondition(field, `has no key ${show(key)}; expected ${listChoices(known)}`);
  const { min = -Infinity, max = Infinity } = given;
  const [low, high] = [min, max].map((end) => requireNumber(end, field, "numbers as min and max"));
  const hasBounds = !flags || low !== -Infinity || high !== Infinity;
  const bounds = hasBounds ? [{ ranges: rangesBetween(low, high, field) }] : [];
  return flags ? [...bounds, ...flagClauses(field, flags, given)] : bounds;
}

function requireNumber(value: unknown, field: Field, expected: string): Value {
  if (isNumeric(value)) return value;
  throw badCondition(field, `needs ${expected}, got ${show(value)}`);
}

function flagClauses(field: Field, flags: Flags, given: Options): Clause[] {
  const { lane } = lanesOfField(field);
  const [all = [], any, none = []] = FLAG_KEYS.map((key) => {
    const names = given[key];
    if (names === undefined) return undefined;
    if (isIterable(names)) return Array.from(names, (flag) => maskOf(flags, flag));
    throw badCondition(field, `needs a list of names as ${key}, got ${show(names)}`);
  });
  return [
    ...all.map((mask) => ({ ranges: rangesWithBits(mask, lane) })),
    ...(any ? [{ ranges: any.flatMap((mask) => rangesWithBits(mask, lane)) }] : []),
    ...none.map((mask) => clauseWithoutBits(mask, lane)),
  ];
}

// Conditions on numbers and flags, as ranges of lanes. A number is rounded as floats were, but never to fit
// an integer: the range is drawn in to the nearest integers inside it. An empty list of ranges is never met.

/**
 * The float of `precision` bytes that a writer would have stored for a number. A number that is out of their
 * range stays as it is, so that the least one above 0 still leaves 0 out.
 */
function roundedTo(precision: number | undefined, number: Value): Value {
  if (!precision) return number;
  const float = nearestFloat(number, precision);
  return float === 0 || !Number.isFinite(float) ? number : float;
}

function rangesBetween(from: Value, to: Value, field: NumberField): (BitRange | FloatRange)[] {
  const [{ lane, isFloat }, { precision }] = [lanesOfField(field), field];
  if (!(from <= to)) return [];
  const [min, max] = [roundedTo(precision, from), roundedTo(precision, to)];
  if (isFloat) return [{ min: floatFrom(min, lane.size), max: -floatFrom(-max, lane.size) }];
  if (min > lane.max || max < lane.min) return [];
  const low = min < lane.min ? lane.min : typeof min === "number" ? Math.ceil(min) : min;
  const high = max > lane.max ? lane.max : typeof max === "number" ? Math.floor(max) : max;
  return low <= high ? [rangeBetween(low, high, lane)] : [];
}

/** The lowest float of `size` bytes that is not below `number`. */
function floatFrom(number: Value, size: number): number {
  const nearest = nearestFloat(number, size);
  if (nearest >= number) return nearest;
  const step = nearest < 0 ? -1n : 1n;
  return floatOfBits(BigInt(bitsOfFloat(nearest + 0, size)) + step, size);
}

/** The lanes that have every bit of a flag, which may be wider than they are. */
function rangesWithBits(mask: bigint, { size, signed }: IntType): BitRange[] {
  const width = BigInt(8 * size);
  if (mask >> width === 0n) return [equality(mask, mask)];
  // The bits past a lane's own are copies of its sign.
  const bits = BigInt.asUintN(8 * size, mask) | (1n << (width - 1n));
  return signed ? [equality(bits, bits)] : [];
}

function clauseWithoutBits(mask: bigint, lane: IntType): Clause {
  const ranges = rangesWithBits(mask, lane);
  // One bit that is clear is an equality too, which joins those of other flags.
  const isOneBit = ranges.length === 1 && mask !== 0n && (mask & (mask - 1n)) === 0n;
  return isOneBit ? { ranges: [equality(ranges[0].mask, 0n)] } : { ranges, isNegated: true };
}
