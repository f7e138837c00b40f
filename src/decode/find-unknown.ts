import { isInteger } from "../base/int-type.js";
import { checkOptions } from "../base/options.js";
import { resolveEngine } from "../engine/choose.js";
import { definitionOf } from "../enum/definition.js";
import type { Enum } from "../enum/enum-types.js";
import { resolveRules } from "../field/rules.js";
import type { Input } from "../layout/layout-types.js";
import { readerOf } from "../read/inputs.js";
import { findFault } from "../read/sinks/rows.js";
import type { FindOptions } from "./decode-types.js";
import { FIND_OPTIONS, resolveVariants } from "./options.js";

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
  const { input: stored, field } = resolveVariants(enumeration, input, options, rules);
  const reader = readerOf(stored, engine, Number.POSITIVE_INFINITY);
  const fault = findFault(reader, [reader.sourceOf(field)]);
  if (fault && !isInteger(fault.value)) throw fault.error();
  return fault?.position ?? -1;
}
