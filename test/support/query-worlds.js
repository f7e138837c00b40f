// Random records, conditions and groups. The records are drawn from a pool that the oracle has read, so
// that long inputs are quick to make.

import { flagSet, recordType } from "enumwire";
import { asRepr, bitsIn, oracleDecode, oracleEncode, readValues, storable } from "./oracle.js";
import { randomField } from "./record-checks.js";
import { clamp } from "./scenarios.js";
import { textIn, utf8Of } from "./text-oracle.js";

/** Around the blocks and the windows. */
const EDGES = [16, 64, 128, 4032, 8192, 16_384, 32_768, 65_536];

function drawLength(stride, random) {
  if (random.chance(0.75)) return random.below(random.pick([3, 70, 400]));
  const edge = random.pick([...EDGES, (65_536 / stride) & ~63, (131_072 / stride) & ~63]);
  return Math.min(edge + random.pick([-1, 0, 1, random.below(300)]), Math.floor(1e6 / stride));
}

/** Which record of the pool each row is: in noise, in runs or sorted. */
function drawRows(length, poolSize, random) {
  const longest = random.pick([1, 1, 6, 40, 300, 20_000]);
  const rows = new Uint16Array(length);
  for (let at = 0, run = 0; at < length; at += run) {
    run = 1 + random.below(longest);
    rows.fill(random.below(poolSize), at, at + run);
  }
  return random.chance(0.2) ? rows.sort() : rows;
}

/** Quarters, so that their sums are exact in any order. */
function drawFloat(random) {
  if (random.chance(0.03)) return random.pick([Infinity, -Infinity, -0]);
  return random.chance(0.1) ? Number.NaN : (random.below(4000) - 1000) / 4;
}

function drawText(name, stride, random) {
  const byteLength = Math.min(stride, random.pick([8, 256, 1 + random.below(20)]));
  const fieldOffset = random.pick([stride - byteLength, random.below(stride - byteLength + 1)]);
  const coding = random.pick([{}, {}, { encoding: "latin1" }, { lossy: true }]);
  return { name, repr: "text", isText: true, layout: { fieldOffset, byteLength, ...coding } };
}

/** ASCII, and the first and the last character of each form in UTF-8. */
const CHARACTERS = [..."AB  \x01!\x7f\x80\u07ff\u0800\ud7ff\ue000\ufeff\ufffd\u{10000}\u{10ffff}"];
/** The bytes at which the rules of UTF-8 change. */
const EDGE_BYTES = [
  0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0, 0xc1, 0xc2, 0xdf, 0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xf5,
  0xff,
];

function drawTextBytes(byteLength, characters, damage, random) {
  const bytes = [];
  for (const length = random.below(byteLength + 1); bytes.length < length; ) {
    const next = utf8Of(random.pick(characters));
    bytes.push(...(bytes.length + next.length <= length ? next : [65]));
  }
  if (random.chance(damage)) bytes[random.below(bytes.length)] = random.pick(EDGE_BYTES);
  return bytes;
}

/** Few texts, each stored in several ways: what follows a zero is left as it was. */
function writeTexts(pool, stride, { layout }, random) {
  const characters = CHARACTERS.slice(0, random.pick([7, undefined]));
  const damage = random.pick([0, 0, 0.02, 0.5]);
  const texts = Array.from({ length: random.pick([2, 8, 300]) }, () =>
    drawTextBytes(layout.byteLength, characters, damage, random),
  );
  for (let at = layout.fieldOffset; at < pool.length; at += stride) {
    const field = pool.subarray(at, at + layout.byteLength);
    const text = random.pick(texts);
    const isSpaced = random.chance(0.5);
    if (isSpaced) field.fill(32);
    field.set(text);
    if (!isSpaced || random.chance(0.3)) field[text.length + random.below(isSpaced ? 2 : 1)] = 0;
  }
}

function drawField(name, stride, random) {
  if (random.chance(0.12)) return drawText(name, stride, random);
  const repr = random.pick(["f32", "f64"]);
  if (bitsIn(repr) <= 8 * stride && random.chance(0.15)) {
    const fieldOffset = random.below(stride - bitsIn(repr) / 8 + 1);
    return {
      name,
      repr,
      isFloat: true,
      layout: { fieldOffset, endian: random.pick(["little", "big"]) },
    };
  }
  const field = randomField(name, stride, random);
  if (field.E) return { ...field, names: field.spec.names };
  const isBig = bitsIn(field.repr) === 64;
  if (random.chance(0.7)) return { ...field, isBig };
  const bit = () => 1n << BigInt(random.below(random.pick([4, bitsIn(field.repr)])));
  const masks = [bit(), bit(), bit() | bit(), 0n];
  const cast = (mask) =>
    field.repr.startsWith("i") ? BigInt.asIntN(bitsIn(field.repr), mask) : mask;
  return {
    ...field,
    isBig,
    flags: Object.fromEntries(masks.map((mask, i) => [`F${i}`, cast(mask)])),
  };
}

