// What the library's two error classes share.

import { show } from "./wording.js";

type ErrorClass = abstract new (...args: never[]) => Error;

/** Names the class, and lets `instanceof` know the errors of other copies of the package. */
export function setUpErrorClass(Class: ErrorClass, name: string): void {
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

/** The error's name, message and fields. A bigint becomes its digits. */
export function errorToJSON(error: Error): Record<string, unknown> {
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
