import { INSPECT, type Members } from "../base/inspect.js";
import { shorten } from "../base/messages.js";
import { checkOptions, forbidOptions, requireFunction } from "../base/options.js";
import type { Exactly, NumberTypeName } from "../base/types.js";
import { overlap } from "../base/views.js";
import { DECODE_OPTIONS, resolveRules } from "../decode/options.js";
import type { VariantUnder } from "../decode/types.js";
import { engineNamed, resolveEngine } from "../engine/select.js";
import { definitionOf } from "../enum/definition.js";
import { type AnyFlagSet, flagsOf } from "../enum/flag-set.js";
import { type Variant, wantedVariants } from "../enum/scalar.js";
import type { AliasOf, Enum, VariantOf } from "../enum/types.js";
import { resolveVariants, type StoredInput } from "../layout/input.js";
import { isPlainBytes } from "../layout/layout.js";
import type { Input } from "../layout/types.js";
import { StoredVariants } from "../plan/meaning.js";
import { areFewBytes, countFewVariants } from "../read/few-bytes.js";
import { callOn, callWhere, type FieldInput, storedInput } from "../read/inputs.js";
import { countVariants } from "../read/sinks/counts.js";
import { mapTargetOf, mapVariants, type ToNumber } from "../read/sinks/map.js";
import { type Call, maskOfRows, positionsOfRows } from "../read/sinks/rows.js";
import { type EnumScan, inputOfScan, lengthOfScan, requireScannable, SCAN } from "./scan-data.js";
import { scanNumbers } from "./scan-numbers.js";
import type { OptionsOfScan, Scan, ScanOf, ScanOptions } from "./scan-types.js";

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
/**
 * Numbers or flags in any layout, as a field for `query`. It has no members. The elements of a typed
 * array of another type must fit the type exactly.
 */
// It takes an enum too, since the compiler reports a mistake in the options against the last signature.
export function scan<T extends Enum | NumberTypeName | AnyFlagSet>(
  type: T,
  input: Input,
  options?: OptionsOfScan<T>,
): ScanOf<T>;
export function scan(enumeration: unknown, given: unknown, options?: unknown): object {
  if (typeof enumeration === "string" || flagsOf(enumeration))
    return scanNumbers(enumeration, given, options);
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

function defineScan(enumeration: unknown, given: unknown, givenOptions: unknown): EnumScan {
  const def = definitionOf(enumeration);
  const options = checkOptions(givenOptions, DECODE_OPTIONS);
  forbidOptions(options, ["into"], "a scan, which builds no column; use decode");
  const rules = resolveRules(def, options);
  if (rules.policy === "skip") {
    throw new TypeError(
      'A scan cannot "skip", since its rows must line up; use where in a query, or decode',
    );
  }
  const engine = resolveEngine(options.engine);
  const { input, reading } = resolveVariants(def, given, options, rules);
  requireScannable(input);
  return { engineName: engine.name, given, input, enumeration: enumeration as object, reading };
}

function inputFor({ reading }: EnumScan, input: StoredInput): FieldInput {
  return storedInput(undefined, new StoredVariants(reading), input);
}

function countScan(data: EnumScan): Map<Variant, number> {
  const { reading } = data;
  const engine = engineNamed(data.engineName);
  const input = inputOfScan(data);
  const few = isOnlyBytes(input) && reading.def.type.size < 8 && areFewBytes(input.bytes);
  const counts = few ? countFewVariants(input.bytes, reading, engine) : undefined;
  if (counts) return counts;
  const call = callOn(inputFor(data, input), lengthOfScan(data, input, false), engine);
  return countVariants(call, reading.def);
}

/** Whether each byte of the input is a lane. */
function isOnlyBytes({ layout, array }: StoredInput): boolean {
  const { lane, byteOffset, count } = layout;
  return isPlainBytes(layout) && !lane.signed && byteOffset === 0 && count === undefined && !array;
}

function choosing(data: EnumScan, variants: readonly unknown[], isExact: boolean): Call {
  const { reading } = data;
  const engine = engineNamed(data.engineName);
  const wanted = wantedVariants(reading.def, variants);
  const input = inputOfScan(data);
  return callWhere(inputFor(data, input), wanted, lengthOfScan(data, input, isExact), engine);
}

function mapScan(data: EnumScan, given: unknown, toNumber: ToNumber): object {
  requireFunction(toNumber, "mapTo");
  const { reading } = data;
  const engine = engineNamed(data.engineName);
  const { def } = reading;
  const input = inputOfScan(data);
  const length = lengthOfScan(data, input, true);
  const target = mapTargetOf(def, given, length, toNumber);
  if (overlap(target.view(), input.bytes)) {
    throw new RangeError("The target overlaps the input, which must not change");
  }
  mapVariants(callOn(inputFor(data, input), length, engine), def, target);
  return target.given;
}
