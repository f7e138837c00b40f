// What a path means in a module, by Rust's rules for `use`, globs and privacy.

import { refuse } from "../refusal.js";
import { type Binding, type Import, type Item, isInside, type Module } from "./items.js";
import { hasAttribute } from "./syntax.js";

/** A path that leads out of the given files, as `core::ffi::c_int` does. */
export interface Outside {
  readonly kind: "outside";
  readonly path: readonly string[];
}

export type Meaning = Item | Module | Outside;

/** A constant and a type may have one name. Modules count as types. */
type Namespace = "type" | "value";

const outside = (path: readonly string[]): Outside => ({ kind: "outside", path });

export class Names {
  private readonly imported = {
    type: new Map<Import, Meaning[]>(),
    value: new Map<Import, Meaning[]>(),
  };

  constructor(private readonly loose: Module) {}

  resolve(module: Module, path: readonly string[], namespace: Namespace): Meaning {
    const all = [...new Set(this.meaningsOf(module, path, namespace, false))];
    // `bitflags!` can give flags to a struct that is declared outside it.
    const flags = all.find((each) => "attributes" in each && hasAttribute(each, "bitflags_impl"));
    if (flags && all.length === 2) return flags;
    if (all.length === 1 || all.every((each) => isSameOutside(each, all[0]))) return all[0];
    const places = all.map((each) => ("place" in each ? `at ${each.place}` : "elsewhere"));
    return refuse(
      `uses ${path.join("::")}, which is defined twice: ${places.slice(0, 2).join(" and ")}`,
    );
  }

  private meaningsOf(
    module: Module,
    path: readonly string[],
    namespace: Namespace,
    isImport: boolean,
  ): Meaning[] {
    const namespaceAt = (i: number): Namespace => (i === path.length - 1 ? namespace : "type");
    let meanings = this.startOf(module, path[0], namespaceAt(0), isImport);
    for (const [i, name] of path.entries()) {
      if (i === 0) continue;
      meanings = meanings.flatMap((meaning): Meaning[] => {
        if (meaning.kind === "outside") return [outside([...meaning.path, name])];
        const found = meaning.kind === "module" ? this.step(meaning, name, namespaceAt(i)) : [];
        return found.length > 0 ? found : [outside(path.slice(0, i + 1))];
      });
    }
    return meanings;
  }

  private startOf(
    module: Module,
    name: string,
    namespace: Namespace,
    isImport: boolean,
  ): Meaning[] {
    let root = module;
    while (root.parent) root = root.parent;
    if (name === "crate" || name === "") return [root];
    const found = this.step(module, name, namespace);
    if (found.length > 0) return found;
    // In the 2015 edition a `use` starts at the root. Loose files see each other, as if one included the rest.
    const seesAll = !module.hasMacros && module.globs.length === 0 && module.parent === this.loose;
    const inRoot = isImport || seesAll ? this.step(root, name, namespace) : [];
    return inRoot.length > 0 ? inRoot : [outside([name])];
  }

  private step(module: Module, name: string, namespace: Namespace): Meaning[] {
    if (name === "self") return [module];
    if (name === "super") return module.parent ? [module.parent] : [];
    return this.lookUp(module, name, namespace, module, new Set());
  }

  /** A module's own name hides those of its globs, unless a `cfg` may take it away. */
  private lookUp(
    module: Module,
    name: string,
    namespace: Namespace,
    viewer: Module,
    visited: Set<Module>,
  ): Meaning[] {
    if (visited.has(module)) return [];
    visited.add(module);
    const isVisible = ({ isPublic }: Binding): boolean =>
      isPublic || viewer === this.loose || isInside(viewer, module);
    const own = (module.names.get(name) ?? []).filter(
      (binding) => this.follow(binding, namespace).length > 0,
    );
    const found = own.filter(isVisible).flatMap((binding) => this.follow(binding, namespace));
    if (own.some(({ isConditional }) => !isConditional)) return found;
    const globbed = module.globs.filter(isVisible).flatMap((glob) => this.follow(glob, "type"));
    const inGlobs = globbed.flatMap((other) =>
      other.kind === "module" ? this.lookUp(other, name, namespace, module, visited) : [],
    );
    return [...found, ...inGlobs];
  }

  private follow(binding: Binding, namespace: Namespace): Meaning[] {
    if (binding.kind === "mod") return namespace === "type" ? [binding.target] : [];
    if (binding.kind !== "use")
      return (binding.kind === "const") === (namespace === "value") ? [binding] : [];
    const known = this.imported[namespace];
    if (!known.has(binding)) {
      // An import cannot be found through itself.
      known.set(binding, []);
      known.set(binding, this.meaningsOf(binding.module, binding.path, namespace, true));
    }
    return known.get(binding) as Meaning[];
  }
}

/** As `std::os::raw::c_int` and `core::ffi::c_int`, of which a `cfg` chooses one. */
function isSameOutside(a: Meaning, b: Meaning): boolean {
  return a.kind === "outside" && b.kind === "outside" && a.path.at(-1) === b.path.at(-1);
}

export function notFound(path: readonly string[]): never {
  return refuse(`uses ${path.join("::")}, which none of the given files defines`);
}