/** Values that random bytes would hardly ever give: known ones, and small ones with an outlier. */
function writeLikelyValues(pool, stride, field, random) {
  const { repr, layout, spec, isFloat, isText } = field;
  if (isText) writeTexts(pool, stride, field, random);
  if (isFloat || isText) return;
  const range = storable(repr, layout);
  const [top, outlier] = [random.pick([3, 255, 257, 3000, 66_000]), random.between(...range)];
  const known = spec?.names.length && random.chance(0.8) ? [...spec.indexOf.keys()] : undefined;
  const lowest = random.pick([0, 0, -(top >> 1)]);
  const draw = () =>
    known ? random.pick(known) : clamp(BigInt(lowest + random.below(top)), range);
  const share = random.pick([0, 0, 0.2]);
  const length = random.chance(0.8) ? pool.length / stride : random.below(pool.length / stride);
  const odd = () => random.pick([outlier, outlier, outlier, ...range]);
  const values = Array.from({ length }, () => (random.chance(share) ? odd() : draw()));
  oracleEncode(repr, { ...layout, stride }, values, () => pool);
}

function eachFloat(pool, stride, { repr, layout }, visit) {
  const view = new DataView(pool.buffer);
  const [kind, isLittle] = [`Float${bitsIn(repr)}`, layout.endian === "little"];
  return Array.from({ length: pool.length / stride }, (_, i) => {
    const at = i * stride + layout.fieldOffset;
    return visit(
      () => view[`get${kind}`](at, isLittle),
      (float) => view[`set${kind}`](at, float, isLittle),
    );
  });
}

/** Mostly numbers that occur. That of a float is a little off, as in a header. */
function drawNoData(pool, stride, field, random) {
  const { repr, layout, spec, isFloat, isText } = field;
  if (isText || spec?.names.length === 0 || random.chance(0.65)) return undefined;
  const stored = cellsOf(pool, stride, { repr: isFloat ? repr : layout.wire, layout, isFloat });
  const draw = () =>
    random.chance(0.8) ? random.pick(stored) : random.pick([-9999, 0.5, Number.NaN]);
  const marks = Array.from({ length: random.pick([1, 1, 2, 6]) }, () =>
    repr === "f32" ? draw() * (1 + 1e-9) : draw(),
  );
  const exact = marks.map((mark) =>
    !isFloat && Math.abs(Number(mark)) >= 2 ** 53 ? BigInt(mark) : mark,
  );
  const value = exact.length > 1 ? exact : exact[0];
  return spec ? { value, use: random.pick(spec.names) } : value;
}

function cellsOf(pool, stride, field) {
  const { repr, layout, spec, onUnknown, noData, isFloat, isText } = field;
  if (isFloat) return eachFloat(pool, stride, field, (read) => read());
  const placed = { ...layout, stride, count: 1, noData: spec && noData };
  return Array.from({ length: pool.length / stride }, (_, i) => {
    const record = pool.subarray(i * stride, (i + 1) * stride);
    if (isText) return textIn(record, layout);
    if (!spec) return asRepr(repr, readValues(repr, placed, record).found[0].value);
    const { decoded } = oracleDecode(spec, placed, record, onUnknown);
    return decoded.error ? decoded : decoded.variants[0];
  });
}

function drawFields(stride, random) {
  const drawn = Array.from({ length: 1 + random.below(5) }, (_, i) =>
    drawField(`f${i}`, stride, random),
  );
  // Floats are written last, and two of them would spoil each other.
  const float = drawn.find(({ isFloat }) => isFloat);
  return drawn.filter((field) => !field.isFloat || field === float);
}

