// Asks a random question of random messages: on both engines, in one call and in chunks.

import { messageType, prepareQuery, queryMessages } from "enumwire";
import { expect } from "vitest";
import { expectSame } from "./expect-same.js";
import { ENGINES } from "./helpers.js";
import { concat, messageChunks, randomInput } from "./message-inputs.js";
import { cellOf, frame } from "./message-oracle.js";
import { randomSpec } from "./message-worlds.js";
import { chooseRows, summaryOf } from "./query-oracle.js";

/** Long runs of bytes are compared by their length and a hash. */
function digest(bytes) {
  let hash = 0;
  for (let i = 0; i < bytes.length; i++) hash = (Math.imul(hash, 31) + bytes[i]) | 0;
  return `${bytes.length} bytes, ${hash}`;
}

/** The fields of the query oracle, for the common fields and every name that a case has. */
function oracleFields(spec, messages) {
  const { fields, options } = spec;
  const kindAt = (row) => cellOf(spec, messages[row], row, "kind", fields.kind);
  const optionsAt = (name, row) => fields[name] ?? options.cases[kindAt(row)]?.[name];
  const cellAt = (name, row) => cellOf(spec, messages[row], row, name, optionsAt(name, row));
  return {
    caseAt: (row) => options.cases[kindAt(row)] ?? {},
    cellAt,
    /** With `isMeasured`, a mark for no data reads as NaN, which the oracle takes as missing. */
    field: (name, type, isMeasured) => ({
      name,
      names: type.names,
      isText: type === "text",
      isBig: type === "u64" || type === "i64",
      cellAt(row) {
        const cell = cellAt(name, row);
        const isMark =
          typeof type === "string" && String(cell) === String(optionsAt(name, row).noData);
        return isMeasured && type !== "text" && isMark ? Number.NaN : cell;
      },
    }),
  };
}

/** The types of the fields that a query has, in the order of their errors. */
function typesAfter({ fields, options }, chosen) {
  const cases = Object.entries(options.cases).filter(([name]) => chosen?.includes(name));
  const isWhole = cases.length > 0 && cases.length === new Set(chosen).size;
  const shared = Object.entries(isWhole ? cases[0][1] : {}).filter(([name, { type }]) =>
    cases.every(([, own]) => own[name]?.type === type),
  );
  return Object.fromEntries(
    [...Object.entries(fields), ...shared].map(([name, { type }]) => [name, type]),
  );
}

function randomCondition(random, type) {
  const plain = type.names
    ? random.pick(type.names.slice(-3))
    : type === "text"
      ? ["", "\x01  ", "\ufffd"]
      : { min: random.below(3) };
  return random.chance(0.4) ? { not: plain } : plain;
}

function randomSteps(random, spec) {
  const withCases = Object.keys(spec.options.cases);
  const names =
    withCases.length > 0 && random.chance(0.8) ? withCases : spec.fields.kind.type.names.slice(-6);
  const steps = [];
  let chosen;
  for (let left = random.below(4); left > 0; left--) {
    if (random.chance(chosen ? 0.2 : 0.7)) {
      const only = Array.from({ length: 1 + random.below(4) }, () =>
        random.pick(chosen?.length ? chosen : names),
      );
      chosen = chosen?.filter((name) => only.includes(name)) ?? only;
      steps.push({ only, name: "kind", type: spec.fields.kind.type, condition: only });
    } else {
      const [name, type] = random.pick(Object.entries(typesAfter(spec, chosen)));
      steps.push({ name, type, condition: randomCondition(random, type) });
    }
  }
  return { steps, types: typesAfter(spec, chosen) };
}

const withDigest = (object) => ({ ...object, bytes: digest(object.bytes) });
const isInteger = (type) => /^[ui]\d/.test(typeof type === "string" ? type : "");

