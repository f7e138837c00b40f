// From the conditions of one `where` to the steps that narrow the choice of rows.

import type { BitRange, FloatRange, Rows } from "../engine/operations.js";
import type { Variant } from "../enum/scalar.js";
import { equality, rangesOf } from "../plan/ranges.js";
import { checkOf, KeyTable } from "./keys/key-table.js";
import type { Clause, Condition, Pass } from "./pass.js";
import type { GetLanes, Reader } from "./source.js";

type Step = () => void;

/** A clause, and the lanes that it is about. */
interface Test extends Clause {
  readonly lanes: GetLanes;
}

/** Every source is checked in the rows that came in, before any condition takes rows away. */
export function filterSteps(pass: Pass, conditions: readonly Condition[]): Step[] {
  const checks: Step[] = [];
  const tests: Test[] = [];
  const lookUps: Step[] = [];
  for (const condition of conditions) {
    const { source } = condition;
    const clauses = clausesOf(condition);
    if (clauses) {
      checks.push(checkOf(pass, source));
      tests.push(...clauses.map((clause) => testOf(pass.readerOf(source), clause)));
    } else {
      const table = tableFor(pass, condition);
      checks.push(() => table.update());
      lookUps.push(() => lookUp(pass, table));
    }
  }
  return [...checks, ...joinEqualities(tests).map((test) => stepOf(pass, test)), ...lookUps];
}

/** Undefined where a table by key is the better or the only way. */
function clausesOf(condition: Condition): readonly Clause[] | undefined {
  if ("clauses" in condition) return condition.clauses;
  if ("ask" in condition) return undefined;
  const { source, wanted } = condition;
  const lanes = source.lanesOf(wanted);
  const ranges = lanes && rangesOf(lanes, source.lane);
  // Each range takes a pass. A table takes one, which is quick for bytes and slow for wider lanes.
  const most = source.keyCount ? 2 : 4 * source.lane.size;
  return ranges && ranges.length <= most ? [{ ranges }] : undefined;
}

function tableFor(pass: Pass, condition: Condition): KeyTable {
  const { source } = condition;
  if ("ask" in condition) return new KeyTable(pass, source, Uint8Array, condition.ask, true);
  const { wanted } = condition as { wanted: ReadonlySet<Variant> };
  return new KeyTable(pass, source, Uint8Array, (variant) => Number(wanted.has(variant)));
}

function lookUp(pass: Pass, table: KeyTable): void {
  pass.operations.matchKeys(
    table.keys().array,
    table.elements as Uint8Array,
    pass.hits,
    pass.count,
  );
  pass.keep(pass.hits, false);
}

/** A bit field is tested where it lies in its integer, and never unpacked. */
function testOf({ lanes, part }: Reader, clause: Clause): Test {
  if (!part) return { lanes, ...clause };
  const [shift, all] = [BigInt(part.bitOffset), (1n << BigInt(part.bitWidth)) - 1n];
  const ranges = (clause.ranges as readonly BitRange[])
    .filter(({ low }) => low <= all)
    .map(({ mask, low, reach }) => ({
      mask: (mask & all) << shift,
      low: low << shift,
      reach: (low + reach > all ? all - low : reach) << shift,
    }));
  return { lanes: part.integers, ranges, isNegated: clause.isNegated };
}

/** Equalities on separate bits of one integer are one mask and one comparison. */
function joinEqualities(tests: readonly Test[]): Test[] {
  const joined: Test[] = [];
  for (const test of tests) {
    const own = equalityOf(test);
    const at = joined.findIndex((other) => {
      const theirs = other.lanes === test.lanes ? equalityOf(other) : undefined;
      return own && theirs && (own.mask & theirs.mask) === 0n;
    });
    const theirs = at < 0 ? undefined : equalityOf(joined[at]);
    if (!own || !theirs) joined.push(test);
    else joined[at] = { ...test, ranges: [equality(own.mask | theirs.mask, own.low | theirs.low)] };
  }
  return joined;
}

function equalityOf({ ranges, isNegated }: Test): BitRange | undefined {
  const [range] = ranges;
  if (isNegated || ranges.length !== 1 || !("reach" in range)) return undefined;
  return range.reach === 0n && (range.low & ~range.mask) === 0n ? range : undefined;
}

function stepOf(pass: Pass, { lanes, ranges, isNegated = false }: Test): Step {
  const { operations, hits } = pass;
  const match = (range: BitRange | FloatRange): Rows => {
    if ("reach" in range) operations.matchRange(lanes(), range, hits, pass.count);
    else operations.matchFloats(lanes(), range, hits, pass.count);
    return hits;
  };
  if (ranges.length === 1) return () => pass.keep(match(ranges[0]), isNegated);
  const inNone = pass.newRows();
  return () => {
    inNone.set(pass.rows);
    for (const range of ranges) operations.keep(inNone, match(range), true, pass.count);
    pass.keep(inNone, !isNegated);
  };
}
