// Random plans of whole values, as codec-oracle.js takes them, and random values for those.

import { closedEnum, messageType, openEnum, recordType } from "enumwire";
import {
  encodeByPlan,
  keyOfScaled,
  lengthOfValue,
  scaledValue,
  storedIntegers,
} from "./codec-oracle.js";
import { REPRS } from "./helpers.js";

const some = (random, probability, options) => (random.chance(probability) ? options : {});
const anyEndian = (random) => some(random, 0.25, { endian: random.pick(["big", "little"]) });
const mapObject = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));

function randomEnum(random) {
  const repr = random.pick(["u8", "u8", "i16", "u32"]);
  const values = repr === "u8" ? { A: 0, B: 1, C: 9 } : { A: 0, B: 2, C: 300 };
  return { enum: values, repr, isOpen: random.chance(0.6) };
}

function randomScalar(random, isFixed) {
  const kind = random.below(10);
  if (kind === 0) return { type: "bool", ...some(random, 0.2, { wire: "u32" }) };
  if (kind === 1) return { type: random.pick(["f32", "f64"]), ...anyEndian(random) };
  const type = kind < 4 ? randomEnum(random) : random.pick(REPRS);
  const repr = type.repr ?? type;
  const scale = {
    scale: random.pick([0.1, 1e-7, 0.25, -0.5, 10]),
    plus: random.pick([0, 0, -40, 273.15]),
  };
  const scaled = some(random, type.enum ? 0 : 0.2, scale);
  if (!isFixed && random.chance(0.2))
    return {
      type,
      encoding: repr[0] === "i" && random.chance(0.6) ? "zigzag" : "varint",
      ...scaled,
    };
  const wire = some(random, repr.endsWith("64") ? 0.3 : 0, { wire: `${repr[0]}48` });
  return { type, ...scaled, ...wire, ...anyEndian(random) };
}

function storedLength(random) {
  return random.pick([
    { wire: "u16" },
    { wire: "u32", endian: "big" },
    { wire: "i16", noData: -1 },
    { encoding: "varint" },
    { encoding: "zigzag", noData: -1 },
  ]);
}

function randomBits(random) {
  const record = {
    low: { type: "u8", fieldOffset: 0, bitOffset: 0, bitWidth: 3 },
    flag: { type: "bool", fieldOffset: 0, bitOffset: 3, bitWidth: 1 },
    wide: { type: "i16", fieldOffset: 1 + random.below(2), bitOffset: 2, bitWidth: 11 },
  };
  return { record, ...anyEndian(random) };
}

/** `isFixed` asks for a field of one size. With `hasEnd`, it may take the rest. */
function randomField(random, { depth, isFixed, hasEnd }) {
  const isList = random.chance(0.25);
  const length = (fixed, ...others) =>
    isFixed ? fixed : random.pick([fixed, storedLength(random), storedLength(random), ...others]);
  const rest = hasEnd ? ["rest"] : [];
  const own = isList ? [] : rest;
  const kind = random.below(depth > 0 ? 12 : 8);
  const hasRoom = !isFixed && random.chance(0.3);
  const room = hasRoom ? { byteLength: random.pick([storedLength(random), ...own]) } : {};
  const inner = { depth: depth - 1, isFixed, hasEnd: hasRoom };
  let field = randomScalar(random, isFixed);
  if (kind === 5 || kind === 6) {
    const byteLength = length(random.pick([4, 8, 20, 300]), "nul", ...own);
    field = { type: "text", byteLength, ...some(random, 0.2, { encoding: "latin1" }) };
  } else if (kind === 7) field = { type: "bytes", byteLength: length(1 + random.below(5), ...own) };
  else if (kind === 8) field = { type: randomBits(random) };
  else if (kind === 11 && !isFixed) field = { type: randomMessage(random, inner), ...room };
  else if (kind > 8) field = { type: randomRecord(random, inner), ...room };
  if (isList) field.count = length(1 + random.below(3), ...rest);
  const isOpen = field.count === "rest" || field.byteLength === "rest";
  return {
    ...field,
    ...some(random, isOpen ? 0 : 0.1, { padTo: 4 }),
    ...some(random, 0.1, { skip: 2 }),
  };
}

