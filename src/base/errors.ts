// The library's two error classes, and the faults that become them.

import { show } from "./wording.js";

type ErrorClass = abstract new (...args: never[]) => Error;

/** Names the class, and lets `instanceof` know the errors of other copies of the package. */
function setUpErrorClass(Class: ErrorClass, name: string): void {
  const brand = Symbol.for(`enumwire.${name}`);
  // On the prototype, so that the name is there in time for the first line of `stack`.
  Object.defineProperties(Class.prototype, {
    name: { value: name, writable: true, configurable: true },
    [brand]: { value: true },
  });
  Object.defineProperty(Class, Symbol.hasInstance, {
    value(this: ErrorClass, value: unknown): boolean {
      // A subclass inherits this method, and must be tested as usual.
      return this === Class
        ? brand in Object(value)
        : Function[Symbol.hasInstance].call(this, value);
    },
  });
}

/** The error's name, message and fields. */
function errorToJSON(error: Error): Record<string, unknown> {
  const fields = Object.entries(error).map(([key, value]) => [key, jsonSafe(value)]);
  return { name: error.name, message: error.message, ...Object.fromEntries(fields) };
}

function jsonSafe(value: unknown): unknown {
  if (typeof value === "bigint") return String(value);
  try {
    JSON.stringify(value);
    return value;
  } catch {
    return show(value);
  }
}

/** A value or name that an enum does not accept. */
export class InvalidValueError extends Error {
  readonly code = "ERR_ENUM_INVALID_VALUE";
  /** The name of the enum that did not accept the value. */
  declare readonly enumName: string;
  /** The bad value: an integer, or whatever `parse` or `toValue` was given. */
  declare readonly value: unknown;
  /** In bulk, the position of the first bad value in the whole input or stream, from 0. */
  declare readonly position?: number;
  /** In bulk and from `read`, the byte at which the bad value starts. */
  declare readonly byteOffset?: number;
  /** In records, messages and queries, the name of the field. */
  declare readonly field?: string;
  /** From a `push` or an `end` that gives rows: what it would have given for those before the fault. */
  declare readonly partial?: unknown;

  constructor(
    message: string,
    fields: Pick<InvalidValueError, "enumName" | "value" | "position" | "byteOffset" | "field">,
  ) {
    super(message);
    Object.assign(this, fields);
  }

  /** The name, the message and the fields, for `JSON.stringify`. A bigint becomes its digits. */
  toJSON(): Record<string, unknown> {
    return errorToJSON(this);
  }
}

setUpErrorClass(InvalidValueError, "InvalidValueError");

/** Input that is truncated, or has a varint, a run or a message that breaks its format. */
export class MalformedInputError extends Error {
  readonly code = "ERR_ENUM_MALFORMED_INPUT";
  /**
   * Where the broken value, record, message, row or run starts. For input that ends in its header,
   * where it ends.
   */
  declare readonly byteOffset: number;
  /**
   * In `query`, the name of the field whose input it is. For a message that is too short, the field
   * that it lacks.
   */
  declare readonly field?: string;
  /** With `field`, and for messages: the first row that the fault affects. */
  declare readonly position?: number;
  /** From a `push` or an `end` that gives rows: what it would have given for those before the fault. */
  declare readonly partial?: unknown;

  constructor(message: string, fields: { byteOffset: number; field?: string; position?: number }) {
    super(message);
    Object.assign(this, fields);
  }

  /** The name, the message and the fields, for `JSON.stringify`. */
  toJSON(): Record<string, unknown> {
    return errorToJSON(this);
  }
}

setUpErrorClass(MalformedInputError, "MalformedInputError");

/** Where reading stops: at a bad value, or where the input is cut short or damaged. */
export interface Fault {
  /** The position of the first row that it affects. */
  readonly position: number;
  /** A bad value. One from a plain array need not be an integer. */
  readonly value?: unknown;
  /** Whether the row does not hold the field at all: it is too short, or its bytes are no text. */
  readonly isUnreadable?: boolean;
  /** What to throw. It is made late, since an error takes far longer to make than junk takes to pass. */
  error(): unknown;
}

export function throwAny(fault: Fault | undefined): void {
  if (fault) throw fault.error();
}

export function truncated(
  length: number,
  where: string,
  byteOffset: number,
  position: number,
): Fault {
  const message = `The input ends at byte ${length}, ${where}`;
  return { position, error: () => new MalformedInputError(message, { byteOffset }) };
}

/** Undefined if an input of `length` bytes reaches its `byteOffset`. */
export function cutInHeader(length: number, byteOffset: number): Fault | undefined {
  if (length >= byteOffset) return undefined;
  return truncated(length, `inside its header of ${byteOffset} bytes (byteOffset)`, length, 0);
}

/** The same damage, with an error that names the field of a query. */
export function inField(fault: Fault | undefined, field: string): Fault | undefined {
  if (!fault) return undefined;
  const { position } = fault;
  const { message, byteOffset } = fault.error() as MalformedInputError;
  const named = `The field ${show(field)}: ${message}`;
  return { position, error: () => new MalformedInputError(named, { byteOffset, field, position }) };
}

/** The fault with the lower position. On a tie, it is `a`. */
export function earlier(a: Fault | undefined, b: Fault | undefined): Fault | undefined {
  return !a || (b && b.position < a.position) ? b : a;
}
