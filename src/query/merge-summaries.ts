import { isInteger } from "../base/int-type.js";
import { show } from "../base/messages.js";
import { isIterable, type Options } from "../base/options.js";
import { type PartialTotals, SummaryBuilder } from "./summary-builder.js";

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
  let first: { shape: Shape; builder: SummaryBuilder } | undefined;
  let place = 0;
  for (const summary of summaries) {
    if (!Array.isArray(summary)) {
      throw new TypeError(
        `Summary ${place} must be an array of rows, got ${show(summary)}; pass [a, b] to merge a and b`,
      );
    }
    for (const [i, row] of summary.entries()) {
      const describe = (): string => `Row ${i} of summary ${place}`;
      const shape = shapeOf(row, describe);
      first ??= { shape, builder: new SummaryBuilder(shape.by, shape.of, shape.areBig) };
      requireAlike(shape, first.shape, describe);
      const { by, of } = first.shape;
      first.builder.add(
        by.map((name) => row[name]),
        row.count,
        of.map((name) => exactly(row[name])),
      );
    }
    place++;
  }
  return first?.builder.finish() ?? [];
}

interface Shape {
  readonly by: string[];
  readonly of: string[];
  readonly areBig: boolean[];
}

const isNumeric = (value: unknown): boolean =>
  typeof value === "number" || typeof value === "bigint";
const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;

function shapeOf(row: Options, describe: () => string): Shape {
  if (!isCount(row?.count))
    throw new TypeError(`${describe()} must be an object with a count, got ${show(row)}`);
  const shape: Shape = { by: [], of: [], areBig: [] };
  for (const [name, value] of Object.entries(row)) {
    if (name === "count") continue;
    if (typeof value === "string" || isInteger(value)) {
      shape.by.push(name);
    } else if (areTotals(value as Options)) {
      shape.of.push(name);
      shape.areBig.push(typeof (value as PartialTotals).sum === "bigint");
    } else {
      throw new TypeError(
        `${describe()} has ${show(value)} as ${show(name)}; expected a variant, an integer or { count, min, max, sum }`,
      );
    }
  }
  return shape;
}

/** With a count of 0, the ends are not looked at. JSON turns their NaN into null. */
function areTotals(totals: Options | null | undefined): boolean {
  if (!totals || !isCount(totals.count) || !isNumeric(totals.sum)) return false;
  return totals.count === 0 || (isNumeric(totals.min) && isNumeric(totals.max));
}

function requireAlike(shape: Shape, first: Shape, describe: () => string): void {
  const isAlike =
    shape.by.length === first.by.length &&
    shape.of.length === first.of.length &&
    shape.by.every((name) => first.by.includes(name)) &&
    shape.of.every((name, i) => first.areBig[first.of.indexOf(name)] === shape.areBig[i]);
  if (isAlike) return;
  const [found, expected] = [shape, first].map(({ by, of, areBig }) => {
    const totals = of.map((name, i) => `${show(name)}${areBig[i] ? " (64 bits)" : ""}`);
    return `by [${by.map(show).join(", ")}] of [${totals.join(", ")}]`;
  });
  throw new TypeError(`${describe()} is ${found}, but the first row is ${expected}`);
}

/** Whole sums are added as bigints, so that they are rounded only once. */
function exactly({ count, min, max, sum }: PartialTotals): PartialTotals {
  return { count, min, max, sum: Number.isInteger(sum) ? BigInt(sum) : sum };
}
