import { remember } from "../base/collections.js";
import { exactly, floatHolds } from "../base/floats.js";
import { isNumeric, isUnsafe, type Value } from "../base/int-type.js";
import { isIterable, type Options } from "../base/options.js";
import { show } from "../base/wording.js";
import type { GroupTotals } from "../engine/totals.js";
import type { Variant } from "../enum/scalar.js";
import { addToTotals, type Tally } from "../read/sinks/tally.js";
import type { RowShape, SummaryRow } from "./summarize.js";
import { MAX_GROUPS, rowShape, rowsOf, tooManyGroups } from "./summarize.js";

/**
 * One summary from any number that have the same `by` and `of`. Groups keep the order in which they
 * first appear. The rows may be clones, and none of them is changed.
 *
 * @throws TypeError if the rows are not all of one shape.
 */
export function mergeSummaries<Row extends { readonly count: number }>(
  summaries: Iterable<readonly Row[]>,
): Row[];
export function mergeSummaries(summaries: unknown): object[] {
  if (!isIterable(summaries)) {
    throw new TypeError(`mergeSummaries needs a list of summaries, got ${show(summaries)}`);
  }
  let merger: Merger | undefined;
  let number = 0;
  for (const summary of summaries) {
    if (!Array.isArray(summary)) {
      throw new TypeError(
        `Summary ${number} must be an array of rows, got ${show(summary)}; pass [a, b] to merge a and b`,
      );
    }
    for (const [i, row] of summary.entries()) {
      if (!merger || !hasShape(row, merger.shape)) {
        const subject = `Row ${i} of summary ${number}`;
        const shape = shapeOf(row, subject);
        if (merger) throw unlike(subject, shape, merger.shape);
        merger = new Merger(shape);
      }
      merger.add(row);
    }
    number++;
  }
  return merger?.rows() ?? [];
}

/** What a row has for one of `of`. */
type RowTotals = { readonly count: number } & Readonly<Record<"min" | "max" | "sum", Value>>;

class Merger {
  readonly shape: RowShape;
  private readonly tally: Tally;
  /** For each of `by`: a number for each value, and one for each group of the fields so far. */
  private readonly levels: { values: Map<Variant, number>; groups: Map<number, number> }[];

  constructor(shape: RowShape) {
    this.shape = shape;
    this.levels = shape.by.map(() => ({ values: new Map(), groups: new Map() }));
    const totals = shape.of.map(() => ({ counts: [], mins: [], maxes: [], sums: [] }));
    this.tally = { variants: shape.by.map(() => []), counts: [], totals };
  }

  add(row: SummaryRow): void {
    const { by, of } = this.shape;
    const { variants, counts, totals } = this.tally;
    const group = this.groupOf(row);
    const { length } = counts;
    for (let i = 0; i < of.length; i++) {
      // The row's totals go after the last group's. They stay there if the group is new.
      setTotals(totals[i], length, row[of[i]] as RowTotals);
      if (group < length) addToTotals(totals[i], group, length);
    }
    counts[group] = (counts[group] ?? 0) + row.count;
    for (let i = 0; i < by.length; i++) variants[i][group] ??= row[by[i]] as Variant;
  }

  rows(): SummaryRow[] {
    const variants = this.shape.by.map((name, i) => ofOneType(name, this.tally.variants[i]));
    return rowsOf(this.shape, { ...this.tally, variants });
  }

  private groupOf(row: SummaryRow): number {
    let group = 0;
    for (const [i, { values, groups }] of this.levels.entries()) {
      const value = row[this.shape.by[i]] as Variant;
      const own = numberIn(values, isNumeric(value) ? exactly(value) : value);
      group = i === 0 ? own : numberIn(groups, own * MAX_GROUPS + group);
      if (group >= MAX_GROUPS) throw tooManyGroups(this.shape);
    }
    return group;
  }
}

function numberIn<T>(numbers: Map<T, number>, item: T): number {
  return remember(numbers, item, () => numbers.size);
}

