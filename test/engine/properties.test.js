import {
  closedEnum,
  columnOf,
  concatColumns,
  decode,
  encode,
  engineInfo,
  findUnknown,
  openEnum,
  scan,
} from "enumwire";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { decodeChunks, flatten } from "../support/chunks.js";
import { expectWholeValues } from "../support/codec-checks.js";
import { expectOperations } from "../support/column-checks.js";
import { expectSame } from "../support/expect-same.js";
import { expectManyGroups } from "../support/group-checks.js";
import { ENGINES, namesUpTo, Open, outcome } from "../support/helpers.js";
import { countKernelCalls, kernelCalls } from "../support/kernel-calls.js";
import { expectMessages } from "../support/message-checks.js";
import {
  asRepr,
  isVarint,
  oracleDecode,
  oracleEncode,
  readValues,
  storable,
  within,
} from "../support/oracle.js";
import {
  expectBuckets,
  expectLockstep,
  expectQueries,
  expectScan,
} from "../support/query-checks.js";
import { randomChunks, seeded } from "../support/random.js";
import { expectRecords } from "../support/record-checks.js";
import { withRepeats, writeRuns } from "../support/runs-oracle.js";
import {
  enumOf,
  floatScenarios,
  property,
  realize,
  runScenarios,
  scenarios,
  seeds,
  withMeanings,
} from "../support/scenarios.js";

function misaligned(bytes, alignment) {
  const padded = new Uint8Array(alignment + bytes.length + 16).fill(0xff);
  padded.set(bytes, alignment);
  return padded.subarray(alignment, alignment + bytes.length);
}

/**
 * Both engines, in one call and in chunks, give what the oracle does, with one message. Chunks also give every
 * value before a fault.
 */
function expectOracle({ E, spec, onUnknown, random }, layout, bytes) {
  const { decoded, beforeFault, firstUnknown } = oracleDecode(spec, layout, bytes, onUnknown);
  const original = [...bytes];
  const messages = new Set();
  for (const engine of ENGINES) {
    const options = { ...layout, engine, onUnknown };
    const whole = () => flatten([decode(E, bytes, options)]);
    const parts = [];
    const chunked = () => flatten(decodeChunks(E, randomChunks(bytes, random), options, parts));
    expectSame(outcome(whole, messages), decoded);
    expectSame(outcome(chunked, messages), decoded);
    if (decoded.error) expectSame(flatten(parts), beforeFault);
    expectSame(
      outcome(() => findUnknown(E, bytes, { ...layout, engine })),
      firstUnknown,
    );
  }
  expect(messages.size).toBeLessThanOrEqual(1);
  expectSame([...bytes], original);
}

/** Values of no bits have no end to read to. */
const toTheEnd = ({ bitWidth }) => (bitWidth === 0 ? 5 : undefined);

// Each of the next four gives a world, a layout and its bytes.

function wellFormed(scenario) {
  const world = realize(scenario);
  const { layout, values, random } = world;
  const bytes = oracleEncode(scenario.repr, layout, values, random.bytes);
  const count = random.pick([toTheEnd(layout), values.length, random.below(values.length)]);
  return [world, { ...layout, count }, misaligned(bytes, scenario.alignment)];
}

function withOptions(scenario) {
  const world = withMeanings(realize(scenario));
  const { layout, values, random } = world;
  const bytes =
    layout.encoding === "rle"
      ? Uint8Array.from([
          ...random.bytes(layout.byteOffset ?? 0),
          ...writeRuns(layout, values, random),
        ])
      : oracleEncode(scenario.repr, layout, values, random.bytes);
  return [world, { ...layout, count: values.length }, misaligned(bytes, scenario.alignment)];
}

function damaged(scenario) {
  const world = realize(scenario);
  const { layout, values, random } = world;
  const bytes = random.chance(0.3)
    ? random.bytes(values.length)
    : oracleEncode(scenario.repr, layout, values, random.bytes);
  // Runs of these make long, padded and over-long varints.
  for (let runs = random.below(3); runs > 0; runs--) {
    const at = random.below(bytes.length);
    bytes.fill(random.pick([0x80, 0xff, random.below(256)]), at, at + random.below(12));
  }
  const cut = bytes.subarray(0, bytes.length - random.pick([0, random.below(12)]));
  const count = random.pick([toTheEnd(layout), toTheEnd(layout), values.length, values.length + 1]);
  return [world, { ...layout, count }, misaligned(cut, scenario.alignment)];
}

