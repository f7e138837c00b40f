// Whole values, read and written the naive way: one bigint and one bit at a time. It shares no code with src/.
//
// A plan is a definition as a user writes it, but with plain data for each enum, record type and message type:
// { enum: values, repr, isOpen }, { record: fields, ...options } and { message: fields, ...options }.

export class Bad extends Error {}

const bad = (why) => {
  throw new Bad(why);
};

const up = (size, multiple) => size + ((multiple - (size % multiple)) % multiple);
const zeros = (count) => Array(count).fill(0);
const reprOf = ({ type }) => (type === "bool" ? "u8" : (type.repr ?? type));
const wireOf = (field) => field.wire ?? reprOf(field);
const sizeOfWire = (wire) => Number(wire.slice(1)) / 8;
const isVarint = ({ encoding }) => encoding === "varint" || encoding === "zigzag";
const isNested = ({ type }) => Boolean(type.record ?? type.message);
const isScalar = (field) => !isNested(field) && field.type !== "text" && field.type !== "bytes";
const isPlaced = (fields) => Object.values(fields).some((field) => "fieldOffset" in field);

/** The CRCs that the plans use, as the RevEng catalogue gives them. */
const CRCS = {
  "crc8-dvb-s2": { width: 8, poly: 0xd5, init: 0, reflect: false, xorOut: 0 },
  "crc16-mcrf4xx": { width: 16, poly: 0x1021, init: 0xffff, reflect: true, xorOut: 0 },
  crc32: { width: 32, poly: 0x04c11db7, init: 0xffffffff, reflect: true, xorOut: 0xffffffff },
};

export function checksumBytes(algorithm, bytes, isBig) {
  const sum = (items) => items.reduce((a, b) => a + b, 0) % 256;
  if (algorithm === "sum8") return [sum(bytes)];
  if (algorithm === "xor8") return [bytes.reduce((a, b) => a ^ b, 0)];
  if (algorithm === "fletcher8")
    return [sum(bytes), sum(bytes.map((byte, i) => byte * (bytes.length - i)))];
  const { width, poly, init, reflect, xorOut } = CRCS[algorithm] ?? algorithm;
  let register = init;
  for (const byte of bytes) {
    for (let i = 0; i < 8; i++) {
      const top = Math.floor(register / 2 ** (width - 1)) ^ ((byte >> (reflect ? i : 7 - i)) & 1);
      register = (((register * 2) % 2 ** width) ^ (top ? poly : 0)) >>> 0;
    }
  }
  const digits = [...register.toString(2).padStart(width, "0")];
  const result = Number.parseInt((reflect ? digits.reverse() : digits).join(""), 2);
  return bytesOfInteger(BigInt((result ^ xorOut) >>> 0), width / 8, isBig);
}

const trailerOf = ({ checksum }) => (checksum ? checksumBytes(checksum.algorithm, []).length : 0);

function bytesOfInteger(integer, size, isBig) {
  const bytes = zeros(size).map((_, i) => Number((integer >> BigInt(8 * i)) & 255n));
  return isBig ? bytes.reverse() : bytes;
}

function alignmentOf(field) {
  const { record, pack = 1 } = field.type;
  if (isScalar(field)) return isVarint(field) ? 1 : sizeOfWire(wireOf(field));
  if (!record || isPlaced(record) || typeof (field.byteLength ?? 0) !== "number") return 1;
  return Math.max(1, ...Object.values(record).map((each) => Math.min(pack, alignmentOf(each))));
}

/** The integer that a stored length is. */
function lengthField(length) {
  const isSigned = length.encoding === "zigzag" || length.noData < 0;
  return { ...length, type: length.wire ?? (isSigned ? "i32" : "u32") };
}

export function scaledValue(integer, { scale = 1, plus = 0 }) {
  // The plans have at most nine decimal places.
  const [times, added] = [scale, plus].map((number) => BigInt(number.toFixed(9).replace(".", "")));
  return Number(`${BigInt(integer) * times + added}e-9`) + 0;
}

// Reading. `from` is { bytes, at, end }, and moves on.

function next(from, count) {
  if (from.at + count > from.end) bad("too short");
  from.at += count;
  return zeros(count).map((_, i) => from.bytes[from.at - count + i] ?? 0);
}

