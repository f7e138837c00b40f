import type { Options } from "../base/options.js";
import { shorten, show, suggestName } from "../base/wording.js";
import { variantNamed } from "../enum/scalar.js";
import type { EnumField } from "../field/node.js";

/** Checks an option whose keys are names or aliases of the tag's enum, and gives its items by name. */
export function byVariant<T>(
  { def }: EnumField,
  given: Options,
  option: string,
  define: (item: unknown, key: string) => T,
): Map<string, T> {
  const items = new Map<string, T>();
  for (const [key, item] of Object.entries(given)) {
    const name = variantNamed(def, key);
    if (name === undefined) {
      throw new RangeError(
        `${shorten(def.name)} has no variant ${show(key)} for ${option}; ${suggestName(key, def.names)}`,
      );
    }
    if (items.has(name)) {
      throw new RangeError(`${option} has ${show(name)} twice, through an alias; remove one`);
    }
    if (item !== undefined) items.set(name, define(item, key));
  }
  return items;
}
