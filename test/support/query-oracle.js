// Queries on plain arrays, a row at a time. It shares no code with src/.
//
// A field is { name, cellAt(row), names?, repr?, isFloat?, isBig?, isText?, flags?, noData? }. A cell is a variant,
// a number, a text or { error }.

import { trimmed } from "./text-oracle.js";

const isError = (cell) => typeof cell === "object";

function isMissing({ names, noData, repr }, cell) {
  if (names || typeof cell === "string") return false;
  const marks = [noData ?? []].flat().map((mark) => (repr === "f32" ? Math.fround(mark) : mark));
  return Number.isNaN(cell) || marks.some((mark) => cell >= mark && cell <= mark);
}

/** The number as an array of the field's floats would hold it. */
function asStored({ repr }, number) {
  return { f32: Float32Array, f64: Float64Array }[repr]?.of(Number(number))[0] ?? number;
}

function isBetween(field, cell, min, max) {
  const [low, high] = [min, max].map((bound) =>
    [0, Infinity].includes(Math.abs(Number(asStored(field, bound))))
      ? bound
      : asStored(field, bound),
  );
  return min <= max && cell >= low && cell <= high;
}

function meets(field, condition, cell) {
  if (isMissing(field, cell)) return false;
  if (typeof condition === "object" && "not" in condition)
    return !meets(field, condition.not, cell);
  if (typeof condition === "function") return condition(cell);
  if (Array.isArray(condition)) return condition.some((item) => meets(field, item, cell));
  if (field.isText) return trimmed(condition) === cell;
  if (typeof condition === "string" || typeof cell === "string") return condition === cell;
  if (typeof condition !== "object") return isBetween(field, cell, condition, condition);
  const { min = -Infinity, max = Infinity, all = [], any, none = [] } = condition;
  const has = (name) => (BigInt(cell) & field.flags[name]) === field.flags[name];
  return (
    isBetween(field, cell, min, max) &&
    all.every(has) &&
    (any?.some(has) ?? true) &&
    !none.some(has)
  );
}

/** The chosen rows, or the error of the first bad one. `named` are the other fields of the call. */
export function chooseRows(fields, length, wheres, named) {
  const steps = [
    ...wheres.map((where) => ({ where, used: fields.filter(({ name }) => name in where) })),
    { where: undefined, used: fields.filter(({ name }) => named.includes(name)) },
  ];
  const rows = [];
  for (let row = 0; row < length; row++) {
    let isChosen = true;
    for (const { where, used } of steps) {
      const bad = isChosen && used.map((field) => field.cellAt(row)).find(isError);
      if (bad) return bad;
      isChosen &&= !where || used.every((f) => meets(f, where[f.name], f.cellAt(row)));
    }
    if (isChosen) rows.push(row);
  }
  return rows;
}

function totalsOf(field, rows) {
  const { cellAt, isFloat, isBig } = field;
  const numbers = rows.map(cellAt).filter((number) => !isMissing(field, number));
  const count = numbers.length;
  const sum = isFloat
    ? numbers.reduce((a, b) => a + b, 0)
    : numbers.reduce((a, b) => a + BigInt(b), 0n);
  const [min, max] = [(a, b) => b < a, (a, b) => b > a].map((isBetter) =>
    count === 0 ? Number.NaN : numbers.reduce((a, b) => (isBetter(a, b) ? b : a)),
  );
  return { count, min, max, sum: isBig ? sum : Number(sum), mean: Number(sum) / count };
}

function compareCells({ names = [] }, a, b) {
  if (Number.isNaN(a) || Number.isNaN(b)) return Number(Number.isNaN(a)) - Number(Number.isNaN(b));
  const [placeA, placeB] = [a, b].map((cell) =>
    typeof cell === "string" ? names.indexOf(cell) : names.length,
  );
  return placeA - placeB || (a < b ? -1 : Number(a > b));
}

/** A double as a fraction whose denominator is a power of 2. */
function fractionOf(float) {
  const [bits] = new BigUint64Array(Float64Array.of(Math.abs(float)).buffer);
  const [exponent, mantissa] = [bits >> 52n, BigInt.asUintN(52, bits)];
  const magnitude = exponent === 0n ? mantissa : (mantissa + 2n ** 52n) << (exponent - 1n);
  return [float < 0 ? -magnitude : magnitude, 2n ** 1074n];
}

/** For a step of up to 15 digits, below 1e21. */
function floatBucketOf(field, cell, step) {
  if (!Number.isFinite(cell)) return cell;
  const [, whole, decimals = "", power = 0] = /^(\d+)\.?(\d+)?(?:e(.+))?$/.exec(String(step));
  const [digits, places] = [BigInt(whole + decimals), BigInt(decimals.length - power)];
  const [top, bottom] = fractionOf(cell);
  const [dividend, divisor] = [2n * top * 10n ** places + bottom * digits, 2n * bottom * digits];
  const nearest = (dividend - (((dividend % divisor) + divisor) % divisor)) / divisor;
  const [start, below] = [nearest, nearest - 1n].map((n) => Number(`${n * digits}e-${places}`));
  return asStored(field, start) <= cell ? start : below;
}

function bucketOf(field, cell, step) {
  const { isFloat, isBig } = field;
  if (isMissing(field, cell)) return Number.NaN;
  if (isFloat) return floatBucketOf(field, cell, step);
  const [number, size] = [BigInt(cell), BigInt(step)];
  const start = number - (((number % size) + size) % size);
  return isBig ? start : Number(start);
}

export function summaryOf(rows, keys, of, every = {}) {
  const by = keys.map((field) => {
    const step = every[field.name];
    return step ? { ...field, cellAt: (row) => bucketOf(field, field.cellAt(row), step) } : field;
  });
  const groups = new Map(by.length === 0 ? [["", []]] : []);
  for (const row of rows) {
    const key = by.map(({ cellAt }) => cellAt(row)).join("\0");
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(row);
  }
  const order = ([a], [b]) =>
    by.map((field) => compareCells(field, field.cellAt(a), field.cellAt(b))).find(Boolean);
  return [...groups.values()]
    .sort(order)
    .map((members) =>
      Object.fromEntries([
        ...by.map(({ name, cellAt }) => [name, cellAt(members[0])]),
        ["count", members.length],
        ...of.map((field) => [field.name, totalsOf(field, members)]),
      ]),
    );
}

export function objectsOf(fields, rows) {
  return rows.map((row) =>
    Object.fromEntries(fields.map(({ name, cellAt }) => [name, cellAt(row)])),
  );
}
