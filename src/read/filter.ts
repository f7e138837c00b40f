// Compiles the conditions of each `where` to tests, and runs those on a batch.

import { remember } from "../base/collections.js";
import { hasBitField } from "../base/stored-bits.js";
import { type BitRange, type Lanes, lanesAt } from "../engine/engine.js";
import { copyBits, mark, release } from "../engine/stack.js";
import type { Wanted } from "../enum/scalar.js";
import type { EnumField, Field } from "../field/node.js";
import type { Batch } from "./batch.js";
import { check } from "./check.js";
import type { KeyAnswers, Predicate } from "./keys/key-table.js";
import { KeyTable, membership, Verdicts } from "./keys/key-table.js";
import { equality, LaneList, type Match, matchesOf } from "./ranges.js";
import type { Source } from "./source.js";

/** Met by the lanes that are in any of the ranges, or if it is negated, in none. */
export interface Clause {
  readonly ranges: readonly Match[];
  readonly isNegated?: boolean | undefined;
}

/** What a condition asks of a field: to meet some clauses, to be in a set, or to pass a callback. */
export type Criterion = readonly Clause[] | Wanted | Predicate;

export interface Condition {
  readonly field: Field;
  readonly criterion: Criterion;
  readonly isNegated: boolean;
}

/** The `where`s of a query, from the last back. A query that adds one shares the others. */
export type Wheres = { readonly last: readonly Condition[]; readonly before: Wheres } | undefined;

export interface RangeTest extends Clause {
  readonly source: Source;
  /** Whether it is about the whole integer that holds the field, and not about the field's lanes. */
  readonly isOnInteger: boolean;
}

/** One `where`. Every field is checked in the rows that come in, before any test takes rows away. */
export interface Filter {
  /** In declaration order. */
  readonly fields: readonly FilterField[];
  readonly tests: readonly RangeTest[];
  /** A row that meets all the tests of any of these is taken away. */
  readonly exclusions: readonly (readonly RangeTest[])[];
}

interface FilterField {
  readonly source: Source;
  /** Where the lanes cannot be listed: whether each key meets the condition, before any `not`. */
  readonly table: KeyTable | undefined;
  readonly isNegated: boolean;
}

interface Sources {
  sourceOf(field: Field, wanted?: Wanted): Source;
}

export function compileFilters(wheres: Wheres, reader: Sources): Filter[] {
  const filters: Filter[] = [];
  // One callback may serve several fields, and is still asked once about each variant of a type.
  let verdicts: Map<Predicate, Record<string, Verdicts>> | undefined;
  const answersFor: AnswersFor = ({ field, criterion }) => {
    if (typeof criterion !== "function") return membership(criterion as Wanted);
    verdicts ??= new Map();
    const byType = remember(verdicts, criterion, (): Record<string, Verdicts> => ({}));
    const { name } = (field as EnumField).def.type;
    byType[name] ??= new Verdicts(criterion);
    return byType[name];
  };
  for (let rest = wheres; rest; rest = rest.before)
    filters.push(compileFilter(rest.last, reader, answersFor));
  return filters.reverse();
}

/** The filter for one condition on the one field of an input. */
export function filterOn(source: Source, criterion: Criterion): Filter[] {
  const last = [{ field: source.field, criterion, isNegated: false }];
  return compileFilters({ last, before: undefined }, { sourceOf: () => source });
}

type AnswersFor = (condition: Condition) => KeyAnswers;

function compileFilter(
  conditions: readonly Condition[],
  reader: Sources,
  answersFor: AnswersFor,
): Filter {
  const tests: RangeTest[] = [];
  const exclusions: RangeTest[][] = [];
  const fields = conditions.map((condition) => {
    const { field, criterion, isNegated } = condition;
    const source = reader.sourceOf(field, criterion instanceof Set ? criterion : undefined);
    const clauses = clausesOf(source, criterion);
    if (clauses && !isNegated) addTests(tests, source, clauses);
    else if (clauses?.length === 1) addTests(tests, source, [opposite(clauses[0])]);
    else if (clauses) exclusions.push(addTests([], source, clauses));
    // A missing number meets no condition. NaN is in no range, so only a `not` could let it in.
    if (source.missing.length > 0) addTests(tests, source, [opposite({ ranges: source.missing })]);
    if (isNegated && field.kind === "number" && source.meaning.isFloat)
      addTests(tests, source, NOT_NAN);
    const table = clauses ? undefined : new KeyTable(source, Uint8Array, answersFor(condition));
    return { source, table, isNegated };
  });
  return { fields, tests, exclusions };
}

const NOT_NAN: readonly Clause[] = [{ ranges: [{ min: -Infinity, max: Infinity }] }];

function opposite({ ranges, isNegated }: Clause): Clause {
  return { ranges, isNegated: !isNegated };
}

function addTests(tests: RangeTest[], source: Source, clauses: readonly Clause[]): RangeTest[] {
  for (const clause of clauses) addTest(tests, testOf(source, clause));
  return tests;
}

/** Undefined where the lanes cannot be listed, and a table by key is the only way. */
function clausesOf(source: Source, criterion: Criterion): readonly Clause[] | undefined {
  if (Array.isArray(criterion)) return criterion;
  if (typeof criterion === "function") return undefined;
  const lanes = source.meaning.lanesOf?.(criterion as Wanted);
  return lanes && [{ ranges: matchesOf(lanes, source.lane, mostRanges(source)) }];
}

/**
 * Varints and small fields mostly come as bytes. A list tests those as they are, but a range needs
 * them widened.
 */
function mostRanges({ keyCount, field }: Source): number | undefined {
  if (field.stored.encoding === "varint") return 0;
  return keyCount ? 2 : undefined;
}

