// Random types, laid out and filled by the compilers of several targets.

import { expect, test } from "vitest";
import { bytesFromC, bytesFromRust, expectBothWays } from "../support/compiled.js";
import { generate, load, typeErrorsOf } from "../support/generate.js";
import { seeded } from "../support/random.js";
import { randomC, randomRust } from "../support/random-sources.js";

async function check(files, args, types, bytes) {
  const { status, stdout, errors } = generate(files, ...args);
  expect({ status, errors }).toEqual({ status: 0, errors: [] });
  expectBothWays(await load(stdout), types, bytes);
  return stdout;
}

test.each([
  ["cc", ""],
  ["cc", "-m32 -gdwarf-4"],
  ["cc", "-gdwarf-2 -fshort-enums"],
  ["cc", "-gdwarf64 -gz"],
  ["clang", ""],
  ["clang", "--target=thumbv7em-none-eabi -gdwarf-4 -fshort-enums"],
  ["clang", "--target=powerpc-linux-gnu"],
  ["clang", "--target=aarch64_be-none-elf -gdwarf-3"],
  ["clang", "--target=mips64el-linux-gnuabi64"],
  ["clang", "--target=riscv32-none-elf -flto"],
  ["clang", "--target=msp430"],
])("150 types of C, by %s %s", async (cc, given) => {
  const flags = ["-ffreestanding", ...given.split(" ").filter(Boolean)];
  const { source, types } = randomC(seeded(given.length + cc.length), 150);
  const bytes = bytesFromC(source, types, cc, [...flags, "-fno-lto"]);
  const module = await check({ "types.h": source }, ["--cc", cc, "--", ...flags], types, bytes);
  if (given === "") expect(typeErrorsOf(`random-${cc}`, [module])).toBe("");
});

test.each([
  "x86_64-unknown-linux-gnu",
  "i686-unknown-linux-gnu",
  "i686-pc-windows-msvc",
  "thumbv7em-none-eabihf",
  "riscv32imac-unknown-none-elf",
  "powerpc-unknown-linux-gnu",
  "s390x-unknown-linux-gnu",
  "msp430-none-elf",
])("150 types of Rust, for %s", async (target) => {
  const { source, types } = randomRust(seeded(target.length), 150);
  const bytes = bytesFromRust(source, types, target);
  const module = await check({ "types.rs": source }, ["--target", target], types, bytes);
  if (target.startsWith("x86")) expect(typeErrorsOf("random-rust", [module])).toBe("");
});
