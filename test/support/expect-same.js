import { expect } from "vitest";
import { plain } from "./plain.js";

/** `toEqual` is slow on long arrays, so it only runs to show a difference. */
export function expectSame(actual, expected) {
  const [found, wanted] = [actual, expected].map((data) => JSON.stringify(data, plain));
  if (found === wanted) return;
  expect(actual).toEqual(expected);
  expect(JSON.parse(found)).toEqual(JSON.parse(wanted));
}
