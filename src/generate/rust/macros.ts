// The macros that declare enums and flags, as Rust that the parser can read.

import type { Syntax } from "./syntax.js";

export const KNOWN_MACROS: readonly unknown[] = ["bitflags", "int_enum", "open_enum"];

/**
 * The body of a macro is only tokens to the parser. This makes plain enums of it, on the same lines:
 * `struct A: u8 { const B = 1; }` becomes `enum A<Repr = u8> { B = 1, }`.
 */
export function asEnums(body: Syntax, macro: string): string {
  const edits = new Map<Syntax, string>();
  const isFlags = macro === "bitflags";
  let hasRepr = false;
  for (const token of body.children.slice(1, -1)) {
    if (isFlags && token.text === "struct") edits.set(token, "enum");
    if (isFlags && token.text === "impl") edits.set(token, "#[bitflags_impl] pub enum");
    if (token.kind === ":") edits.set(token, "<Repr = ");
    hasRepr ||= token.kind === ":";
    if (token.kind !== "BracedTokens") continue;
    edits.set(token, `${hasRepr ? ">" : ""}${isFlags ? asVariants(token) : token.text}`);
    hasRepr = false;
  }
  return edited(body, edits).slice(1, -1);
}

const FLAG_WORDS = new Map([
  ["const", ""],
  [";", ","],
  ["_", "__"],
]);

function asVariants(flags: Syntax): string {
  const words = flags.children.filter(({ text }) => FLAG_WORDS.has(text));
  return edited(
    flags,
    new Map(words.map((token) => [token, FLAG_WORDS.get(token.text) as string])),
  );
}

function edited({ text, node }: Syntax, edits: ReadonlyMap<Syntax, string>): string {
  let [result, end] = ["", 0];
  for (const [token, replacement] of edits) {
    result += text.slice(end, token.node.from - node.from) + replacement;
    end = token.node.to - node.from;
  }
  return result + text.slice(end);
}
