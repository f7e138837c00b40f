import { shorten, show, suggestName } from "../base/messages.js";
import { oneOf } from "../base/options.js";
import type { Definition } from "../enum/definition.js";
import { LAYOUT_OPTIONS } from "../layout/layout.js";
import type { Policy } from "../layout/reading.js";

export const FIND_OPTIONS: readonly string[] = [...LAYOUT_OPTIONS, "engine"];
export const STREAM_OPTIONS: readonly string[] = [...FIND_OPTIONS, "onUnknown"];
export const DECODE_OPTIONS: readonly string[] = [...STREAM_OPTIONS, "into"];

const POLICIES = ["keep", "throw", "skip"] as const;

export function resolvePolicy(def: Definition, option: unknown): Policy {
  if (option === undefined) return def.isOpen ? "keep" : "throw";
  if (typeof option === "object" && option !== null) return indexToUse(def, option);
  const policy = oneOf(option, "onUnknown", POLICIES);
  if (policy !== "keep" || def.isOpen) return policy;
  throw new TypeError(
    `onUnknown "keep" needs an open enum, but ${shorten(def.name)} is closed; use its open()`,
  );
}

function indexToUse(def: Definition, option: object): number {
  if (!("use" in option) || Object.keys(option).length > 1) {
    throw new TypeError('onUnknown must be "keep", "throw", "skip" or { use: "Name" }');
  }
  const index = def.indexByName.get(option.use as string);
  if (index !== undefined) return index;
  throw new RangeError(
    `onUnknown cannot use ${show(option.use)}; ${suggestName(option.use, def.names)}`,
  );
}
