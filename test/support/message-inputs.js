// Inputs for random message types: sound ones, and ones with bytes flipped, lost or put in.

import { endOf, leastSize } from "./message-oracle.js";
import { checksumOf, EDGES, maybe } from "./message-worlds.js";
import { bitsIn } from "./oracle.js";

/** The most bytes in a batch that is read in place. */
const STRETCH = 2 ** 22;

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
  const { times = 1, plus = 0, wire, bitWidth = bitsIn(wire) } = size;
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
  const [highest, zeros] = [random.pick([2, 2, 3, 256]), random.pick([0, 0.7])];
  const mix = {
    filler: random.bytes(1024).map((byte) => (random.chance(zeros) ? 0 : byte % highest)),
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
