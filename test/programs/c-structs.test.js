// Random structs, laid out and filled by the C compiler. Its program also checks what is written here.

import { execFileSync } from "node:child_process";
import { recordType } from "enumwire";
import { expect, test } from "vitest";
import { seeded } from "../support/random.js";
import { temporary } from "../support/temporary.js";

const C_TYPES = {
  u8: "uint8_t",
  i16: "int16_t",
  u32: "uint32_t",
  i64: "int64_t",
  f32: "float",
  f64: "double",
  bool: "_Bool",
};

function randomStructs(random, count) {
  const structs = [];
  for (let i = 0; i < count; i++) {
    const small = structs.filter(({ type }) => type.stride < 40);
    const members = Array.from({ length: 1 + random.below(5) }, (_, member) => ({
      name: `m${member}`,
      of:
        small.length > 0 && random.chance(0.3)
          ? random.pick(small)
          : random.pick(Object.keys(C_TYPES)),
      count: random.chance(0.3) ? 1 + random.below(3) : undefined,
    }));
    const pack = random.pick([1, 2, 4, 8, 8]);
    const fields = members.map(({ name, of, count }) => [name, { type: of.type ?? of, count }]);
    structs.push({
      name: `s${i}`,
      members,
      pack,
      type: recordType(Object.fromEntries(fields), { pack }),
    });
  }
  return structs;
}

/** Gives a value, and adds [C's path, C's literal] for each of its numbers. */
function randomValue(random, of, path, numbers) {
  if (typeof of === "string") {
    const number = of === "bool" ? random.below(2) : random.below(200) - (of[0] === "u" ? 0 : 100);
    numbers.push([path, number]);
    return of === "bool" ? number === 1 : of === "i64" ? BigInt(number) : number;
  }
  const valueOfMember = ({ name, of, count }) =>
    count === undefined
      ? randomValue(random, of, `${path}.${name}`, numbers)
      : Array.from({ length: count }, (_, i) =>
          randomValue(random, of, `${path}.${name}[${i}]`, numbers),
        );
  return Object.fromEntries(of.members.map((member) => [member.name, valueOfMember(member)]));
}

function declaration({ name, members, pack }) {
  const lines = members.map(
    ({ name, of, count }) => `${of.name ?? C_TYPES[of]} ${name}${count ? `[${count}]` : ""};`,
  );
  return `#pragma pack(${pack})\ntypedef struct { ${lines.join(" ")} } ${name};`;
}

test("300 structs have the compiler's layout, under each pack", () => {
  const random = seeded(35);
  const structs = randomStructs(random, 300);
  const steps = [];
  const values = structs.map((struct) => {
    const numbers = [];
    const value = randomValue(random, struct, "v", numbers);
    steps.push(`{ ${struct.name} v;
      if (fread(&v, sizeof v, 1, stdin) != 1 || ${numbers.map(([path, n]) => `${path} != ${n}`).join(" || ")}) return 1;
      memset(&v, 0xee, sizeof v); ${numbers.map(([path, n]) => `${path} = ${n};`).join(" ")}
      fwrite(&v, sizeof v, 1, stdout); }`);
    return value;
  });
  const headers = ["stdint", "stdio", "string"].map((name) => `#include <${name}.h>`);
  const source = [
    ...headers,
    ...structs.map(declaration),
    "int main(void) {",
    ...steps,
    "return 0; }",
  ];
  const program = temporary("structs");
  execFileSync("cc", ["-x", "c", "-o", program, "-"], { input: source.join("\n") });
  const output = execFileSync(program, {
    input: Buffer.concat(structs.map(({ type }, i) => type.encode(values[i]))),
  });
  let at = 0;
  for (const [i, { type }] of structs.entries()) {
    expect(type.decode(output.subarray(at))).toEqual(values[i]);
    at += type.stride;
  }
  expect(at).toBe(output.length);
});
