// Thousands of groups, which take the keys through each of their forms, against a Map.

import { openEnum, query, scan } from "enumwire";
import { expect } from "vitest";
import { ENGINES } from "./helpers.js";

const REPRS = new Map([
  [Uint16Array, "u16"],
  [Int16Array, "i16"],
  [Uint32Array, "u32"],
  [Int32Array, "i32"],
  [BigInt64Array, "i64"],
]);

function drawCodes(random, { groups, spread, length, Class }) {
  const cast = Class === BigInt64Array ? BigInt : Number;
  const lowest = random.pick([0, -groups >> 1, 100_000]);
  const pool = Class.from({ length: groups }, (_, i) => cast(lowest + i * spread));
  // Some inputs have a mark far from the rest, and some bring in their groups as they go.
  if (random.chance(0.4)) pool[random.below(groups)] = cast(-99_999_999);
  const isRising = random.chance(0.4);
  const reach = (row) => (isRising ? Math.ceil((groups * (row + 1)) / length) : groups);
  return { pool, codes: Class.from({ length }, (_, row) => pool[random.below(reach(row))]) };
}

function totalsByCode(codes, sizes) {
  const groups = new Map();
  codes.forEach((code, row) => {
    const [count, min, max, sum] = groups.get(code) ?? [0, Infinity, -Infinity, 0];
    const size = sizes[row];
    groups.set(code, [count + 1, Math.min(min, size), Math.max(max, size), sum + size]);
  });
  return groups;
}

/** Lines of text, since `toEqual` would take seconds over so many. */
function expectLines(found, expected) {
  expect(found.length).toBe(expected.length);
  const wrong = expected.findIndex((line, i) => line !== found[i]);
  expect(found[wrong]).toBe(expected[wrong]);
}

export function expectManyGroups(random, given = {}) {
  const shape = {
    groups: random.pick([2, 150, 300, 5000, 70_000]),
    spread: random.pick([1, 1, 3, 20_011]),
    length: random.pick([1000, 40_000, 150_000]),
    Class: random.pick([...REPRS.keys()]),
    ...given,
  };
  const { pool, codes } = drawCodes(random, shape);
  const sizes = Int32Array.from(codes, () => random.below(2 ** 32));
  const some = (count) => [...new Set(Array.from({ length: count }, () => random.pick(pool)))];
  const named = some(random.pick([1, 20, 400]));
  const E = openEnum(Object.fromEntries(named.map((code) => [`V${code}`, code])), {
    repr: REPRS.get(shape.Class),
  });
  const groups = totalsByCode(codes, sizes);
  const unknowns = [...shape.Class.from(groups.keys()).sort()].filter(
    (code) => !named.includes(code),
  );
  const rows = [
    ...named.filter((code) => groups.has(code)).map((code) => [`V${code}`, ...groups.get(code)]),
    ...unknowns.map((code) => [code, ...groups.get(code)]),
  ];
  const list = some(random.pick([9, 17, 300, 5000]));
  const listed = new Set(list);
  const marks = Uint8Array.from(codes, (code) => listed.has(code)).join("");
  for (const engine of ENGINES) {
    const code = scan(E, codes, { engine });
    const table = query({ code, number: codes, size: sizes });
    expectLines(
      [...code.counts()].map(String),
      rows.map((row) => String(row.slice(0, 2))),
    );
    expectLines(
      table
        .summarize({ by: "code", of: "size" })
        .map(({ code, count, size }) => String([code, count, size.min, size.max, size.sum])),
      rows.map(String),
    );
    for (const condition of [{ number: [...list, ...list] }, { code: list.map(E.from) }])
      expect(table.where(condition).mask().join("") === marks).toBe(true);
  }
}
