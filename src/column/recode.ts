// One enum's variants as another's: the work behind `recode` and `columnOf`.

import type { Value } from "../base/int-type.js";
import { ARRAY_OF } from "../base/integer-array.js";
import { show } from "../base/messages.js";
import { requireFunction } from "../base/options.js";
import type { EngineChoice } from "../engine/select.js";
import type { Definition } from "../enum/definition.js";
import { noName, noVariant } from "../enum/refusals.js";
import { resolveVariant, tryVariant, type Variant } from "../enum/scalar.js";
import { formatVariant } from "../enum/text.js";
import { collectColumn } from "../pipeline/consumers/collect.js";
import { type Plan, planOf } from "../pipeline/pass.js";
import { runPass } from "../pipeline/run.js";
import type { Meaning } from "../pipeline/source.js";
import { type ColumnData, unlisted, type Variants, variantsOf } from "./contents.js";
import { originOf } from "./origin.js";
import { checkedVariantsOf, indicesToAsk, keyedColumn } from "./source.js";

export function recode(
  column: ColumnData,
  def: Definition,
  toVariant: (variant: Variant) => unknown,
): Pick<Variants, "indices" | "unknowns"> {
  requireFunction(toVariant, "recode");
  const { def: from, choice } = originOf(column);
  const variants = checkedVariantsOf(column);
  const keyed = keyedColumn(variants, choice);
  const indices = new Uint16Array(keyed.size);
  const values = new ARRAY_OF[def.type.name](keyed.size);
  const ask = (key: number): void => {
    const variant = keyed.source.variantOf(key) as Variant;
    const result = checkedResult(def, toVariant(variant), () => formatVariant(from, variant));
    indices[key] = def.indexByName.get(result as string) ?? def.names.length;
    if (typeof result !== "string") values[key] = result;
  };
  for (const index of indicesToAsk(from, variants.indices, choice)) ask(index);
  for (let key = from.names.length; key < keyed.size; key++) ask(key);
  // The callback may have transferred the column.
  variantsOf(column);
  const variantOf = (key: Value): Variant =>
    def.names[indices[key as number]] ?? values[key as number];
  return translate(planOf(keyed.source, column.length, choice), def, { variantOf });
}

function checkedResult(def: Definition, result: unknown, describeCause: () => string): Variant {
  try {
    return resolveVariant(def, result);
  } catch (error) {
    // The error keeps its class and fields, and only learns which variant led to it.
    (error as Error).message += ` (from recode, for ${show(describeCause())})`;
    throw error;
  }
}

/**
 * Matches variants by name. An unknown reads as it does from JSON: it takes its name, if it has one by
 * now. Only the variants that occur have to exist in `def`.
 */
export function convert(
  variants: Variants,
  def: Definition,
  choice: EngineChoice,
): Pick<Variants, "indices" | "unknowns"> {
  const { source } = keyedColumn(variants, choice);
  const before = source.variantOf;
  return translate(planOf(source, variants.indices.length, choice), def, {
    variantOf(key) {
      const variant = before(key);
      if (typeof variant === "string") return def.names[def.indexByName.get(variant) ?? -1];
      return variant === undefined ? undefined : tryVariant(def, variant);
    },
    refuse(key, position) {
      const variant = before(key);
      if (variant === undefined) return unlisted();
      return typeof variant === "string"
        ? noName(def, variant, { position })
        : noVariant(def, variant, { position });
    },
  });
}

function translate(
  plan: Plan,
  def: Definition,
  meaning: Partial<Meaning>,
): Pick<Variants, "indices" | "unknowns"> {
  const source = { ...plan.sources[0], ...meaning, canRefuse: true };
  return runPass({ ...plan, sources: [source] }, (pass) => collectColumn(pass, source, def));
}
