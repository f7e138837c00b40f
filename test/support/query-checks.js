// Every call of a query and of a scan, against the same on plain arrays.

import { decode, decodeRecords, query, queryRecords, recordType, scan } from "enumwire";
import { expect } from "vitest";
import { arrayOf } from "./column-checks.js";
import { expectSame } from "./expect-same.js";
import { ENGINES, outcome, REPRS } from "./helpers.js";
import { asRepr, oracleDecode, rangeOf, readValues, within } from "./oracle.js";
import { chooseRows, objectsOf, summaryOf } from "./query-oracle.js";
import { drawCall, drawStep, drawWorld } from "./query-worlds.js";
import { clamp } from "./scenarios.js";

export const namesOf = (fields) => fields.map(({ name }) => name);

export const filtered = (all, wheres) => wheres.reduce((rest, where) => rest.where(where), all);

/** A column in the terms of `selectionOf`. */
export function plainSelection(selection) {
  return Object.entries(selection).map(([name, part]) => [
    name,
    part.unknowns ? [part.toArray(), [...part.unknowns.positions], part.start] : part,
  ]);
}

export function selectionOf(fields, rows) {
  return fields.map(({ name, cellAt, E, repr, isFloat, isText }) => {
    const cells = rows.map(cellAt);
    if (isText) return [name, cells];
    if (E) return [name, [cells, cells.flatMap((cell, i) => (E.isKnown(cell) ? [] : [i])), 0]];
    const Floats = repr === "f32" ? Float32Array : Float64Array;
    return [name, isFloat ? Floats.from(cells) : arrayOf(repr, cells)];
  });
}

/** For each member: how to call it, and what it must give. */
function callsOf({ R, fields, bytes, byteOffset, length }, { wheres, by, of, every, selected }) {
  const expected = (named, answer) => {
    const rows = chooseRows(fields, length, wheres, namesOf(named));
    return rows.error ? rows : answer(rows);
  };
  const chosen = chooseRows(fields, length, wheres, []);
  const ofChosen = (answer) => (chosen.error ? chosen : answer(chosen));
  const maskOf = (rows) =>
    rows.reduce((mask, row) => mask.fill(1, row, row + 1), new Uint8Array(length));
  const recordsOf = (rows) => {
    const copy = new Uint8Array(rows.length * R.stride);
    rows.forEach((row, i) => {
      const at = byteOffset + row * R.stride;
      copy.set(bytes.subarray(at, at + R.stride), i * R.stride);
    });
    return copy;
  };
  const all = selected.length > 0 ? selected : fields;
  return [
    [(q) => q.count(), ofChosen((rows) => rows.length)],
    [(q) => q.mask(), ofChosen(maskOf)],
    [(q) => q.positions(), ofChosen((rows) => Uint32Array.from(rows))],
    [
      (q) => plainSelection(q.select(...namesOf(selected))),
      expected(all, (rows) => selectionOf(all, rows)),
    ],
    [
      (q) => q.summarize({ by: namesOf(by), of: namesOf(of), every }),
      expected([...by, ...of], (rows) => summaryOf(rows, by, of, every)),
    ],
    [(q) => q.toArray(), expected(fields, (rows) => objectsOf(fields, rows))],
    [(q) => q.toBytes(), ofChosen(recordsOf)],
  ];
}

/** Typed arrays of other types that hold all of the numbers exactly. */
function otherArrays(numbers) {
  const areWhole = numbers.every(
    (number) => typeof number === "bigint" || Number.isInteger(number),
  );
  const arrays = [Int8Array, Uint16Array, Int32Array, Float32Array, Float64Array].map((Class) =>
    Class.from(numbers, Number),
  );
  if (areWhole)
    arrays.push(BigInt64Array.from(numbers, BigInt), BigUint64Array.from(numbers, BigInt));
  const isSame = (a, b) => (a >= b && a <= b) || Object.is(a, b);
  return arrays.filter((array) => numbers.every((number, i) => isSame(number, array[i])));
}

/** The same field as a scan of the records, a scan of another array, a column or an array. */
function looseField({ R, bytes, byteOffset, length }, field, random) {
  const { name, E, layout, onUnknown, noData, cells, flags, isFloat, isBig, isText } = field;
  const { type } = R.fields[name];
  const records = { byteOffset, count: length };
  // No other input can hold a bad text.
  if (isText && cells.some((cell) => cell.error)) return undefined;
  if (cells.some((cell) => cell.error) || (!isText && random.chance(0.4))) {
    return scan(type, bytes, { ...layout, ...records, stride: R.stride, onUnknown, noData });
  }
  const Alone = recordType({ [name]: R.fields[name] }, { stride: R.stride });
  const decoded = decodeRecords(Alone, bytes, records)[name];
  if (E || isText || (!flags && noData === undefined && random.chance(0.5))) return decoded;
  // An array of integers would lose the sign of a zero, and one of fewer bits would round marks and conditions.
  const isExact = (array) =>
    (!isFloat || !decoded.some((number) => Object.is(number, -0))) &&
    (!(array instanceof Float32Array) || field.repr === "f32") &&
    (!(array instanceof Float64Array) || isFloat || (!isBig && noData === undefined));
  const others = length < 5000 ? otherArrays([...decoded]).filter(isExact) : [];
  return scan(type, random.pick([decoded, ...others]), { noData, elements: true });
}

