import { checkOptions } from "../base/options.js";
import { createCursor } from "../cursor/create-cursor.js";
import { engineFor, resolveEngine } from "../engine/select.js";
import type { BulkOptions } from "../engine/types.js";
import { definitionOf } from "../enum/definition.js";
import type { Enum } from "../enum/types.js";
import { resolveInput } from "../layout/input.js";
import type { Input } from "../layout/types.js";
import { FIND_OPTIONS } from "./options.js";
import { countValues, readSource } from "./read-source.js";
import type { Sink } from "./reader.js";

const STOP_AT_FIRST_MISS: Sink = {
  start: 0,
  onlyChecks: true,
  accept: ({ missCount }) => (missCount > 0 ? 0 : -1),
};

/**
 * The position of the first value with no variant, or -1. It stops there and builds no column.
 *
 * @throws MalformedInputError if the input is truncated before any such value.
 */
export function findUnknown(enumeration: Enum, input: Input, layout?: BulkOptions): number {
  const def = definitionOf(enumeration);
  const options = checkOptions(layout, FIND_OPTIONS);
  const choice = resolveEngine(options.engine);
  const source = resolveInput(def, input, options);
  const cursor = createCursor(def, source.layout);
  const engine = engineFor(choice, cursor.available(source.byteLength), source.layout.stride);
  // Only for its refusal of more values than one call takes.
  countValues(cursor, engine, source, Number.POSITIVE_INFINITY);
  return readSource(def, cursor, engine, source, STOP_AT_FIRST_MISS)?.position ?? -1;
}