export function drawWorld(random) {
  const stride = random.pick([
    1,
    2,
    2,
    4,
    4,
    8,
    8,
    1 + random.below(40),
    1 + random.below(40),
    300,
  ]);
  const drawn = drawFields(stride, random);
  const length = drawLength(stride, random);
  const poolSize = Math.min(length + 1, random.pick([1, 3, 12, 30, 400]));
  const pool = random.bytes(stride * poolSize);
  for (const field of drawn) writeLikelyValues(pool, stride, field, random);
  for (const field of drawn.filter(({ isFloat }) => isFloat)) {
    eachFloat(pool, stride, field, (_, write) => write(drawFloat(random)));
  }

  const rows = drawRows(length, poolSize, random);
  const byteOffset = random.pick([0, random.below(20)]);
  const bytes = new Uint8Array(byteOffset + length * stride);
  rows.forEach((record, row) => {
    bytes.set(pool.subarray(record * stride, (record + 1) * stride), byteOffset + row * stride);
  });
  const fields = drawn.map((bare) => {
    const field = { ...bare, noData: drawNoData(pool, stride, bare, random) };
    const cells = cellsOf(pool, stride, field);
    const cellAt = (position) => {
      const cell = cells[rows[position]];
      if (!cell.error) return cell;
      const at = byteOffset + position * stride + field.layout.fieldOffset;
      return { error: { ...cell.error, position, byteOffset: at, field: field.name } };
    };
    return { ...field, cells, cellAt };
  });
  const table = fields.map(({ name, layout, repr, E, flags, onUnknown, noData }) => [
    name,
    { type: E ?? (flags ? flagSet(flags, { repr }) : repr), ...layout, onUnknown, noData },
  ]);
  return {
    R: recordType(Object.fromEntries(table), { stride }),
    fields,
    bytes,
    byteOffset,
    length,
  };
}

const some = (items, share, random) => items.filter(() => random.chance(share));

function drawCondition(field, random) {
  if (random.chance(0.3)) return { not: drawCondition(field, random) };
  const { cells, E, flags, isText } = field;
  const good = [...new Set(cells.filter((cell) => !cell.error))];
  const list = some(good, random.pick([0.1, 0.5, 0.95]), random);
  if (isText) return random.pick([list, [...list, "\u0100", "\ud800"], list[0] ?? ""]);
  if (E) {
    const set = new Set(list);
    return random.pick([list, list, list[0] ?? [], (variant) => set.has(variant)]);
  }
  if (flags && random.chance(0.7)) {
    const keys = some(["all", "any", "none"], 0.5, random);
    return Object.fromEntries(keys.map((key) => [key, some(Object.keys(flags), 0.3, random)]));
  }
  const far = field.isBig ? 10n ** 30n : 1e30;
  const near = () => {
    const cell = random.pick(good);
    const step = random.pick([0, 0, 0, 1, -1]);
    const exact =
      typeof cell === "bigint" ? cell + BigInt(step) : cell + step / random.pick([1, 3]);
    return random.chance(0.9) ? exact : random.pick([undefined, far, -(2n ** 70n), Infinity, 0.5]);
  };
  const [min, max] = [near(), near()].sort((a, b) => (a < b ? -1 : 1));
  return random.pick([list, near() ?? Number.NaN, { min }, { max }, { min, max }, { min, max }]);
}

export function drawStep({ isFloat, isBig }, random) {
  if (isFloat)
    return random.pick([0.1, 0.01, 0.25, 0.3, 1, 7, 1e4, 123.456789, 1e-14, 3e-30, 1e-40, 1e-310]);
  const large = isBig
    ? [2n ** 63n, 2n ** 64n - 1n, 2n ** 64n, 10n ** 18n + 1n]
    : [2 ** 31, 2 ** 32 - 1];
  return random.pick([1, 2, 3n, 10, 100, 1000n, 65_537, 2 ** 70, random.pick(large)]);
}

/** The conditions of a query, and the fields to select, to group by and to sum. */
export function drawCall({ fields }, random) {
  const wheres = Array.from({ length: random.pick([0, 0, 1, 1, 2, 3]) }, () => {
    const used = random.chance(0.6) ? [random.pick(fields)] : some(fields, 0.6, random).reverse();
    return Object.fromEntries(used.map((field) => [field.name, drawCondition(field, random)]));
  });
  const of = some(
    fields.filter(({ E, isText }) => !E && !isText),
    0.6,
    random,
  );
  const keys = fields.filter((field) => !of.includes(field));
  const by = some(keys, 0.7, random).slice(0, 4);
  const stepped = by.filter(
    ({ E, isText, isFloat }) => isFloat || (!E && !isText && random.chance(0.5)),
  );
  const steps = stepped.map((field) => [field.name, drawStep(field, random)]);
  return {
    wheres,
    every: steps.length > 0 ? Object.fromEntries(steps) : undefined,
    by: random.chance(0.5) ? by : by.reverse(),
    of,
    selected: some(fields, 0.5, random),
  };
}
