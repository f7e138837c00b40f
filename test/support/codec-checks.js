// Checks reading, writing and queries of one random plan against the oracle.

import { prepareQuery, queryMessages, queryRecords } from "enumwire";
import { expect } from "vitest";
import { Bad, decodeByPlan, encodeByPlan } from "./codec-oracle.js";
import { bytesOfValues, randomPlan, randomValue, typeOfPlan } from "./codec-worlds.js";
import { ENGINES } from "./helpers.js";
import { randomChunks } from "./random.js";

const OUR_ERRORS = ["InvalidValueError", "MalformedInputError"];

/** The result, or else the error, which must be one of the library's two. */
function attempt(run) {
  try {
    return { value: run() };
  } catch (error) {
    if (!OUR_ERRORS.includes(error.name)) throw error;
    return { error: [error.name, error.byteOffset, error.field, error.position] };
  }
}

function byOracle(plan, bytes) {
  try {
    return decodeByPlan(plan, bytes);
  } catch (error) {
    if (error instanceof Bad) return undefined;
    throw error;
  }
}

function damage(random, bytes) {
  const damaged = [...bytes];
  const at = random.below(bytes.length);
  const how = random.below(5);
  if (how === 0) damaged.length = at;
  else if (how === 1) damaged.splice(at, 0, ...random.bytes(1 + random.below(3)));
  else damaged[at] = random.pick([0, 1, 2, 128, 255, random.below(256)]);
  return Uint8Array.from(damaged);
}

function expectOneValue(random, plan, type, tally) {
  const value = randomValue(random, plan, true);
  const bytes = Uint8Array.from(encodeByPlan(plan, value));
  expect(type.encode(value)).toEqual(bytes);
  const decoded = type.decode(bytes);
  expect(decoded).toMatchObject(value);
  expect(decoded).toStrictEqual(decodeByPlan(plan, bytes));
  expect(type.encode(decoded)).toEqual(bytes);

  const damaged = damage(random, bytes);
  const found = attempt(() => type.decode(damaged)).value;
  expect(found).toStrictEqual(byOracle(plan, damaged));
  tally(found ? "damage that reads" : "damage that throws");
  if (!found?.bytes) return;
  expect(type.encode(found)).toEqual(damaged);
  // Old bytes of the same kind change no value that is written over them.
  if (found.kind !== value.kind || hasEnd(plan)) return;
  const edited = type.decode(type.encode({ ...value, bytes: damaged }));
  expect(edited).toMatchObject(withoutLengths(value));
  tally("edit");
}

/** A room keeps what followed its old value, so the field that says its length may say more. */
function withoutLengths(value) {
  if (Array.isArray(value)) return value.map(withoutLengths);
  if (value?.constructor !== Object) return value;
  const others = Object.entries(value).filter(([name]) => !/n\d+$/.test(name));
  return Object.fromEntries(others.map(([name, part]) => [name, withoutLengths(part)]));
}

/** There, the tail of old bytes may be taken for a field, and is refused. */
const hasEnd = (plan) => /"rest"|extension|"trimmed":true/.test(JSON.stringify(plan));

/** Every path of the fields, as [path, field, how to get its value]. */
function pathsOf(fields, prefix = "", get = (row) => row) {
  return Object.entries(fields).flatMap(([name, field]) =>
    partsOf(prefix + name, field, (row) => get(row)?.[name]),
  );
}

function partsOf(path, field, get) {
  const { count, type } = field;
  const own = [path, field, get];
  if (count === undefined)
    return [own, ...pathsOf(type.record ?? type.message ?? {}, `${path}.`, get)];
  if (typeof count !== "number") return [own];
  const last = (row) => get(row)?.[count - 1];
  return [own, ...partsOf(`${path}.${count - 1}`, { ...field, count: undefined }, last)];
}

const isLeaf = ({ type, count }) =>
  count === undefined && type !== "bytes" && !type.record && !type.message;
const isNumber = ({ type }) => typeof type === "string" && /^[uif]\d/.test(type);

