// Random enums, layouts and data for the property tests.

import { openEnum } from "enumwire";
import fc from "fast-check";
import { inject } from "vitest";
import { namesUpTo, REPRS } from "./helpers.js";
import { bitsIn, isVarint, rangeOf, storable, within } from "./oracle.js";
import { seeded } from "./random.js";

const fuzzSeconds = inject("fuzzSeconds") ?? 0;
/** Slow runtimes run a sample: the first part of each property's cases. */
const share = inject("propertyShare") ?? 1;

/** Seeded and quick. With FUZZ_SECONDS, each property runs that long from a new seed. */
export function property(arbitrary, numRuns, check) {
  const settings = fuzzSeconds
    ? { numRuns: Number.MAX_SAFE_INTEGER, interruptAfterTimeLimit: fuzzSeconds * 1000 }
    : { numRuns: Math.ceil(share * numRuns), seed: 20_240_229 };
  const holds = (value) => void check(value);
  fc.assert(fc.property(arbitrary, holds), settings);
}

const evenly = (min, max) => fc.noBias(fc.integer({ min, max }));
const anyOf = (...items) => fc.noBias(fc.constantFrom(...items));
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });

const reprs = anyOf(...REPRS);
export const seeds = fc.noBias(fc.integer());

export const ODD_WIRES = [24, 40, 48, 56].flatMap((bits) => [`u${bits}`, `i${bits}`]);

const signs = anyOf(undefined, undefined, true, false);

function fixedLayouts(repr) {
  return maybe(fc.oneof(reprs, reprs, anyOf(...ODD_WIRES))).chain((wire) => {
    const bits = bitsIn(wire ?? repr);
    const bitField = evenly(1, bits).chain((bitWidth) =>
      fc.record({
        bitWidth: fc.constant(bitWidth),
        bitOffset: evenly(0, bits - bitWidth),
        signed: signs,
      }),
    );
    const record = fc
      .tuple(fc.nat(20), fc.nat(20))
      .map(([fieldOffset, rest]) => ({ fieldOffset, stride: fieldOffset + bits / 8 + rest }));
    return fc
      .tuple(
        maybe(anyOf("little", "big")),
        fc.oneof(bitField, fc.record({ signed: signs })),
        maybe(record),
      )
      .map(([endian, field, place]) => ({ wire, endian, ...field, ...place }));
  });
}

const words = fc.record({
  wire: anyOf("u16", "u32", "i32", "u64"),
  endian: anyOf(undefined, "big"),
});

const packedLayouts = fc
  .record({
    encoding: fc.constant("bitpacked"),
    bitWidth: fc.oneof(evenly(0, 32), evenly(1, 8), anyOf(1, 2, 4)),
    bitOrder: anyOf(undefined, "lsb", "msb"),
    bitOffset: maybe(evenly(0, 7)),
    signed: signs,
  })
  .chain((layout) => maybe(words).map((inWords) => ({ ...layout, ...inWords })));

/** Short rows, rows longer than a window, and padding of none to more than a window. */
function inRows(repr, layouts) {
  const rowLengths = fc.oneof(evenly(1, 12), evenly(1, 150), evenly(1, 150), anyOf(2500, 66_000));
  return fc.tuple(layouts, rowLengths, anyOf(0, 1, 3, 17, 1100)).map(([layout, rowLength, gap]) => {
    const bits = layout.encoding
      ? layout.bitWidth
      : 8 * (layout.stride ?? bitsIn(layout.wire ?? repr) / 8);
    const padding = rowLength < 20 ? gap % 100 : gap;
    if (layout.bitWidth === 0) return layout;
    const word = layout.encoding ? bitsIn(layout.wire ?? "u8") / 8 : 1;
    const used = (rowLength * bits + (layout.encoding ? (layout.bitOffset ?? 0) : 0)) / 8;
    return { ...layout, rowLength, rowStride: Math.ceil((used + padding) / word) * word };
  });
}

const varintLayouts = fc.record({ encoding: anyOf("varint", "zigzag") });

/** How many values, how far apart they may lie, and whether they stay in order. */
export const ENUM_SHAPES = [
  { count: [1, 16], spread: 1, ordered: true },
  { count: [17, 300], spread: 1, ordered: true },
  { count: [0, 8], spread: 2 },
  { count: [8, 16], spread: 16 },
  { count: [17, 60], spread: 2 },
  { count: [60, 255], spread: 2 },
  { count: [254, 600], spread: 3 },
  { count: [2, 40], spread: 100 },
  { count: [2, 16], spread: 2 ** 64 },
  { count: [17, 400], spread: 2 ** 64 },
];

const lengths = fc.oneof(
  { arbitrary: fc.nat(70), weight: 45 },
  { arbitrary: evenly(60, 600), weight: 45 },
  { arbitrary: evenly(1200, 5000), weight: 2 },
  // Longer than a window of either engine.
  { arbitrary: evenly(65_460, 67_000), weight: 1 },
);

export const scenarios = reprs.chain((repr) =>
  fc.record({
    repr: fc.constant(repr),
    layout: fc.oneof(
      fixedLayouts(repr),
      fixedLayouts(repr),
      packedLayouts,
      varintLayouts,
      inRows(repr, fc.oneof(fixedLayouts(repr), packedLayouts)),
    ),
    byteOffset: maybe(fc.nat(40)),
    shape: anyOf(...ENUM_SHAPES),
    length: lengths,
    unknownShare: anyOf(0, 0, 0.002, 0.1, 0.9),
    policy: anyOf("keep", "keep", "throw", "skip", "use"),
    alignment: fc.nat(15),
    seed: seeds,
  }),
);

