import { show } from "../base/messages.js";
import type { Definition } from "./definition.js";
import { resolveVariant, type Variant } from "./scalar.js";
import { formatVariant } from "./text.js";

type Handler = (variant: Variant) => unknown;

export function match(def: Definition, given: unknown, cases: object, otherwise: unknown): unknown {
  const variant = resolveVariant(def, given);
  const handler = typeof variant === "string" ? caseFor(cases, variant) : undefined;
  if (typeof handler === "function") return handler.call(cases, variant);
  if (handler == null && typeof otherwise === "function") return (otherwise as Handler)(variant);
  throw new TypeError(`match needs a case for ${show(formatVariant(def, variant))}, or otherwise`);
}

/** An own property or a method of a class, but not what every object or class inherits. */
function caseFor(cases: object, name: string): unknown {
  let owner: object | null = cases;
  while (owner !== null && !Object.hasOwn(owner, name)) owner = Object.getPrototypeOf(owner);
  // Told by a method of its own, since each realm has an Object.prototype.
  const isBuiltIn =
    owner !== cases && (name === "constructor" || Object.hasOwn(owner ?? {}, "isPrototypeOf"));
  return owner === null || isBuiltIn ? undefined : (cases as Record<string, unknown>)[name];
}
