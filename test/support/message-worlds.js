// Random message types.

import { closedEnum, openEnum } from "enumwire";
import { endOf } from "./message-oracle.js";
import { bitsIn } from "./oracle.js";

/** Where the reader changes its ways: the mean size that it copies, its windows, and a seam. */
export const EDGES = [768, 1024, 65_536, 131_072];

const SIZE_WIRES = ["u8", "u8", "u16", "u16", "i16", "u24", "u32", "i32", "u48", "u64", "i64"];
const WIRES_OF = {
  u8: ["u8"],
  i16: ["i16", "i8", "u8"],
  u32: ["u32", "u24", "u16", "u8"],
  i32: ["i32", "i16", "i24"],
  u64: ["u64", "u48", "u16"],
  i64: ["i64", "i40", "i8"],
};

export const maybe = (random, probability, make) =>
  random.chance(probability) ? make() : undefined;
const anyEndian = (random) => random.pick([undefined, undefined, "little", "big"]);

function randomEnum(random, enums, repr, count) {
  const step = random.pick({ u8: [1, 3], u16: [1, 200], u32: [1, 200, 70_001] }[repr]);
  const values = Object.fromEntries(Array.from({ length: count }, (_, i) => [`V${i}`, i * step]));
  const isOpen = random.chance(0.8);
  const type = (isOpen ? openEnum : closedEnum)(values, { repr });
  enums.set(type, { values, isOpen });
  return type;
}

function enumOptions(random) {
  return {
    onUnknown: maybe(random, 0.2, () => ({ use: "V1" })),
    noData: maybe(random, 0.15, () => ({ value: 1, use: "V0" })),
  };
}

function randomField(random, type, room) {
  const field = { type, fieldOffset: random.below(room) };
  if (type === "text") {
    const coding = random.pick([{}, {}, { encoding: "latin1" }, { lossy: true }]);
    return { ...field, byteLength: random.pick([1, 3, 8, 9, 20]), ...coding };
  }
  field.endian = anyEndian(random);
  if (typeof type !== "string") return { ...field, ...enumOptions(random) };
  if (type.startsWith("f")) return field;
  const wire = random.pick(WIRES_OF[type]);
  const bitWidth = maybe(random, 0.2, () => 1 + random.below(bitsIn(wire)));
  const bitOffset = bitWidth && random.below(bitsIn(wire) - bitWidth + 1);
  return {
    ...field,
    wire,
    bitWidth,
    bitOffset,
    noData: maybe(random, 0.4, () => random.below(2)),
  };
}

function storedSize(random, fieldOffset) {
  const wire = random.pick(SIZE_WIRES);
  const bitWidth = maybe(random, 0.3, () => 8 + random.below(bitsIn(wire) - 7));
  return {
    wire,
    fieldOffset,
    endian: anyEndian(random),
    bitWidth,
    bitOffset: bitWidth && random.below(bitsIn(wire) - bitWidth + 1),
    times: maybe(random, 0.25, () => random.pick([2, 4, 7])),
    plus: maybe(random, 0.6, () => random.pick([1, 2, 8, 16, -3])),
  };
}

/** The size is a varint, so `read` sometimes has to wait. */
function readSize(fieldOffset) {
  return {
    headerBytes: fieldOffset + 1,
    read(bytes, at) {
      let size = 0;
      for (let i = 0; i < 4; i++) {
        const byte = bytes[at + fieldOffset + i];
        if (byte === undefined) return undefined;
        size += (byte & 127) * 128 ** i;
        if (byte < 128) break;
      }
      return size;
    },
  };
}

/** Only the ends count, so that a search among large sizes stays quick. */
export const checksumOf = (message) =>
  (message[0] + 3 * message.length + message[message.length - 2]) & 255;

/** Places the sync, the size and the tag side by side. Returns their offsets, and where they end. */
function randomHeader(random, widths) {
  const parts = Object.keys(widths);
  const first = random.below(parts.length);
  const offsets = { end: 0 };
  for (const part of [...parts.slice(first), ...parts.slice(0, first)]) {
    offsets[part] = offsets.end + random.pick([0, 0, 0, 1, 5]);
    offsets.end = offsets[part] + widths[part];
  }
  return offsets;
}

function randomCases(random, names, types, room) {
  const typeOf = { a: random.pick(types), b: random.pick(types), c: random.pick(types) };
  const usual = Object.fromEntries(
    Object.entries(typeOf).map(([name, type]) => [name, randomField(random, type, room)]),
  );
  const fieldFor = (name) =>
    random.chance(0.4)
      ? usual[name]
      : randomField(random, random.chance(0.9) ? typeOf[name] : random.pick(types), room);
  const fieldsOfCase = () =>
    Object.fromEntries(
      Object.keys(typeOf)
        .filter(() => random.chance(0.8))
        .map((name) => [name, fieldFor(name)]),
    );
  return Object.fromEntries(
    names.filter(() => random.chance(0.8)).map((name) => [name, fieldsOfCase()]),
  );
}

function randomSize(random, usual) {
  if (random.chance(0.97)) return usual + random.below(24);
  return Math.max(usual, random.pick(EDGES) - 3 + random.below(7));
}

/** `usual` is a size at which a message holds its header and every field. */
export function randomSpec(random) {
  const enums = new Map();
  const repr = random.pick(["u8", "u8", "u16", "u32"]);
  const Kind = randomEnum(
    random,
    enums,
    repr,
    repr !== "u8" && random.chance(0.1) ? 300 : 2 + random.below(5),
  );
  const types = [
    ...Object.keys(WIRES_OF),
    "f32",
    "f64",
    "text",
    randomEnum(random, enums, "u8", 3),
  ];
  const sync = maybe(random, 0.65, () => [...random.bytes(random.pick([1, 1, 2, 3, 8]))]);
  const at = randomHeader(random, { sync: sync?.length ?? 0, size: 8, tag: bitsIn(repr) / 8 });
  const room = at.end + 16;
  const tag = {
    type: Kind,
    fieldOffset: at.tag,
    endian: anyEndian(random),
    ...enumOptions(random),
  };
  const fields = {
    x: randomField(random, random.pick(types), room),
    kind: tag,
    y: randomField(random, "i32", room),
  };
  const cases = randomCases(random, Kind.names.slice(-6), types, room);
  const trailer = maybe(random, 0.3, () => random.below(4));
  const all = [fields, ...Object.values(cases)].flatMap(Object.values);
  const usual = Math.max(at.end + 2, ...all.map(endOf)) + (trailer ?? 0);
  const size = random.pick([
    () => randomSize(random, usual),
    () => storedSize(random, at.size),
    () => storedSize(random, at.size),
    () => ({
      byTag: Object.fromEntries(
        Kind.names.slice(random.below(2)).map((name) => [name, randomSize(random, usual)]),
      ),
    }),
    () => readSize(at.size),
  ])();
  const options = {
    size,
    tag: "kind",
    cases,
    endian: anyEndian(random),
    sync: sync && { bytes: sync, fieldOffset: at.sync },
    isValid: maybe(
      random,
      0.2,
      () => (message) => message[message.length - 1] === checksumOf(message),
    ),
    trailer,
    trimmed: maybe(random, 0.3, () => true),
    maxSize:
      typeof size === "object" && !size.byTag
        ? maybe(random, 0.3, () => usual + random.pick([20, 300, 70_000]))
        : undefined,
  };
  return { fields, options, enums, usual, headerEnd: at.end };
}
