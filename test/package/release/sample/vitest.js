// As much of Vitest as the engine's property tests use, for runtimes in which Vitest does not run.

import { plain } from "../../../support/plain.js";

export const tests = [];

export const describe = (...args) => args.at(-1)();

export const test = (name, run) => tests.push({ name, run });

export const inject = (key) => ({ propertyShare: 0.15 })[key];

const text = (value) => JSON.stringify(value, plain);

/** Whether `actual` has all that `expected` has. It may have more keys, unless `isExact`. */
function matches(actual, expected, isExact) {
  if (expected?.constructor !== Object && !Array.isArray(expected))
    return text(actual) === text(expected);
  if (actual?.constructor !== expected.constructor) return false;
  const keys = Object.keys(expected);
  if ((isExact || Array.isArray(expected)) && Object.keys(actual).length !== keys.length)
    return false;
  return keys.every((key) => key in actual && matches(actual[key], expected[key], isExact));
}

export function expect(actual) {
  const matcher = (name, holds) => (expected) => {
    if (holds(expected)) return;
    const [found, wanted] = [actual, expected].map((value) => text(value)?.slice(0, 300));
    throw new Error(`Expected ${found} ${name} ${wanted}`);
  };
  return {
    toBe: matcher("to be", (expected) => Object.is(actual, expected)),
    toEqual: matcher("to equal", (expected) => text(actual) === text(expected)),
    toStrictEqual: matcher("to equal", (expected) => matches(actual, expected, true)),
    toMatchObject: matcher("to match", (expected) => matches(actual, expected, false)),
    not: { toContain: matcher("not to contain", (item) => !actual.includes(item)) },
    toBeGreaterThan: matcher("to be over", (limit) => actual > limit),
    toBeLessThanOrEqual: matcher("to be at most", (limit) => actual <= limit),
  };
}
