// Constant expressions of integers, with Rust's rules for their types.

import { fits, type Integer, integer, rangeOf, reprName, wrap } from "../model.js";
import { refuse } from "../refusal.js";
import { notFound } from "./names.js";
import { type Constant, forConstants, integerOf, type Scope } from "./scope.js";
import { nameOf, type Syntax, textOfLiteral } from "./syntax.js";
import { primitive } from "./target.js";

/** An expression. A literal has no type of its own, and takes that of its surroundings. */
interface Operand {
  readonly type: Integer | undefined;
  /** Whether a cast passes its type on to it. Otherwise one with no type is an `i32`. */
  readonly isLiteral?: boolean | undefined;
  value(type: Integer): bigint;
}

const I32 = integer(4, true);
const U8 = integer(1, false);

type Operation = (a: bigint, b: bigint) => bigint;

const OPERATORS = new Map<string, [precedence: number, Operation]>([
  ["|", [1, (a, b) => a | b]],
  ["^", [2, (a, b) => a ^ b]],
  ["&", [3, (a, b) => a & b]],
  ["<<", [4, (a, b) => a << b]],
  [">>", [4, (a, b) => a >> b]],
  ["+", [5, (a, b) => a + b]],
  ["-", [5, (a, b) => a - b]],
  ["*", [6, (a, b) => a * b]],
  ["/", [6, (a, b) => a / (b || refuse("divides by zero"))]],
  ["%", [6, (a, b) => a % (b || refuse("divides by zero"))]],
]);

export function evaluate(scope: Scope, expression: Syntax, type: Integer): bigint {
  return fitted(operandOf(scope, expression).value(type), type);
}

export function fitted(value: bigint, type: Integer): bigint {
  return fits(value, type) ? value : refuse(`comes to ${value}, which is no ${reprName(type)}`);
}

const fixed = ({ value, type }: Constant): Operand => ({ type, value: () => value });

function operandOf(scope: Scope, syntax: Syntax): Operand {
  switch (syntax.kind) {
    case "Integer":
      return literal(scope, syntax.text);
    case "Char": {
      const value = BigInt(textOfLiteral(syntax).codePointAt(0) ?? 0);
      return fixed({ value, type: syntax.text.startsWith("b") ? U8 : integer(4, false) });
    }
    case "BinaryExpression":
    case "TypeCastExpression":
      return climb(scope, tokensOf(syntax), 0);
    case "UnaryExpression":
      return unary(syntax.children[0].text, operandOf(scope, syntax.last));
    case "Identifier":

    case "ScopedIdentifier":
      return fixed(constantAt(scope, syntax.path));
    case "CallExpression":
    case "FieldExpression":
      return fixed(accessed(scope, syntax));
    default:
      return /^(Parenthesized|Block|ExpressionStatement)/.test(syntax.kind) &&
        syntax.parts.length === 1
        ? operandOf(scope, syntax.last)
        : unsupported(syntax);
  }
}

function unsupported({ text }: Syntax): never {
  return refuse(`has ${text.replace(/\s+/g, " ").slice(0, 60)}, which only rustc can work out`);
}

function literal(scope: Scope, text: string): Operand {
  const [digits, suffix = ""] = text.replaceAll("_", "").split(/(?=[iu])/);
  const type = primitive(suffix, forConstants(scope).target) as Integer | undefined;
  const value = /^0[xob]$/.test(digits) ? refuse(`has the number ${text}`) : BigInt(digits);
  return { type, isLiteral: true, value: () => value };
}

function unary(operator: string, operand: Operand): Operand {
  if (operator === "*") refuse("reads through a reference");
  const value = (type: Integer): bigint =>
    operator === "-" ? fitted(-operand.value(type), type) : wrap(~operand.value(type), type);
  return { ...operand, value };
}

/** The parser binds `as` too loosely, so the operators are put in a row and grouped again. */
function tokensOf(syntax: Syntax): Syntax[] {
  const isChain = syntax.kind === "BinaryExpression" || syntax.kind === "TypeCastExpression";
  return isChain ? syntax.children.flatMap(tokensOf) : [syntax];
}

