import { isFloat16Array, precisionOf } from "../base/floats.js";
import { checkOptions, forbidOptions } from "../base/options.js";
import { arrayClassOf, inputChanged, viewBytes } from "../base/views.js";
import { DECODE_OPTIONS, resolveVariants } from "../decode/options.js";
import { resolveEngine } from "../engine/choose.js";
import type { Engine } from "../engine/engine.js";
import { definitionOf } from "../enum/definition.js";
import { flagsOf } from "../enum/flag-set.js";
import { numberTypeOf } from "../field/define.js";
import { ALONE, type EnumField, type Field, type NumberField, numberField } from "../field/node.js";
import { resolveRules } from "../field/rules.js";
import { requireOneCall, resolveInput, type StoredInput } from "../layout/input.js";
import { hasVariableSize } from "../layout/layout.js";
import { resolveMarks, storedMarks } from "../layout/no-data.js";
import { createCursor } from "../read/readers/create-cursor.js";

/** A scan as plain data, so that another copy of the package can read it too. */
export interface ScanData<F extends Field = Field> {
  readonly field: F;
  readonly engineName: Engine["name"];
  /** The caller's own object, and what it was when the scan was made. */
  readonly given: unknown;
  readonly input: StoredInput;
}

export const SCAN: unique symbol = Symbol.for("enumwire.scan.4");

export function scanDataOf(value: unknown): ScanData | undefined {
  return (value as { [SCAN]?: () => ScanData } | undefined)?.[SCAN]?.();
}

export function defineEnumScan(
  enumeration: unknown,
  given: unknown,
  givenOptions: unknown,
): ScanData<EnumField> {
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

export function defineNumberScan(
  named: unknown,
  given: unknown,
  givenOptions: unknown,
): ScanData<NumberField> {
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
