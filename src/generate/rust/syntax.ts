// Rust's syntax tree, with the attributes and the doc comments of each part.

import type { SyntaxNode } from "@lezer/common";
import { parser } from "@lezer/rust";
import { refuse } from "../refusal.js";

/** A file, or a piece of one that is parsed again. */
interface Text {
  readonly file: string;
  readonly code: string;
  readonly firstLine: number;
  lineEnds?: readonly number[];
}

const PUNCTUATION = new Set("()[]{}<>,;");
const isComment = ({ kind }: Syntax): boolean => kind === "LineComment" || kind === "BlockComment";

export function parse(code: string, file: string, firstLine = 1): Syntax {
  // The parser knows few letters beyond ASCII. Names are taken from the real text, so any other may stand in.
  const masked = code.replace(/(?=[\u0080-\uffff])\p{ID_Continue}/gu, "z");
  return new Syntax(parser.parse(masked).topNode, { file, code, firstLine });
}

export class Syntax {
  readonly kind: string;
  private known: Syntax[] | undefined;

  constructor(
    readonly node: SyntaxNode,
    private readonly source: Text,
  ) {
    this.kind = node.name;
  }

  get text(): string {
    return this.source.code.slice(this.node.from, this.node.to);
  }

  /** Of an identifier. */
  get name(): string {
    return this.text.replace(/^r#/, "");
  }

  get line(): number {
    const { source } = this;
    source.lineEnds ??= Array.from(source.code.matchAll(/\n/g), ({ index }) => index);
    let [low, high] = [0, source.lineEnds.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (source.lineEnds[middle] < this.node.from) low = middle + 1;
      else high = middle;
    }
    return source.firstLine + low;
  }

  get lastLine(): number {
    return this.line + this.text.split("\n").length - 1;
  }

  get place(): string {
    return `${this.source.file}:${this.line}`;
  }

  get childrenAndComments(): Syntax[] {
    if (this.known) return this.known;
    this.known = [];
    for (let node = this.node.firstChild; node; node = node.nextSibling)
      this.known.push(new Syntax(node, this.source));
    return this.known;
  }

  get children(): Syntax[] {
    return this.childrenAndComments.filter((child) => !isComment(child));
  }

  /** Its children, without brackets and separators. */
  get parts(): Syntax[] {
    return this.children.filter(({ kind }) => !PUNCTUATION.has(kind));
  }

  get last(): Syntax {
    return this.parts.at(-1) ?? refuse("cannot be parsed");
  }

  child(...kinds: string[]): Syntax | undefined {
    return this.children.find(({ kind }) => kinds.includes(kind));
  }

  /** The child that follows a token such as `=`. */
  after(kind: string): Syntax | undefined {
    const { children } = this;
    return children.find((_child, i) => children[i - 1]?.kind === kind);
  }

  /** Of a path. One that starts with `::` has an empty first name. */
  get path(): string[] {
    if (!this.kind.startsWith("Scoped") && this.kind !== "UseWildcard") return [this.name];
    const names = this.children.filter(({ kind }) => kind !== "::" && kind !== "UseList");
    return [...(this.text.startsWith("::") ? [""] : []), ...names.map(({ name }) => name)];
  }

  get firstError(): Syntax | undefined {
    let found: SyntaxNode | undefined;
    this.node.cursor().iterate((inner) => {
      if (inner.type.isError) found ??= inner.node;
      return !found;
    });
    return found && new Syntax(found, this.source);
  }

  /** Parses other code as if it stood here. */
  reparse(code: string): Syntax {
    return parse(code, this.source.file, this.line);
  }
}

export function requireParsed(syntax: Syntax): Syntax {
  const error = syntax.firstError;
  return error ? refuse(`cannot be parsed, on line ${error.line}`) : syntax;
}

/** An item, a variant, a field or an arm of a `match`. */
export interface Decorated {
  readonly syntax: Syntax;
  /** Each is what stands between `#[` and `]`. */
  readonly attributes: readonly Syntax[];
  readonly doc: string;
}

/** The members of a file or of a list in brackets. */
export function decorated(list: Syntax | undefined): Decorated[] {
  const found: Decorated[] = [];
  let [attributes, docs]: [Syntax[], string[]] = [[], []];
  const opened = (syntax: Syntax): Syntax[] =>
    syntax.kind === "AttributeItem" ? syntax.childrenAndComments : [syntax];
  for (const syntax of list?.childrenAndComments.flatMap(opened) ?? []) {
    const { kind } = syntax;
    // What cannot be parsed must not take the attributes away from their item.
    const isAttribute = kind === "Attribute" || (syntax.node.type.isError && attributes.length > 0);
    if (isAttribute) attributes.push(syntax.firstError ?? syntax.child("MetaItem") ?? syntax);
    if (isAttribute || isComment(syntax)) docs.push(...docLinesOf(syntax));
    else if (!PUNCTUATION.has(kind) && kind !== "Vis") {
      found.push({ syntax, attributes, doc: docs.join("\n").trim() });
      [attributes, docs] = [[], []];
    }
  }
  return found;
}

function docLinesOf(syntax: Syntax): string[] {
  const { text } = syntax;
  const lines = (doc: string, margin: RegExp): string[] =>
    doc.split(/\r\n|[\n\r\u2028\u2029]/).map((line) => line.replace(margin, "").trimEnd());
  if (/^\/\/\/(?!\/)/.test(text)) return lines(text.slice(3), /^\s/);
  if (/^\/\*\*[^*/]/.test(text)) return lines(text.slice(3, -2), /^\s*(\*(\s|$))?/);
  const meta = syntax.child("MetaItem");
  const literal = meta && nameOf(meta) === "doc" ? meta.child("String", "RawString") : undefined;
  return literal ? lines(textOfLiteral(literal), /^\s/) : [];
}

const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t", 0: "\0" };

/** Of a string or a character. */
export function textOfLiteral({ kind, text }: Syntax): string {
  if (kind === "RawString") return text.replace(/^r(#*)"(.*)"\1$/s, "$2");
  const unescaped = (_all: string, short?: string, long?: string, other?: string): string => {
    const code = Number.parseInt((short ?? long ?? "").replaceAll("_", ""), 16);
    return code <= 0x10ffff ? String.fromCodePoint(code) : (ESCAPES[other ?? ""] ?? other ?? "");
  };
  const quoted = text.replace(/^b/, "").slice(1, -1);
  return quoted.replace(/\\(?:x(\w\w)|u\{(\w+)\}|\n\s*|(.))/g, unescaped);
}

/** The last name in the path of an attribute, a macro or a call. */
export const nameOf = (syntax: Syntax): string => (syntax.children[0] ?? syntax).path.at(-1) ?? "";

export const hasAttribute = ({ attributes }: Decorated, name: string): boolean =>
  attributes.some((attribute) => nameOf(attribute) === name);

/** Those of every attribute of that name, as expressions. */
export function argumentsOf({ attributes }: Decorated, name: string): Syntax[] {
  return attributes.flatMap((attribute) => {
    const tokens = nameOf(attribute) === name && attribute.child("ParenthesizedTokens");
    if (!tokens) return [];
    const statement = requireParsed(tokens.reparse(`f${tokens.text};`)).last;
    return statement.last.last.parts;
  });
}

/** The right side of an argument such as `base_type = u8`. */
export function argumentNamed(item: Decorated, name: string, key: string): Syntax | undefined {
  return argumentsOf(item, name).find(
    (argument) => argument.kind === "AssignmentExpression" && nameOf(argument) === key,
  )?.last;
}