/** A whole sum past 2^53 becomes a bigint, so that the total is rounded only once. */
function setTotals(totals: GroupTotals, group: number, { count, min, max, sum }: RowTotals): void {
  totals.counts[group] = count;
  totals.mins[group] = min;
  totals.maxes[group] = max;
  totals.sums[group] = isUnsafe(sum) ? BigInt(sum) : sum;
}

/** JSON or a database may have changed the type of some values. All take that of the first. */
function ofOneType(name: string, values: Variant[]): Variant[] {
  const areBig =
    typeof values.find((value) => isNumeric(value) && !Number.isNaN(value)) === "bigint";
  const typed = values.map((value) => {
    if (typeof value === "bigint") return areBig || !floatHolds(value, 8) ? value : Number(value);
    return areBig && Number.isInteger(value) ? BigInt(value) : value;
  });
  // A string with the digits of a bigint is most likely that bigint, but a name could be spelt so too.
  const texts = new Set(typed.filter((value) => typeof value === "string"));
  const twice = typed.find((value) => typeof value === "bigint" && texts.has(String(value)));
  if (twice === undefined) return typed;
  throw new TypeError(
    `The summaries have both the bigint ${twice} and the string "${twice}" as ${show(name)}; if JSON has made a string of a bigint, turn it back with BigInt`,
  );
}

const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;

const isGroup = (value: unknown): boolean =>
  ["string", "number", "bigint", "boolean", "undefined"].includes(typeof value);

const hasBigTotals = (totals: unknown): boolean => typeof (totals as RowTotals).sum === "bigint";

function hasShape(row: Options, { by, of, areBig }: RowShape): boolean {
  return (
    isCount(row?.count) &&
    Object.keys(row).length === by.length + 1 + of.length &&
    by.every((name) => name in row && isGroup(row[name])) &&
    of.every((name, i) => areTotals(row[name] as Options) && hasBigTotals(row[name]) === areBig[i])
  );
}

function shapeOf(row: Options, subject: string): RowShape {
  if (!isCount(row?.count))
    throw new TypeError(`${subject} must be an object with a count, got ${show(row)}`);
  const names = Object.keys(row).filter((name) => name !== "count");
  const of = names.filter((name) => !isGroup(row[name]));
  const odd = of.find((name) => !areTotals(row[name] as Options));
  if (odd !== undefined) throw new TypeError(`${subject} has ${problemWith(odd, row[odd])}`);
  const by = names.filter((name) => isGroup(row[name]));
  const areBig = of.map((name) => hasBigTotals(row[name]));
  return rowShape(by, of, areBig);
}

const JSON_LOSS =
  "JSON writes Infinity and NaN as null, so send such a summary as a structured clone";

function problemWith(name: string, value: unknown): string {
  if (value === null) return `null as ${show(name)}; ${JSON_LOSS}`;
  const lost = ["sum", "min", "max"].find((key) => (value as Options | undefined)?.[key] === null);
  if (lost) return `null as the ${lost} of ${show(name)}; ${JSON_LOSS}`;
  return `${show(value)} as ${show(name)}; expected a variant, a text, a number or { count, min, max, sum }`;
}

/** With a count of 0, the ends are not looked at. JSON turns their NaN into null. */
function areTotals(totals: Options | null | undefined): boolean {
  if (!totals || !isCount(totals.count) || !isNumeric(totals.sum)) return false;
  return totals.count === 0 || (isNumeric(totals.min) && isNumeric(totals.max));
}

function unlike(subject: string, shape: RowShape, first: RowShape): TypeError {
  const [found, expected] = [shape, first].map(({ by, of, areBig }) => {
    const totals = of.map((name, i) => `${show(name)}${areBig[i] ? " (64 bits)" : ""}`);
    return `by [${by.map(show).join(", ")}] of [${totals.join(", ")}]`;
  });
  return new TypeError(`${subject} is ${found}, but the first row is ${expected}`);
}