/** `ask` gives the answers of a question: that of one call, or those of each chunk. */
function expectQuestions(random, ask, rows, paths, tally) {
  const [path, field, get] = random.pick(paths);
  const selected = (narrow) =>
    ask((query) => narrow(query).select(path)).flatMap((part) => [...part[path]]);
  expect(selected((query) => query)).toEqual(rows.map(get));
  if (field.count !== undefined) {
    const items = rows.flatMap((row) => (get(row) ?? []).map((item) => ({ row, item })));
    const isInside = ([other]) => `${other}.`.startsWith(`${path}.`);
    const outer = paths
      .filter((each) => !isInside(each))
      .map(([name, of, its]) => [name, of, ({ row }) => its(row)]);
    const inner = partsOf(path, { ...field, count: undefined }, ({ item }) => item);
    tally("each");
    const askItems = (question) => ask((query) => question(query.each(path)));
    return expectQuestions(random, askItems, items, [...outer, ...inner, ...inner], tally);
  }
  if (!isLeaf(field)) return;
  const [otherPath, other, getOther] = random.pick(paths.filter(([, each]) => isLeaf(each)));
  const wanted = rows.map(getOther).find((value) => value !== undefined && !Number.isNaN(value));
  const isNegated = random.chance(0.4);
  const meets = (value) =>
    value !== undefined && !Number.isNaN(value) && (value === wanted) !== isNegated;
  const chosen = wanted === undefined ? rows : rows.filter((row) => meets(getOther(row)));
  const where = (query) =>
    wanted === undefined
      ? query
      : query.where({ [otherPath]: isNegated ? { not: wanted } : wanted });
  expect(selected(where)).toEqual(chosen.map(get));
  if (field.type[0] === "f") return;
  const of = isNumber(other) && otherPath !== path ? otherPath : undefined;
  const groups = ask((query) => where(query).summarize({ by: path, of })).at(-1);
  expect(new Set(groups.map((group) => group[path]))).toEqual(new Set(chosen.map(get)));
  expect(groups.slice(0, -1).map((group) => group[path])).not.toContain(undefined);
  for (const group of groups) {
    const members = chosen.filter((row) => get(row) === group[path]);
    expect(group.count).toBe(members.length);
    if (of) expectTotals(group[of], members.map(getOther));
  }
  tally("summary");
}

function expectTotals({ count, min, max, sum }, values) {
  const numbers = values.filter((value) => value !== undefined && !Number.isNaN(value));
  expect(count).toBe(numbers.length);
  if (count === 0) return;
  const sorted = numbers.toSorted((a, b) => Number(a - b));
  expect([min, max]).toEqual([sorted[0], sorted.at(-1)]);
  const expected = Number(numbers.reduce((a, b) => a + b));
  const largest = Math.max(...numbers.map((number) => Math.abs(Number(number))));
  expect(Math.abs(Number(sum) - expected)).toBeLessThanOrEqual(1e-12 * largest * count);
}

function expectStream(random, plan, type, tally) {
  const values = Array.from({ length: random.pick([1, 5, 40]) }, () =>
    randomValue(random, plan, false),
  );
  const bytes = bytesOfValues(plan, values);
  expect(type.encodeAll(values)).toEqual(bytes);
  const rows = values.map((value) => decodeByPlan(plan, encodeByPlan(plan, value)));
  const askerOf = (input, options, isCut) => (question) => {
    if (!isCut)
      return [question((plan.record ? queryRecords : queryMessages)(type, input, options))];
    const running = question(prepareQuery(type, options));
    return [
      ...Array.from(randomChunks(input, random), (chunk) => running.push(chunk)),
      running.end(),
    ];
  };
  const ways = ENGINES.flatMap((engine) => [false, true].map((isCut) => [engine, isCut]));
  const fields = plan.record ?? { ...plan.message, ...(plan.cases.A.record ?? plan.cases.A) };
  const only = (query) => (plan.record ? query : query.only("A"));
  const chosen = rows.filter(({ kind }) => plan.record || kind === "A");
  for (const [engine, isCut] of ways) {
    const ask = askerOf(bytes, { engine }, isCut);
    expect(ask((query) => query.toArray()).flat()).toStrictEqual(rows);
    expectQuestions(
      random,
      (question) => ask((query) => question(only(query))),
      chosen,
      pathsOf(fields),
      tally,
    );
  }

  // Damage gives one outcome, whatever the engine and the chunks are.
  const damaged = damage(random, bytes);
  const takesJunk = (plan.sync ?? plan.checksum) && random.chance(0.5);
  const [path, field] = random.pick(pathsOf(fields));
  const questions = [(query) => query.toArray(), (query) => only(query).each(path).toArray()];
  const question = questions[field.count === undefined ? 0 : 1];
  const outcomes = (plan.record ? ways.filter(([, isCut]) => isCut) : ways).map(
    ([engine, isCut]) => {
      const junk = [];
      const options = takesJunk
        ? { engine, onJunk: (...stretch) => junk.push(stretch) }
        : { engine };
      return { ...attempt(() => askerOf(damaged, options, isCut)(question).flat()), junk };
    },
  );
  for (const outcome of outcomes) expect(outcome).toEqual(outcomes[0]);
  tally(outcomes[0].junk.length > 0 ? "junk" : "stream");
}

/** `tally` is told what has been checked. */
export function expectWholeValues(random, tally = () => {}) {
  const plan = randomPlan(random);
  const type = typeOfPlan(plan);
  try {
    for (let i = 0; i < 6; i++) expectOneValue(random, plan, type, tally);
    if (plan.message || type.stride) expectStream(random, plan, type, tally);
  } catch (error) {
    error.message += `\nThe plan: ${JSON.stringify(plan)}`;
    throw error;
  }
}