/** The first field is always there, so that no record is empty. */
function randomFields(random, scope, prefix = "f") {
  const { isFixed, hasEnd } = scope;
  const fields = { [`${prefix}0`]: { type: "u8" } };
  const count = random.below(5);
  const extension = hasEnd && random.chance(0.2) ? 1 + random.below(count) : Infinity;
  for (let i = 1; i <= count; i++) {
    const field = randomField(random, { ...scope, hasEnd: hasEnd && i === count && i < extension });
    const option = field.count === undefined ? "byteLength" : "count";
    const isAbsentByLength = field[option]?.noData !== undefined;
    if (i >= extension) {
      fields[prefix + i] = { ...(isAbsentByLength ? { type: "u16" } : field), extension: true };
      continue;
    }
    if (typeof field[option] === "object" && random.chance(0.3)) {
      fields[`${prefix}n${i}`] = {
        type: "u32",
        ...some(random, scope.pack ? 0 : 0.3, { encoding: "varint" }),
      };
      field[option] = { field: `${prefix}n${i}` };
    } else if (!isFixed && !isAbsentByLength && random.chance(0.2)) {
      field.optional = random.chance(0.5) || ((earlier) => earlier[`${prefix}0`] % 2 === 1);
    }
    fields[prefix + i] = field;
  }
  return fields;
}

function randomRecord(random, scope) {
  const pack = some(random, scope.hasEnd ? 0 : 0.3, { pack: random.pick([2, 4, 8]) });
  return { record: randomFields(random, { ...scope, ...pack }), ...pack, ...anyEndian(random) };
}

function randomChecksum(random) {
  const width = random.pick([8, 16, 24, 32]);
  const [poly, init, xorOut] = [1, 0, 0].map((odd) => (random.below(2 ** width) | odd) >>> 0);
  const own = { width, poly, init, xorOut, reflect: random.chance(0.5) };
  const named = ["sum8", "xor8", "fletcher8", "crc8-dvb-s2", "crc16-mcrf4xx", "crc32"];
  const extra = { A: random.below(256), B: random.below(256), C: 7 };
  return {
    algorithm: random.chance(0.4) ? own : random.pick(named),
    from: random.below(2),
    ...some(random, 0.4, { extra }),
    ...anyEndian(random),
  };
}

function randomMessage(random, { depth }) {
  const sync = random.chance(0.4) ? [...random.bytes(1 + random.below(2))] : [];
  const type = randomEnum(random);
  const sizing = random.pick(["none", "none", "stored", "varint"]);
  const checksum = random.chance(0.4) ? randomChecksum(random) : undefined;
  const isVarint = sizing === "none" && !checksum?.extra && random.chance(0.3);
  const kind = { type, skip: sync.length, ...(isVarint ? { encoding: "varint" } : {}) };
  const message = { kind, ...some(random, 0.5, { seq: { type: "u8" } }) };
  const fieldOffset = sync.length + Number(type.repr.slice(1)) / 8 + (message.seq ? 1 : 0);
  const size = {
    none: undefined,
    stored: { wire: "u32", fieldOffset, plus: random.pick([0, 2, -3]) },
    varint: { encoding: "varint", fieldOffset, plus: random.pick([0, 0, -1]) },
  }[sizing];
  const trimmed = sizing !== "none" && random.chance(0.3);
  const scope = { depth, isFixed: trimmed, hasEnd: size && !trimmed };
  const anyCase = () => (random.chance(0.3) ? randomRecord : randomFields)(random, scope);
  return {
    message,
    cases: { A: anyCase(), ...some(random, 0.7, { B: anyCase() }) },
    size,
    sync: sync.length > 0 ? { bytes: sync } : undefined,
    checksum,
    trimmed,
    // The size of a trimmed message depends on its byte order, and values are made without knowing the outer one.
    ...(trimmed ? { endian: random.pick(["big", "little"]) } : anyEndian(random)),
  };
}

export function randomPlan(random) {
  const scope = { depth: random.below(3), isFixed: random.chance(0.4) };
  return random.chance(0.7)
    ? randomMessage(random, scope)
    : randomRecord(random, { ...scope, hasEnd: !scope.isFixed });
}