/** Takes tokens for as long as their operators bind tighter than `least`. */
function climb(scope: Scope, tokens: Syntax[], least: number): Operand {
  const next = (): Syntax => tokens.shift() ?? refuse("cannot be parsed");
  let left = operandOf(scope, next());
  while (tokens[0]?.kind === "as") {
    next();
    left = cast(left, integerOf(forConstants(scope), next()));
  }
  while (tokens.length > 0) {
    const [precedence, operation] = OPERATORS.get(tokens[0].text) ?? unsupported(tokens[0]);
    if (precedence <= least) break;
    const combine = /^(<<|>>)$/.test(next().text) ? shift : arithmetic;
    left = combine(left, climb(scope, tokens, precedence), operation);
  }
  return left;
}

function cast(operand: Operand, type: Integer): Operand {
  const own = operand.type ?? (operand.isLiteral ? type : I32);
  return { type, value: () => wrap(fitted(operand.value(own), own), type) };
}

function arithmetic(left: Operand, right: Operand, operation: Operation): Operand {
  const value = (type: Integer): bigint =>
    fitted(operation(fitted(left.value(type), type), fitted(right.value(type), type)), type);
  return { type: left.type ?? right.type, value };
}

/** Bits that are shifted out are lost, as in Rust. */
function shift(left: Operand, right: Operand, operation: Operation): Operand {
  const value = (type: Integer): bigint => {
    const bits = right.value(right.type ?? I32);
    if (bits < 0n || bits >= 8 * type.size) refuse(`shifts a ${reprName(type)} by ${bits}`);
    return wrap(operation(fitted(left.value(type), type), bits), type);
  };
  return { type: left.type, value };
}

function constantAt(scope: Scope, path: readonly string[]): Constant {
  const { program } = scope;
  const name = path[path.length - 1];
  const owner = path.length > 1 ? program.resolve(scope, path.slice(0, -1), "type") : undefined;
  if (owner && "syntax" in owner) return program.memberOf(owner, name) ?? notFound(path);
  const meaning = program.resolve(scope, path, "value");
  if (meaning.kind === "const") return program.constantOf(meaning);
  const [limit = "", typeName = ""] = meaning.kind === "outside" ? meaning.path.toReversed() : [];
  const type = primitive(typeName, forConstants(scope).target);
  return (
    (type?.kind === "integer" && typeName !== "char" && limitOf(type, limit)) || notFound(path)
  );
}

export function limitOf(type: Integer, name: string): Constant | undefined {
  if (name === "BITS") return { value: BigInt(8 * type.size), type: integer(4, false) };
  const value = rangeOf(type)[["MIN", "MAX"].indexOf(name)];
  return value === undefined ? undefined : { value, type };
}

/** `size_of::<T>()`, or the integer in a flag or in a variant of an open enum, as in `Self::A.bits()`. */
function accessed(scope: Scope, syntax: Syntax): Constant {
  const isCall = syntax.kind === "CallExpression";
  const callee = isCall ? syntax.children[0] : syntax;
  const hasArguments = isCall && syntax.last.parts.length > 0;
  if (callee.kind === "GenericFunction" && nameOf(callee) === "size_of" && !hasArguments) {
    const { size } = scope.program.layoutOf(scope, callee.last.last).type;
    return { value: BigInt(size), type: integer(scope.target.pointerSize, false) };
  }
  const isInteger = callee.kind === "FieldExpression" && /^(bits|0)$/.test(callee.last.text);
  if (!isInteger || hasArguments)
    return isCall ? refuse(`calls the const fn ${callee.text}`) : unsupported(syntax);
  const { path } = callee.children[0];
  const owner = scope.program.resolve(scope, path.length > 1 ? path.slice(0, -1) : path, "type");
  if (owner.kind === "outside") notFound(path);
  const isNewtype =
    "syntax" in owner && (owner.macro || /_enum\b/.test(owner.attributes.map(nameOf).join()));
  return isNewtype ? constantAt(scope, path) : unsupported(syntax);
}
