// Each operation of a column, against the same operation on its `toArray()`.

import { columnOf, decode, encode, openEnum } from "enumwire";
import { expect } from "vitest";
import { expectSame } from "./expect-same.js";
import { namesUpTo, REPRS } from "./helpers.js";
import { asRepr, rangeOf } from "./oracle.js";

const INTEGER_ARRAYS = {
  u8: Uint8Array,
  i8: Int8Array,
  u16: Uint16Array,
  i16: Int16Array,
  u32: Uint32Array,
  i32: Int32Array,
  u64: BigUint64Array,
  i64: BigInt64Array,
};

export const arrayOf = (repr, values) => INTEGER_ARRAYS[repr].from(values);

/** A random function of a variant that notes its answers, and fails if it is asked twice. */
function once(draw) {
  const answers = new Map();
  const ask = (variant) => {
    if (answers.has(variant)) throw new Error(`Asked twice for ${variant}`);
    return answers.set(variant, draw(variant)).get(variant);
  };
  return { ask, answerFor: (variant) => answers.get(variant) };
}

/** The whole of a column that holds just these variants. */
function expectColumn(column, E, variants) {
  const positions = variants.flatMap((variant, i) => (typeof variant === "string" ? [] : [i]));
  const indexOf = new Map(E.names.map((name, i) => [name, i]));
  const indices = variants.map((variant) => indexOf.get(variant) ?? E.names.length);
  expect(column.enum).toBe(E);
  expectSame(
    { ...column },
    {
      length: variants.length,
      indices: arrayOf(E.names.length > 255 ? "u16" : "u8", indices),
      start: 0,
      names: E.names,
      unknowns: {
        positions: Uint32Array.from(positions),
        values: arrayOf(
          E.repr,
          positions.map((i) => variants[i]),
        ),
      },
      skipped: 0,
      version: 3,
    },
  );
}

function expectMapTo(column, variants, random) {
  const repr = random.pick([...REPRS, "u32", "f32", "f64"]);
  const Class = INTEGER_ARRAYS[repr] ?? (repr === "f32" ? Float32Array : Float64Array);
  const drawNumber = () =>
    repr in INTEGER_ARRAYS
      ? asRepr(repr, random.between(...rangeOf(repr)))
      : random.pick([Number.NaN, random.below(1000) / 8]);
  const forUnknowns = random.chance(0.3) ? drawNumber() : undefined;
  const { ask, answerFor } = once(
    (variant) => (typeof variant === "string" ? undefined : forUnknowns) ?? drawNumber(),
  );
  expectSame(column.mapTo(Class, ask), Class.from(variants, answerFor));
}

function expectSelections(column, variants, random) {
  const share = random.pick([0.02, 0.3, 1]);
  const wanted = new Set([...new Set(variants)].filter(() => random.chance(share)).slice(0, 500));
  const marks = variants.map((variant) => Number(wanted.has(variant)));
  expectSame(column.mask(...wanted), Uint8Array.from(marks));
  expectSame(
    column.positionsOf(...wanted),
    Uint32Array.from(marks.flatMap((m, i) => (m ? [i] : []))),
  );
}

function expectRecode(column, variants, random) {
  const repr = random.pick(REPRS);
  const size = random.pick(repr.endsWith("8") ? [1, 5, 40] : [1, 5, 40, 300]);
  const Other = openEnum(namesUpTo(size), { repr });
  const share = random.pick([0, 0.3]);
  const { ask, answerFor } = once(() =>
    random.chance(share) ? Other.from(random.between(...rangeOf(repr))) : random.pick(Other.names),
  );
  expectColumn(column.recode(Other, ask), Other, variants.map(answerFor));
}

/** An enum with the same names in the opposite order, and the same values. */
function expectOtherEnum(column, variants) {
  const E = column.enum;
  const table = E.names.map((name) => [name, E.values[name]]).reverse();
  const Other = openEnum(Object.fromEntries(table), { repr: E.repr });
  expectColumn(columnOf(Other, column.slice()), Other, variants);
  // Those that were skipped or replaced stay listed.
  expectSame({ ...columnOf(Other, column).unknowns }, { ...column.unknowns });
  expectSame(decode(Other, encode(Other, column)).toArray(), variants);
}

export function expectOperations(column, random) {
  const E = column.enum;
  const variants = column.toArray();
  expectMapTo(column, variants, random);
  expectSelections(column, variants, random);
  expectRecode(column, variants, random);
  expectOtherEnum(column, variants);
  const { length } = variants;
  const ends = [0, 1].map(() =>
    random.pick([undefined, random.below(2 * length + 4) - length - 2]),
  );
  expectColumn(column.slice(...ends), E, variants.slice(...ends));
  expectColumn(columnOf(E, JSON.parse(JSON.stringify(column))), E, variants);
  expectSame({ ...columnOf(E, structuredClone(column)) }, { ...column });
}