/** The library's type for a plan. */
export function typeOfPlan(plan) {
  if (typeof plan === "string") return plan;
  if (plan.enum) return (plan.isOpen ? openEnum : closedEnum)(plan.enum, { repr: plan.repr });
  const { record, message, cases, ...options } = plan;
  const fieldsOf = (fields) =>
    mapObject(fields, (field) => ({ ...field, type: typeOfPlan(field.type) }));
  if (record) return recordType(fieldsOf(record), options);
  const ownCases = mapObject(cases, (own) => (own.record ? typeOfPlan(own) : fieldsOf(own)));
  return messageType(fieldsOf(message), { ...options, tag: "kind", cases: ownCases });
}

function randomInteger(random, field) {
  const wire = field.wire ?? field.type;
  const bits = BigInt(
    Math.min(field.bitWidth ?? Number(wire.slice(1)), "scale" in field ? 40 : 64),
  );
  const [min, max] =
    wire[0] === "i" ? [-(2n ** (bits - 1n)), 2n ** (bits - 1n) - 1n] : [0n, 2n ** bits - 1n];
  const integer = random.pick([min, max, 0n, 1n, 2n, random.between(min, max)]);
  if (!("scale" in field)) return field.type.endsWith("64") ? integer : Number(integer);
  const value = scaledValue(integer, field);
  storedIntegers.set(keyOfScaled(value, field), integer);
  return value;
}

function randomText(random, { byteLength, encoding }) {
  const texts = ["", "a", "é", "b c", ...(encoding ? [] : ["🎮", "\ufeffa"])];
  if (typeof byteLength === "number")
    return random.pick(byteLength > 256 ? [...texts, "é".repeat(140)] : texts);
  return random.pick([...texts, "a ", "long ".repeat(60), byteLength === "nul" ? "é" : "a\0b"]);
}

function randomItem(random, field) {
  const { type, byteLength } = field;
  if (byteLength?.noData !== undefined && random.chance(0.3)) return undefined;
  if (type === "text") return randomText(random, field);
  if (type === "bytes")
    return random.bytes(typeof byteLength === "number" ? byteLength : random.pick([0, 3, 130]));
  if (type === "bool") return random.chance(0.5);
  if (type.enum) return random.pick(["A", "B", "C", type.isOpen ? 77 : "A"]);
  if (typeof type === "object") return randomValue(random, type, byteLength !== undefined);
  return type[0] === "f"
    ? random.pick([0, 1.5, -2.25, 1024, Number.NaN])
    : randomInteger(random, field);
}

function randomRow(random, fields, row) {
  let hasEnded = false;
  for (const [name, field] of Object.entries(fields)) {
    const { optional, count, byteLength } = field;
    hasEnded ||= field.extension && random.chance(0.4);
    const isLeftOut = optional === true ? random.chance(0.4) : optional && !optional(row);
    const isAbsent = hasEnded || isLeftOut || (count?.noData !== undefined && random.chance(0.3));
    const length = typeof count === "number" ? count : random.below(4);
    const items = Array.from({ length: count === undefined ? 1 : length }, () =>
      randomItem(random, field),
    );
    row[name] = isAbsent ? undefined : count === undefined ? items[0] : items;
    const holder = (count ?? byteLength)?.field;
    if (holder) row[holder] = lengthOfValue(row[name], field);
  }
  return row;
}

/** A value as it is read, but for `bytes`. With `hasRoom`, it may be an unknown that has no size. */
export function randomValue(random, plan, hasRoom) {
  if (plan.record) return randomRow(random, plan.record, {});
  const { message, cases, size, checksum } = plan;
  const row = randomRow(random, message, {});
  if (row.kind === 77 && (checksum?.extra || !(size || hasRoom))) row.kind = "A";
  randomRow(random, cases[row.kind]?.record ?? cases[row.kind] ?? {}, row);
  return row;
}

export const bytesOfValues = (plan, values) =>
  Uint8Array.from(values.flatMap((value) => encodeByPlan(plan, value)));
