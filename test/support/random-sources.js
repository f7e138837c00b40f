// Random types of C and Rust. Each has a value, as the source writes it and as enumwire should read it.
// Only the compiler knows their layout.

const INTEGERS = [8, 16, 32, 64].flatMap((bits) =>
  [true, false].map((signed) => ({ bits, signed })),
);

function randomInteger(random, { bits, signed }) {
  const limit = 2n ** BigInt(signed ? bits - 1 : bits);
  return random.between(signed ? -limit : 0n, limit - 1n);
}

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

const objectOf = (members) => Object.fromEntries(members.map(({ name, value }) => [name, value]));

function listOf(item, count, language) {
  const value = item.isByte
    ? Uint8Array.from(times(count, () => Number(item.value)))
    : times(count, () => (item.isList ? { items: item.value } : item.value));
  const literals = times(count, () => item.literal).join(", ");
  return { ...language(literals), value, isList: !item.isByte, weight: count * (item.weight ?? 1) };
}

const weightOf = (members) => members.reduce((sum, { weight = 1 }) => sum + weight, 0);
const smallOf = (types) => types.filter(({ weight }) => weight < 12);

export function randomC(random, count) {
  const types = [];
  const integer = (type, bits = type.bits) => {
    const value = randomInteger(random, { ...type, bits });
    const literal = value < 0n ? `${value + 1n}LL - 1` : `${value}ULL`;
    const isByte = type.bits === 8 && !type.signed;
    return { type: `${type.signed ? "" : "u"}int${type.bits}_t`, literal, value, isByte };
  };
  const item = () => {
    const known = smallOf(types);
    if (known.length > 0 && random.chance(0.25)) return { ...random.pick(known), suffix: "" };
    if (random.chance(0.6)) return integer(random.pick(INTEGERS));
    return random.pick([
      { type: "float", literal: "1.5", value: 1.5 },
      { type: "double", literal: "-2.25", value: -2.25 },
      { type: "long", literal: "-39", value: -39n },
      { type: "enum mode", literal: "SLOW", value: "SLOW" },
      { type: "enum sign", literal: "MINUS", value: "MINUS" },
    ]);
  };
  const list = (of) => {
    const length = 1 + random.below(3);
    const suffix = `[${length}]${of.suffix ?? ""}`;
    return listOf(of, length, (all) => ({
      type: of.type,
      suffix,
      literal: `{ ${all} }`,
      isStrict: of.isStrict,
    }));
  };
  const bitField = () => {
    const type = random.pick(INTEGERS);
    const width = 1 + random.below(Math.min(type.bits - 1, random.pick([4, 56])));
    const before = random.chance(0.15) ? `unsigned : ${random.below(6)}; ` : "";
    if (random.chance(0.1))
      return { type: "_Bool", suffix: " : 1", literal: "1", value: true, isStrict: true };
    if (random.chance(0.1))
      return { type: "enum sign", suffix: " : 3", literal: "MINUS", value: "MINUS" };
    const field = integer(type, width);
    return { ...field, type: before + field.type, suffix: ` : ${width}` };
  };
  const member = (name) => {
    const text = { type: "char", suffix: "[5]", literal: '"µg"', value: "µg", isStrict: true };
    const makers = [item, item, bitField, bitField, () => list(item()), () => list(list(item()))];
    const { type, suffix = "", ...rest } = random.chance(0.03) ? text : random.pick(makers)();
    const aligned = !suffix && random.chance(0.05) ? " __attribute__((aligned(16)))" : "";
    return { ...rest, name, line: `${type} ${name}${suffix}${aligned};` };
  };
  const lines = [
    "#include <stdint.h>",
    "enum mode { FAST, SLOW = 200 }; enum sign { MINUS = -3, PLUS };",
  ];
  while (types.length < count) {
    const name = `t${types.length}`;
    const members = times(1 + random.below(5), (i) => member(`m${i}`));
    // Texts and bools would be read in another way inside a union, which has a test of its own.
    const isStrict = members.some((each) => each.isStrict);
    const isUnion = !isStrict && random.chance(0.15);
    const given = isUnion ? [random.pick(members)] : [...members];
    const body = members.map(({ line }) => line).join(" ");
    const packed = random.chance(0.2) ? "__attribute__((packed))" : "";
    const inner = `${isUnion ? "union" : "struct"} ${packed} { ${body} }`;
    const isNested = random.chance(0.2);
    const outer = isNested ? `struct { char first; ${inner}; }` : inner;
    lines.push(`#pragma pack(${random.pick(["", "", "", 1, 2, 4])})`, `typedef ${outer} ${name};`);
    if (isNested) given.push({ name: "first", literal: "7", value: 7n });
    const literal = `{ ${given.map((each) => `.${each.name} = ${each.literal}`).join(", ")} }`;
    types.push({
      type: name,
      literal,
      value: objectOf(given),
      weight: weightOf(members),
      isStrict,
    });
  }
  return { source: `${lines.join("\n")}\n#pragma pack()\n`, types };
}

