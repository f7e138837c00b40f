import {
  type Bounds,
  canonical,
  describeRange,
  fits,
  requireInteger,
  type Value,
} from "../base/int-type.js";
import { shorten, show } from "../base/wording.js";
import { asciiValue, textLengths } from "./ascii.js";
import type { Identity, Named } from "./identity.js";

/** A member as errors name it: `Surface["Ground"]`. */
export function memberName(owner: Named, name: string): string {
  return `${shorten(owner.name)}[${show(name)}]`;
}

/** A value that a definition gives to the member `name`, checked against the repr. */
export function memberValue(owner: Identity, name: string, given: unknown): Value {
  const { type } = owner;
  const subject = memberName(owner, name);
  const value =
    typeof given === "string" ? textValue(owner, name, given) : requireInteger(given, subject);
  if (fits(value, type)) return canonical(value, type);
  const fix =
    value === 1 << 31 && !type.signed ? "1 << 31 is negative: write 2 ** 31" : "set another repr";
  throw new RangeError(
    `${subject} is ${show(value)}, which does not fit ${describeRange(type)}; ${fix}`,
  );
}

function textValue(owner: Identity, name: string, text: string): Value {
  const { type, isAscii } = owner;
  if (!isAscii) {
    const fix = isAscii === undefined ? "" : "; for characters, set ascii: true";
    fail(owner, name, `needs an exact integer, got ${show(text)}${fix}`, TypeError);
  }
  const [least, most] = textLengths(owner);
  const count = `${least < most ? `${least} to ` : ""}${most} ASCII character${most > 1 ? "s" : ""}`;
  const isMixed = !owner.hasShortText && text.length > 0 && text.length < most;
  const note = isMixed ? "; fewer work only if every value of the table has fewer" : "";
  const problem = `needs ${count} for the repr ${type.name}, got ${show(text)}${note}`;
  return asciiValue(owner, text) ?? fail(owner, name, problem);
}

/** An inclusive range `[low, high]` that a definition gives to the member `name`. */
export function memberBounds(owner: Identity, name: string, ends: unknown, usage: string): Bounds {
  if (!Array.isArray(ends) || ends.length !== 2) fail(owner, name, usage, TypeError);
  const [min, max] = Array.from(ends, (end) => memberValue(owner, name, end));
  return min <= max ? { min, max } : fail(owner, name, usage);
}

export function fail(
  owner: Named,
  name: string,
  problem: string,
  Kind: new (message: string) => Error = RangeError,
): never {
  throw new Kind(`${memberName(owner, name)} ${problem}`);
}

/** A frozen object in which only `entries` are found: no `toString`, and `__proto__` is a key. */
export function frozenRecord<T>(entries: Iterable<readonly [string, T]>): Record<string, T> {
  return Object.freeze(Object.setPrototypeOf(Object.fromEntries(entries), null));
}
