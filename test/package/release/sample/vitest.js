// As much of Vitest as the engine's property tests use, for runtimes in which Vitest does not run.

import { plain } from "../../../support/plain.js";

export const tests = [];

export const describe = (...args) => args.at(-1)();

export const test = (name, run) => tests.push({ name, run });

export const inject = (key) => ({ propertyShare: 0.15 })[key];

export function expect(actual) {
  const text = (value) => JSON.stringify(value, plain);
  const matcher = (name, holds) => (expected) => {
    if (holds(expected)) return;
    const [found, wanted] = [actual, expected].map((value) => text(value)?.slice(0, 300));
    throw new Error(`Expected ${found} ${name} ${wanted}`);
  };
  return {
    toBe: matcher("to be", (expected) => Object.is(actual, expected)),
    toEqual: matcher("to equal", (expected) => text(actual) === text(expected)),
    toBeGreaterThan: matcher("to be over", (limit) => actual > limit),
    toBeLessThanOrEqual: matcher("to be at most", (limit) => actual <= limit),
  };
}
