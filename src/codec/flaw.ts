// What a codec throws. It is no error yet: that needs the place in the whole input, and takes far longer to
// make than junk takes to pass.

import { MalformedInputError } from "../base/errors.js";
import type { Value } from "../base/int-type.js";
import { shorten, show } from "../base/wording.js";
import { type ErrorLocation, invalidValue } from "../enum/scalar.js";
import type { Named } from "../enum/table.js";

/** A type may hold one from another copy of the package, so a flaw is known by this key and not by a class. */
const FLAW: unique symbol = Symbol.for("enumwire.flaw");

export interface Flaw {
  readonly [FLAW]: true;
  readonly at: number;
  /** The names and indices that lead to the value, and the kind of its message. They are added on the way out. */
  readonly path: (string | number)[];
  kind?: { readonly type: string; readonly name: string };
  /** If the bytes break the format: how, in words that follow the field's name. */
  problem?: string;
  /** If more input could mend it: where the value ends, at the least. Otherwise 0. */
  needs: number;
  /** The least bytes of the items that follow it in its lists. */
  following: number;

  /** Whether it makes its message junk. What an enum refuses does not. */
  readonly isUnreadable: boolean;
  error(location: ErrorLocation & { byteOffset: number }, owner: Named): Error;
}

export function flaw(at: number, isUnreadable: boolean, error: Flaw["error"]): Flaw {
  return { [FLAW]: true, at, path: [], needs: 0, following: 0, isUnreadable, error };
}

export function isFlaw(thrown: unknown): thrown is Flaw {
  return (thrown as Flaw | undefined)?.[FLAW] === true;
}

export function malformed(at: number, problem: string): Flaw {
  const error: Flaw["error"] = (location) =>
    new MalformedInputError(`${subjectAt(location)} ${problem}`, location);
  return Object.assign(flaw(at, true, error), { problem });
}

export function subjectAt({ field, byteOffset }: ErrorLocation): string {
  return `The ${field === undefined ? "message" : `field ${show(field)}`} at byte ${byteOffset}`;
}

export function tooFewBytes(at: number, size: number, end: number): Flaw {
  const problem = `needs ${size} or more bytes, but has ${Math.max(0, end - at)}`;
  return Object.assign(malformed(at, problem), { needs: at + size });
}

/** For a value that cannot be written. One that is not even of the field's kind is a `TypeError`. */
export function refused(at: number, value: unknown, problem: string, isOfItsKind = true): Flaw {
  return flaw(at, false, (location, owner) => {
    const error = invalidValue(owner, "cannot write", value, problem, location);
    return isOfItsKind ? error : Object.assign(new TypeError(error.message), location);
  });
}

/** For a stored number that its type has no value for. */
export function unreadable(
  at: number,
  type: string,
  number: Value,
  advice: string,
  isJunk = true,
): Flaw {
  return flaw(at, isJunk, (location) =>
    invalidValue({ name: type }, "cannot be", number, advice, location),
  );
}

/** Adds a step to the path of what has been thrown, and returns that. */
export function within(thrown: unknown, step: string | number | undefined): unknown {
  if (isFlaw(thrown) && step !== undefined) thrown.path.unshift(step);
  return thrown;
}

/** For a flaw inside a room, which no more input can mend. */
export function inRoom(thrown: unknown): unknown {
  if (isFlaw(thrown)) thrown.needs = 0;
  return thrown;
}

/** Where a flaw is, for its error. `origin` is where the bytes that were read start in the input. */
export function locationOf({ at, path }: Flaw, origin = 0): { byteOffset: number; field?: string } {
  const byteOffset = origin + at;
  return path.length > 0 ? { byteOffset, field: path.join(".") } : { byteOffset };
}

export function describeOwner({ name }: Named, { kind }: Flaw): string {
  const whose = kind?.type === name ? "its kind" : `the kind of its ${shorten(kind?.type ?? "")}`;
  return `Its type is ${shorten(name)}${kind ? `, and ${whose} is ${shorten(kind.name)}` : ""}`;
}