function anyRuns(scenario) {
  const world = realize(scenario);
  const { layout, random } = world;
  const values = withRepeats(world.values, random);
  const header = random.bytes(layout.byteOffset ?? 0);
  const body = random.chance(0.15)
    ? random.bytes(values.length)
    : writeRuns(layout, values, random);
  const bytes = Uint8Array.from([...header, ...body, ...random.bytes(random.below(20))]);
  if (random.chance(0.3)) {
    const at = random.below(bytes.length);
    bytes.fill(random.pick([0, 1, 0xff, random.below(256)]), at, at + random.below(7));
  }
  const cut = bytes.subarray(0, bytes.length - random.pick([0, 0, random.below(30)]));
  const count = random.pick([values.length, values.length + 9, random.below(values.length)]);
  return [world, { ...layout, count }, misaligned(cut, scenario.alignment)];
}

const properties = [];

/** A test that runs once, whether it comes first or the check of the kernels asks for it. */
function holds(name, check) {
  let failure;
  let hasRun = false;
  const once = () => {
    try {
      if (!hasRun) check();
    } catch (error) {
      failure = error;
    }
    hasRun = true;
    if (failure) throw failure;
  };
  properties.push(once);
  test(name, once);
}

describe("each engine equals the oracle", { timeout: 0 }, () => {
  holds("on well-formed input", () => {
    property(scenarios, 700, (scenario) => expectOracle(...wellFormed(scenario)));
  });

  holds("on damaged and arbitrary bytes", () => {
    property(scenarios, 700, (scenario) => expectOracle(...damaged(scenario)));
  });

  holds("with floats, noData and dictionaries, in columns and in scans", () => {
    property(fc.oneof(scenarios, floatScenarios, floatScenarios, runScenarios), 600, (scenario) => {
      const input = withOptions(scenario);
      expectOracle(...input);
      expectScan(...input);
    });
  });

  holds("in encode, which decode undoes", () => {
    property(fc.oneof({ arbitrary: scenarios, weight: 6 }, floatScenarios), 500, (scenario) => {
      const { E, spec, layout, values: all, random } = realize(scenario);
      const { repr, names, table, indexOf } = spec;
      // Alternatives are lossy, so they stay out of a round trip.
      const values = all.filter((v) => !indexOf.has(v) || table[names[indexOf.get(v)]] === v);
      const variants = values.map((value) => names[indexOf.get(value)] ?? asRepr(repr, value));
      const fresh = oracleEncode(repr, layout, values);
      const old = random.bytes(fresh.length + 3);
      const merged = oracleEncode(repr, layout, values, () => old.slice());
      for (const engine of ENGINES) {
        const options = { ...layout, engine, count: values.length };
        expectSame([...encode(E, variants, options)], [...fresh]);
        const column = decode(E, fresh, options);
        expectSame(column.toArray(), variants);
        const into = misaligned(old, scenario.alignment);
        const result = encode(E, column, { ...options, into });
        expectSame([...into], [...merged]);
        expect(result.length).toBe(isVarint(layout) ? fresh.length : into.length);
      }
    });
  });

  holds("on runs of every width, whole, damaged or arbitrary", () => {
    property(runScenarios, 900, (scenario) => expectOracle(...anyRuns(scenario)));
  });

  holds("in the runs that encode writes", () => {
    property(runScenarios, 300, (scenario) => {
      const { E, spec, layout, values: drawn, random } = realize(scenario);
      const variants = withRepeats(drawn, random).map(E.from);
      const values = variants.map((variant) => BigInt(spec.table[variant] ?? variant));
      fc.pre(values.every((value) => within(value, storable(spec.repr, layout))));
      const [bytes, other] = ENGINES.map((engine) => encode(E, variants, { ...layout, engine }));
      expectSame(bytes, other);
      const { found } = readValues(spec.repr, { ...layout, count: values.length }, bytes);
      expectSame(
        found.map(({ value }) => value),
        values,
      );
      const into = new Uint8Array(bytes.length + 2).fill(0xee);
      encode(E, variants, { ...layout, into });
      expectSame([...into], [...bytes.fill(0xee, 0, layout.byteOffset ?? 0), 0xee, 0xee]);
    });
  });

  holds("in records, as does decode of each field alone", () => {
    property(seeds, 400, (seed) => expectRecords(seeded(seed)));
  });

  holds("in queries of records, scans, columns and arrays", () => {
    property(seeds, 500, (seed) => expectQueries(seeded(seed)));
  });

  holds("in the buckets of every type", () => {
    property(seeds, 100, (seed) => expectBuckets(seeded(seed)));
  });

  holds("in messages of every kind of size", () => {
    property(seeds, 300, (seed) => expectMessages(seeded(seed)));
  });

  holds("in scans of every layout, alone and in step with another field", () => {
    for (const [arbitrary, inputOf] of [
      [scenarios, wellFormed],
      [scenarios, damaged],
      [runScenarios, anyRuns],
    ]) {
      property(arbitrary, 200, (scenario) => {
        const input = inputOf(scenario);
        expectScan(...input);
        expectLockstep(...input);
      });
    }
  });

  holds("in a column's counts, values and positions", () => {
    property(scenarios, 300, (scenario) => {
      const { E, spec, layout, values, onUnknown, random } = realize(scenario);
      const { repr, names, table } = spec;
      const options = { ...layout, count: values.length };
      const bytes = oracleEncode(repr, layout, values);
      const { variants } = oracleDecode(spec, options, bytes, onUnknown).decoded;
      if (!variants) return;
      const tally = new Map();
      for (const variant of variants) tally.set(variant, (tally.get(variant) ?? 0) + 1);
      const unknowns = [...tally.keys()].filter((variant) => typeof variant !== "string");
      const order = [
        ...names.filter((n) => tally.has(n)),
        ...unknowns.sort((a, b) => (a < b ? -1 : 1)),
      ];
      const wanted = order.filter(() => random.chance(0.3)).slice(0, 50);
      const probe = random.below(variants.length);
      for (const engine of ENGINES) {
        const column = decode(E, bytes, { ...options, engine, onUnknown });
        expectSame([...column], variants);
        expect(column.at(probe)).toBe(variants[probe]);
        expectSame(
          [...column.counts()],
          order.map((variant) => [variant, tally.get(variant)]),
        );
        expectSame(
          [...column.toValues()],
          variants.map((v) => (v in table ? asRepr(repr, table[v]) : v)),
        );
        expectSame(
          [...column.positionsOf(...wanted)],
          variants.flatMap((v, i) => (wanted.includes(v) ? [i] : [])),
        );
      }
    });
  });

  holds("in a column's operations, against the same on toArray()", () => {
    property(scenarios, 400, (scenario) => {
      const { E, layout, values, onUnknown, random } = realize(scenario);
      const bytes = oracleEncode(scenario.repr, layout, values);
      for (const engine of ENGINES) {
        const options = { ...layout, count: values.length, engine };
        const policy = onUnknown === "throw" ? "keep" : onUnknown;
        const column = decode(E, bytes, { ...options, onUnknown: policy });
        expectOperations(column, random);
        const parts = decodeChunks(E, randomChunks(bytes, random), {
          ...options,
          onUnknown: policy,
        });
        if (parts.length === 0) continue;
        expectSame({ ...concatColumns(parts) }, { ...column });
        const clones = parts.slice(0, 40).map((part) => columnOf(E, structuredClone(part)));
        expectSame({ ...concatColumns([...clones, ...parts.slice(40)]) }, { ...column });
      }
    });
  });

  // Random scenarios seldom reach the kernels of the next four.
  holds("on every byte, for a few values that crowd into a few rows of 16", () => {
    property(seeds, 300, (seed) => {
      const random = seeded(seed);
      const rows = Array.from({ length: 3 + random.below(4) }, () => 16 * random.below(16));
      const drawn = Array.from({ length: 17 }, () => BigInt(random.pick(rows) + random.below(16)));
      const world = enumOf("u8", [...new Set(drawn)]);
      const bytes = Uint8Array.from({ length: 256 }, (_, byte) => byte);
      expectOracle({ ...world, onUnknown: "keep", random }, {}, bytes);
    });
  });

  holds("in mapTo on long columns of a few dozen variants", () => {
    property(seeds, 60, (seed) => {
      const random = seeded(seed);
      const E = closedEnum(namesUpTo(17 + random.below(40)));
      const codes = random.bytes(14_000 + random.below(99)).map((byte) => byte % E.names.length);
      const Class = random.pick([Uint16Array, Uint32Array]);
      const elements = Class.from(E.names, () => random.below(2 ** 32));
      const expected = Class.from(codes, (code) => elements[code]);
      for (const engine of ENGINES) {
        const column = decode(E, codes, { engine });
        expectSame(
          column.mapTo(Class, (name) => elements[E.indexOf(name)]),
          expected,
        );
      }
    });
  });

  holds(
    "in counts and colours of long inputs, with few keys or many, near 0 or far from it",
    () => {
      property(seeds, 60, (seed) => {
        const random = seeded(seed);
        const [repr, Class] = random.pick([
          ["u8", Uint8Array],
          ["i16", Int16Array],
          ["i32", Int32Array],
        ]);
        const [lowest, spread] = [random.pick([0, -5, 70_000]), random.pick([15, 90, 256, 3000])];
        const pool = Class.from(
          { length: 1 + random.below(34) },
          () => lowest + random.below(spread),
        );
        const input = new Class(20_000 + random.below(70_000));
        const longest = random.pick([1, 1, 9, 400]);
        for (let at = 0; at < input.length; ) {
          // Some keys turn up late.
          const value =
            pool[random.below(Math.ceil(pool.length * (0.8 + (0.2 * at) / input.length)))];
          const end = at + 1 + random.below(longest);
          input.fill(value, at, end);
          at = end;
        }
        const E = openEnum({ First: pool[0] }, { repr });
        const tally = new Map();
        for (const value of input.slice().sort()) tally.set(value, (tally.get(value) ?? 0) + 1);
        const colour = (value) => Math.imul(value % 7, 0x9e3779b1) >>> 0;
        for (const engine of ENGINES) {
          const codes = scan(E, input, { engine });
          const counts = [...codes.counts()].map(([variant, n]) => [E.toValue(variant), n]);
          expectSame(
            counts.sort(([a], [b]) => a - b),
            [...tally],
          );
          const colours = codes.mapTo(Uint32Array, (variant) => colour(E.toValue(variant)));
          expect(input.findIndex((value, i) => colours[i] !== colour(value))).toBe(-1);
        }
      });
    },
  );

  holds("in summaries and lists of many numbers, close together or far apart", () => {
    property(seeds, 24, (seed) => expectManyGroups(seeded(seed)));
    expectManyGroups(seeded(1), {
      groups: 100_000,
      spread: 1,
      length: 400_000,
      Class: Uint32Array,
    });
  });

  holds("in whole messages, with checksums", () => {
    property(seeds, 100, (seed) => expectWholeValues(seeded(seed)));
  });

  holds("in positionsOf with over half a million results", () => {
    property(seeds, 6, (seed) => {
      const random = seeded(seed);
      const common = random.pick([[1], [1, 2], [1, 77], [77]]);
      const pattern = random.bytes(1009).map((byte) => (byte < 24 ? 0 : random.pick(common)));
      const codes = new Uint8Array(750_000 + random.below(99));
      const expected = [];
      for (let i = 0; i < codes.length; i++) {
        codes[i] = pattern[i % pattern.length];
        if (codes[i] !== 0) expected.push(i);
      }
      for (const engine of ENGINES) {
        const positions = decode(Open, codes, { engine }).positionsOf(...common.map(Open.from));
        expect(positions.length).toBe(expected.length);
        expect(expected.findIndex((position, i) => positions[i] !== position)).toBe(-1);
      }
    });
  });

  test("and those properties have reached every kernel", () => {
    for (const run of properties) run();
    expect(kernelCalls.size).toBeGreaterThan(0);
    expect([...kernelCalls].filter(([, calls]) => calls === 0)).toEqual([]);
  });
});

describe("the engine option", () => {
  const ranOnWasm = (length, engine) =>
    [decode, findUnknown, encode].map(
      (run) => countKernelCalls(() => run(Open, new Uint8Array(length), { engine })) > 0,
    );

  test('"wasm" runs kernels even for one value, and "js" never', () => {
    expect(engineInfo()).toEqual({ engine: "wasm" });
    expect(ranOnWasm(1, "wasm")).toEqual([true, true, true]);
    expect(ranOnWasm(10_000, "js")).toEqual([false, false, false]);
  });

  test('"auto" is WASM, which leaves the values of large records to JS', () => {
    expect(ranOnWasm(1, undefined)).toEqual([true, true, true]);
    const into = new Uint8Array(100_000);
    const variants = Array(100).fill("A");
    expect(countKernelCalls(() => encode(Open, variants, { stride: 1000, into }))).toBe(0);
  });
});
