import { arrayClassOf, viewBytes } from "../base/views.js";
import { createCursor } from "../cursor/create-cursor.js";
import { type Fault, inField } from "../cursor/fault.js";
import { gridFault } from "../cursor/grid-cursor.js";
import { countValues } from "../decode/column-run.js";
import type { Engine } from "../engine/engine.js";
import { engineNamed } from "../engine/select.js";
import { requireOneCall, type StoredInput } from "../layout/input.js";
import { hasVariableSize } from "../layout/layout.js";
import type { Reading } from "../layout/reading.js";
import { inputChanged, type NumberReading } from "../plan/meaning.js";
import { findDamage } from "../read/inputs.js";

/** Plain data, so that another copy of the package can read it too. */
export interface Scanned {
  readonly engineName: Engine["name"];
  /** The caller's own object, and what it was when the scan was made. */
  readonly given: unknown;
  readonly input: StoredInput;
}

export interface EnumScan extends Scanned {
  readonly enumeration: object;
  readonly reading: Reading;
}

export interface NumbersScan extends Scanned {
  readonly numbers: NumberReading;
}

export const SCAN: unique symbol = Symbol.for("enumwire.scan.4");

export function requireScannable({ layout, byteLength }: StoredInput): void {
  const most = createCursor(layout).available(byteLength);
  requireOneCall(layout.count ?? (hasVariableSize(layout) ? 0 : most));
}

export function scanDataOf(value: unknown): EnumScan | NumbersScan | undefined {
  return (value as { [SCAN]?: () => EnumScan | NumbersScan } | undefined)?.[SCAN]?.();
}

/** The input as it is now. */
export function inputOfScan({ given, input }: Scanned): StoredInput {
  if (isUnchanged(given, input)) return input;
  const bytes = input.array ? input.bytes : viewBytes(given, "The input");
  const byteLength = input.array ? input.array.items.length * input.layout.lane.size : bytes.length;
  if (byteLength < input.byteLength) throw inputChanged();
  return { ...input, bytes, byteLength };
}

/** Most inputs are bytes that are as long as they were, and need no new view. */
function isUnchanged(given: unknown, { byteLength }: StoredInput): boolean {
  return (
    arrayClassOf(given) === "Uint8Array" &&
    byteLength > 0 &&
    (given as Uint8Array).length === byteLength
  );
}

/** With `isExact`, varints and runs are counted, which takes a pass of its own. */
export function lengthOfScan(
  { engineName }: Scanned,
  input: StoredInput,
  isExact: boolean,
): number {
  const cursor = createCursor(input.layout);
  return countValues(
    cursor,
    engineNamed(engineName),
    input,
    isExact ? 0 : Number.POSITIVE_INFINITY,
  );
}

/** Where a field's input ends too soon, if it does. Varints and runs take a pass to tell. */
export function faultOfScan(name: string, data: Scanned): Fault | undefined {
  const input = inputOfScan(data);
  const { layout, bytes, byteLength } = input;
  if (!hasVariableSize(layout)) return inField(gridFault(layout, byteLength), name);
  const { count, byteOffset } = layout;
  const endsWell =
    count === undefined
      ? byteLength === byteOffset || bytes[byteLength - 1] < 0x80
      : lengthOfScan(data, input, true) === count;
  if (endsWell && byteLength >= byteOffset) return undefined;
  return findDamage(name, input, lengthOfScan(data, input, true), engineNamed(data.engineName));
}
