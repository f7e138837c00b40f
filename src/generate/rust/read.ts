// The types of Rust source, laid out as rustc does.

import { arrayOf, type Declaration, integer, type Source, type Type } from "../model.js";
import { about, attempt, cached, type Refusal, refuse } from "../refusal.js";
import { evaluate, limitOf } from "./constants.js";
import { Crate } from "./crate.js";
import { type EnumLayout, RustEnum } from "./enums.js";
import { constantsIn, type Item, type Module } from "./items.js";
import { type Meaning, Names, notFound } from "./names.js";
import { membersOf, place, reprOf, roundUp } from "./repr.js";
import {
  type Constant,
  checkItem,
  forConstants,
  integerOf,
  type Program,
  type Scope,
} from "./scope.js";
import { type Decorated, nameOf, type Syntax } from "./syntax.js";
import { cType, type Layout, primitive, scalarLayout, type Target, targetOf } from "./target.js";

export function readRust(texts: ReadonlyMap<string, string>, triple: string | undefined): Source {
  const target = targetOf(triple);
  const crate = new Crate(texts);
  const program = new RustProgram(crate, target);
  const types = crate.items.filter(({ kind }) => kind !== "const");
  const declarations = types.map((item): Declaration => {
    const { name, place, module } = item;
    const path = [...pathOf(module, texts.size > 1), name].join("::");
    return { name, place, path, isAlias: item.kind === "type", define: () => program.typeOf(item) };
  });
  const { remarks } = crate;
  const { isNamed, isBigEndian } = target;
  return { target: isNamed ? target.triple : "x86-64", isBigEndian, declarations, remarks };
}

/** From the crate's root, which a file that is given alone is taken to be. */
function pathOf({ name, parent }: Module, isAmongFiles: boolean): string[] {
  const isRoot = !parent || (!isAmongFiles && parent.name === "");
  return isRoot ? [] : [...pathOf(parent, isAmongFiles), name];
}

const NOTHING: Layout = { type: { kind: "bytes", size: 0 }, align: 1 };

const CAUSES: Record<string, string> = {
  PointerType: "is a pointer",
  ReferenceType: "is a reference, which is a pointer",
  FunctionType: "is a pointer to a function",
  TupleType: "is a tuple, which rustc may lay out in any way",
  MacroInvocation: "has a type from a macro",
};

class RustProgram implements Program {
  private readonly names: Names;
  private readonly layouts = new Map<Item, EnumLayout | Refusal>();
  private readonly enums = new Map<Item, RustEnum | Refusal>();
  private readonly constants = new Map<Item, Constant | Refusal>();
  private readonly implsByName = new Map<string, [Decorated, Module, Syntax][]>();

  constructor(
    crate: Crate,
    private readonly target: Target,
  ) {
    this.names = new Names(crate.loose);
    for (const module of crate.modules) {
      for (const impl of module.impls) {
        const type = impl.syntax.after("for") ?? impl.syntax.after("impl") ?? impl.syntax;
        const name = type.path.at(-1) ?? "";
        if (!this.implsByName.has(name)) this.implsByName.set(name, []);
        this.implsByName.get(name)?.push([impl, module, type]);
      }
    }
  }

  /** A struct to which `bitflags!` gives flags stands for those. */
  typeOf(item: Item): Type {
    const flags =
      item.kind === "struct" && attempt(() => this.names.resolve(item.module, [item.name], "type"));
    const isFlags = flags && "macro" in flags && flags.macro === "bitflags";
    return this.layoutOfItem(isFlags ? flags : item, this.target).type;
  }

  resolve(scope: Scope, path: readonly string[], namespace: "type" | "value"): Meaning {
    const isSelf = path.length === 1 && path[0] === "Self";
    return (isSelf && scope.self) || this.names.resolve(scope.module, path, namespace);
  }

  layoutOf(scope: Scope, syntax: Syntax): Layout {
    if (syntax.kind === "UnitType") return NOTHING;
    if (syntax.kind === "ArrayType") return this.arrayLayout(scope, syntax);
    if (syntax.kind === "GenericType")
      return nameOf(syntax) === "PhantomData"
        ? NOTHING
        : refuse(`has the generic type ${nameOf(syntax)}`);
    if (!syntax.kind.endsWith("Identifier"))
      refuse(CAUSES[syntax.kind] ?? "has a type of no fixed layout");
    const meaning = this.resolve(scope, syntax.path, "type");
    if (!("syntax" in meaning)) return builtIn(meaning, scope.target) ?? notFound(syntax.path);
    const layout = this.layoutOfItem(meaning, scope.target);
    return layout.hasCatchAll
      ? refuse(`is ${meaning.name}, whose catch-all makes it more than an integer in memory`)
      : layout;
  }