function readVarint(from, field) {
  let raw = 0n;
  for (let i = 0n, byte = 128; byte > 127; i++) {
    if (i === 10n) bad("a long varint");
    [byte] = next(from, 1);
    raw += BigInt(byte % 128) * 128n ** i;
  }
  const repr = reprOf(field);
  const [isSigned, bits] = [repr[0] === "i", Number(repr.slice(1))];
  if (field.encoding === "zigzag") raw = raw % 2n ? -(raw + 1n) / 2n : raw / 2n;
  else if (isSigned && raw < 2n ** 64n)
    raw = BigInt.asIntN(bits === 32 && raw < 2n ** 32n ? 32 : 64, raw);
  return (isSigned ? BigInt.asIntN : BigInt.asUintN)(bits, raw) === raw ? raw : bad("too large");
}

function readStored(from, field, endian) {
  if (isVarint(field)) return readVarint(from, field);
  const wire = wireOf(field);
  const bytes = next(from, sizeOfWire(wire));
  if ((field.endian ?? endian) !== "big") bytes.reverse();
  const view = new DataView(Uint8Array.from(bytes).buffer);
  if (wire[0] === "f") return wire === "f32" ? view.getFloat32(0) : view.getFloat64(0);
  const whole = bytes.reduce((sum, byte) => sum * 256n + BigInt(byte), 0n);
  const { bitOffset = 0, bitWidth = 8 * bytes.length } = field;
  return (wire[0] === "i" ? BigInt.asIntN : BigInt.asUintN)(bitWidth, whole >> BigInt(bitOffset));
}

function readScalar(from, field, endian) {
  const { type } = field;
  const stored = readStored(from, field, endian);
  if (typeof stored === "number") return stored;
  if (type === "bool") return stored > 1n ? bad("no bool") : stored === 1n;
  if ("scale" in field) return scaledValue(stored, field);
  const number = reprOf(field).endsWith("64") ? stored : Number(stored);
  if (!type.enum) return number;
  const name = Object.keys(type.enum).find((each) => type.enum[each] === number);
  return name ?? (type.isOpen ? number : bad("no variant"));
}

function textOf(bytes, { encoding }) {
  if (encoding === "latin1") return bytes.map((byte) => String.fromCharCode(byte)).join("");
  try {
    return decodeURIComponent(
      bytes.map((byte) => `%${(256 + byte).toString(16).slice(1)}`).join(""),
    );
  } catch {
    return bad("no text");
  }
}

/** Gives the length, or undefined if the field is absent. It notes where the body starts. */
function readLength(from, length, row, endian) {
  const isStored = typeof length === "object" && !length.field;
  let number = isStored
    ? readStored(from, lengthField(length), endian)
    : (row[length.field] ?? length);
  from.body ??= from.at;
  if (isStored && Number(number) === length.noData) return undefined;
  if (length === "rest") number = from.end - from.at;
  if (length === "nul") number = [...from.bytes.slice(from.at, from.end), 0].indexOf(0);
  return number >= 0 && from.at + Number(number) <= from.end ? Number(number) : bad("a bad length");
}

function readItem(from, field, row, endian) {
  const { type, byteLength } = field;
  if (isScalar(field)) return readScalar(from, field, endian);
  if (byteLength === undefined) return readType(from, type, endian, false);
  const length = readLength(from, byteLength, row, endian);
  if (length === undefined) return undefined;
  const room = { bytes: from.bytes, at: from.at, end: from.at + length };
  const bytes = next(from, length);
  if (byteLength === "nul") next(from, 1);
  if (type === "bytes") return Uint8Array.from(bytes);
  if (type !== "text") return readType(room, type, endian, true);
  if (typeof byteLength !== "number") return textOf(bytes, field);
  return textOf(bytes.slice(0, [...bytes, 0].indexOf(0)), field).replace(/ +$/, "");
}

function readList(from, field, row, endian) {
  const count = readLength(from, field.count, row, field.endian ?? endian);
  if (count === undefined) return undefined;
  const items = [];
  while (field.count === "rest" ? from.at < from.end : items.length < count)
    items.push(readItem(from, field, row, endian));
  return items;
}

function readField(from, field, row, endian) {
  const { optional, count, padTo = 1 } = field;
  if (optional === true ? !readScalar(from, { type: "bool" }) : optional && !optional({ ...row }))
    return undefined;
  const own = {
    ...from,
    body: count === undefined && field.byteLength === undefined ? from.at : undefined,
  };
  const value = (count === undefined ? readItem : readList)(own, field, row, endian);
  const size = own.at - (own.body ?? from.at);
  next(own, up(size, padTo) - size);
  from.at = own.at;
  return value;
}

