import { isNumeric } from "../base/int-type.js";
import { show } from "../base/messages.js";
import { isIterable, type Options } from "../base/options.js";
import { MergedKeys } from "./merged-keys.js";
import { type RowTotals, SummaryMerger } from "./summary-merger.js";
import { rowShape } from "./summary-rows.js";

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
  let first: { shape: Shape; merger: SummaryMerger; keys: MergedKeys[] } | undefined;
  let number = 0;
  for (const summary of summaries) {
    if (!Array.isArray(summary)) {
      throw new TypeError(
        `Summary ${number} must be an array of rows, got ${show(summary)}; pass [a, b] to merge a and b`,
      );
    }
    for (let i = 0; i < summary.length; i++) {
      const row = summary[i];
      if (!first || !hasShape(row, first.shape)) {
        const subject = `Row ${i} of summary ${number}`;
        const shape = shapeOf(row, subject);
        first ??= {
          shape,
          merger: new SummaryMerger(rowShape(shape.by, shape.of, shape.areBig)),
          keys: shape.by.map((name) => new MergedKeys(name)),
        };
        requireAlike(shape, first.shape, subject);
      }
      first.merger.add(
        first.keys.map((keys) => keys.keyOf(row)),
        row,
      );
    }
    number++;
  }
  const rows = first?.merger.rows() ?? [];
  for (const keys of first?.keys ?? []) keys.requireDistinct(rows);
  return rows;
}

interface Shape {
  readonly by: string[];
  readonly of: string[];
  readonly areBig: boolean[];
}

const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;

const isGroup = (value: unknown): boolean => typeof value === "string" || isNumeric(value);

/**
 * Whether a row has just the keys of a shape, in its order. This is the quick test, which allocates
 * nothing.
 */
function hasShape(row: Options, { by, of, areBig }: Shape): boolean {
  if (!isCount(row?.count)) return false;
  let groups = 0;
  let totals = 0;
  for (const name of Object.keys(row)) {
    const value = row[name] as Options;
    if (name === by[groups] && isGroup(value)) groups++;
    else if (
      name === of[totals] &&
      areTotals(value) &&
      (typeof value.sum === "bigint") === areBig[totals]
    )
      totals++;
    else if (name !== "count") return false;
  }
  return groups === by.length && totals === of.length;
}

function shapeOf(row: Options, subject: string): Shape {
  if (!isCount(row?.count))
    throw new TypeError(`${subject} must be an object with a count, got ${show(row)}`);
  const shape: Shape = { by: [], of: [], areBig: [] };
  for (const [name, value] of Object.entries(row)) {
    if (name === "count") continue;
    if (isGroup(value)) {
      shape.by.push(name);
    } else if (areTotals(value as Options)) {
      shape.of.push(name);
      shape.areBig.push(typeof (value as RowTotals).sum === "bigint");
    } else {
      throw new TypeError(`${subject} has ${problemWith(name, value)}`);
    }
  }
  return shape;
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

function requireAlike(shape: Shape, first: Shape, subject: string): void {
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
  throw new TypeError(`${subject} is ${found}, but the first row is ${expected}`);
}
