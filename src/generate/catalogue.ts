// Finds a source's types by name, and chooses the constants of the module.

import { type Declaration, type Definition, isDefinition, type Type } from "./model.js";
import { type Constant, isIdentifier } from "./print.js";
import { attempt, explain, Failure, Refusal, refuse, settle } from "./refusal.js";
import { partsOf, type Term, type Terms } from "./terms.js";

export class Catalogue {
  private readonly byName = new Map<string, Declaration[]>();

  constructor(
    private readonly declarations: readonly Declaration[],
    private readonly terms: Terms,
  ) {
    for (const declaration of declarations) {
      for (const name of new Set([declaration.name, declaration.path ?? declaration.name])) {
        if (!this.byName.has(name)) this.byName.set(name, []);
        this.byName.get(name)?.push(declaration);
      }
    }
  }

  /** The type that an option names. It is a `Failure` if that is refused. */
  require(given: string): Constant {
    const name = given.replace(/^(struct|union|enum) +/, "");
    const group = this.byName.get(name);
    if (!group) throw new Failure(`No type is named ${name}${this.hintFor(name)}`);
    const found = this.judge(group);
    if (typeof found === "string") throw new Failure(found);
    return found;
  }

  /** Every type of the user's own, and a line for each one that is refused. */
  all(): { constants: Constant[]; refusals: string[] } {
    const own = this.declarations.filter(({ isForeign }) => !isForeign);
    const names = new Set(own.filter(namesDefinition).map(({ name }) => name));
    const found = Array.from(names, (name) => this.judge(this.byName.get(name) as Declaration[]));
    return {
      constants: found.filter((each) => typeof each !== "string"),
      refusals: found.filter((each) => typeof each === "string"),
    };
  }

  /** The chosen constants, each after the definitions that it needs, and the aliases of all those. */
  withNeeds(chosen: readonly Constant[]): Constant[] {
    const exported = new Map(chosen.map(({ name, type }) => [name, type]));
    const needed = new Set<Definition>();
    const visit = (term: Term): void => {
      partsOf(term).forEach(visit);
      if (!("definition" in term) || needed.has(term.definition)) return;
      visit(this.terms.callOf(term.definition));
      needed.add(term.definition);
    };
    for (const { type } of chosen) visit(this.terms.fieldOf(type));
    const namesOf = new Map<Type, Set<string>>(Array.from(needed, (each) => [each, new Set()]));
    for (const [name, type] of [...this.sureNamesOf(namesOf, exported), ...exported])
      namesOf.set(type, (namesOf.get(type) ?? new Set<string>()).add(name));
    return [...namesOf].flatMap(([type, names]): Constant[] =>
      names.size > 0
        ? Array.from(names, (name) => ({ name, type, isExported: true }))
        : [{ name: (type as Definition).name, type, isExported: false }],
    );
  }

  /** The names of these types that can mean nothing else. A definition's own name comes first. */
  private sureNamesOf(
    types: ReadonlyMap<Type, unknown>,
    exported: ReadonlyMap<string, Type>,
  ): (readonly [string, Type])[] {
    const own = [...types.keys()].map((type) => (type as Definition).name);
    const aliases = this.declarations.filter(({ isAlias }) => isAlias).map(({ name }) => name);
    return [...new Set([...own, ...aliases])].flatMap((name) => {
      const type = exported.get(name) ?? attempt(() => typeOf(this.byName.get(name) ?? []));
      return type instanceof Refusal || !types.has(type) ? [] : [[name, type] as const];
    });
  }

  /** The constant that the declarations of one name come to, or the line that refuses it. */
  private judge(group: readonly Declaration[]): Constant | string {
    const subject = group.find(({ isAlias }) => !isAlias) ?? group[0];
    const type = attempt(() => {
      const found = typeOf(group);
      if (found.size === 0) refuse("holds no data");
      this.terms.run(this.terms.fieldOf(found));
      return found;
    });
    if (type instanceof Refusal) return explain(subject, type);
    return { name: subject.name, type, isExported: true };
  }

  private hintFor(name: string): string {
    const loose = (text: string): string => text.toLowerCase().replace(/_t$|_/g, "");
    const near = [...this.byName.keys()].find((other) => loose(other) === loose(name));
    return near ? `; did you mean ${near}?` : "";
  }
}

/** Most aliases are of plain types or pointers, and are no use in the module. */
function namesDefinition({ isAlias, define }: Declaration): boolean {
  const type = isAlias ? attempt(define) : undefined;
  return !type || (!(type instanceof Refusal) && isDefinition(type));
}

function typeOf(all: readonly Declaration[]): Type {
  const definitions = all.length > 1 ? all.filter(namesDefinition) : all;
  const group = definitions.length > 0 ? definitions : all;
  const outcomes = group.map(({ define }) => attempt(define));
  const keys = outcomes.map((each) => (each instanceof Refusal ? each.message : identity(each)));
  const other = group[keys.findIndex((key) => key !== keys[0])];
  if (other) {
    const hint = other.path === group[0].path ? "" : `; choose one, as in --type ${other.path}`;
    refuse(`is defined twice, at ${group[0].place} and at ${other.place}${hint}`);
  }
  const type = settle(outcomes[0] ?? refuse("has no name"));
  return isIdentifier(group[0].name) ? type : refuse("has a name that JavaScript cannot export");
}

const identity = (type: Type): unknown =>
  isDefinition(type) ? type : JSON.stringify(type, (_, part) => part?.name ?? part);