export function randomRust(random, count) {
  const types = [];
  const item = (isPacked) => {
    const known = smallOf(types).filter(({ isAligned }) => !(isPacked && isAligned));
    if (known.length > 0 && random.chance(0.3)) return random.pick(known);
    const type = random.pick(INTEGERS);
    const value = randomInteger(random, type);
    const name = `${type.signed ? "i" : "u"}${type.bits}`;
    if (random.chance(0.6))
      return { type: name, literal: `${value}`, value, isByte: name === "u8" };
    const same = random.below(256);
    return random.pick([
      { type: "f32", literal: "1.5", value: 1.5 },
      { type: "f64", literal: "2.25", value: 2.25 },
      { type: "bool", literal: "true", value: true },
      { type: "isize", literal: "-39", value: -39n },
      { type: "Mode", literal: "Mode::Slow", value: "Slow" },
      { type: "Wide", literal: "Wide::Low", value: "Low" },
      { type: "Metres", literal: "Metres((), 7)", value: 7n },
      {
        type: "u128",
        literal: `${BigInt(same) * ((2n ** 128n - 1n) / 255n)}`,
        value: new Uint8Array(16).fill(same),
      },
    ]);
  };
  const member = (isPacked) => {
    const of = random.chance(0.1) ? member(isPacked) : item(isPacked);
    const length = 1 + random.below(3);
    const list = (all) => ({
      type: `[${of.type}; ${length}]`,
      literal: `[${all}]`,
      isAligned: of.isAligned,
    });
    return random.chance(0.25) ? listOf(of, length, list) : of;
  };
  const fields = (isPacked) => {
    const isTuple = random.chance(0.3);
    const all = times(1 + random.below(4), (i) => ({
      ...member(isPacked),
      name: isTuple ? `${i}` : `m${i}`,
    }));
    const each = (key) =>
      isTuple
        ? `(${all.map((one) => one[key]).join(", ")})`
        : `{ ${all.map((one) => `${one.name}: ${one[key]}`).join(", ")} }`;
    return { all, isTuple, type: each("type"), literal: each("literal"), value: objectOf(all) };
  };
  const struct = (name) => {
    const more = random.pick([
      "",
      "",
      "",
      ", packed",
      ", packed(2)",
      ", packed(4)",
      ", align(8)",
      ", align(32)",
    ]);
    const { all, isTuple, type, literal, value } = fields(more.includes("packed"));
    const line = `#[repr(C${more})] pub struct ${name} ${type}${isTuple ? ";" : ""}`;
    return { line, all, literal: `${name} ${literal}`, value, isAligned: more.includes("align") };
  };
  const tagged = (name) => {
    const variants = times(1 + random.below(3), () => fields(false));
    const index = random.below(variants.length);
    const repr = random.pick(["u8", "i16", "u64", "C", "C, u8", "C, u32"]);
    const line = `#[repr(${repr})] pub enum ${name} { None, ${variants.map(({ type }, i) => `V${i} ${type}`).join(", ")} }`;
    const { literal, value } = variants[index];
    const all = variants.flatMap((variant) => variant.all);
    return {
      line,
      all,
      literal: `${name}::V${index} ${literal}`,
      value: { kind: `V${index}`, ...value },
    };
  };
  const lines = [
    "#[repr(C)] pub enum Mode { Fast, Slow = 200 }",
    "#[repr(i64)] pub enum Wide { Low = -9007199254740993, High }",
    "#[repr(transparent)] pub struct Metres((), u16);",
  ];
  while (types.length < count) {
    const type = `T${types.length}`;
    const { line, all, isAligned, ...rest } = random.chance(0.3) ? tagged(type) : struct(type);
    lines.push(line);
    types.push({
      ...rest,
      type,
      weight: weightOf(all),
      isAligned: isAligned || all.some((one) => one.isAligned),
    });
  }
  return { source: `${lines.join("\n")}\n`, types };
}
