// Checks the argument of `where`. Nothing of the caller's is kept but functions.

import type { IntType, Value } from "../base/int-type.js";
import { entriesWith } from "../base/members.js";
import { listChoices, show, tagOf } from "../base/messages.js";
import { isIterable, type Options, requireRecord } from "../base/options.js";
import type { Definition } from "../enum/definition.js";
import { type Flags, maskOf } from "../enum/flag-set.js";
import { type Variant, wantedVariants } from "../enum/scalar.js";
import type { Clause, Condition } from "../pipeline/pass.js";
import type { Source } from "../pipeline/source.js";
import { rangesOf } from "../plan/ranges.js";
import { clauseWithoutBits, lanesEqualTo, rangesBetween, rangesWithBits } from "./number-ranges.js";
import {
  type FieldTable,
  fieldNamed,
  inDeclarationOrder,
  type OfEnum,
  type OfNumbers,
  type QueryField,
} from "./table.js";

/** What one call of a query offers its conditions. */
export interface Call {
  sourceOf(field: QueryField, wanted?: ReadonlySet<Variant>): Source;
  askOnce(test: (variant: Variant) => unknown, def: Definition): (variant: Variant) => Value;
}

/** A checked condition, which each call binds to sources of its own. */
export type Filter = (call: Call) => Condition;

export function parseWhere(table: FieldTable, conditions: unknown): Filter[] {
  const entries = entriesWith(requireRecord(conditions, "The argument of where"), table.field);
  const named = entries.map(([name, given]) => ({
    field: fieldNamed(table, name, "where"),
    given,
  }));
  return inDeclarationOrder(table, named, ({ field }) => field.name).map(({ field, given }) => {
    if (given === undefined) {
      throw new TypeError(
        `The condition for ${show(field.name)} is undefined; leave the field out to take every row`,
      );
    }
    return field.kind === "enum" ? enumFilter(field, given) : numberFilter(field, given);
  });
}

function enumFilter(field: QueryField & OfEnum, given: unknown): Filter {
  const { def, name } = field;
  if (typeof given === "function") {
    const test = given as (variant: Variant) => unknown;
    return (call) => ({ source: call.sourceOf(field), ask: call.askOnce(test, def) });
  }
  const wanted = wantedVariants(def, isIterable(given) ? [...given] : [given], { field: name });
  return (call) => ({ source: call.sourceOf(field, wanted), wanted });
}

/** Past this many ranges for each byte of a lane, a table by key is quicker than a pass for each. */
const MAX_RANGES_PER_BYTE = 4;

function numberFilter(field: QueryField & OfNumbers, given: unknown): Filter {
  const subject = `The condition for ${show(field.name)}`;
  if (tagOf(given) === "Object" && !isIterable(given))
    return objectFilter(field, given as Options, subject);
  const list = isIterable(given) ? [...given] : [given];
  const numbers = list.map((item) =>
    requireNumber(item, subject, "a number, a list of numbers or { min, max }"),
  );
  return (call) => {
    const source = call.sourceOf(field);
    const wanted = new Set(numbers.flatMap((number) => lanesEqualTo(number, source)));
    const ranges = rangesOf([...wanted], source.lane);
    if (ranges.length <= MAX_RANGES_PER_BYTE * source.lane.size)
      return { source, clauses: [{ ranges }] };
    return {
      source,
      wanted: new Set(Array.from(wanted, (lane) => source.variantOf(lane) as Value)),
    };
  };
}

function objectFilter(field: QueryField & OfNumbers, given: Options, subject: string): Filter {
  const { flags } = field;
  const known = flags ? ["all", "any", "none", "min", "max"] : ["min", "max"];
  for (const key in given) {
    if (!known.includes(key))
      throw new TypeError(`${subject} has no key ${show(key)}; expected ${listChoices(known)}`);
  }
  const { min = -Infinity, max = Infinity } = given;
  const [low, high] = [min, max].map((end) =>
    requireNumber(end, subject, "numbers as min and max"),
  );
  const hasBounds = !flags || low !== -Infinity || high !== Infinity;
  const flagClauses = flags && parseFlags(flags, given, subject);
  return (call) => {
    const source = call.sourceOf(field);
    const bounds = hasBounds ? [{ ranges: rangesBetween(low, high, source) }] : [];
    return { source, clauses: [...bounds, ...(flagClauses?.(source.lane) ?? [])] };
  };
}

function requireNumber(value: unknown, subject: string, expected: string): Value {
  if (typeof value === "number" || typeof value === "bigint") return value;
  throw new TypeError(`${subject} needs ${expected}, got ${show(value)}`);
}

function parseFlags(flags: Flags, given: Options, subject: string): (lane: IntType) => Clause[] {
  const [all = [], any, none = []] = ["all", "any", "none"].map((key) => {
    const names = given[key];
    if (names === undefined) return undefined;
    if (isIterable(names)) return Array.from(names, (name) => maskOf(flags, name));
    throw new TypeError(`${subject} needs a list of names as ${key}, got ${show(names)}`);
  });
  return (lane) => [
    ...all.map((mask) => ({ ranges: rangesWithBits(mask, lane) })),
    ...(any ? [{ ranges: any.flatMap((mask) => rangesWithBits(mask, lane)) }] : []),
    ...none.map((mask) => clauseWithoutBits(mask, lane)),
  ];
}
