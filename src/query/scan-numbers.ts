// `scan` of a flag set, a repr or a float type.

import { adviceForWire } from "../base/advice.js";
import { isFloat16Array, precisionOf } from "../base/floats.js";
import { INSPECT } from "../base/inspect.js";
import { shorten, show } from "../base/messages.js";
import { checkOptions, forbidOptions } from "../base/options.js";
import { numberTypeNames, type Wire, wireName, wireNamed, wireOf } from "../base/wire.js";
import { DECODE_OPTIONS } from "../decode/options.js";
import { resolveEngine } from "../engine/select.js";
import { flagsOf } from "../enum/flag-set.js";
import { resolveInput } from "../layout/input.js";
import { resolveMarks, storedMarks } from "../layout/no-data.js";
import { type NumbersScan, requireScannable, SCAN } from "./scan-data.js";

export function scanNumbers(type: unknown, given: unknown, options: unknown): object {
  const data = defineNumberScan(type, given, options);
  const { numbers } = data;
  return Object.freeze({
    [SCAN]: () => data,
    [INSPECT]: () => `Scan<${shorten(numbers.flags?.name ?? wireName(numbers.type))}>`,
  });
}

export function defineNumberScan(
  named: unknown,
  given: unknown,
  givenOptions: unknown,
): NumbersScan {
  const flags = flagsOf(named);
  const type = flags ? wireOf(flags.type) : numberTypeNamed(named);
  const options = checkOptions(givenOptions, DECODE_OPTIONS);
  forbidOptions(options, ["onUnknown", "dictionary", "into"], "a scan of numbers");
  const marks = resolveMarks(options.noData, "noData");
  const engine = resolveEngine(options.engine);
  const input = resolveInput(type, given, options, {});
  const floats = [input.layout, type].flatMap((each) => precisionOf(each) ?? []);
  if (isFloat16Array(given)) floats.push(2);
  const precision = floats.length > 0 ? Math.min(...floats) : undefined;
  const stored = marks && storedMarks(marks, precision, type.lane);
  requireScannable(input);
  return {
    engineName: engine.name,
    given,
    input,
    numbers: { type, flags, marks: stored, precision },
  };
}

function numberTypeNamed(name: unknown): Wire {
  const names = numberTypeNames();
  if (names.includes(name as string)) return wireNamed(name);
  throw new TypeError(
    `scan needs an enum, a flag set or one of ${names.join(", ")}, got ${show(name)}${adviceForWire(name, "type")}`,
  );
}
