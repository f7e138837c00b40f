// `scan`: an input that each call reads as it is then.

import type { Exactly, NumberTypeName } from "../base/byte-types.js";
import { isFloat16Array, precisionOf } from "../base/floats.js";
import { checkOptions, forbidOptions, requireFunction } from "../base/options.js";
import { arrayClassOf, inputChanged, overlap, viewBytes } from "../base/views.js";
import { INSPECT, type Members, shorten } from "../base/wording.js";
import { DECODE_OPTIONS, resolveVariants } from "../decode/decode.js";
import type { VariantUnder } from "../decode/decode-types.js";
import { engineNamed, resolveEngine } from "../engine/choose.js";
import type { Engine } from "../engine/engine.js";
import { definitionOf } from "../enum/definition.js";
import type { AliasOf, Enum, VariantOf } from "../enum/enum-types.js";
import { type AnyFlagSet, flagsOf } from "../enum/flag-set.js";
import { type Variant, wantedVariants } from "../enum/scalar.js";
import { numberTypeOf, typeNameOf } from "../field/define.js";
import { ALONE, type EnumField, type Field, numberField } from "../field/node.js";
import { resolveRules } from "../field/variants.js";
import { requireOneCall, resolveInput, type StoredInput } from "../layout/input.js";
import { hasVariableSize, isPlainBytes } from "../layout/layout.js";
import type { Input } from "../layout/layout-types.js";
import { resolveMarks, storedMarks } from "../layout/no-data.js";
import { filterOn } from "../read/filter.js";
import { inputOf } from "../read/inputs.js";
import { createCursor } from "../read/readers/cursor-reader.js";
import { type Answer, answer } from "../read/run.js";
import { areFewBytes, countFewVariants, countVariants } from "../read/sinks/counts.js";
import { mapTargetOf, mapVariants, type ToNumber } from "../read/sinks/map.js";
import { rowMask, rowPositions } from "../read/sinks/rows.js";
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
export function scan(type: unknown, given: unknown, options?: unknown): object {
  const isOfNumbers = typeof type === "string" || flagsOf(type);
  const data = (isOfNumbers ? defineNumberScan : defineEnumScan)(type, given, options);
  const members: Members = isOfNumbers ? {} : membersOf(data as EnumScan);
  // A function, since a deep proxy would wrap an object.
  members[SCAN] = () => data;
  members[INSPECT] = () => `Scan<${shorten(typeNameOf(data.field))}>`;
  return Object.freeze(members);
}

function membersOf(data: EnumScan): Members {
  return {
    enum: data.field.enumeration,
    counts: () => countScan(data),
    mask: (...variants: unknown[]) => choose(data, variants, rowMask(), 0),
    positionsOf: (...variants: unknown[]) => choose(data, variants, rowPositions(), Infinity),
    mapTo: (target: unknown, toNumber: ToNumber) => mapScan(data, target, toNumber),
  };
}

function countScan(data: EnumScan): Map<Variant, number> {
  const { field } = data;
  const engine = engineNamed(data.engineName);
  const input = inputOfScan(data);
  const few = isOnlyBytes(input) && field.def.type.size < 8 && areFewBytes(input.bytes);
  const counts = few ? countFewVariants(input.bytes, field, engine) : undefined;
  return counts ?? countVariants(inputOf(field, input, engine, Infinity));
}

/** Whether each byte of the input is a lane. */
function isOnlyBytes({ layout, array }: StoredInput): boolean {
  const { lane, byteOffset, count } = layout;
  return isPlainBytes(layout) && !lane.signed && byteOffset === 0 && count === undefined && !array;
}

function choose<T>(
  data: ScanData<EnumField>,
  variants: readonly unknown[],
  sink: Answer<T>,
  room: number,
): T {
  const { field, engineName } = data;
  const wanted = wantedVariants(field.def, variants);
  const { reader, source } = inputOf(field, inputOfScan(data), engineNamed(engineName), room);
  return answer(reader, sink, filterOn(source, wanted));
}

function mapScan(data: EnumScan, given: unknown, toNumber: ToNumber): object {
  requireFunction(toNumber, "mapTo");
  const { field, engineName } = data;
  const stored = inputOfScan(data);
  const input = inputOf(field, stored, engineNamed(engineName), 0);
  const target = mapTargetOf(field.def, given, input.reader.open(), toNumber);
  if (overlap(target.view(), stored.bytes)) {
    throw new RangeError("The target overlaps the input, which must not change");
  }
  mapVariants(input, field.def, target);
  return target.given;
}

/** A scan as plain data, so that another copy of the package can read it too. */
export interface ScanData<F extends Field = Field> {
  readonly field: F;
  readonly engineName: Engine["name"];
  /** The caller's own object, and what it was when the scan was made. */
  readonly given: unknown;
  readonly input: StoredInput;
}

type EnumScan = ScanData<EnumField>;

const SCAN: unique symbol = Symbol.for("enumwire.scan.4");

export function scanDataOf(value: unknown): ScanData | undefined {
  return (value as { [SCAN]?: () => ScanData } | undefined)?.[SCAN]?.();
}

function defineEnumScan(enumeration: unknown, given: unknown, givenOptions: unknown): EnumScan {
  const def = definitionOf(enumeration);
  const options = checkOptions(givenOptions, DECODE_OPTIONS);
  forbidOptions(options, ["into"], "a scan, which builds no column; use decode");
  const rules = resolveRules(def, options);
  if (rules.policy === "skip") {
    throw new TypeError(
      'A scan cannot "skip", since its rows must line up; use where in a query, or decode',
    );
  }
  const engineName = resolveEngine(options.engine).name;
  const { input, field } = resolveVariants(enumeration as object, given, options, rules);
  requireScannable(input);
  return { field, engineName, given, input };
}

export function defineNumberScan(named: unknown, given: unknown, givenOptions?: unknown): ScanData {
  const type = numberTypeOf(named, "scan needs an enum, a flag set");
  const options = checkOptions(givenOptions, DECODE_OPTIONS);
  forbidOptions(options, ["onUnknown", "dictionary", "into"], "a scan of numbers");
  const marks = resolveMarks(options.noData, "noData");
  const engineName = resolveEngine(options.engine).name;
  const input = resolveInput(type, given, options, {});
  const { layout } = input;
  const floats = [layout, type].flatMap((each) => precisionOf(each) ?? []);
  const precision = isFloat16Array(given) ? 2 : floats.length > 0 ? Math.min(...floats) : undefined;
  const field = {
    ...numberField({ ...ALONE, offset: layout.fieldOffset }, type, layout),
    precision,
    flags: flagsOf(named),
    marks: marks && storedMarks(marks, precision, type.lane),
  };
  requireScannable(input);
  return { field, engineName, given, input };
}

function requireScannable({ layout, byteLength }: StoredInput): void {
  const most = createCursor(layout).available(byteLength);
  requireOneCall(layout.count ?? (hasVariableSize(layout) ? 0 : most));
}

/** The input as it is now. Most are bytes that are as long as they were, and need no new view. */
export function inputOfScan({ given, input }: ScanData): StoredInput {
  const { array, layout, byteLength: before } = input;
  if (arrayClassOf(given) === "Uint8Array" && before > 0 && (given as Uint8Array).length === before)
    return input;
  const bytes = Array.isArray(given) ? input.bytes : viewBytes(given, "The input");
  const byteLength = array ? array.items.length * layout.size : bytes.length;
  if (byteLength < before) throw inputChanged();
  return { ...input, bytes, byteLength };
}
