import { memberOf } from "../base/members.js";
import { remember } from "../base/remember.js";
import { show } from "../base/wording.js";
import { type Definition, oncePerEnum } from "./definition.js";
import { resolveVariant, type Variant } from "./scalar.js";
import { formatVariant } from "./text.js";

type Handler = (variant: Variant) => unknown;

export function match(def: Definition, given: unknown, cases: object, otherwise: unknown): unknown {
  const variant = resolveVariant(def, given);
  const handler = typeof variant === "string" ? caseFor(def, cases, variant) : undefined;
  if (typeof handler === "function") return handler.call(cases, variant);
  if (handler == null && typeof otherwise === "function") return (otherwise as Handler)(variant);
  throw new TypeError(`match needs a case for ${show(formatVariant(def, variant))}, or otherwise`);
}

/** A case under the variant's own name comes before one under an alias. */
function caseFor(def: Definition, cases: object, name: string): unknown {
  let handler = memberOf(cases, name);
  for (const alias of aliasesByName(def).get(name) ?? []) handler ??= memberOf(cases, alias);
  return handler;
}

const aliasesByName = oncePerEnum(({ names, indexByName }) => {
  const aliases = new Map<string, string[]>();
  for (const [alias, index] of indexByName) {
    if (alias !== names[index]) remember(aliases, names[index], () => []).push(alias);
  }
  return aliases;
});
