// The values of an enum with a catch-all, which stand in the `match` of its `impl From<u8>`.

import { type Integer, type Range, rangeOf, type Variant } from "../model.js";
import { about, refuse } from "../refusal.js";
import { evaluate } from "./constants.js";
import type { Item } from "./items.js";
import { fieldsIn } from "./repr.js";
import { checkMember, type Scope } from "./scope.js";
import { type Decorated, decorated, nameOf, requireParsed, type Syntax } from "./syntax.js";

type Named = Decorated & { readonly name: string };

interface Arm {
  readonly pattern: Syntax;
  readonly variant: string;
}

/** Undefined unless the enum converts from the integer that `other` holds. */
export function valuesFromMatch(
  scope: Scope,
  item: Item,
  other: Named,
  known: readonly Named[],
): { type: Integer; variants: Variant[] } | undefined {
  const [held, second] = fieldsIn(other.syntax);
  const impls = scope.program
    .implsOf(item)
    .filter(([impl]) => sourceOf(impl)?.text === held.syntax.text);
  const type =
    second || impls.length === 0 ? undefined : scope.program.layoutOf(scope, held.syntax).type;
  if (type?.kind !== "integer") return undefined;
  const [[{ syntax }, inner]] = impls;
  return about({ name: item.name, place: syntax.place }, () => {
    if (impls.length > 1) refuse("has more than one such impl From");
    const arms = armsOf(syntax, item.name, other.name);
    const ranges = arms && rangesByVariant(inner, arms, other.name, type);
    if (!ranges) return undefined;
    const names = new Set([other, ...known].map(({ name }) => name));
    if (!arms.every(({ variant }) => names.has(variant))) refuse(NO_MATCH);
    const variants = known.map(({ name, doc }): Variant => {
      const own = ranges.get(name) ?? refuse(`has no value for ${name} in its impl From`);
      const [[value, high], ...more] = own;
      return {
        name,
        doc,
        value,
        alternatives: high > value ? [[value + 1n, high], ...more] : more,
      };
    });
    return { type, variants };
  });
}

/** The `T` of an `impl From<T>`. */
function sourceOf({ syntax }: Decorated): Syntax | undefined {
  const trait = syntax.child("for") && syntax.after("impl");
  return trait?.kind === "GenericType" && nameOf(trait) === "From" ? trait.last.last : undefined;
}

const NO_MATCH = "has an impl From that is more than a match on constants";

/** Undefined if it only wraps its argument, as `Self::Number(n)` does in an ordinary enum with fields. */
function armsOf(impl: Syntax, owner: string, catchAll: string): Arm[] | undefined {
  const from = decorated(requireParsed(impl).last).find(
    ({ syntax }) => syntax.kind === "FunctionItem",
  )?.syntax;
  const parameter = from?.child("ParamList")?.last.child("BoundIdentifier")?.text;
  const importsVariants = ({ kind, text }: Syntax): boolean =>
    kind === "UseDeclaration" && text.endsWith(`${owner}::*;`);
  const [statement, more] = from?.last.parts.filter((part) => !importsVariants(part)) ?? [];
  const body = statement && !more ? alone(statement) : refuse(NO_MATCH);
  if (body.kind === "CallExpression" && nameOf(body) === catchAll) return undefined;
  if (body.kind !== "MatchExpression" || body.after("match")?.text !== parameter) refuse(NO_MATCH);
  return body.last.parts.map((arm): Arm => {
    const [first, arrow] = decorated(arm);
    checkMember(first);
    if (arrow?.syntax.kind !== "=>") refuse(NO_MATCH);
    const [pattern, result] = [first.syntax, alone(arm.last)];
    const isCall = result.kind === "CallExpression";
    const keepsValue =
      isCall && [parameter, pattern.text.split(/\s*@/)[0]].includes(result.last.last.text);
    const { path } = isCall ? result.children[0] : result;
    const isOwn = [undefined, "Self", owner].includes(path.at(-2));
    if (!isOwn || isCall !== keepsValue || isCall !== (path.at(-1) === catchAll)) refuse(NO_MATCH);
    return { pattern, variant: path[path.length - 1] };
  });
}

/** The expression in a block that holds nothing else. */
function alone(syntax: Syntax): Syntax {
  const isWrapper = syntax.kind === "Block" || syntax.kind === "ExpressionStatement";
  return isWrapper && syntax.parts.length === 1 ? alone(syntax.last) : syntax;
}

function rangesByVariant(
  scope: Scope,
  arms: readonly Arm[],
  catchAll: string,
  type: Integer,
): Map<string, Range[]> {
  const ranges = new Map<string, Range[]>();
  const earlier: Range[] = [];
  // The last arm of the catch-all takes whatever is left.
  for (const { pattern, variant } of arms.at(-1)?.variant === catchAll ? arms.slice(0, -1) : arms) {
    if (pattern.kind === "_") refuse(`has an impl From that makes ${variant} of any other value`);
    for (const [low, high] of rangesIn(scope, pattern, type)) {
      if (earlier.some((range) => range[0] <= high && low <= range[1]))
        refuse("has an impl From with arms that overlap");
      earlier.push([low, high]);
      ranges.set(variant, [...(ranges.get(variant) ?? []), [low, high]]);
    }
  }
  return ranges;
}

function rangesIn(scope: Scope, pattern: Syntax, type: Integer): Range[] {
  if (pattern.kind === "CapturedPattern") return rangesIn(scope, pattern.last, type);
  if (pattern.kind !== "OrPattern") return [rangeIn(scope, pattern, type)];
  return pattern.parts
    .filter(({ kind }) => kind !== "|")
    .flatMap((part) => rangesIn(scope, part, type));
}

/** Of a pattern or an expression: one value, `1..5`, `1..=5` or `..=5`. */
export function rangeIn(scope: Scope, syntax: Syntax, type: Integer): Range {
  // The parser has no node for `..=`, or for a pattern's negative number.
  const [low, dots, high] = syntax.text.split(/(\.\.[.=]?)/);
  const valueIn = (text: string): bigint =>
    evaluate(scope, requireParsed(syntax.reparse(`(${text}\n);`)).last.last, type);
  if (dots === undefined) {
    const value = valueIn(low);
    return [value, value];
  }
  const [least, most] = rangeOf(type);
  return [
    low.trim() ? valueIn(low) : least,
    high.trim() ? valueIn(high) - BigInt(dots === "..") : most,
  ];
}