/** An unsigned bit field is tested where it lies in its integer, and never unpacked. */
function testOf(source: Source, { ranges, isNegated }: Clause): RangeTest {
  const { integer, bits } = source;
  const isOnInteger =
    integer !== undefined &&
    !(ranges[0] instanceof LaneList) &&
    hasBitField(bits) &&
    !bits.lane.signed &&
    (!bits.bigEndian || integer.size === 1);
  if (!isOnInteger) return { source, ranges, isNegated, isOnInteger };
  const shift = BigInt(bits.bitOffset);
  const all = (1n << BigInt(bits.bitWidth)) - 1n;
  const shifted = (ranges as readonly BitRange[])
    .filter(({ low }) => low <= all)
    .map(({ mask, low, reach }) => ({
      mask: (mask & all) << shift,
      low: low << shift,
      reach: (low + reach > all ? all - low : reach) << shift,
    }));
  return { source, ranges: shifted, isNegated, isOnInteger };
}

/** Equalities on separate bits of the same lanes become one mask and one comparison. */
function addTest(tests: RangeTest[], test: RangeTest): void {
  const own = equalityOf(test);
  for (let i = 0; own && i < tests.length; i++) {
    const theirs = lanesOf(tests[i]) === lanesOf(test) ? equalityOf(tests[i]) : undefined;
    if (!theirs || (own.mask & theirs.mask) !== 0n) continue;
    tests[i] = { ...test, ranges: [equality(own.mask | theirs.mask, own.low | theirs.low)] };
    return;
  }
  tests.push(test);
}

function lanesOf({ source, isOnInteger }: RangeTest): object | undefined {
  return isOnInteger ? source.integer : source;
}

function equalityOf({ ranges, isNegated }: RangeTest): BitRange | undefined {
  const [range] = ranges;
  if (isNegated || ranges.length !== 1 || !("reach" in range)) return undefined;
  return range.reach === 0n && (range.low & ~range.mask) === 0n ? range : undefined;
}

// Runs one `where` on a batch.

/** Once no row is left, the fields of the later tests are not even read. */
export function runFilter(batch: Batch, { fields, tests, exclusions }: Filter): void {
  for (let i = 0; i < fields.length && batch.selected > 0; i++) {
    const { source, table } = fields[i];
    check(batch, source);
    if (table && batch.selected > 0) ask(batch, source, table);
  }
  runTests(batch, tests);
  for (let i = 0; i < exclusions.length && batch.selected > 0; i++) exclude(batch, exclusions[i]);
  for (let i = 0; i < fields.length && batch.selected > 0; i++) {
    const { source, table, isNegated } = fields[i];
    table?.keepMatches(batch, isNegated);
    const present = source.loader.rowsWithNumber?.(batch);
    if (present !== undefined) batch.keep(present, false);
  }
}

/** What a callback throws is the fault of one row, so the rows before it are kept as with any other. */
function ask(batch: Batch, source: Source, table: KeyTable): void {
  try {
    table.update(batch);
  } catch (error) {
    const { position } = source.locate(batch, table.row);
    batch.fail(table.row, { position, error: () => error });
  }
}

/** Takes away the rows that meet all of the tests, which are about one field. */
function exclude(batch: Batch, tests: readonly RangeTest[]): void {
  // The lanes outlast the step, so they are loaded below the part of the stack that it frees.
  for (const test of tests) lanesFor(batch, test);
  const bits = batch.bits();
  const start = mark();
  batch.selection = copyBits(bits, batch.count);
  runTests(batch, tests);
  batch.selectOthersOf(bits);
  release(start);
}

function runTests(batch: Batch, tests: readonly RangeTest[]): void {
  for (let i = 0; i < tests.length && batch.selected > 0; i++) runTest(batch, tests[i]);
}

function runTest(batch: Batch, test: RangeTest): void {
  const { ranges, isNegated = false } = test;
  const lanes = lanesFor(batch, test);
  batch.bits();
  const start = mark();
  if (ranges.length === 1) batch.keep(match(batch, lanes, ranges[0]), isNegated);
  else batch.keep(rowsInNone(batch, lanes, ranges), !isNegated);
  release(start);
}

/** The lanes to test. A list can test narrow lanes, and so needs no widening. */
function lanesFor(batch: Batch, { source, ranges, isOnInteger }: RangeTest): Lanes {
  const narrow = ranges[0] instanceof LaneList ? source.lanes(batch) : undefined;
  if (narrow && narrow.type.size <= 2) return narrow;
  if (!isOnInteger) return lanesAt(source.fullLanes(batch), source.lane);
  return lanesAt(source.loader.integersOf?.(batch, source) as number, source.bits.lane);
}

/** A bit for each selected row whose number is no mark for no data. Undefined if the field has no marks. */
export function rowsWithNumber(batch: Batch, source: Source): number | undefined {
  const { missing: ranges } = source;
  if (ranges.length === 0) return source.loader.rowsWithNumber?.(batch);
  return rowsInNone(batch, lanesFor(batch, { source, ranges, isOnInteger: false }), ranges);
}

/** A bit for each selected row whose lane is in none of the ranges. */
function rowsInNone(batch: Batch, lanes: Lanes, ranges: readonly Match[]): number {
  const bits = copyBits(batch.bits(), batch.count);
  const start = mark();
  for (const range of ranges) {
    batch.engine.keep(bits, match(batch, lanes, range), true, batch.count);
    release(start);
  }
  return bits;
}

function match({ engine, count }: Batch, { address, type }: Lanes, range: Match): number {
  const { size } = type;
  if ("reach" in range) return engine.matchRange(address, size, count, range);
  if ("min" in range) return engine.matchFloats(address, size, count, range);
  if (size <= 2) return engine.matchKeys(address, size, count, range.marksFor(type));
  return engine.matchSlots(address, size, count, range.slots);
}
