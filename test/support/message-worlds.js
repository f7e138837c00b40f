// Random message types, and inputs for them: sound ones, and ones with bytes flipped, lost or put in.

import { closedEnum, openEnum } from "enumwire";
import { endOf, leastSize } from "./message-oracle.js";

/** Where the reader changes its ways: the mean size that it copies, its windows, a seam and a stretch. */
const EDGES = [768, 1024, 65_536, 131_072];
const STRETCH = 2 ** 22;

const SIZE_WIRES = ["u8", "u8", "u16", "u16", "i16", "u24", "u32", "i32", "u48", "u64", "i64"];
const WIRES_OF = {
  u8: ["u8"],
  i16: ["i16", "i8", "u8"],
  u32: ["u32", "u24", "u16", "u8"],
  i32: ["i32", "i16", "i24"],
  u64: ["u64", "u48", "u16"],
  i64: ["i64", "i40", "i8"],
};

const maybe = (random, probability, make) => (random.chance(probability) ? make() : undefined);
const anyEndian = (random) => random.pick([undefined, undefined, "little", "big"]);
const bitsOf = (wire) => Number(wire.slice(1));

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
  if (type === "text") return { ...field, byteLength: random.pick([1, 3, 8, 9, 20]) };
  field.endian = anyEndian(random);
  if (typeof type !== "string") return { ...field, ...enumOptions(random) };
  if (type.startsWith("f")) return field;
  const wire = random.pick(WIRES_OF[type]);
  const bitWidth = maybe(random, 0.2, () => 1 + random.below(bitsOf(wire)));
  const bitOffset = bitWidth && random.below(bitsOf(wire) - bitWidth + 1);
  return {
    ...field,
    wire,
    bitWidth,
    bitOffset,
    noData: maybe(random, 0.25, () => random.below(2)),
  };
}

function storedSize(random, fieldOffset) {
  const wire = random.pick(SIZE_WIRES);
  const bitWidth = maybe(random, 0.3, () => 8 + random.below(bitsOf(wire) - 7));
  return {
    wire,
    fieldOffset,
    endian: anyEndian(random),
    bitWidth,
    bitOffset: bitWidth && random.below(bitsOf(wire) - bitWidth + 1),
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
const checksumOf = (message) =>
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
  const at = randomHeader(random, { sync: sync?.length ?? 0, size: 8, tag: bitsOf(repr) / 8 });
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

function writeInteger(message, field, endian, value) {
  const { fieldOffset, bitOffset = 0 } = field;
  const length = endOf(field) - fieldOffset;
  const mask = (2n ** BigInt(field.bitWidth ?? 8 * length) - 1n) << BigInt(bitOffset);
  for (let i = 0; i < length; i++) {
    const at = fieldOffset + ((field.endian ?? endian) === "big" ? length - 1 - i : i);
    const [bits, owned] = [BigInt(value) << BigInt(bitOffset), mask].map((whole) =>
      Number((whole >> BigInt(8 * i)) & 255n),
    );
    message[at] = (message[at] & ~owned) | (bits & owned);
  }
}

/** Returns the nearest size that the message can say it has, and a function that makes it say so. */
function sizeWriter({ options }, wanted, name) {
  const { size, endian } = options;
  if (typeof size === "number") return [size, () => {}];
  if (size.byTag) return [size.byTag[name] ?? wanted, () => {}];
  if (size.read) {
    const varint = [0, 7, 14, 21].map(
      (shift) => ((wanted >> shift) & 127) | (wanted >> (shift + 7) ? 128 : 0),
    );
    return [wanted, (message) => message.set(varint, size.headerBytes - 1)];
  }
  const { times = 1, plus = 0, wire, bitWidth = bitsOf(wire) } = size;
  const most = 2 ** (bitWidth - (wire.startsWith("i") ? 1 : 0)) - 1;
  const stored = Math.min(most, Math.max(0, Math.ceil((wanted - plus) / times)));
  return [stored * times + plus, (message) => writeInteger(message, size, endian, stored)];
}

function randomMessage(random, spec, wanted, { filler, strangers }) {
  const { fields, options, enums } = spec;
  const { values } = enums.get(fields.kind.type);
  const name = random.chance(strangers) ? undefined : random.pick(Object.keys(values).slice(-7));
  const [size, writeSize] = sizeWriter(spec, wanted, name);
  const message = new Uint8Array(Math.max(size, spec.headerEnd));
  const start = random.below(filler.length - 128);
  message.set(filler.subarray(start, start + Math.min(128, size)));
  writeInteger(message, fields.kind, options.endian, values[name] ?? 100 + random.below(20));
  if (options.sync) message.set(options.sync.bytes, options.sync.fieldOffset);
  writeSize(message);
  const whole = message.subarray(0, size);
  if (options.isValid) whole[size - 1] = checksumOf(whole);
  return whole;
}

export function concat(parts) {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

function damage(random, { options }, bytes) {
  const at = random.below(bytes.length + 1);
  const [before, after] = [bytes.subarray(0, at), bytes.subarray(at)];
  return random.pick([
    () =>
      concat([
        before,
        after.subarray(0, 1).map((byte) => byte ^ (1 << random.below(8))),
        after.subarray(1),
      ]),
    () => concat([before, after.subarray(1 + random.below(40))]),
    () => concat([before, random.bytes(1 + random.below(random.pick([3, 300]))), after]),
    () => concat([before, options.sync?.bytes ?? [0], after]),
    () =>
      random.chance(0.3) ? before : bytes.subarray(0, Math.max(0, bytes.length - random.below(30))),
  ])();
}

export function randomInput(random, spec) {
  const highest = random.pick([2, 2, 3, 256]);
  const mix = {
    filler: random.bytes(1024).map((byte) => byte % highest),
    strangers: random.pick([0, 0, 0.001, 0.2]),
  };
  const [large, short] = [random.pick([0, 0, 0.002, 0.3]), random.pick([0, 0, 0, 0.002, 0.3])];
  const isLong = random.chance(0.06);
  const wantedSize = () => {
    if (random.chance(large))
      return (random.chance(0.02) ? STRETCH : random.pick(EDGES)) - 3 + random.below(7);
    return random.chance(short)
      ? leastSize(spec) + random.below(spec.usual)
      : spec.usual + random.below(16);
  };
  const messages = [];
  for (
    let left = random.below(isLong ? 12_000 : random.pick([4, 100, 600])), length = 0;
    left > 0 && length < 600_000;
    left--
  ) {
    messages.push(randomMessage(random, spec, Math.max(wantedSize(), 4), mix));
    length += messages.at(-1).length;
  }
  const header = random.bytes(random.pick([0, 0, 0, 5, 24]));
  let bytes = concat([header, ...messages]);
  for (let left = random.pick([0, 0, 1, 3, 12]); left > 0; left--)
    bytes = damage(random, spec, bytes);
  return {
    bytes,
    byteOffset: header.length,
    count: maybe(random, 0.15, () => random.below(messages.length + 3)),
  };
}

/** Each is either tiny, or about as long as a window, or a large share of the input. */
export function* messageChunks(bytes, random) {
  const sizes = random.pick([
    [2, 4, 12],
    [12, 100, 1500],
    [3, 70_000, 140_000],
    [4, bytes.length + 2],
  ]);
  // Too many tiny chunks would only take time.
  const least = Math.floor(bytes.length / 2000);
  for (let at = 0; at < bytes.length; ) {
    const size = least + random.below(random.pick(sizes));
    yield bytes.subarray(at, at + size);
    at += size;
  }
}
