// Writes the text of the module. Only identifiers, numbers, quoted strings and comments go into it.

import { type Definition, isDefinition, type Source, type Type } from "./model.js";
import { type Factory, partsOf, type Term, type Terms } from "./terms.js";

const WIDTH = 100;

/** JavaScript's words, the names that the module itself uses, and those that TypeScript keeps. */
const RESERVED =
  `arguments await break case catch class const continue debugger default delete do else
  enum eval export extends false finally for function if implements import in instanceof interface let
  new null package private protected public return static super switch this throw true try typeof var
  void while with yield undefined globalThis Object require exports module __esModule
  closedEnum openEnum flagSet recordType messageType`.split(/\s+/);

export const isIdentifier = (name: string): boolean =>
  /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name);

/** A constant of the module. One whose name is in doubt is not exported. */
export interface Constant {
  readonly name: string;
  readonly type: Type;
  readonly isExported: boolean;
}

/** The constants come after all that they need. */
export function printModule(source: Source, constants: readonly Constant[], terms: Terms): string {
  const printer = new Printer(terms, constants);
  const statements = constants.map((constant) => printer.statement(constant));
  const header = `// Made by \`enumwire generate\`, with the layout of ${source.target}. Do not edit it.`;
  const imports = `import { ${[...printer.factories].sort().join(", ")} } from "enumwire";`;
  const parts = [header, ...(printer.factories.size > 0 ? [imports] : []), ...statements];
  return `${parts.join("\n\n")}\n`;
}

class Printer {
  readonly factories = new Set<Factory>();
  private readonly identifiers = new Map<Definition, string>();
  private readonly taken = new Set(RESERVED);

  constructor(
    private readonly terms: Terms,
    constants: readonly Constant[],
  ) {
    for (const { name, isExported } of constants) if (isExported) this.taken.add(name);
  }

  statement({ name, type, isExported }: Constant): string {
    const keepsName = isExported && !RESERVED.includes(name);
    const identifier = keepsName ? name : this.freshIdentifier(name);
    const start = `${keepsName ? "export " : ""}const ${identifier} = `;
    const isNew = isDefinition(type) && !this.identifiers.has(type);
    const term = isNew ? this.terms.callOf(type) : this.terms.fieldOf(type);
    if (isNew) this.identifiers.set(type, identifier);
    const value = this.format(term, "", start.length + 1);
    // Without `as const`, which JavaScript lacks, only a frozen object keeps its literal types.
    const lines = [`${start}${term.form === "object" ? `Object.freeze(${value})` : value};`];
    if (isExported && !keepsName) lines.push(`export { ${identifier} as ${name} };`);
    return comment(isNew ? type.doc : undefined, "") + lines.join("\n");
  }

  private freshIdentifier(name: string): string {
    let identifier = `${isIdentifier(name) ? name : "type"}_`;
    while (this.taken.has(identifier)) identifier += "_";
    this.taken.add(identifier);
    return identifier;
  }

  /** On one line if that fits beside the `used` columns, and otherwise with a line for each part. */
  private format(term: Term, indent: string, used: number): string {
    if (term.form === "literal") return term.text;
    if ("definition" in term)
      return `${this.identifiers.get(term.definition)}${term.form === "values" ? ".values" : ""}`;
    if (term.form === "call") this.factories.add(term.factory);
    const inner = `${indent}  `;
    const entries = term.form === "object" ? term.entries : [];
    const parts = partsOf(term).map((part, i) => {
      const key = entries[i] ? `${keyOf(entries[i].key)}: ` : "";
      const text = this.format(part, inner, inner.length + key.length + 1);
      return `${comment(entries[i]?.doc, inner)}${inner}${key}${text}`;
    });
    const [open, close] = term.form === "call" ? [`${term.factory}(`, ")"] : BRACKETS[term.form];
    const space = entries.length > 0 ? " " : "";
    const line = `${open}${space}${parts.map((part) => part.trimStart()).join(", ")}${space}${close}`;
    if (used + line.length <= WIDTH && !line.includes("\n")) return line;
    return `${open}\n${parts.map((part) => `${part},\n`).join("")}${indent}${close}`;
  }
}

const BRACKETS = { object: "{}", array: "[]" };

function keyOf(name: string): string {
  // As a plain key, this one would set the prototype.
  if (name === "__proto__") return '["__proto__"]';
  return isIdentifier(name) || /^(0|[1-9]\d{0,8})$/.test(name) ? name : JSON.stringify(name);
}

function comment(doc: string | undefined, indent: string): string {
  if (!doc) return "";
  // TypeScript obeys an "@ts-" even in a doc comment.
  const lines = doc.replaceAll("*/", "*\\/").replaceAll("@ts-", "\\@ts-").split("\n");
  if (lines.length === 1) return `${indent}/** ${lines[0]} */\n`;
  const body = lines.map((line) => `${indent} * ${line}`.trimEnd());
  return `${indent}/**\n${body.join("\n")}\n${indent} */\n`;
}