/** Each has the fields that it reads, the call, its plain answer from that of each chunk, and the right one. */
const QUESTIONS = [
  () => ({ ask: (query) => query.count(), isOneCall: true, expected: (rows) => rows.length }),
  () => ({ ask: (query) => [...query.positions()], isOneCall: true, expected: (rows) => rows }),
  ({ messages }) => ({
    ask: (query) => digest(query.mask()),
    isOneCall: true,
    expected(rows) {
      const mask = new Uint8Array(messages.length);
      for (const row of rows) mask[row] = 1;
      return digest(mask);
    },
  }),
  ({ messages }) => ({
    ask: (query) => query.toBytes(),
    join: (parts) => digest(concat(parts)),
    expected: (rows) => digest(concat(rows.map((row) => messages[row].bytes))),
  }),
  ({ random, types, oracle }) => {
    const names = Object.keys(types).filter(
      (name) => name === "a" || name === "y" || random.chance(0.5),
    );
    return {
      names,
      ask: (query) => query.select(...names),
      join: (parts) => names.map((name) => parts.flatMap((part) => [...part[name]])),
      expected: (rows) => names.map((name) => rows.map((row) => oracle.cellAt(name, row))),
    };
  },
  ({ spec, messages, oracle }) => ({
    names: Object.keys(spec.fields),
    readsCases: true,
    ask: (query) => query.toArray(),
    join: (parts) => parts.flat().map(withDigest),
    expected: (rows) =>
      rows.map((row) => {
        const names = Object.keys({ ...spec.fields, ...oracle.caseAt(row) });
        const cells = Object.fromEntries(names.map((name) => [name, oracle.cellAt(name, row)]));
        return withDigest({ ...cells, bytes: messages[row].bytes });
      }),
  }),
  ({ random, types, oracle }) => {
    const of = Object.keys(types).filter((name) => isInteger(types[name]) && random.chance(0.6));
    const keys = Object.keys(types).filter(
      (name) => !of.includes(name) && !/^f\d/.test(types[name].name ?? types[name]),
    );
    const by = keys.filter(() => random.chance(0.4)).slice(0, 3);
    const fieldsOf = (names, isMeasured) =>
      names.map((name) => oracle.field(name, types[name], isMeasured));
    return {
      names: [...by, ...of],
      isSummary: true,
      ask: (query) => query.summarize({ by, of }),
      join: (parts) => parts.at(-1),
      expected: (rows) => summaryOf(rows, fieldsOf(by, false), fieldsOf(of, true)),
    };
  },
];

/** The chosen rows, or the error of the first bad one. */
function chosenRows({ spec, steps, types }, { names = [], readsCases }, messages) {
  const oracle = oracleFields(spec, messages);
  const tested = steps.map(({ name, type }, i) => ({
    ...oracle.field(name, type, true),
    name: `step ${i}`,
  }));
  const read = Object.keys(types).map((name) => oracle.field(name, types[name], false));
  const firstBad = (row) =>
    Object.keys(oracle.caseAt(row))
      .map((name) => oracle.cellAt(name, row))
      .find((cell) => typeof cell === "object");
  const wheres = steps.map(({ condition }, i) => ({ [`step ${i}`]: condition }));
  const fields = [...tested, ...read, { name: "case", cellAt: firstBad }];
  return chooseRows(fields, messages.length, wheres, readsCases ? [...names, "case"] : names);
}

function errorOf(error, texts) {
  if (!error.code) throw error;
  texts.add(error.message);
  const { name, byteOffset, position, field } = error;
  return { name, byteOffset, position, field };
}

/** Adds what each call gives to `parts`, and so does the one that throws. */
function feed(running, chunks, parts) {
  try {
    for (const chunk of chunks) {
      const reused = chunk.slice();
      parts.push(running.push(reused));
      reused.fill(0xee);
    }
    parts.push(running.end());
  } catch (error) {
    parts.push(error.partial ?? running.result());
    throw error;
  }
}

/** What has happened after each push: how much junk has been reported, or an error. */
function eventsOf(start, chunks) {
  let junk = 0;
  const running = start(() => junk++);
  const events = [];
  for (const chunk of chunks) {
    try {
      running.push(chunk);
    } catch (error) {
      return [...events, error.message];
    }
    events.push(junk);
  }
  return events;
}

/** A summary's small chunks may wait to be read together, but not those of rows. Nothing may tell them apart. */
function expectNoDelay(prepare, { ask, names }, chunks) {
  const rowsOf = (query) => (names.length > 0 ? query.select(...names) : query.toBytes());
  expectSame(
    eventsOf((onJunk) => ask(prepare(onJunk)), chunks),
    eventsOf((onJunk) => rowsOf(prepare(onJunk)), chunks),
  );
}

