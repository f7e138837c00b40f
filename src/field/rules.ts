// Checks the options that say what the stored numbers of an enum mean.

import { isInteger, type Value } from "../base/int-type.js";
import { checkOptions, isIterable, type Options, oneOf, requireRecord } from "../base/options.js";
import { shorten, show, suggestName, tagOf } from "../base/wording.js";
import type { Definition } from "../enum/definition.js";
import { integerOfText } from "../enum/text.js";
import { resolveMarks } from "../layout/no-data.js";
import type { Policy, Rules } from "./node.js";

const POLICIES = ["keep", "throw", "skip"] as const;

export function resolveRules(def: Definition, { onUnknown, noData, dictionary }: Options): Rules {
  return {
    policy: resolvePolicy(def, onUnknown),
    noData: resolveNoData(def, noData),
    dictionary: dictionary === undefined ? undefined : resolveDictionary(def, dictionary),
  };
}

function resolvePolicy(def: Definition, option: unknown): Policy {
  if (option === undefined) return def.isOpen ? "keep" : "throw";
  if (typeof option === "object" && option !== null) {
    if ("use" in option && Object.keys(option).length <= 1)
      return indexToUse(def, option.use, "onUnknown");
    throw new TypeError('onUnknown must be "keep", "throw", "skip" or { use: "Name" }');
  }
  const policy = oneOf(option, "onUnknown", POLICIES);
  if (policy !== "keep" || def.isOpen) return policy;
  throw new TypeError(
    `onUnknown "keep" needs an open enum, but ${shorten(def.name)} is closed; use its open()`,
  );
}

function indexToUse(def: Definition, name: unknown, option: string): number {
  const index = def.indexByName.get(name as string);
  if (index !== undefined) return index;
  throw new RangeError(`${option} cannot use ${show(name)}; ${suggestName(name, def.names)}`);
}

function resolveNoData(def: Definition, option: unknown): Rules["noData"] {
  if (option === undefined) return undefined;
  const { value, use } = checkOptions(requireRecord(option, "noData"), ["value", "use"]);
  const name = def.names[indexToUse(def, use, "noData")];
  const marks = resolveMarks(value, "The value of noData");
  return marks && { marks, name };
}

/** Nothing is asked of the enum yet, since an item with no variant counts only where it is used. */
function resolveDictionary(def: Definition, option: unknown): (string | Value)[] {
  if (!isIterable(option) || tagOf(option) === "Map") {
    throw new TypeError(`dictionary must be a list of names or integers, got ${show(option)}`);
  }
  return Array.from(option, (item, index) => {
    if (typeof item === "string")
      return def.indexByName.has(item) ? item : (integerOfText(def, item) ?? item);
    if (isInteger(item)) return item;
    throw new TypeError(
      `Item ${index} of dictionary must be a name or an exact integer, got ${show(item)}`,
    );
  });
}
