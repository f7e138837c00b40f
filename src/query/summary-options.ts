import { floatHolds } from "../base/floats.js";
import { isNumeric } from "../base/int-type.js";
import { entriesWith } from "../base/members.js";
import { listChoices, sentences, show } from "../base/messages.js";
import { checkOptions, requireRecord } from "../base/options.js";
import { type Buckets, FloatBuckets, IntegerBuckets } from "../plan/buckets.js";
import { fieldNamed, type OfNumbers, type QueryField, type Schema } from "../plan/schema.js";
import { BUCKET_BYTES } from "../read/readers/derived-readers.js";
import type { Enums } from "../read/sinks/tally.js";
import { RowSchema } from "../record/row-schema.js";
import { type RowShape, rowShape } from "./summary-rows.js";

const MAX_KEYS = 4;
const OPTIONS = ["by", "of", "every"];

/** The checked options of `summarize`. */
export interface SummaryPlan {
  readonly enums: Enums;
  /** For each of `by`: its buckets, if it has a step. It is empty without `every`. */
  readonly buckets: readonly (Buckets | undefined)[];
  /** Those of `by`, and then those of `of`. */
  readonly fields: readonly QueryField[];
  readonly shape: RowShape;
  /** What a batch needs for each row, beside its fields. */
  readonly rowBytes: number;
}

/** Calls mostly come in long series with the same options, so a type keeps its last that has no steps. */
const lastPlans = new WeakMap<Schema, SummaryPlan>();

export function parseSummary(schema: Schema, given: unknown): SummaryPlan {
  const options = checkOptions(given, OPTIONS);
  const { every } = options;
  const isKept = every === undefined && schema instanceof RowSchema;
  const last = isKept ? lastPlans.get(schema) : undefined;
  if (last && namesAll(options.by, last.shape.by) && namesAll(options.of, last.shape.of))
    return last;
  const by = fieldsFor(schema, options.by, "by");
  const of = fieldsFor(schema, options.of, "of");
  const buckets = every === undefined ? [] : bucketsFor(schema, by, every);
  checkFields(schema, by, buckets, of);
  const areBig = of.map(
    (field) => field.kind === "number" && !field.lanes.isFloat && field.type.size === 8,
  );
  const plan = {
    enums: by.map((field) => (field.kind === "enum" ? field.def : undefined)),
    buckets,
    fields: [...by, ...of],
    shape: rowShape(by.map(nameOf), of.map(nameOf), areBig),
    rowBytes: BUCKET_BYTES * buckets.filter(Boolean).length,
  };
  if (isKept) lastPlans.set(schema, plan);
  return plan;
}

const nameOf = ({ name }: QueryField): string => name;

/** Whether an option has just these names. */
function namesAll(option: unknown, names: readonly string[]): boolean {
  if (!Array.isArray(option)) return names.length <= 1 && option === names[0];
  return option.length === names.length && names.every((name, i) => name === option[i]);
}

function fieldsFor(schema: Schema, option: unknown, subject: string): QueryField[] {
  const names = option === undefined ? [] : Array.isArray(option) ? [...option] : [option];
  return names.map((name) => fieldNamed(schema, name, subject));
}

function bucketsFor(
  schema: Schema,
  by: readonly QueryField[],
  every: unknown,
): (Buckets | undefined)[] {
  const buckets = new Map<QueryField, Buckets>();
  const given = entriesWith(requireRecord(every, "every"), (name) => schema.fields.has(name));
  for (const [name, step] of given) {
    const field = fieldNamed(schema, name, "every");
    if (step === undefined) continue;
    if (!by.includes(field))
      throw new TypeError(`every has a step for ${show(name)}, which is not in by`);
    if (field.kind !== "number") throw wrongKind(schema, "every", field, holdsNumbers);
    buckets.set(field, bucketsOf(field, step));
  }
  return by.map((field) => buckets.get(field));
}

function bucketsOf(field: QueryField & OfNumbers, step: unknown): Buckets {
  const subject = `The step for ${show(field.name)}`;
  if (!isNumeric(step))
    throw new TypeError(`${subject} must be a number or a bigint, got ${show(step)}`);
  const { type, lanes, precision } = field;
  if (lanes.isFloat) {
    if (step > 0 && Number.isFinite(Number(step)))
      return new FloatBuckets(type, Number(step), precision as number);
    throw new RangeError(`${subject} must be a finite number above 0, got ${show(step)}`);
  }
  if (!(step > 0) || !(typeof step === "bigint" || Number.isInteger(step))) {
    throw new RangeError(
      `${subject} must be a whole number above 0, since the field holds integers, got ${show(step)}`,
    );
  }
  // The bucket below 0 starts at minus the step, and a row has that as a number.
  if (type.size === 8 || !type.signed || floatHolds(step, 8))
    return new IntegerBuckets(type, BigInt(step));
  throw new RangeError(
    `${subject} is ${show(step)}, which a number cannot hold; use a smaller one`,
  );
}

const holdsNumbers = ({ kind }: QueryField): boolean => kind === "number";
const holdsFloats = (field: QueryField): boolean => field.kind === "number" && field.lanes.isFloat;

function wrongKind(
  schema: Schema,
  option: string,
  field: QueryField,
  suits: (field: QueryField) => boolean,
  fix?: string,
): TypeError {
  const holding = { enum: "variants", text: "text", number: "floats" }[field.kind];
  const choices = schema.names.filter((name) => suits(schema.fields.get(name) as QueryField));
  const problem = `${option} cannot take ${show(field.name)}, which holds ${holding}`;
  return new TypeError(
    sentences(choices.length > 0 ? `${problem}; expected ${listChoices(choices)}` : problem, fix),
  );
}

function checkFields(
  schema: Schema,
  by: readonly QueryField[],
  buckets: readonly (Buckets | undefined)[],
  of: readonly QueryField[],
): void {
  if (by.length > MAX_KEYS)
    throw new RangeError(`by takes up to ${MAX_KEYS} fields, got ${by.length}`);
  const floats = by.find((field, i) => holdsFloats(field) && !buckets[i]);
  if (floats) {
    const fix = "Use every to group them in buckets, or scan with an enum if they are codes";
    throw wrongKind(schema, "by", floats, (field) => !holdsFloats(field), fix);
  }
  const other = of.find((field) => !holdsNumbers(field));
  if (other) throw wrongKind(schema, "of", other, holdsNumbers);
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
