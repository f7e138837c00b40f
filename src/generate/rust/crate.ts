// Joins the given files into a tree of modules. No type or constant is taken from any other file.

import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { readBytes } from "../files.js";
import { bind, Collector, type FileFinder, isInside, type Module, newModule } from "./items.js";
import { nameOf, parse, type Syntax, textOfLiteral } from "./syntax.js";

const ROOTS = ["lib.rs", "main.rs"];

const declaredIn = (code: string): string[] =>
  Array.from(code.matchAll(/\bmod\s+(?:r#)?(\w+)\s*;/g), ([, name]) => name);

export class Crate extends Collector {
  /** Stands for the root of files that have none. It has each of them as a module, and all their names. */
  readonly loose = newModule("");
  readonly remarks: string[] = [];
  private readonly given = new Set<string>();
  private readonly byFile = new Map<string, Module>();

  constructor(texts: ReadonlyMap<string, string>) {
    super();
    for (const [file, text] of texts) this.addFile(resolve(file), parse(text, file));
    // This also visits the parents that it adds.
    for (const [path, module] of this.byFile) if (!module.parent) this.adopt(path, module);
  }

  private addFile(path: string, file: Syntax): void {
    this.given.add(path);
    const [itemsBefore, errorsBefore] = [this.items.length, this.errors.length];
    this.collect(this.moduleOf(path), file, this.finderIn(path));
    const errors = this.errors.slice(errorsBefore);
    if (errors.length === 0) return;
    const first = file.firstError ?? errors[0];
    this.remarks.push(`${first.place}: this cannot be parsed, and may hide a type`);
    const lastLine = Math.max(
      ...errors.filter(({ text }) => text.includes("}")).map(({ lastLine }) => lastLine),
    );
    for (const item of this.items.slice(itemsBefore))
      if (item.syntax.line > first.line && item.syntax.line <= lastLine) item.lostAt = first.place;
  }

  /** That of a file which is not given is empty. */
  private moduleOf(path: string): Module {
    const name = basename(path) === "mod.rs" ? basename(dirname(path)) : basename(path, ".rs");
    if (!this.byFile.has(path)) this.byFile.set(path, newModule(name));
    return this.byFile.get(path) as Module;
  }

  private finderIn(path: string): FileFinder {
    const folder = dirname(path);
    const ownsFolder = ["mod.rs", ...ROOTS].includes(basename(path));
    // A crate's root may have any name, and its modules then lie beside it.
    const homes = ownsFolder ? [folder] : [join(folder, basename(path, ".rs")), folder];
    return ({ syntax, attributes }, inline) => {
      const name = syntax.child("BoundIdentifier")?.name ?? "";
      const given = attributes.find((attribute) => nameOf(attribute) === "path")?.child("String");
      const isMoved = attributes.some(({ text }) => /^cfg_attr\b.*\bpath\s*=/s.test(text));
      const files = given
        ? [resolve(inline.length > 0 ? homes[0] : folder, ...inline, textOfLiteral(given))]
        : homes.flatMap((home) =>
            [`${name}.rs`, `${name}/mod.rs`].map((end) => join(home, ...inline, end)),
          );
      const file = isMoved ? undefined : files.find(existsSync);
      return file ? this.moduleOf(file) : newModule(name);
    };
  }

  /** No given file declares this one, so its place on disk says whose it is. */
  private adopt(path: string, module: Module): void {
    if (ROOTS.includes(basename(path))) return;
    const folder = dirname(basename(path) === "mod.rs" ? dirname(path) : path);
    const parents = [...["mod.rs", ...ROOTS].map((file) => join(folder, file)), `${folder}.rs`];
    const declares = (file: string): boolean =>
      existsSync(file) && declaredIn(readBytes(file).toString()).includes(module.name);
    const file = parents.find((each) => this.given.has(each) || declares(each));
    const isLoose = !file || isInside(this.moduleOf(file), module);
    const parent = isLoose ? this.loose : this.moduleOf(file);
    const bound = { module: parent, isPublic: true, isConditional: false };
    module.parent = parent;
    if (isLoose || !parent.names.has(module.name))
      bind(module.name, { ...bound, kind: "mod", target: module });
    if (isLoose) parent.globs.push({ ...bound, kind: "use", path: ["self", module.name] });
  }
}
