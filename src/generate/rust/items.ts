// The items that a file declares, in its modules and in the macros that we know.

import { asEnums, KNOWN_MACROS } from "./macros.js";
import { type Decorated, decorated, hasAttribute, nameOf, type Syntax } from "./syntax.js";

export interface Module {
  readonly kind: "module";
  name: string;
  parent: Module | undefined;
  readonly names: Map<string, Binding[]>;
  /** Its `use path::*`. */
  readonly globs: Import[];
  readonly impls: Decorated[];
  /** Whether a macro may declare names in it that we cannot see. */
  hasMacros: boolean;
}

interface Bound {
  readonly module: Module;
  readonly isPublic: boolean;
  /** Whether a `cfg` may take it away. */
  readonly isConditional: boolean;
}

export interface Item extends Bound, Decorated {
  readonly kind: "struct" | "union" | "enum" | "type" | "const";
  readonly name: string;
  readonly place: string;
  /** The macro that it stands in. Unless that is one of `KNOWN_MACROS`, only its name is known. */
  readonly macro: string | undefined;
  /** Where the parser has lost track of the braces before it, so that its module is in doubt. */
  lostAt?: string;
}

export interface Import extends Bound {
  readonly kind: "use";
  readonly path: readonly string[];
}

export interface Submodule extends Bound {
  readonly kind: "mod";
  readonly target: Module;
}

export type Binding = Item | Import | Submodule;

/** Gives the module of a `mod name;`. `inline` has the names of the modules around it in its file. */
export type FileFinder = (declaration: Decorated, inline: readonly string[]) => Module;

const KINDS: Record<string, Item["kind"]> = {
  StructItem: "struct",
  UnionItem: "union",
  EnumItem: "enum",
  TypeItem: "type",
  ConstItem: "const",
};

export function newModule(name: string): Module {
  return {
    kind: "module",
    name,
    parent: undefined,
    names: new Map(),
    globs: [],
    impls: [],
    hasMacros: false,
  };
}

export function bind(name: string, binding: Binding): void {
  const { names } = binding.module;
  names.set(name, [...(names.get(name) ?? []), binding]);
}

export class Collector {
  /** In the order of the source. */
  readonly items: Item[] = [];
  readonly modules: Module[] = [];
  /** Where the parser has stumbled between items, so that one may be lost. */
  readonly errors: Syntax[] = [];

  collect(module: Module, list: Syntax, findFile: FileFinder, inline: string[] = []): void {
    this.modules.push(module);
    for (const member of decorated(list)) {
      const { syntax, attributes } = member;
      if (attributes.some(({ text }) => /^cfg\s*\(\s*test\s*\)$/.test(text))) continue;
      const bound = boundOf(module, member);
      // A block that the parser has not closed has taken in the rest of the file.
      if (syntax.children.at(-1)?.children.at(-1)?.node.type.isError) this.errors.push(syntax);
      if (syntax.kind in KINDS) this.addItem(bound, member);
      else if (syntax.kind === "ImplItem") module.impls.push(member);
      else if (syntax.kind === "UseDeclaration") addImports(bound, syntax.last, []);
      else if (syntax.kind === "ModItem") this.addModule(bound, member, findFile, inline);
      else this.addOther(bound, member);
    }
  }

  private addItem(bound: Bound, member: Decorated, macro?: string): void {
    const identifier = member.syntax.child("TypeIdentifier", "BoundIdentifier");
    if (!identifier) return;
    const { name, place } = identifier;
    this.add({ ...member, ...bound, kind: KINDS[member.syntax.kind], name, place, macro });
  }

  private add(item: Item): void {
    bind(item.name, item);
    this.items.push(item);
  }

  private addModule(bound: Bound, member: Decorated, findFile: FileFinder, inline: string[]): void {
    const name = member.syntax.child("BoundIdentifier")?.name ?? "";
    const list = member.syntax.child("DeclarationList");
    const target = list ? newModule(name) : findFile(member, inline);
    if (!isInside(bound.module, target)) Object.assign(target, { name, parent: bound.module });
    bind(name, { ...bound, kind: "mod", target });
    if (list) this.collect(target, list, findFile, [...inline, name]);
  }

  private addOther(bound: Bound, member: Decorated): void {
    const { syntax } = member;
    const call = syntax.kind === "ExpressionStatement" ? syntax.child("MacroInvocation") : syntax;
    const isStray = syntax.node.type.isError || syntax.kind === "ExpressionStatement";
    if (call?.kind === "MacroInvocation") this.addMacro(bound, call);
    else if (isStray) this.errors.push(syntax);
  }

  private addMacro(bound: Bound, call: Syntax): void {
    const [macro, body] = [nameOf(call), call.last];
    const file = KNOWN_MACROS.includes(macro) ? body.reparse(asEnums(body, macro)) : undefined;
    const members = decorated(file);
    if (!file || members.some(({ syntax }) => syntax.kind !== "EnumItem")) {
      this.addHidden(bound, body, `${macro}!`);
      return;
    }
    for (const member of members) {
      const { isPublic, isConditional } = boundOf(bound.module, member);
      const inner = { ...bound, isPublic, isConditional: isConditional || bound.isConditional };
      this.addItem(inner, member, macro);
    }
  }

  /** Such a name must not be taken for another item's, and its type must not be left out in silence. */
  private addHidden(bound: Bound, tokens: Syntax, macro: string): void {
    bound.module.hasMacros = true;
    const { children } = tokens;
    for (const [i, syntax] of children.entries()) {
      const keyword = children[i - 1]?.kind === "Identifier" ? children[i - 1].text : "";
      const kind = Object.values(KINDS).find((each) => each === keyword);
      if (syntax.kind.endsWith("Tokens")) this.addHidden(bound, syntax, macro);
      if (!kind || syntax.kind !== "Identifier" || children[i - 2]?.text === "*") continue;
      const { name, place } = syntax;
      this.add({
        ...bound,
        isPublic: true,
        kind,
        name,
        place,
        macro,
        syntax,
        attributes: [],
        doc: "",
      });
    }
  }
}

/** The associated constants of that name. */
export function constantsIn(impl: Decorated, module: Module, name: string): Item[] {
  return decorated(impl.syntax.child("DeclarationList")).flatMap((member): Item[] => {
    const { syntax } = member;
    if (syntax.kind !== "ConstItem" || syntax.child("BoundIdentifier")?.name !== name) return [];
    const bound = boundOf(module, member);
    return [{ ...member, ...bound, kind: "const", name, place: syntax.place, macro: undefined }];
  });
}

export function isInside(module: Module | undefined, outer: Module): boolean {
  return !!module && (module === outer || isInside(module.parent, outer));
}

function boundOf(module: Module, member: Decorated): Bound {
  const isPublic = !!member.syntax.child("Vis");
  return { module, isPublic, isConditional: hasAttribute(member, "cfg") };
}

function addImports(bound: Bound, clause: Syntax, prefix: readonly string[]): void {
  const list = clause.kind === "UseList" ? clause : clause.child("UseList");
  const named = clause.kind === "UseAsClause" ? clause.children[0] : clause;
  const path = [...prefix, ...(clause === list ? [] : named.path)];
  if (path.length > 1 && path.at(-1) === "self") path.pop();
  if (list) for (const inner of list.parts) addImports(bound, inner, path);
  else if (clause.kind === "UseWildcard") bound.module.globs.push({ ...bound, kind: "use", path });
  else
    bind(named === clause ? path[path.length - 1] : clause.last.name, {
      ...bound,
      kind: "use",
      path,
    });
}
