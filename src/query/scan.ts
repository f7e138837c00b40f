import { INSPECT, type Members } from "../base/inspect.js";
import { shorten } from "../base/messages.js";
import { checkOptions, refuseOptions, requireFunction } from "../base/options.js";
import type { Exactly } from "../base/types.js";
import { arrayClassOf, elementCount, overlap, viewBytes } from "../base/views.js";
import { createCursor } from "../cursor/create-cursor.js";
import { countValues } from "../decode/column-run.js";
import { DECODE_OPTIONS, resolveRules } from "../decode/options.js";
import type { VariantUnder } from "../decode/types.js";
import { type EngineChoice, resolveEngine } from "../engine/select.js";
import { definitionOf } from "../enum/definition.js";
import { type Variant, wantedVariants } from "../enum/scalar.js";
import type { AliasOf, Enum, VariantOf } from "../enum/types.js";
import { requireOneCall, resolveVariants, type StoredInput } from "../layout/input.js";
import { hasVariableSize } from "../layout/layout.js";
import type { Reading } from "../layout/reading.js";
import type { Input } from "../layout/types.js";
import { inputChanged } from "../plan/meaning.js";
import { callOn, callWhere, storedInput } from "../read/inputs.js";
import { compareVariants, countVariants } from "../read/sinks/counts.js";
import {
  asksEveryName,
  mapRows,
  mapTargetOf,
  TargetElements,
  type ToNumber,
} from "../read/sinks/map.js";
import { type Call, maskOfRows, positionsOfRows } from "../read/sinks/rows.js";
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

const SCAN: unique symbol = Symbol.for("enumwire.scan.2");

/**
 * A column of whole integers of the repr that is never built. Each call reads the input, a batch at a
 * time, and keeps only its answer.
 */
export function scan<E extends Enum>(
  enumeration: E,
  input: Input,
): Scan<VariantOf<E>, E["repr"], AliasOf<E>>;
/**
 * A column that is never built. Each call reads the input, a batch at a time, and keeps only its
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
  const members: Members = {
    enum: enumeration,
    counts: () => countScan(data),
    mask: (...variants: unknown[]) => maskOfRows(choosing(data, variants, true)),
    positionsOf: (...variants: unknown[]) => positionsOfRows(choosing(data, variants, false)),
    mapTo: (target: unknown, toNumber: ToNumber) => mapScan(data, target, toNumber),
  };
  // A function, since a deep proxy would wrap an object.
  members[SCAN] = () => data;
  members[INSPECT] = () => `Scan<${shorten(def.name)}>`;
  return Object.freeze(members);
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
  const { input, reading } = resolveVariants(def, given, options, rules);
  const { layout } = input;
  const most = createCursor(layout).available(input.byteLength);
  requireOneCall(layout.count ?? (hasVariableSize(layout) ? 0 : most));
  return {
    enumeration: enumeration as object,
    reading,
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
  if (isUnchanged(given, input)) return input;
  const bytes = input.array ? input.bytes : viewBytes(given, "The input");
  const byteLength = input.array ? input.array.items.length * input.layout.lane.size : bytes.length;
  if (byteLength < input.byteLength) throw inputChanged();
  return { ...input, bytes, byteLength };
}

/** Most inputs are bytes that are as long as they were, and need no new view. */
function isUnchanged(given: unknown, { byteLength }: StoredInput): boolean {
  return (
    arrayClassOf(given) === "Uint8Array" && byteLength > 0 && elementCount(given) === byteLength
  );
}

/** With `isExact`, varints and runs are counted, which takes a pass of its own. */
export function lengthOfScan(
  { reading, choice }: ScanData,
  input: StoredInput,
  isExact: boolean,
): number {
  const cursor = createCursor(reading.layout);
  return countValues(cursor, choice, input, isExact ? 0 : Number.POSITIVE_INFINITY);
}

function countScan(data: ScanData): Map<Variant, number> {
  const { reading, choice } = data;
  const input = inputOfScan(data);
  const call = callOn(
    storedInput(undefined, reading, input),
    lengthOfScan(data, input, false),
    choice,
  );
  return countVariants(call, reading.def);
}

function choosing(data: ScanData, variants: readonly unknown[], isExact: boolean): Call {
  const { reading, choice } = data;
  const wanted = wantedVariants(reading.def, variants);
  const input = inputOfScan(data);
  return callWhere(
    storedInput(undefined, reading, input),
    wanted,
    lengthOfScan(data, input, isExact),
    choice,
  );
}

function mapScan(data: ScanData, given: unknown, toNumber: ToNumber): object {
  requireFunction(toNumber, "mapTo");
  const { reading, choice } = data;
  const { def } = reading;
  const input = inputOfScan(data);
  const length = lengthOfScan(data, input, true);
  const target = mapTargetOf(def, given, length, toNumber);
  if (overlap(target.view(), input.bytes)) {
    throw new RangeError("The target overlaps the input, which must not change");
  }
  const elements = new TargetElements(target);
  const size = target.Bits.BYTES_PER_ELEMENT;
  try {
    if (asksEveryName(def.names, length)) for (const name of def.names) elements.answerFor(name);
    mapRows(callOn(storedInput(undefined, reading, input), length, choice, size), target, elements);
  } catch (error) {
    throwIfColumnFailsSooner(data, elements);
    throw error;
  }
  return target.given;
}

/**
 * A scan's `mapTo` fails as that of its column would. The column is checked whole, and its callback then
 * asked in the order of its counts, so a bad value or an earlier variant comes before the one that failed.
 */
function throwIfColumnFailsSooner(data: ScanData, elements: TargetElements): void {
  const { failed } = elements;
  if (failed === undefined) return;
  for (const variant of countScan(data).keys()) {
    if (compareVariants(data.reading.def, variant, failed) < 0) elements.answerFor(variant);
  }
}
