// Checks the objects of options that callers give.

import { didYouMean, show, suggestName, tagOf } from "./wording.js";

export type Options = Readonly<Record<string, unknown>>;

const NO_OPTIONS: Options = {};

/** `value` as a record. Arrays, Maps and the like would read as empty or worse, so they throw. */
export function requireRecord(value: unknown, subject: string): Options {
  if ((value as Options | null)?.constructor === Object || tagOf(value) === "Object") {
    return value as Options;
  }
  throw new TypeError(`${subject} must be an object, got ${show(value)}`);
}

/** Throws on any key but the `known` ones, so that a misspelt option is never ignored. */
export function checkOptions(options: unknown, known: readonly string[]): Options {
  if (options === undefined) return NO_OPTIONS;
  for (const key in requireRecord(options, "options")) {
    if (known.includes(key)) continue;
    const advice = didYouMean(key, known) ?? `expected one of ${known.join(", ")}`;
    throw new TypeError(`Unknown option ${show(key)}; ${advice}`);
  }
  return options as Options;
}

/** The option's value, which must be one of `choices`. The first is the default. */
export function oneOf<T extends string>(value: unknown, option: string, choices: readonly T[]): T {
  if (value === undefined) return choices[0];
  if (choices.includes(value as T)) return value as T;
  throw new RangeError(`${option} cannot be ${show(value)}; ${suggestName(value, choices)}`);
}

/** The option's value, which must be a whole number from `min` to `max`. */
export function integerIn(value: unknown, option: string, min: number, max: number): number {
  const isNumber = typeof value === "number";
  if (isNumber && Number.isInteger(value) && value >= min && value <= max) return value + 0;
  const kind = typeof value === "bigint" ? "the bigint " : "";
  throw new (isNumber ? RangeError : TypeError)(
    `${option} must be an integer from ${min} to ${max}, got ${kind}${show(value)}`,
  );
}

export function requireFunction(callback: unknown, subject: string): void {
  if (typeof callback === "function") return;
  throw new TypeError(`${subject} needs a function from a variant, got ${show(callback)}`);
}

export function optionalIn(
  value: unknown,
  option: string,
  min: number,
  max: number,
): number | undefined {
  return value === undefined ? undefined : integerIn(value, option, min, max);
}

/** An offset or a count. Headers give those as bigints, so it may be one. */
export function sizeOption(value: unknown, option: string): number {
  const max = Number.MAX_SAFE_INTEGER;
  if (typeof value !== "bigint") return integerIn(value, option, 0, max);
  if (value >= 0 && value <= max) return Number(value);
  throw new RangeError(`${option} must be an integer from 0 to ${max}, got ${show(value)}`);
}

export function flag(value: unknown, option: string): boolean | undefined {
  if (value === undefined || typeof value === "boolean") return value;
  throw new TypeError(`${option} must be true or false, got ${show(value)}`);
}

export function nameOption(value: unknown, defaultName: string): string {
  if (value === undefined || typeof value === "string") return value ?? defaultName;
  throw new TypeError(`name must be a string, got ${show(value)}`);
}

export function isIterable(source: unknown): source is Iterable<unknown> {
  return typeof source === "object" && source !== null && Symbol.iterator in source;
}

export function forbidOptions(options: Options, names: readonly string[], subject: string): void {
  for (const name of names) {
    if (options[name] !== undefined) throw new TypeError(`${name} does not apply to ${subject}`);
  }
}

export function requireMultiple(
  value: number,
  option: string,
  size: number,
  subject: string,
): void {
  if (value % size === 0) return;
  throw new RangeError(`${option} must be a multiple of ${size} for ${subject}, got ${value}`);
}

/** Runs a check whose errors do not say what they are about, and makes them say it. */
export function about<T>(subject: () => string, check: () => T): T {
  try {
    return check();
  } catch (error) {
    // An error of any other class is the caller's, from a getter.
    const Kind = [TypeError, RangeError].find((Class) => Object(error).constructor === Class);
    throw Kind ? new Kind(`${subject()}: ${(error as Error).message}`) : error;
  }
}

export function optionalFunction<F>(value: unknown, option: string): F | undefined {
  if (value === undefined || typeof value === "function") return value as F | undefined;
  throw new TypeError(`${option} must be a function, got ${show(value)}`);
}

/** An own property, or a method or getter of a class, but not what every object or class inherits. */
export function memberOf(object: object, name: string): unknown {
  let owner: object | null = object;
  while (owner !== null && !Object.hasOwn(owner, name)) owner = Object.getPrototypeOf(owner);
  // Told by a method of its own, since each realm has an Object.prototype.
  const isBuiltIn =
    owner !== object && (name === "constructor" || Object.hasOwn(owner ?? {}, "isPrototypeOf"));
  return owner === null || isBuiltIn ? undefined : (object as Record<string, unknown>)[name];
}

/** The names of the getters and the enumerable properties that an object inherits. */
function inheritedNames(object: object): string[] {
  const owner = Object.getPrototypeOf(object);
  if (owner === null || Object.hasOwn(owner, "isPrototypeOf")) return [];
  const members = Object.getOwnPropertyDescriptors(owner);
  const own = Object.keys(members).filter((name) => members[name].get || members[name].enumerable);
  return [...own, ...inheritedNames(owner)];
}

/** An object's own entries, and those that it inherits if they are wanted. */
export function entriesWith(
  object: object,
  isWanted: (inherited: string) => unknown = () => true,
): [string, unknown][] {
  const own = Object.keys(object);
  const inherited = inheritedNames(object);
  const names = inherited.length > 0 ? [...new Set([...own, ...inherited.filter(isWanted)])] : own;
  return names.map((name) => [name, (object as Record<string, unknown>)[name]]);
}
