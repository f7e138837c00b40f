// Running queries against the oracle. Each check is a generator that yields after every chunk, so that
// a test can let many take turns.

import { prepareQuery, queryRecords } from "enumwire";
import { expect } from "vitest";
import { expectSame } from "./expect-same.js";
import { ENGINES, plainError, thrown } from "./helpers.js";
import { filtered, namesOf, plainSelection, selectionOf } from "./query-checks.js";
import { chooseRows, objectsOf, summaryOf } from "./query-oracle.js";
import { drawCall, drawWorld } from "./query-worlds.js";

/** Chunks of any size, all in one buffer, which is wiped after each. Each comes with where it ends. */
function* reusedChunks(bytes, random) {
  const buffer = new Uint8Array(bytes.length + 8);
  const scale = Math.ceil(bytes.length / random.pick([1, 4, 40]));
  for (let at = 0; at < bytes.length; ) {
    const part = bytes.subarray(at, at + random.below(random.pick([2, 12, scale + 2, scale + 2])));
    const start = random.below(8);
    buffer.set(part, start);
    at += part.length;
    const kind = random.pick([Uint8Array, Uint8Array, Uint8Array, DataView]);
    yield [new kind(buffer.buffer, start, part.length), at];
    buffer.fill(0xa5, start, start + part.length);
  }
}

function drawQuestion(random) {
  const world = drawWorld(random);
  const call = drawCall(world, random);
  const options = { byteOffset: world.byteOffset, engine: random.pick([...ENGINES, "auto"]) };
  return {
    world,
    call,
    prepared: filtered(prepareQuery(world.R, options), call.wheres),
    whole: filtered(queryRecords(world.R, world.bytes, options), call.wheres),
  };
}

/**
 * Pushes every chunk, and yields what `push` gave and how many records are whole by then. The chunk that
 * completes the first bad record must throw, with the message of one call on all of the bytes. Its `partial` is
 * yielded last.
 */
function* feed(running, { R, bytes, byteOffset }, chosen, askWhole, random) {
  for (const [chunk, end] of reusedChunks(bytes, random)) {
    const whole = Math.max(0, Math.floor((end - byteOffset) / R.stride));
    if (!chosen.error || whole <= chosen.error.position) {
      yield [running.push(chunk), whole];
      continue;
    }
    const error = thrown(() => running.push(chunk));
    expectSame(plainError(error), chosen);
    expect(error.message).toBe(thrown(askWhole).message);
    expect(() => running.end()).toThrow("The query has failed");
    yield [error.partial, chosen.error.position];
    return;
  }
}

export function* checkSummary(random) {
  const { world, call, prepared, whole } = drawQuestion(random);
  const { wheres, by, of, every } = call;
  const options = { by: namesOf(by), of: namesOf(of), every };
  const rowsBefore = (end) => chooseRows(world.fields, end, wheres, namesOf([...by, ...of]));
  const chosen = rowsBefore(world.length);
  const running = prepared.summarize(options);
  let start = 0;
  const expected = (end) =>
    summaryOf(
      rowsBefore(end).filter((row) => row >= start),
      by,
      of,
      every,
    );
  let looks = 3;
  for (const [answer, end] of feed(
    running,
    world,
    chosen,
    () => whole.summarize(options),
    random,
  )) {
    expect(answer).toBeUndefined();
    if (random.chance(0.2) && looks-- > 0) expectSame(running.result(), expected(end));
    if (random.chance(0.02)) {
      running.reset();
      start = end;
    }
    yield;
  }
  if (chosen.error) {
    expectSame(running.result(), expected(chosen.error.position));
  } else {
    expectSame(running.end(), expected(world.length));
    expectSame(running.result(), expected(world.length));
  }
}

/** `answerFor` gives what the oracle expects for some rows, in the terms of `plain`. */
function* checkParts(running, world, rowsBefore, askWhole, plain, answerFor, random) {
  const chosen = rowsBefore(world.length);
  const good = chosen.error ? rowsBefore(chosen.error.position) : chosen;
  const parts = [];
  let next = 0;
  for (const [answer, end] of feed(running, world, chosen, askWhole, random)) {
    const first = next;
    while (good[next] < end) next++;
    parts.push([answer, good.slice(first, next)]);
    yield;
  }
  if (!chosen.error) parts.push([running.end(), []]);
  // Only now, so that an answer that a later call writes over is found out.
  for (const [answer, rows] of parts) expectSame(plain(answer), answerFor(rows));
}

export function checkSelect(random) {
  const { world, call, prepared, whole } = drawQuestion(random);
  const names = namesOf(call.selected);
  const all = names.length > 0 ? call.selected : world.fields;
  return checkParts(
    prepared.select(...names),
    world,
    (end) => chooseRows(world.fields, end, call.wheres, namesOf(all)),
    () => whole.select(...names),
    plainSelection,
    (rows) => selectionOf(all, rows),
    random,
  );
}

export function checkObjects(random) {
  const { world, call, prepared, whole } = drawQuestion(random);
  return checkParts(
    prepared.toArray(),
    world,
    (end) => chooseRows(world.fields, end, call.wheres, namesOf(world.fields)),
    () => whole.toArray(),
    (objects) => objects,
    (rows) => objectsOf(world.fields, rows),
    random,
  );
}

export function checkBytes(random) {
  const { world, call, prepared, whole } = drawQuestion(random);
  const { R, bytes, byteOffset } = world;
  const recordAt = (row) => [...bytes.subarray(byteOffset + row * R.stride).subarray(0, R.stride)];
  return checkParts(
    prepared.toBytes(),
    world,
    (end) => chooseRows(world.fields, end, call.wheres, []),
    () => whole.toBytes(),
    (copy) => [...new Uint8Array(copy.buffer)],
    (rows) => rows.flatMap(recordAt),
    random,
  );
}
