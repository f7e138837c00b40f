import { checkOptions } from "../base/options.js";
import { createCursor } from "../cursor/create-cursor.js";
import { engineFor, resolveEngine } from "../engine/select.js";
import { definitionOf } from "../enum/definition.js";
import type { Enum } from "../enum/types.js";
import { resolveInput } from "../layout/input.js";
import { createReading } from "../layout/reading.js";
import type { Input } from "../layout/types.js";
import { checkingSink } from "./misses.js";
import { FIND_OPTIONS, resolveRules } from "./options.js";
import { countValues, readSource } from "./read-source.js";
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
  const choice = resolveEngine(options.engine);
  const rules = { ...resolveRules(def, options), policy: "throw" as const };
  const source = resolveInput(def, input, options, rules);
  const reading = createReading(def, source.layout, rules);
  const cursor = createCursor(def, source.layout);
  const engine = engineFor(choice, cursor.available(source.byteLength), source.layout.stride);
  // Only for its refusal of more values than one call takes.
  countValues(cursor, engine, source, Number.POSITIVE_INFINITY);
  return readSource(reading, cursor, engine, source, checkingSink(reading))?.position ?? -1;
}
