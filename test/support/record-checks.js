// A random record type and random bytes, against the oracle and against `decode` of each field.

import { decode, decodeRecords, encodeRecords, recordType } from "enumwire";
import { expect } from "vitest";
import { flatten, pushRecords } from "./chunks.js";
import { arrayOf } from "./column-checks.js";
import { expectSame } from "./expect-same.js";
import { ENGINES, outcome, REPRS } from "./helpers.js";
import {
  asRepr,
  bitsIn,
  oracleDecode,
  oracleEncode,
  rangeOf,
  readValues,
  storable,
  within,
} from "./oracle.js";
import { randomChunks } from "./random.js";
import { clamp, ENUM_SHAPES, makeEnum, ODD_WIRES } from "./scenarios.js";

function randomLayout(stride, random) {
  const wire = random.pick(
    [...REPRS, ...REPRS, ...ODD_WIRES].filter((repr) => bitsIn(repr) <= 8 * stride),
  );
  const room = stride - bitsIn(wire) / 8 + 1;
  // Few offsets, so that fields often share an integer.
  const fieldOffset = random.pick([0, room - 1, random.below(room)]);
  const layout = { wire, fieldOffset, endian: random.pick(["little", "big"]) };
  if (random.chance(0.3)) return layout;
  const bitWidth = 1 + random.below(random.pick([3, 8, bitsIn(wire)]));
  const bitOffset = random.below(bitsIn(wire) - bitWidth + 1);
  return { ...layout, bitWidth, bitOffset, signed: random.pick([undefined, true, false]) };
}

export function randomField(name, stride, random) {
  const layout = randomLayout(stride, random);
  const range = storable(layout.wire, layout);
  const roomy = REPRS.filter((repr) => range.every((end) => within(end, rangeOf(repr))));
  if (random.chance(0.4)) return { name, layout, repr: random.pick(roomy) };
  const repr = random.pick(random.chance(0.05) ? REPRS : roomy);
  const inRepr = range.map((end) => clamp(end, rangeOf(repr)));
  const { E, spec } = makeEnum(repr, inRepr, random.pick(ENUM_SHAPES), random);
  const use = spec.names.length > 0 ? { use: spec.names[0] } : "keep";
  const onUnknown = random.chance(0.1) ? "throw" : random.pick(["keep", "keep", use]);
  return { name, layout, repr, E, spec, onUnknown };
}

/** What the oracle gives for each field, or the first error. */
function expectedOf(fields, records, bytes) {
  const { byteOffset, stride, count = Infinity } = records;
  const there = Math.max(0, Math.floor((bytes.length - byteOffset) / stride));
  const whole = { ...records, count: Math.min(count, there) };
  const results = fields.map(({ name, layout, repr, spec, onUnknown }) => {
    const placed = { ...layout, ...whole };
    if (spec) {
      const { decoded } = oracleDecode(spec, placed, bytes, onUnknown);
      return decoded.error?.value === undefined
        ? decoded
        : { error: { ...decoded.error, field: name } };
    }
    return readValues(repr, placed, bytes).found.map(({ value }) => asRepr(repr, value));
  });
  const [refused] = results
    .filter(({ error }) => error?.field)
    .sort((a, b) => a.error.position - b.error.position);
  const end = byteOffset + whole.count * stride;
  const isWhole = count === Infinity ? end === bytes.length : count <= there && end <= bytes.length;
  const malformed = {
    error: { name: "MalformedInputError", byteOffset: Math.min(end, bytes.length) },
  };
  return refused ?? (isWhole ? results : malformed);
}

function joined(fields, parts) {
  return fields.map(({ name, E }) =>
    E ? flatten(parts.map((part) => part[name])) : parts.flatMap((part) => [...part[name]]),
  );
}

/** Writes the fields that share no bit with an earlier one over other bytes. */
function expectEncoded(R, fields, result, records, random) {
  const { byteOffset, stride } = records;
  const taken = new Uint8Array(stride);
  const given = fields.filter(({ name, repr, layout, E }) => {
    const bits = oracleEncode(repr, { ...layout, stride }, [-1n]);
    const values = E ? [...result[name].toValues()] : [];
    const isStorable = values.every((value) => within(value, storable(repr, layout)));
    if (!isStorable || bits.some((byte, i) => byte & taken[i])) return false;
    taken.set(bits.map((byte, i) => byte | taken[i]));
    return true;
  });
  const count = result[fields[0].name].length;
  const old = random.bytes(byteOffset + count * stride + 2);
  const expected = old.slice();
  for (const { name, repr, layout, E } of given) {
    const values = Array.from(E ? result[name].toValues() : result[name], BigInt);
    oracleEncode(repr, { ...layout, byteOffset, stride }, values, () => expected);
  }
  for (const engine of ENGINES) {
    const sources = given.map(({ name }) => [
      name,
      random.chance(0.5) ? result[name] : [...result[name]],
    ]);
    const options = { byteOffset, count, engine, into: old.slice() };
    expectSame(encodeRecords(R, Object.fromEntries(sources), options), expected);
  }
}

export function expectRecords(random) {
  const stride = random.chance(0.02)
    ? 270_001
    : random.pick([1, 2, 2, 4, 8, 1 + random.below(40), 300]);
  const fields = Array.from({ length: 1 + random.below(6) }, (_, i) =>
    randomField(`f${i}`, stride, random),
  );
  const table = fields.map(({ name, layout, repr, E, onUnknown }) => [
    name,
    { type: E ?? repr, ...layout, onUnknown },
  ]);
  const R = recordType(Object.fromEntries(table), { stride });
  const length = random.below(
    stride > 1000 ? 4 : random.chance(0.03) ? 290_000 / Math.max(stride, 24) : 80,
  );
  const byteOffset = random.pick([0, random.below(20)]);
  const records = {
    byteOffset,
    stride,
    count: random.pick([undefined, undefined, length, random.below(length + 2)]),
  };
  const bytes = random.bytes(
    Math.max(0, byteOffset + length * stride - random.pick([0, 0, 0, 0, 1])),
  );
  // Known values too, where random bytes would hardly ever give one.
  for (const { layout, repr, spec } of fields.filter(({ spec }) => spec?.names.length)) {
    const known = [...spec.indexOf.keys()];
    const values = Array.from({ length: random.below(length) }, () => random.pick(known));
    oracleEncode(repr, { ...layout, byteOffset, stride }, values, () => bytes);
  }

  const expected = expectedOf(fields, records, bytes);
  const messages = new Set();
  for (const engine of [...ENGINES, "auto"]) {
    const options = { byteOffset, count: records.count, engine };
    const whole = () => joined(fields, [decodeRecords(R, bytes, options)]);
    const parts = [];
    const chunked = () =>
      joined(fields, pushRecords(R, randomChunks(bytes, random), options, parts));
    for (const run of [whole, chunked]) expectSame(outcome(run, messages), expected);
    const count = expected.error?.position;
    if (count !== undefined)
      expectSame(joined(fields, parts), expectedOf(fields, { ...records, count }, bytes));
  }
  expect(messages.size).toBeLessThanOrEqual(1);
  if (expected.error) return;

  const result = decodeRecords(R, bytes, { byteOffset, count: records.count });
  fields.forEach(({ name, layout, repr, E, onUnknown }, i) => {
    if (E) {
      expectSame(
        { ...result[name] },
        { ...decode(E, bytes, { ...layout, ...records, onUnknown }) },
      );
    } else {
      expectSame(result[name], arrayOf(repr, expected[i]));
    }
  });
  expectEncoded(R, fields, result, records, random);
}
