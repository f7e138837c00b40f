import type { Exactly, NumberTypeName } from "../base/byte-types.js";
import { INSPECT, type Members } from "../base/inspect.js";
import { requireFunction } from "../base/options.js";
import { overlap } from "../base/views.js";
import { shorten } from "../base/wording.js";
import type { VariantUnder } from "../decode/decode-types.js";
import { engineNamed } from "../engine/choose.js";
import type { AliasOf, Enum, VariantOf } from "../enum/enum-types.js";
import { type AnyFlagSet, flagsOf } from "../enum/flag-set.js";
import { type Variant, wantedVariants } from "../enum/scalar.js";
import { typeNameOf } from "../field/define.js";
import type { EnumField } from "../field/node.js";
import type { StoredInput } from "../layout/input.js";
import { isPlainBytes } from "../layout/layout.js";
import type { Input } from "../layout/layout-types.js";
import { areFewBytes, countFewVariants } from "../read/few-bytes.js";
import { filterOn } from "../read/filter.js";
import { inputOf } from "../read/inputs.js";
import { type Answer, answer } from "../read/run.js";
import { countVariants } from "../read/sinks/counts.js";
import { mapTargetOf, mapVariants, type ToNumber } from "../read/sinks/map.js";
import { rowMask, rowPositions } from "../read/sinks/rows.js";
import { defineEnumScan, defineNumberScan, inputOfScan, SCAN, type ScanData } from "./scan-data.js";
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
  const members: Members = isOfNumbers ? {} : membersOf(data as ScanData<EnumField>);
  // A function, since a deep proxy would wrap an object.
  members[SCAN] = () => data;
  members[INSPECT] = () => `Scan<${shorten(typeNameOf(data.field))}>`;
  return Object.freeze(members);
}

function membersOf(data: ScanData<EnumField>): Members {
  return {
    enum: data.field.enumeration,
    counts: () => countScan(data),
    mask: (...variants: unknown[]) => choose(data, variants, rowMask(), 0),
    positionsOf: (...variants: unknown[]) => choose(data, variants, rowPositions(), Infinity),
    mapTo: (target: unknown, toNumber: ToNumber) => mapScan(data, target, toNumber),
  };
}

function countScan(data: ScanData<EnumField>): Map<Variant, number> {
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

function mapScan(data: ScanData<EnumField>, given: unknown, toNumber: ToNumber): object {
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
