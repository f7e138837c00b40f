import { isInteger } from "../base/int-type.js";
import { checkOptions } from "../base/options.js";
import { createCursor } from "../cursor/create-cursor.js";
import { resolveEngine } from "../engine/select.js";
import { definitionOf } from "../enum/definition.js";
import type { Enum } from "../enum/types.js";
import { resolveVariants } from "../layout/input.js";
import type { Input } from "../layout/types.js";
import { errorFor } from "../read/check.js";
import { CursorReader } from "../read/readers/cursor-reader.js";
import { countValues, runOn } from "./column-run.js";
import { FIND_OPTIONS, resolveRules } from "./options.js";
import type { FindOptions } from "./types.js";

/**
 * The position of the first value with no variant, or -1. It stops there and builds no column.
 *
 * @throws MalformedInputError if the input is truncated before any such value.
 */
export function findUnknown<E extends Enum>(
  enumeration: E,
  input: Input,
  layout?: FindOptions<E>,
): number {
  const def = definitionOf(enumeration);
  const options = checkOptions(layout, FIND_OPTIONS);
  const engine = resolveEngine(options.engine);
  const rules = { ...resolveRules(def, options), policy: "throw" as const };
  const { input: source, reading } = resolveVariants(def, input, options, rules);
  const cursor = createCursor(source.layout);
  const length = countValues(cursor, engine, source, Number.POSITIVE_INFINITY);
  const reader = new CursorReader(cursor, source);
  reader.foldsRepeats = true;
  const bad = runOn(reading, reader, engine).findBadValue(length);
  if (bad && !isInteger(bad.value)) throw errorFor(bad);
  return bad?.position ?? -1;
}