/** The messages and the junk are the whole input, each byte once. */
function expectCover(type, { bytes, byteOffset }, engine) {
  const junk = [];
  const onJunk = (...stretch) => junk.push(stretch);
  const kept = queryMessages(type, bytes, { byteOffset, engine, onJunk }).toBytes();
  const between = [];
  let at = byteOffset;
  for (const [start, length] of junk) {
    expect(length).toBeGreaterThan(0);
    expect(start).toBeGreaterThan(between.length === 0 ? at - 1 : at);
    between.push(bytes.subarray(at, start));
    at = start + length;
  }
  expect(at).toBeLessThanOrEqual(bytes.length);
  expect(digest(kept)).toBe(digest(concat([...between, bytes.subarray(at)])));
}

/** What a call or a running query must give and report, and a word for how it ends. */
function expectedOf(world, question, { bytes, ...course }) {
  let hasRejected = false;
  const lacksField = (message) => {
    const { isLacking = false } = chosenRows(world, question, [message]);
    hasRejected ||= isLacking;
    return isLacking;
  };
  const { messages, junk, fault, isCut } = frame(world.spec, bytes, { ...course, lacksField });
  world.messages.length = 0;
  for (const message of messages) world.messages.push(message);
  const all = chosenRows(world, question, messages);
  const bad = all.error && messages[all.error.position];
  const rows = bad ? chosenRows(world, question, messages.slice(0, all.error.position)) : all;
  const error = all.error ?? fault;
  const sound = hasRejected ? "rejected" : junk.length > 0 ? "junk" : "sound";
  return {
    expected: {
      error,
      answer: error && !course.isRunning ? undefined : question.expected(rows),
      junk: junk.filter(([start]) => !bad || start < bad.at),
    },
    ending: bad
      ? error.name
      : fault
        ? isCut
          ? "cut"
          : "fault"
        : rows.length > 0
          ? sound
          : "empty",
  };
}

/** `start` makes the query for an `onJunk`. A running one gets `chunks`. */
function foundBy(start, question, chunks, texts) {
  const found = { error: undefined, answer: undefined, junk: [] };
  const parts = [];
  try {
    const asked = question.ask(start((...stretch) => found.junk.push(stretch)));
    if (chunks) feed(asked, chunks, parts);
    else parts.push(asked);
  } catch (error) {
    found.error = errorOf(error, texts);
  }
  if (parts.length > 0) found.answer = question.join?.(parts) ?? parts[0];
  return found;
}

/** Returns a word for how the call ended, so that a test can tell that all of them occur. */
export function expectMessages(random) {
  const spec = randomSpec(random);
  const input = randomInput(random, spec);
  const { bytes, byteOffset, count } = input;
  const takesJunk = random.chance(0.6);
  // `expectedOf` fills the messages in, since with `onJunk` they depend on the question.
  const messages = [];
  const oracle = oracleFields(spec, messages);
  const world = { random, spec, messages, oracle, ...randomSteps(random, spec) };
  const question = random.pick(QUESTIONS)(world);
  const type = messageType(spec.fields, spec.options);
  const starter = (isRunning, engine) => (onJunk) => {
    const options = { byteOffset, count, engine, onJunk: takesJunk ? onJunk : undefined };
    return world.steps.reduce(
      (query, { only, name, condition }) =>
        only ? query.only(...only) : query.where({ [name]: condition }),
      isRunning ? prepareQuery(type, options) : queryMessages(type, bytes, options),
    );
  };
  if (question.isSummary) expectNoDelay(starter(true), question, [...messageChunks(bytes, random)]);
  const textsByError = new Map();
  const endings = (question.isOneCall ? [false] : [false, true]).map((isRunning) => {
    const { expected, ending } = expectedOf(world, question, { ...input, takesJunk, isRunning });
    const key = JSON.stringify(expected.error);
    const texts = textsByError.get(key) ?? new Set();
    textsByError.set(key, texts);
    for (const engine of ENGINES) {
      const chunks = isRunning && messageChunks(bytes, random);
      expectSame(foundBy(starter(isRunning, engine), question, chunks, texts), expected);
    }
    expect(texts.size).toBeLessThanOrEqual(1);
    return ending;
  });
  if (byteOffset <= bytes.length) for (const engine of ENGINES) expectCover(type, input, engine);
  return endings[0];
}
