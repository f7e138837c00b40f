// Values that a compiler has put into an object file, for any target. Each lies between two marks.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { folderWith } from "./generate.js";

export const RUSTC = process.env.RUSTC ?? "rustc";

/** It is as long as the largest alignment, so that the value starts right after it. */
const startMark = (i) => `value ${i} starts`.padEnd(64, ".");
const END_MARK = "value ends";

function valuesIn(folder, count) {
  const object = readFileSync(join(folder, "values.o"));
  return Array.from({ length: count }, (_, i) => {
    const start = object.indexOf(startMark(i)) + 64;
    return new Uint8Array(object.subarray(start, object.indexOf(END_MARK, start)));
  });
}

/** Each of `values` has a `type` and a `literal`. */
export function bytesFromC(source, values, cc, flags) {
  const lines = values.map(
    ({ type, literal }, i) =>
      `struct { char a[64]; ${type} value; char b[16]; } v${i} = { "${startMark(i)}", ${literal}, "${END_MARK}" };`,
  );
  const cwd = folderWith({ "values.c": [source, ...lines].join("\n") });
  execFileSync(cc, [...flags, "-w", "-c", "values.c"], { cwd, stdio: "pipe" });
  return valuesIn(cwd, values.length);
}

/** With no `core`, rustc needs no library of the target. These are the few parts that statics use. */
const NO_CORE = `#![feature(no_core, lang_items)] #![no_core] #![allow(warnings)]
  #[lang = "pointee_sized"] trait PointeeSized {}
  #[lang = "meta_sized"] trait MetaSized: PointeeSized {}
  #[lang = "sized"] trait Sized: MetaSized {}
  #[lang = "copy"] trait Copy {}
  #[lang = "freeze"] trait Freeze {}
  #[lang = "drop_in_place"] fn drop_in_place<T>(_: *mut T) {}
  #[lang = "neg"] trait Neg { type Output; fn neg(self) -> Self::Output; }
  ${["i8", "i16", "i32", "i64", "isize"].map((type) => `impl Copy for ${type} {} impl Neg for ${type} { type Output = Self; fn neg(self) -> Self { self } }`).join("\n")}
  #[repr(C)] pub struct Marked<T>([u8; 64], T, [u8; ${END_MARK.length}]);`;

export function bytesFromRust(source, values, target) {
  const array = (text) => `[${[...Buffer.from(text)]}]`;
  const lines = values.map(
    ({ type, literal }, i) =>
      `#[no_mangle] pub static mut V${i}: Marked<${type}> = Marked(${array(startMark(i))}, ${literal}, ${array(END_MARK)});`,
  );
  const cwd = folderWith({ "values.rs": [NO_CORE, source, ...lines].join("\n") });
  const args = ["values.rs", "--crate-type=lib", "--emit=obj", "--target", target];
  execFileSync(RUSTC, args, {
    cwd,
    env: { ...process.env, RUSTC_BOOTSTRAP: "1" },
    stdio: "pipe",
  });
  return valuesIn(cwd, values.length);
}

/** Whether an integer is a number or a bigint depends on the target. */
function withBigints(value) {
  if (Number.isInteger(value)) return BigInt(value);
  if (typeof value !== "object" || value instanceof Uint8Array) return value;
  if (Array.isArray(value)) return value.map(withBigints);
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, withBigints(part)]));
}

/** The module reads each value from the compiler's bytes, and writes those both from what it read and anew. */
export function expectBothWays(module, values, bytes) {
  for (const [i, { type, value }] of values.entries()) {
    const read = module[type].decode(bytes[i]);
    expect(withBigints(read), type).toMatchObject(withBigints(value));
    expect(module[type].encode(read), type).toEqual(bytes[i]);
    expect(module[type].encode(value), type).toEqual(bytes[i]);
  }
}