export function expectQueries(random) {
  const world = drawWorld(random);
  const { R, bytes, byteOffset, fields } = world;
  const call = drawCall(world, random);
  const calls = callsOf(world, call);
  const loose = Object.fromEntries(
    fields.map((field) => [field.name, looseField(world, field, random)]),
  );
  calls.forEach(([run, expected], i) => {
    const forms = [(engine) => queryRecords(R, bytes, { byteOffset, engine })];
    if (i < calls.length - 1 && Object.values(loose).every(Boolean))
      forms.push((engine) => query(loose, { engine }));
    for (const queryOn of forms) {
      const messages = new Set();
      for (const engine of ENGINES) {
        expectSame(
          outcome(() => run(filtered(queryOn(engine), call.wheres)), messages),
          expected,
        );
      }
      expect(messages.size).toBeLessThanOrEqual(1);
    }
  });
}

/** Each call of a scan gives what the same call of the column does, with the same message. */
export function expectScan({ E, onUnknown, random }, layout, bytes) {
  const options = { ...layout, onUnknown: onUnknown === "skip" ? "keep" : onUnknown };
  const column = outcome(() => decode(E, bytes, options));
  const variants = column.error ? E.names : [...column.counts().keys()];
  const share = random.pick([0.05, 0.5]);
  const wanted = variants.filter(() => random.chance(share)).slice(0, 300);
  const calls = [
    (values) => [...values.counts()],
    (values) => values.mask(...wanted),
    (values) => values.positionsOf(...wanted),
    (values) => values.mapTo(Float64Array, (variant) => Number(E.toValue(variant))),
  ];
  for (const call of calls) {
    const messages = new Set();
    const expected = outcome(() => call(decode(E, bytes, options)), messages);
    for (const engine of ENGINES) {
      expectSame(
        outcome(() => call(scan(E, bytes, { ...options, engine })), messages),
        expected,
      );
    }
    expect(messages.size).toBeLessThanOrEqual(1);
  }
}

/** A scan of well-formed input keeps step with another field, and is checked only in the chosen rows. */
export function expectLockstep({ E, spec, onUnknown, random }, layout, bytes) {
  const policy = onUnknown === "skip" ? "keep" : onUnknown;
  const { found, malformedAt } = readValues(spec.repr, layout, bytes);
  if (malformedAt !== undefined) return;
  const isBad = ({ value }) =>
    !spec.indexOf.has(value) && (policy === "throw" || !within(value, rangeOf(spec.repr)));
  const keep = Uint8Array.from(found, (cell) => !isBad(cell) && random.chance(0.7));
  const variantOf = ({ value }) =>
    spec.names[spec.indexOf.get(value)] ?? policy.use ?? asRepr(spec.repr, value);
  const { error } = oracleDecode(spec, layout, bytes, policy).decoded;
  for (const engine of ENGINES) {
    const both = query(
      { keep, code: scan(E, bytes, { ...layout, onUnknown: policy }) },
      { engine },
    );
    expectSame(
      both.where({ keep: 1 }).select("code").code.toArray(),
      found.filter((_, i) => keep[i]).map(variantOf),
    );
    if (error)
      expectSame(
        outcome(() => both.summarize({ by: "code" })),
        { error: { ...error, field: "code" } },
      );
  }
}

/** Buckets of every type, with numbers at the ends of the type and on both sides of a bucket's start. */
export function expectBuckets(random) {
  for (const repr of [...REPRS, "f32", "f64"]) {
    const field = { name: "x", repr, isFloat: repr[0] === "f", isBig: /[ui]64/.test(repr) };
    const every = { x: drawStep(field, random) };
    const length = 1 + random.below(200);
    const x = field.isFloat
      ? drawFloats(repr, length, every.x, random)
      : drawIntegers(repr, length, BigInt(every.x), random);
    const expected = summaryOf([...x.keys()], [{ ...field, cellAt: (row) => x[row] }], [], every);
    for (const engine of ENGINES)
      expectSame(query({ x }, { engine }).summarize({ by: "x", every }), expected);
  }
}

function drawIntegers(repr, length, step, random) {
  const range = rangeOf(repr);
  const draw = () => {
    const number = random.pick([...range, 0n, random.between(...range)]);
    const near = random.pick([number, number - (number % step)]) + BigInt(random.below(3) - 1);
    return asRepr(repr, clamp(near, range));
  };
  return arrayOf(repr, Array.from({ length }, draw));
}

/** Random bits have every magnitude, and NaNs of any sign and payload. Others lie at or beside a start. */
function drawFloats(repr, length, step, random) {
  const Class = repr === "f32" ? Float32Array : Float64Array;
  const floats = new Class(random.bytes(length * Class.BYTES_PER_ELEMENT).buffer);
  const special = [Number.NaN, Infinity, -Infinity, -0, 2 ** 51, -(2 ** 51), 1 - 2 ** 51];
  for (let i = 0; i < length; i++) {
    const multiple = Math.round((random.below(2001) / 1000 - 1) * 2 ** random.below(56));
    const near = multiple * step * (1 + (random.below(5) - 2) * 2 ** random.pick([-52, -23]));
    if (random.chance(0.7))
      floats[i] = random.pick([random.pick(special), (random.below(200) - 100) / 10, near, near]);
  }
  return floats;
}
