// An item's `repr`, and the placing of fields that follows from it. See "Type layout" in the Rust Reference.

import type { Field, Integer } from "../model.js";
import { about, refuse } from "../refusal.js";
import type { Item } from "./items.js";
import { checkMember, integerOf, type Scope } from "./scope.js";
import {
  argumentNamed,
  argumentsOf,
  type Decorated,
  decorated,
  nameOf,
  type Syntax,
} from "./syntax.js";
import type { Layout } from "./target.js";

export interface Repr {
  readonly isC: boolean;
  readonly isTransparent: boolean;
  readonly integer: Integer | undefined;
  /** No field is aligned to more than this. */
  readonly pack: number;
  /** The type is aligned to at least this. */
  readonly align: number;
}

export function reprOf(scope: Scope, item: Item): Repr {
  const given = argumentsOf(item, "repr");
  const numbers = (name: string): number[] =>
    given
      .filter((argument) => nameOf(argument) === name)
      .map((argument) =>
        argument.kind === "Identifier" ? 1 : Number(argument.last.last.text.replaceAll("_", "")),
      );
  const others = given.filter((each) => !/^(C|Rust|transparent|packed|align)$/.test(nameOf(each)));
  const named =
    item.syntax.child("TypeParamList")?.last.last ??
    argumentNamed(item, "from_to_other", "base_type") ??
    others[0];
  const [pack, align] = [Math.min(...numbers("packed")), Math.max(1, ...numbers("align"))];
  if (!(pack >= 1 && Number.isInteger(Math.log2(align)))) refuse("has a repr that cannot be read");
  const has = (name: string): boolean => given.some((argument) => nameOf(argument) === name);
  const integer = named && integerOf(scope, named);
  return { isC: has("C"), isTransparent: has("transparent"), integer, pack, align };
}

/** A field that has yet to be placed. */
export interface Member extends Layout {
  readonly name: string;
  readonly doc: string;
}

/** Of a struct, a union or a variant. */
export function membersOf(scope: Scope, syntax: Syntax, owner: string): Member[] {
  return fieldsIn(syntax).map((field, index) => {
    const identifier = field.syntax.child("FieldIdentifier");
    const name = identifier?.name ?? `${index}`;
    return about({ name: `${owner}.${name}`, place: field.syntax.place }, () => {
      checkMember(field);
      const type = identifier ? field.syntax.last : field.syntax;
      return { ...scope.program.layoutOf(scope, type), name, doc: field.doc };
    });
  });
}

export const fieldsIn = (syntax: Syntax): Decorated[] =>
  decorated(syntax.child("FieldDeclarationList", "OrderedFieldDeclarationList"));

export const roundUp = (size: number, align: number): number => Math.ceil(size / align) * align;

export interface Placed {
  /** Without those of no size, which hold nothing. */
  readonly fields: Field[];
  readonly end: number;
  readonly align: number;
}

/** Each follows the last, or in a union lies on it. */
export function place(
  members: readonly Member[],
  start: number,
  pack: number,
  isInUnion: boolean,
): Placed {
  let [end, align] = [start, 1];
  const fields = members.map(({ name, doc, type, align: own }): Field => {
    const offset = isInUnion ? start : roundUp(end, Math.min(own, pack));
    [end, align] = [Math.max(end, offset + type.size), Math.max(align, Math.min(own, pack))];
    return { name, doc, type, offset, isInUnion };
  });
  return { fields: fields.filter(({ type }) => type.size > 0), end, align };
}