function readFields(from, { record: fields, pack = 1 }, row, endian, isTrimmed) {
  const origin = from.at;
  let [end, isExtension, hasEnded] = [origin, false, false];
  for (const [name, field] of Object.entries(fields)) {
    const following = up(end - origin + (field.skip ?? 0), Math.min(pack, alignmentOf(field)));
    from.at = origin + (field.fieldOffset ?? following);
    isExtension ||= field.extension && !isTrimmed;
    hasEnded ||= isExtension && from.at >= from.end;
    if (!hasEnded) next(from, 0);
    row[name] = hasEnded ? undefined : readField(from, field, row, endian);
    if (!hasEnded) end = Math.max(end, from.at);
  }
  from.at = end;
  if (!hasEnded && pack > 1)
    next(from, up(end - origin, alignmentOf({ type: { record: fields, pack } })) - (end - origin));
  return row;
}

const caseOf = ({ cases }, kind) =>
  cases[kind]?.record ? cases[kind] : { record: cases[kind] ?? {} };

function readMessage(from, plan, endian, hasRoom) {
  const { size, sync, checksum, trimmed } = plan;
  const [start, trailer] = [from.at, trailerOf(plan)];
  const payload = { bytes: from.bytes, at: start, end: from.end - trailer };
  if (sync && String(next({ ...from }, sync.bytes.length)) !== String(sync.bytes)) bad("no sync");
  let header = start;
  if (size) {
    const counter = { ...from, at: start + size.fieldOffset };
    const counted = Number(readStored(counter, lengthField(size), endian)) + (size.plus ?? 0);
    header = counter.at;
    payload.end = (size.encoding ? header : start) + counted - trailer;
    if (payload.end < header || payload.end + trailer > from.end) bad("a bad size");
  }
  const fields = trimmed
    ? { bytes: from.bytes.slice(0, payload.end), at: start, end: Infinity }
    : payload;
  const row = readFields(fields, { record: plan.message }, {}, endian, trimmed);
  const own = caseOf(plan, typeof row.kind === "string" ? row.kind : undefined);
  fields.at = Math.max(fields.at, header);
  readFields(fields, own, row, own.endian ?? endian, trimmed);
  const isUnknown = typeof row.kind !== "string";
  if (!size && isUnknown && !hasRoom) bad("an unknown with no end");
  const end = size || isUnknown ? payload.end : fields.at;
  from.at = end;
  const stored = next(from, trailer);
  if (
    checksum &&
    !sumsOf(plan, row.kind, from.bytes.slice(start, end), endian).includes(String(stored))
  )
    bad("a wrong checksum");
  return size || isUnknown
    ? { ...row, bytes: Uint8Array.from(from.bytes.slice(start, from.at)) }
    : row;
}

/** Each checksum that passes, as text. */
function sumsOf({ checksum: { algorithm, from = 0, extra, endian: own } }, kind, bytes, endian) {
  const extras = !extra
    ? [[]]
    : kind in extra
      ? [[extra[kind]]]
      : zeros(256).map((_, byte) => [byte]);
  return extras.map((last) =>
    String(checksumBytes(algorithm, [...bytes.slice(from), ...last], (own ?? endian) === "big")),
  );
}

function readType(from, plan, outer, hasRoom) {
  const endian = plan.endian ?? outer;
  return plan.record
    ? readFields(from, plan, {}, endian)
    : readMessage(from, plan, endian, hasRoom);
}

/** As `decode`. It throws a `Bad`. */
export function decodeByPlan(plan, bytes) {
  const from = { bytes: [...bytes], at: 0, end: bytes.length };
  const value = readType(from, plan, "little", true);
  return plan.record || from.at === from.end ? value : bad("more than a message");
}

// Writing. Each function gives an array of bytes. Scaled values are looked up, and never worked back.

export const storedIntegers = new Map();
export const keyOfScaled = (value, { scale, plus }) => `${value} ${scale} ${plus}`;