export const clamp = (value, range) =>
  within(value, range) ? value : range[value < range[0] ? 0 : 1];

/** An open enum whose values lie mostly in `range`, and what the oracle needs to know of it. */
export function makeEnum(repr, range, shape, random) {
  const count = shape.count[0] + random.below(shape.count[1] - shape.count[0] + 1);
  const width = BigInt(count * shape.spread);
  const anchor = random.pick([
    0n,
    0n,
    -3n,
    range[0],
    range[1] - width + 1n,
    random.between(...range),
  ]);
  const low = clamp(shape.spread > 100 ? range[0] : anchor, range);
  const high = clamp(low + width, rangeOf(repr));
  const drawn = Array.from({ length: count }, (_, i) =>
    shape.ordered ? clamp(low + BigInt(i), rangeOf(repr)) : random.between(low, high),
  );
  const distinct = [...new Set(drawn)];
  const extras = distinct.length > 2 && random.chance(0.2) ? distinct.splice(-2) : [];
  return enumOf(repr, distinct, extras);
}

/** `extras` are alternatives of the first variant. */
export function enumOf(repr, distinct, extras = []) {
  const names = namesUpTo(distinct.length);
  const indexOf = new Map([...distinct.map((v, i) => [v, i]), ...extras.map((v) => [v, 0])]);
  const table = Object.fromEntries(names.map((name, i) => [name, distinct[i]]));
  const E = openEnum(table, { repr, alternatives: extras.length ? { V0: extras } : undefined });
  return { E, spec: { repr, names, table, indexOf } };
}

export const runScenarios = fc
  .tuple(scenarios, fc.oneof(evenly(0, 32), evenly(0, 8)))
  .map(([scenario, bitWidth]) => ({ ...scenario, layout: { encoding: "rle", bitWidth } }));

const floatLayouts = fc
  .tuple(anyOf("f32", "f64"), anyOf(undefined, "big"), maybe(fc.nat(9)))
  .map(([wire, endian, fieldOffset]) => ({
    wire,
    endian,
    fieldOffset,
    stride: fieldOffset === undefined ? undefined : fieldOffset + 8,
  }));

export const floatScenarios = fc
  .tuple(scenarios, fc.oneof(floatLayouts, floatLayouts, inRows("u8", floatLayouts)))
  .map(([scenario, layout]) => ({ ...scenario, layout }));

/** The same world with a mark for no data or a dictionary, and for floats some that are no integers. */
export function withMeanings(world) {
  const { spec, values: drawn, random } = world;
  const { repr, names } = spec;
  const layout = { ...world.layout };
  const isFloat = layout.wire?.startsWith("f");
  let values = drawn;
  if (random.chance(isFloat ? 0.1 : 0.5)) {
    const pool = [
      ...drawn.slice(0, 50),
      ...names,
      ...(random.chance(0.3) ? ["Nameless", 2n ** 64n] : []),
    ];
    layout.dictionary = Array.from(
      { length: random.pick([1, 3, 20, 300]) },
      () => random.pick(pool) ?? 0n,
    );
    const range = storable(repr, { ...layout, signed: isVarint(layout) ? false : layout.signed });
    const places = layout.dictionary.length + Number(random.chance(0.1));
    values = drawn.map(() => clamp(BigInt(random.below(places)), range));
  }
  if (names.length > 0 && random.chance(0.7)) {
    const stored = isFloat
      ? [Number.NaN, -3.4e38, -9999, 0, 255]
      : [
          ...storable(repr, layout),
          values[0] ?? 0n,
          ...(isVarint(layout) && repr !== "u64" ? [-9999n] : []),
        ];
    const marks = Array.from({ length: random.pick([1, 1, 2, 3]) }, () => random.pick(stored));
    layout.noData = { value: marks.length > 1 ? marks : marks[0], use: random.pick(names) };
    values = values.map((old) => (random.chance(0.3) ? random.pick(marks) : old));
  }
  const odd = random.pick([-0, -0, 0.5, Number.NaN, Infinity, 2 ** 70]);
  if (isFloat) values = values.map((old) => (random.chance(0.003) ? odd : old));
  return { ...world, layout, values };
}

/** Turns a scenario into an enum, a layout and values that both can hold. */
export function realize(scenario) {
  const { repr, shape, length, unknownShare } = scenario;
  const random = seeded(scenario.seed);
  const layout = { ...scenario.layout, byteOffset: scenario.byteOffset };
  const range = storable(repr, layout).map((end) => clamp(end, rangeOf(repr)));
  const { E, spec } = makeEnum(repr, range, shape, random);
  const known = [...spec.indexOf.keys()].filter((value) => within(value, range));
  // A near miss differs from a known value by one step or one bit.
  const nearMiss = (value) =>
    random.pick([value + 1n, value - 1n, value ^ (1n << BigInt(random.below(bitsIn(repr))))]);
  const values = Array.from({ length }, () => {
    if (known.length === 0) return random.between(...range);
    if (!random.chance(unknownShare)) return random.pick(known);
    return random.chance(0.7)
      ? clamp(nearMiss(random.pick(known)), range)
      : random.between(...range);
  });
  const use = spec.names.length ? { use: random.pick(spec.names) } : "skip";
  const onUnknown = scenario.policy === "use" ? use : scenario.policy;
  return { E, spec, layout, values, onUnknown, random };
}
