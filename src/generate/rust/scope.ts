// What types and constants need of each other: an array has a length, and a constant has a type.

import type { Integer } from "../model.js";
import { refuse } from "../refusal.js";
import type { Item, Module } from "./items.js";
import { KNOWN_MACROS } from "./macros.js";
import type { Meaning } from "./names.js";
import { type Decorated, nameOf, requireParsed, type Syntax } from "./syntax.js";
import type { Layout, Target } from "./target.js";

export interface Constant {
  readonly value: bigint;
  readonly type: Integer;
}

export interface Program {
  resolve(scope: Scope, path: readonly string[], namespace: "type" | "value"): Meaning;
  layoutOf(scope: Scope, type: Syntax): Layout;
  constantOf(item: Item): Constant;
  /** A variant's value, or an associated constant. */
  memberOf(owner: Item, name: string): Constant | undefined;
  /** Each `impl` for a type, and the scope inside it. */
  implsOf(item: Item): readonly (readonly [Decorated, Scope])[];
}

export interface Scope {
  readonly program: Program;
  readonly target: Target;
  readonly module: Module;
  /** What `Self` means. */
  readonly self: Item | undefined;
}

/** A constant may be a `usize` without `--target`, since only its value is used. */
export function forConstants(scope: Scope): Scope {
  return { ...scope, target: { ...scope.target, isNamed: true } };
}

export function integerOf(scope: Scope, syntax: Syntax): Integer {
  const { type } = scope.program.layoutOf(scope, syntax);
  return type.kind === "integer"
    ? type
    : refuse(`uses ${syntax.text} where an integer type is needed`);
}

const CHANGES_LAYOUT = /^(repr|cfg|cfg_attr|(num|open|pod)_enum|from_to_other)$/;
/** Such a macro gives the fields other sizes, or the variants other values, than they show. */
const PACKS_BITS = /^(bit(field|flags|mask|size|struct)s?|bit_(field|struct)|enumflags)$/;

function checkAttributes({ attributes }: Decorated): void {
  for (const attribute of attributes) {
    const name = nameOf(requireParsed(attribute));
    const given = name === "cfg_attr" ? attribute.last.parts.slice(1) : [];
    const conditional = given.find(
      ({ text }) => CHANGES_LAYOUT.test(text) || PACKS_BITS.test(text),
    );
    if (conditional) refuse(`has ${conditional.text} under a cfg_attr`);
    if (PACKS_BITS.test(name)) refuse(`is rewritten by #[${name}]`);
  }
}

/** Refuses an item whose text may not be all that there is to it. */
export function checkItem(item: Item): void {
  if (item.macro && !KNOWN_MACROS.includes(item.macro))
    refuse(`is inside ${item.macro}, which is not expanded`);
  if (item.lostAt) refuse(`follows code that cannot be parsed, at ${item.lostAt}`);
  requireParsed(item.syntax);
  checkAttributes(item);
  const parameters = item.syntax.child("TypeParamList")?.parts ?? [];
  if (parameters.some(({ text }) => !item.macro || !text.startsWith("Repr =")))
    refuse("is generic");
}

/** The same for a field, a variant or an arm. */
export function checkMember(member: Decorated): void {
  if (member.attributes.some((attribute) => nameOf(attribute) === "cfg")) refuse("is under a cfg");
  checkAttributes(member);
}