  constantOf(item: Item, self?: Item): Constant {
    const work = (): Constant => {
      checkItem(item);
      const scope = { ...this.scopeOf(item), self };
      const type = integerOf(forConstants(scope), item.syntax.after(":") as Syntax);
      const written = item.syntax.after("=") ?? refuse("has no value");
      return { value: evaluate(scope, written, type), type };
    };
    return self ? about(item, work) : cached(this.constants, item, () => about(item, work));
  }

  memberOf(owner: Item, name: string): Constant | undefined {
    if (owner.kind === "type") {
      const { type } = this.layoutOfItem(owner, forConstants(this.scopeOf(owner)).target);
      return type.kind === "integer" ? limitOf(type, name) : undefined;
    }
    const variant = owner.kind === "enum" ? this.enumOf(owner).constantOf(name) : undefined;
    if (variant) return variant;
    const found = this.implsOf(owner).flatMap(([impl, { module }]) =>
      constantsIn(impl, module, name),
    );
    if (found.length > 1) refuse(`uses ${owner.name}::${name}, which is defined twice`);
    return found[0] && this.constantOf(found[0], owner);
  }

  implsOf(item: Item): [Decorated, Scope][] {
    return (this.implsByName.get(item.name) ?? [])
      .filter(
        ([, module, type]) => attempt(() => this.names.resolve(module, type.path, "type")) === item,
      )
      .map(([impl, module]) => [impl, { ...this.scopeOf(item), module }]);
  }

  private scopeOf(item: Item): Scope {
    return { program: this, target: this.target, module: item.module, self: item };
  }

  /** An alias is worked out at each use, since a constant may have one of `usize` where a field may not. */
  private layoutOfItem(item: Item, target: Target): EnumLayout {
    const work = (): EnumLayout => {
      checkItem(item);
      if (item.kind === "type") return this.aliasLayout({ ...this.scopeOf(item), target }, item);
      return item.kind === "enum" ? this.enumOf(item).layout() : this.structLayout(item);
    };
    return item.kind === "type"
      ? about(item, work)
      : cached(this.layouts, item, () => about(item, work));
  }

  private aliasLayout(scope: Scope, { syntax }: Item): Layout {
    return this.layoutOf(scope, syntax.after("=") ?? refuse("has no type"));
  }

  private enumOf(item: Item): RustEnum {
    return cached(this.enums, item, () =>
      about(item, () => {
        checkItem(item);
        return new RustEnum(this.scopeOf(item), item);
      }),
    );
  }

  private structLayout(item: Item): Layout {
    const { name, doc, syntax } = item;
    const scope = this.scopeOf(item);
    const repr = reprOf(scope, item);
    if (!repr.isC && !repr.isTransparent)
      refuse("has no repr(C), so rustc may lay it out in any way");
    const members = membersOf(scope, syntax, name);
    const { fields, end, align: own } = place(members, 0, repr.pack, item.kind === "union");
    if (repr.isTransparent) return { type: (fields[0] ?? NOTHING).type, align: own };
    const align = Math.max(own, repr.align);
    return { type: { kind: "struct", name, doc, size: roundUp(end, align), fields }, align };
  }

  private arrayLayout(scope: Scope, syntax: Syntax): Layout {
    const [item, length = refuse("is a slice, which has no fixed size")] = syntax.parts;
    const { type, align } = this.layoutOf(scope, item);
    const count = evaluate(scope, length, integer(scope.target.pointerSize, false));
    return { type: arrayOf(type, Number(count)), align };
  }
}

/** As in Rust, a module named `u8` does not hide the type. */
function builtIn(meaning: Exclude<Meaning, Item>, target: Target): Layout | undefined {
  const path = meaning.kind === "module" ? [meaning.name] : meaning.path;
  const name = path[path.length - 1];
  if (name === "PhantomPinned") return NOTHING;
  const isCore = path.length === 1 || path.includes("std") || path.includes("core");
  const type = (isCore && primitive(name, target)) || cType(name, target);
  return type && scalarLayout(type, target);
}
