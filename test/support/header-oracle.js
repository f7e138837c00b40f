// Checks a module against the headers that it was made from. A C program fills each struct with random
// bytes, and prints those and every member as C reads it. No debug information has a part in that.

import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { folderWith } from "./generate.js";

const PRELUDE = String.raw`
static unsigned long long state = 1;
static void fill(void *to, unsigned long size) {
  for (unsigned char *at = to; size--; at++) *at = (state = state * 6364136223846793005ULL + 1) >> 56;
}
static void hex(const void *from, unsigned long size) {
  for (const unsigned char *at = from; size--; at++) __builtin_printf("%02x", *at);
  __builtin_printf("\n");
}
#define INTEGER(x) ((x) < 0 ? __builtin_printf("%lld\n", (long long)(x)) : __builtin_printf("%llu\n", (unsigned long long)(x)))
#define BYTES(x) hex((const void *)&(x), sizeof(x))
#define FLOAT(x) { __typeof__(x) f = (x); if (f != f) __builtin_printf("nan\n"); else BYTES(f); }
#define SET(x, byte) __builtin_memset((void *)&(x), byte, sizeof(x))
`;

const hexOf = (bytes) => Buffer.from(bytes).toString("hex");

/** Each has C's path, and gives from a decoded value what C should print. Of a list, the first and the last. */
function* leavesOf({ type, count }, path, get) {
  if (count !== undefined) {
    for (const i of new Set([0, count - 1]))
      yield* leavesOf({ type }, `${path}[${i}]`, (value) => get(value)[i]);
  } else if (type.fields) {
    for (const [name, field] of Object.entries(type.fields))
      yield* leavesOf(
        field,
        type.name === "Row" ? path : `${path}.${name}`,
        (value) => get(value)[name],
      );
  } else yield { path, type, get };
}

function printed(type, value) {
  if (type === "text" || type === "bytes") return hexOf(value);
  if (type === "f32" || type === "f64")
    return Number.isNaN(value)
      ? "nan"
      : hexOf((type === "f32" ? Float32Array : Float64Array).of(value).buffer);
  return `${type.toValue ? type.toValue(value) : BigInt(value)}`;
}

function checkOfRecord(spelling, type) {
  const leaves = [...leavesOf({ type }, "v", (value) => value)];
  const print = ({ path, type }) => {
    if (type === "text" || type === "bytes") return `BYTES(${path});`;
    return `${type === "f32" || type === "f64" ? "FLOAT" : "INTEGER"}(${path});`;
  };
  // Random bytes would be no text and no bool.
  const valid = [...validators({ type }, "v", 0)].join(" ");
  return {
    code: `static ${spelling} v; fill((void *)&v, sizeof v); ${valid} BYTES(v); ${leaves.map(print).join(" ")}`,
    facts: leaves.length + 1,
    holds([bytes, ...lines]) {
      const value = type.decode(Buffer.from(bytes, "hex"));
      const again = type.decode(type.encode(value));
      const isRight = (leaf, i) =>
        [value, again].every((each) => printed(leaf.type, leaf.get(each)) === lines[i]);
      return bytes.length === 2 * type.stride && leaves.every(isRight);
    },
  };
}

function* validators({ type, count, bitWidth }, path, depth) {
  if (count !== undefined) {
    const inner = [...validators({ type }, `${path}[i${depth}]`, depth + 1)].join(" ");
    if (inner) yield `for (int i${depth} = 0; i${depth} < ${count}; i${depth}++) { ${inner} }`;
  } else if (type === "text" || (type === "bool" && !bitWidth)) {
    yield `SET(${path}, ${type === "text" ? "'a' + state++ % 26" : 1});`;
  } else {
    for (const [name, field] of Object.entries(type.fields ?? {}))
      yield* validators(field, type.name === "Row" ? path : `${path}.${name}`, depth);
  }
}

function checkOfEnum(spelling, { values, byteLength }) {
  const expected = [byteLength, ...Object.values(values)];
  const code = [`sizeof(${spelling})`, ...Object.keys(values)].map((each) => `INTEGER(${each});`);
  return {
    code: code.join(" "),
    facts: expected.length,
    holds: (lines) => lines.join() === expected.join(),
  };
}

/** Gives the names of the types that are wrong, the tags that the headers define, and how much was compared. */
export function compareWithCompiler(module, header, cc, flags) {
  const options = { encoding: "utf8", maxBuffer: 2 ** 28 };
  // Without its macros, of which some have the names of members.
  const source = execFileSync(cc, [...flags, "-w", "-E", "-P", "-x", "c", "-"], {
    ...options,
    input: header,
  });
  const definitions = source.matchAll(
    /\b(struct|union|enum)\s+(?:__attribute__\s*\(\(.*?\)\)\s*)?(\w+)\s*\{/g,
  );
  const tags = new Map(
    Array.from(definitions, ([, keyword, name]) => [name, `${keyword} ${name}`]),
  );
  const checks = Object.entries(module).map(([name, type]) => ({
    name,
    ...(type.fields ? checkOfRecord : checkOfEnum)(tags.get(name) ?? name, type),
  }));
  const functions = checks.map(({ code }, i) => `static void check${i}(void) { ${code} }`);
  const main = `int main(void) { ${checks.map((_check, i) => `check${i}();`).join(" ")} }`;
  const cwd = folderWith({ "main.c": [source, PRELUDE, ...functions, main].join("\n") });
  execFileSync(cc, [...flags, "-w", "main.c", "-o", "main"], {
    cwd,
    stdio: "pipe",
    maxBuffer: 2 ** 28,
  });
  const lines = execFileSync(join(cwd, "main"), options).split("\n");
  const facts = lines.length - 1;
  const wrong = checks.filter(({ holds, facts }) => !holds(lines.splice(0, facts)));
  return { wrong: wrong.map(({ name }) => name), tags: [...tags.keys()], facts };
}
