import { floatHolds } from "../base/floats.js";
import { isNumeric } from "../base/int-type.js";
import { checkOptions, entriesWith, requireRecord } from "../base/options.js";
import { listChoices, sentences, show } from "../base/wording.js";
import type { Field, NumberField } from "../field/node.js";
import { type Buckets, floatBuckets, integerBuckets } from "../read/buckets.js";
import { fieldNamed, type Schema } from "./conditions.js";

const MAX_KEYS = 4;
const OPTIONS = ["by", "of", "every"];

/** The checked options of `summarize`. */
export interface SummaryPlan {
  readonly by: readonly Field[];
  readonly of: readonly Field[];
  /** For each of `by`: its buckets, if it has a step. It is empty without `every`. */
  readonly buckets: readonly (Buckets | undefined)[];
}

export function parseSummary(schema: Schema, given: unknown): SummaryPlan {
  const options = checkOptions(given, OPTIONS);
  const { every } = options;
  const by = fieldsFor(schema, options.by, "by");
  const of = fieldsFor(schema, options.of, "of");
  const buckets = every === undefined ? [] : bucketsFor(schema, by, every);
  checkFields(schema, { by, of, buckets });
  return { by, of, buckets };
}

export const nameOf = ({ name }: Field): string => name as string;

function fieldsFor(schema: Schema, option: unknown, subject: string): Field[] {
  const names = option === undefined ? [] : Array.isArray(option) ? [...option] : [option];
  return names.map((name) => fieldNamed(schema, name, subject));
}

function bucketsFor(schema: Schema, by: readonly Field[], every: unknown): (Buckets | undefined)[] {
  const buckets = new Map<Field, Buckets>();
  const given = entriesWith(requireRecord(every, "every"), (name) => schema.fields.has(name));
  for (const [name, step] of given) {
    const field = fieldNamed(schema, name, "every");
    if (step === undefined) continue;
    if (!by.includes(field))
      throw new TypeError(`every has a step for ${show(name)}, which is not in by`);
    requireKind(schema, "every", [field], holdsNumbers);
    buckets.set(field, bucketsOf(field as NumberField, step));
  }
  return by.map((field) => buckets.get(field));
}

function bucketsOf(field: NumberField, step: unknown): Buckets {
  const subject = `The step for ${show(field.name)}`;
  if (!isNumeric(step))
    throw new TypeError(`${subject} must be a number or a bigint, got ${show(step)}`);
  const { lane: type, isFloat } = field.type;
  if (isFloat) {
    if (step > 0 && Number.isFinite(Number(step)))
      return floatBuckets(Number(step), field.precision as number);
    throw new RangeError(`${subject} must be a finite number above 0, got ${show(step)}`);
  }
  if (!(step > 0) || !(typeof step === "bigint" || Number.isInteger(step))) {
    throw new RangeError(
      `${subject} must be a whole number above 0, since the field holds integers, got ${show(step)}`,
    );
  }
  // The bucket below 0 starts at minus the step, and a row has that as a number.
  if (type.size === 8 || !type.signed || floatHolds(step, 8))
    return integerBuckets(type, BigInt(step));
  const problem = "which a number cannot hold; use a smaller one";
  throw new RangeError(`${subject} is ${show(step)}, ${problem}`);
}

const holdsNumbers = (field: Field): boolean => field.kind === "number" && !field.isBool;
const hasGroups = (field: Field): boolean =>
  field.kind !== "number" || !field.type.isFloat || !!field.unscaled;
const hasLanes = ({ kind }: Field): boolean => kind !== "value";

const HOLDINGS = {
  enum: "variants",
  text: "text",
  number: "floats",
  value: "lists, bytes or objects",
};

/** Throws if any of the fields of an option does not suit it. */
function requireKind(
  schema: Schema,
  option: string,
  fields: readonly Field[],
  suits: (field: Field) => boolean,
  fix?: string,
): void {
  const field = fields.find((each) => !suits(each));
  if (!field) return;
  const holding = (field as NumberField).isBool ? "bools" : HOLDINGS[field.kind];
  const choices = [...schema.fields.values()].filter(suits).map(nameOf);
  const problem = `${option} cannot take ${show(field.name)}, which holds ${holding}`;
  const expected = choices.length > 0 ? `; expected ${listChoices(choices)}` : "";
  throw new TypeError(sentences(problem + expected, fix));
}

function checkFields(schema: Schema, { by, of, buckets }: SummaryPlan): void {
  if (by.length > MAX_KEYS)
    throw new RangeError(`by takes up to ${MAX_KEYS} fields, got ${by.length}`);
  const unstepped = by.filter((_, i) => !buckets[i]);
  const forFloats = "Use every to group them in buckets, or scan with an enum if they are codes";
  requireKind(schema, "by", unstepped, hasGroups, forFloats);
  requireKind(schema, "by", by, hasLanes, "Name a part by its path, or use each for a list");
  requireKind(schema, "of", of, holdsNumbers);
  checkNames([...by, ...of].map(nameOf));
}

function checkNames(names: readonly string[]): void {
  if (names.includes("count")) {
    throw new TypeError(
      'A summary cannot take a field named "count", since each row has its own; rename it',
    );
  }
  const seen = new Set<string>();
  const twice = names.find((name) => seen.size === seen.add(name).size);
  if (twice !== undefined) {
    throw new TypeError(
      `${show(twice)} stands twice in by and of, but a row has one key for each field`,
    );
  }
}
