import { INSPECT } from "../base/inspect.js";
import { shorten } from "../base/messages.js";
import { checkOptions, refuseOptions, requireFunction } from "../base/options.js";
import type { Exactly } from "../base/types.js";
import { overlap, viewBytes } from "../base/views.js";
import { createCursor } from "../cursor/create-cursor.js";
import { DECODE_OPTIONS, resolveRules } from "../decode/options.js";
import { countValues } from "../decode/read-source.js";
import type { VariantUnder } from "../decode/types.js";
import { type EngineChoice, engineFor, resolveEngine } from "../engine/select.js";
import { definitionOf } from "../enum/definition.js";
import { type Variant, wantedVariants } from "../enum/scalar.js";
import type { AliasOf, Enum, VariantOf } from "../enum/types.js";
import { requireOneCall, resolveInput, type StoredInput } from "../layout/input.js";
import { hasVariableSize } from "../layout/layout.js";
import { createReading, type Reading } from "../layout/reading.js";
import type { Input } from "../layout/types.js";
import { positionsOfRows } from "../pipeline/consumers/collect.js";
import { countVariants, variantOrder } from "../pipeline/consumers/counts.js";
import { asksEveryName, mapRows, mapTargetOf, type ToNumber } from "../pipeline/consumers/map.js";
import { maskOfRows } from "../pipeline/consumers/rows.js";
import { askingOnce } from "../pipeline/keys/answers.js";
import { type Plan, planOf } from "../pipeline/pass.js";
import { inputChanged } from "../pipeline/source.js";
import { inputSource } from "../pipeline/sources/input.js";
import type { Scan, ScanOptions } from "./types.js";

/** What a scan is, as plain data, so that another copy of the package can read it too. */
export interface ScanData {
  readonly enumeration: object;
  readonly reading: Reading;
  readonly choice: EngineChoice;
  /** The caller's own object, and what it was when the scan was made. */
  readonly given: unknown;
  readonly input: StoredInput;
}

const SCAN: unique symbol = Symbol.for("enumwire.scan.1");

/**
 * A column of whole integers of the repr that is never built. Each call reads the input, a window at a
 * time, and keeps only its answer.
 */
export function scan<E extends Enum>(
  enumeration: E,
  input: Input,
): Scan<VariantOf<E>, E["repr"], AliasOf<E>>;
/**
 * A column that is never built. Each call reads the input, a window at a time, and keeps only its
 * answer. It takes the options of `decode`, but not `into` or `"skip"`.
 */
export function scan<
  E extends Enum,
  O extends ScanOptions<E> | undefined = ScanOptions<E> | undefined,
>(
  enumeration: E,
  input: Input,
  options: Exactly<O, ScanOptions<E>>,
): Scan<VariantUnder<E, O>, E["repr"], AliasOf<E>>;
export function scan(enumeration: unknown, given: unknown, options?: unknown): object {
  const data = defineScan(enumeration, given, options);
  const { def } = data.reading;
  return Object.freeze({
    enum: enumeration,
    counts: () => countVariants(planOfScan(data, false), def),
    mask: (...variants: unknown[]) => maskOfRows(choosing(data, variants, true)),
    positionsOf: (...variants: unknown[]) => positionsOfRows(choosing(data, variants, false)),
    mapTo: (target: unknown, toNumber: ToNumber) => mapScan(data, target, toNumber),
    // A function, since a deep proxy would wrap an object.
    [SCAN]: () => data,
    [INSPECT]: () => `Scan<${shorten(def.name)}>`,
  });
}

function defineScan(enumeration: unknown, given: unknown, givenOptions: unknown): ScanData {
  const def = definitionOf(enumeration);
  const options = checkOptions(givenOptions, DECODE_OPTIONS);
  refuseOptions(options, ["into"], "a scan, which builds no column; use decode");
  const rules = resolveRules(def, options);
  if (rules.policy === "skip") {
    throw new TypeError(
      'A scan cannot "skip", since its rows must line up; use where in a query, or decode',
    );
  }
  const choice = resolveEngine(options.engine);
  const input = resolveInput(def, given, options, rules);
  const { layout } = input;
  const most = createCursor(def, layout).available(input.byteLength);
  requireOneCall(layout.count ?? (hasVariableSize(layout) ? 0 : most));
  return {
    enumeration: enumeration as object,
    reading: createReading(def, layout, rules),
    choice,
    given,
    input,
  };
}

export function scanDataOf(value: unknown): ScanData | undefined {
  return (value as { [SCAN]?: () => ScanData } | undefined)?.[SCAN]?.();
}

/** The input as it is now. */
export function inputOfScan({ given, input }: ScanData): StoredInput {
  const bytes = input.array ? input.bytes : viewBytes(given, "The input");
  const byteLength = input.array ? input.array.length * input.layout.lane.size : bytes.length;
  if (byteLength < input.byteLength) throw inputChanged();
  return { ...input, bytes, byteLength };
}

/** With `isExact`, varints and runs are counted, which takes a pass of its own. */
export function lengthOfScan(
  { reading, choice }: ScanData,
  input: StoredInput,
  isExact: boolean,
): number {
  const cursor = createCursor(reading.def, reading.layout);
  const engine = engineFor(choice, cursor.available(input.byteLength));
  return countValues(cursor, engine, input, isExact ? 0 : Number.POSITIVE_INFINITY);
}

function planOfScan(data: ScanData, isExact: boolean): Plan {
  const input = inputOfScan(data);
  return planOf(inputSource(data.reading, input), lengthOfScan(data, input, isExact), data.choice);
}

function choosing(data: ScanData, variants: readonly unknown[], isExact: boolean): Plan {
  const wanted = wantedVariants(data.reading.def, variants);
  const plan = planOfScan(data, isExact);
  return { ...plan, sources: [], filters: [[{ source: plan.sources[0], wanted }]] };
}

function mapScan(data: ScanData, given: unknown, toNumber: ToNumber): object {
  requireFunction(toNumber, "mapTo");
  const { def } = data.reading;
  const plan = planOfScan(data, true);
  const target = mapTargetOf(def, given, plan.length, toNumber);
  if (overlap(target.view(), inputOfScan(data).bytes)) {
    throw new RangeError("The target overlaps the input, which must not change");
  }
  let failed: Variant | undefined;
  const elementOf = askingOnce(target.Bits, (variant) => {
    try {
      return target.bitsFor(variant);
    } catch (error) {
      failed ??= variant;
      throw error;
    }
  });
  try {
    if (asksEveryName(def, plan.length)) for (const name of def.names) elementOf(name);
    mapRows(plan, target, elementOf, true);
  } catch (error) {
    if (failed === undefined) throw error;
    // A column would have been checked whole, and then asked in the order of its counts.
    const order = variantOrder(def);
    for (const variant of countVariants(plan, def).keys()) {
      if (order(variant, failed) < 0) elementOf(variant);
    }
    throw error;
  }
  return target.given;
}
