// Rust's enums and flags, with and without fields.

import type { Enum, Integer, Range, Variant } from "../model.js";
import { integer, integerFor } from "../model.js";
import { about, cached, type Refusal, refuse } from "../refusal.js";
import { evaluate, fitted } from "./constants.js";
import { rangeIn, valuesFromMatch } from "./conversion.js";
import type { Item } from "./items.js";
import { fieldsIn, membersOf, place, type Repr, reprOf, roundUp } from "./repr.js";
import { type Constant, checkMember, type Scope } from "./scope.js";
import { argumentNamed, argumentsOf, type Decorated, decorated, hasAttribute } from "./syntax.js";
import { type Layout, leastSizeOfCEnum, scalarLayout } from "./target.js";

export interface EnumLayout extends Layout {
  /** Such an enum converts to its integer, but is something else in memory. */
  readonly hasCatchAll?: boolean;
}

interface Declared extends Decorated {
  readonly name: string;
  readonly index: number;
  /** The last variant up to this one that has a value written. */
  readonly anchor: Declared | undefined;
}

const OPENERS = ["non_exhaustive", "pod_enum", "open_enum"];

export class RustEnum {
  private readonly repr: Repr;
  private readonly variants: Declared[] = [];
  private readonly values = new Map<Declared, bigint | Refusal>();
  /** The type of its discriminants. */
  private readonly valueType: Integer;

  constructor(
    private readonly scope: Scope,
    private readonly item: Item,
  ) {
    const repr = reprOf(scope, item);
    const isByte = item.macro === "int_enum" && !repr.isC;
    this.repr = { ...repr, integer: repr.integer ?? (isByte ? integer(1, false) : undefined) };
    this.valueType = this.repr.integer ?? integer(scope.target.pointerSize, true);
    for (const member of decorated(item.syntax.child("EnumVariantList"))) {
      const name = member.syntax.child("Identifier")?.name ?? "";
      const variant = {
        ...member,
        name,
        index: this.variants.length,
        anchor: this.variants.at(-1)?.anchor,
      };
      if (member.syntax.child("=")) variant.anchor = variant;
      this.about(variant, () => checkMember(member));
      this.variants.push(variant);
    }
  }

  constantOf(name: string): Constant | undefined {
    const variant = this.variants.find((each) => each.name === name);
    return variant && { value: this.valueOf(variant), type: this.valueType };
  }

  layout(): EnumLayout {
    const withFields = this.variants.filter(({ syntax }) => fieldsIn(syntax).length > 0);
    const converted = withFields.length === 1 ? this.converted(withFields[0]) : undefined;
    if (converted) return { ...scalarLayout(converted, this.scope.target), hasCatchAll: true };
    const { macro } = this.item;
    const isOpen = macro === "open_enum" || OPENERS.some((name) => hasAttribute(this.item, name));
    const kind = macro === "bitflags" ? "flagSet" : isOpen ? "openEnum" : "closedEnum";
    // `const _` only makes bits known to Rust, and has become `__`.
    const named = this.variants.filter(({ name }) => kind !== "flagSet" || name !== "__");
    const type = this.storedType();
    const plain = this.definition(kind, type, this.withValues(named));
    if (withFields.length > 0) return this.tagged(plain);
    if (this.repr.align > type.size) refuse("is an enum with padding, from its align");
    return scalarLayout(plain, this.scope.target);
  }

  private storedType(): Integer {
    if (this.repr.integer) return this.repr.integer;
    if (!this.repr.isC) refuse("has no repr, so rustc may lay it out in any way");
    const least = leastSizeOfCEnum(this.scope.target);
    const values = this.variants.map((variant) => this.valueOf(variant));
    return integerFor(values, least);
  }

  private definition(kind: Enum["kind"], { size, isSigned }: Integer, variants: Variant[]): Enum {
    if (size > 8) refuse("has a repr of over 64 bits");
    const { name, doc } = this.item;
    const isHex = this.variants.some(({ syntax }) => syntax.after("=")?.text.startsWith("0x"));
    return { kind, name, doc, size, isSigned, variants, isHex };
  }

  /** The open enum that it stands for, if `other` is a catch-all. */
  private converted(other: Declared): Enum | undefined {
    const known = this.variants.filter((variant) => variant !== other);
    const isMarked =
      hasAttribute(this.item, "from_to_other") ||
      argumentsOf(other, "num_enum").some(({ text }) => text === "catch_all");
    if (isMarked) return this.definition("openEnum", this.storedType(), this.withValues(known));
    const matched = valuesFromMatch(this.scope, this.item, other, known);
    return matched && this.definition("openEnum", matched.type, matched.variants);
  }

  /** With `repr(u8)` each variant is a struct that starts with the tag. With `C`, a union of them follows it. */
  private tagged(tag: Enum): Layout {
    const { name, doc } = this.item;
    const members = this.variants.map((variant) =>
      membersOf(this.scope, variant.syntax, `${name}.${variant.name}`),
    );
    const unionAlign = members.flat().reduce((most, { align }) => Math.max(most, align), 1);
    const start = this.repr.isC ? roundUp(tag.size, unionAlign) : tag.size;
    const placed = members.map((each) => place(each, start, Infinity, false));
    const align = Math.max(scalarLayout(tag, this.scope.target).align, unionAlign, this.repr.align);
    const end = placed.reduce((most, { end }) => Math.max(most, end), 0);
    const cases = this.variants
      .map(({ name }, i) => ({ name, fields: placed[i].fields }))
      .filter(({ fields }) => fields.length > 0);
    return { type: { kind: "tagged", name, doc, size: roundUp(end, align), tag, cases }, align };
  }

  private withValues(variants: readonly Declared[]): Variant[] {
    return variants.map((variant) => {
      const { name, doc } = variant;
      const alternatives = this.about(variant, (): Range[] => {
        const list = argumentNamed(variant, "num_enum", "alternatives");
        return (list?.parts ?? []).map((part) => rangeIn(this.scope, part, this.valueType));
      });
      return { name, doc, value: this.valueOf(variant), alternatives };
    });
  }

  private valueOf(variant: Declared): bigint {
    const { anchor, index, syntax } = variant;
    const work = (): bigint => {
      const written = syntax.after("=");
      if (written) return evaluate(this.scope, written, this.valueType);
      const value = anchor ? this.valueOf(anchor) + BigInt(index - anchor.index) : BigInt(index);
      return fitted(value, this.valueType);
    };
    return cached(this.values, variant, () => this.about(variant, work));
  }

  private about<T>({ name, syntax }: Declared, work: () => T): T {
    return about({ name: `${this.item.name}.${name}`, place: syntax.place }, work);
  }
}