function writeStored(number, field, endian) {
  const [wire, isBig] = [wireOf(field), (field.endian ?? endian) === "big"];
  if (wire[0] === "f") {
    const bytes = [
      ...new Uint8Array((wire === "f32" ? Float32Array : Float64Array).of(number).buffer),
    ];
    return isBig ? bytes.reverse() : bytes;
  }
  const integer = BigInt(number);
  const { bitOffset = 0, bitWidth = 64 } = field;
  if (!isVarint(field))
    return bytesOfInteger(
      BigInt.asUintN(bitWidth, integer) << BigInt(bitOffset),
      sizeOfWire(wire),
      isBig,
    );
  const zigzag = integer < 0n ? -2n * integer - 1n : 2n * integer;
  const bytes = [];
  for (
    let raw = field.encoding === "zigzag" ? zigzag : BigInt.asUintN(64, integer);
    ;
    raw /= 128n
  ) {
    bytes.push(Number(raw % 128n) + (raw > 127n ? 128 : 0));
    if (raw < 128n) return bytes;
  }
}

function bodyOf(value, field, endian) {
  const { type } = field;
  if (isNested(field)) return encodeByPlan(type, value, endian);
  if (type === "bytes") return [...value];
  if (type === "text") {
    const codes = field.encoding === "latin1" ? value : unescape(encodeURIComponent(value));
    return [...codes].map((character) => character.charCodeAt(0));
  }
  const stored = "scale" in field ? storedIntegers.get(keyOfScaled(value, field)) : value;
  return writeStored(type.enum?.[value] ?? stored, field, endian);
}

/** Gives [the length before it, the rest]. */
function withLength(length, number, body, endian) {
  if (typeof length !== "object" || length.field)
    return [[], length === "nul" ? [...body, 0] : body];
  return [writeStored(number ?? length.noData, lengthField(length), endian), body];
}

function writeItem(value, field, endian) {
  const { byteLength } = field;
  if (value === undefined) return withLength(byteLength, undefined, [], endian);
  const body = bodyOf(value, field, endian);
  if (typeof byteLength === "number") return [[], [...body, ...zeros(byteLength - body.length)]];
  return withLength(byteLength, body.length, body, endian);
}

/** What an earlier field must say for this one. */
export function lengthOfValue(value, field) {
  return field.count === undefined ? bodyOf(value, field, "little").length : value.length;
}

function writeField(value, field, endian) {
  const { optional, count, padTo = 1 } = field;
  const flag = optional === true ? [Number(value !== undefined)] : [];
  if (optional && value === undefined) return flag;
  const items =
    count === undefined
      ? []
      : (value ?? []).flatMap((item) => writeItem(item, field, endian).flat());
  const [length, body] =
    count === undefined
      ? writeItem(value, field, endian)
      : withLength(count, value?.length, items, field.endian ?? endian);
  return [...flag, ...length, ...body, ...zeros(up(body.length, padTo) - body.length)];
}

function writeFields({ record: fields, pack = 1 }, row, endian) {
  const bytes = [];
  let isExtension = false;
  for (const [name, field] of Object.entries(fields)) {
    isExtension ||= field.extension;
    if (isExtension && row[name] === undefined) return bytes;
    const following = up(bytes.length + (field.skip ?? 0), Math.min(pack, alignmentOf(field)));
    const start = field.fieldOffset ?? following;
    while (bytes.length < start) bytes.push(0);
    for (const [i, byte] of writeField(row[name], field, endian).entries())
      bytes[start + i] |= byte;
  }
  const alignment = alignmentOf({ type: { record: fields, pack } });
  return [...bytes, ...zeros(up(bytes.length, alignment) - bytes.length)];
}

/** As `encode`, for a value whose lengths are right. A plan has its sync first, and its size just before its case. */
export function encodeByPlan(plan, value, outer = "little") {
  const endian = plan.endian ?? outer;
  if (plan.record) return writeFields(plan, value, endian);
  const { size, sync, checksum, trimmed } = plan;
  const own = caseOf(plan, typeof value.kind === "string" ? value.kind : undefined);
  const common = writeFields({ record: plan.message }, value, endian);
  const body = writeFields(own, value, own.endian ?? endian);
  while (trimmed && body.length > 1 && body.at(-1) === 0) body.pop();
  const counted = body.length + trailerOf(plan) - (size?.plus ?? 0);
  const before = size?.wire ? common.length + sizeOfWire(size.wire) : 0;
  const sizeBytes = size ? writeStored(counted + before, lengthField(size), endian) : [];
  const bytes = [
    ...(sync?.bytes ?? []),
    ...common.slice(sync?.bytes.length),
    ...sizeBytes,
    ...body,
  ];
  return checksum
    ? [...bytes, ...sumsOf(plan, value.kind, bytes, endian)[0].split(",").map(Number)]
    : bytes;
}
