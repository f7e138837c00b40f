// Each way to declare a type in Rust, against a program that rustc has built.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { RUSTC } from "../support/compiled.js";
import { folderWith, typesOf } from "../support/generate.js";
import { seeded } from "../support/random.js";

const ROWS = readFileSync(join(import.meta.dirname, "sources/rows.rs"), "utf8");
const CRATES = "/usr/share/cargo/registry";

/** Debian has the real `bitflags!`. These stand in for macros that it lacks, and rustc still works out each value. */
const MACROS = `
  macro_rules! int_enum {
    (pub enum $name:ident $body:tt) => { #[repr(u8)] pub enum $name $body };
    ($item:item) => { $item };
  }
  macro_rules! open_enum {
    (pub enum $name:ident: $repr:ty { $($variant:ident = $value:expr),* }) => {
      #[repr(transparent)] pub struct $name($repr);
      impl $name { $(const $variant: Self = Self($value);)* }
    };
  }`;

function run(source, main) {
  const cwd = folderWith({ "main.rs": `${source}\nfn main() { ${main} }` });
  const options = { cwd, encoding: "utf8", stdio: "pipe" };
  const bitflags = readdirSync(CRATES).find((name) => name.startsWith("bitflags-1."));
  const library = [
    "--crate-type=lib",
    "--crate-name=bitflags",
    join(CRATES, bitflags, "src/lib.rs"),
  ];
  execFileSync(RUSTC, ["--edition=2018", "--cap-lints=allow", ...library], options);
  const args = ["--edition=2021", "--cap-lints=allow", "--extern", "bitflags=libbitflags.rlib"];
  execFileSync(RUSTC, [...args, "main.rs"], options);
  return execFileSync(join(cwd, "main"), options).trim().split("\n");
}

const runRows = (main) =>
  run(
    MACROS +
      ROWS.replace(/#\[(pod_enum|open_enum|num_enum.*)\]/g, "").replace(
        /#\[from_to_other.*/,
        "#[repr(u16)]",
      ),
    main,
  );

/** A static's padding is zeros. */
const dump = (type, value, size = `size_of::<${type}>()`) =>
  `{ static V: ${type} = ${value};
     println!("{:?}", unsafe { std::slice::from_raw_parts(&raw const V as *const u8, ${size}) }); }`;

test("every variant is read from the bytes that rustc has for it, and written as those", async () => {
  const types = await typesOf({ "rows.rs": ROWS });
  const enums = {
    Closed: [false, "A B C D"],
    Huge: [false, "Odd Next Top"],
    Small: [false, "One Two"],
    Signed: [false, "Minus"],
    Growing: [true, "Low High"],
    Pod: [true, "Big"],
    Attributed: [true, "Zero Seven Eight"],
    Declared: [true, "FIRST LAST"],
    Converted: [true, "Low High", 2],
    Caught: [true, "One Five", 1],
  };
  const variants = Object.entries(enums).flatMap(([type, [isOpen, names, tagSize]]) => {
    expect([types[type].isOpen, types[type].names.join(" ")]).toEqual([isOpen, names]);
    return names.split(" ").map((name) => ({ type, name, tagSize }));
  });
  const lines = runRows(
    variants.map(({ type, name, tagSize }) => dump(type, `${type}::${name}`, tagSize)).join(""),
  );
  for (const [i, { type, name }] of variants.entries()) {
    const [bytes, written] = [
      Uint8Array.from(JSON.parse(lines[i])),
      new Uint8Array(types[type].byteLength),
    ];
    types[type].write(written, 0, name);
    expect([types[type].read(bytes, 0), written]).toEqual([name, bytes]);
  }
  expect(types.Declared.variants.SAME).toBe("FIRST");
  expect([2, 3, 9, 10, 12, 13].map(types.Caught.tryFrom).join()).toBe("One,,,One,One,");
});

test("an impl From gives the same variants as in Rust", async () => {
  const { Matched } = await typesOf({ "rows.rs": ROWS });
  const lines = runRows(`use Matched::*;
    for value in -30..30 {
      match Matched::from(value) {
        Text => println!("Text"), Voice => println!("Voice"), Thread => println!("Thread"),
        Unknown(other) => println!("Unknown ({other})"),
      }
    }`);
  expect(Array.from({ length: 60 }, (_, i) => Matched.format(Matched.from(i - 30)))).toEqual(lines);
});

test("structs, flags, unions and enums with fields go both ways", async () => {
  const types = await typesOf({ "rows.rs": ROWS });
  const packet = `Packet { r#type: Closed::B, pair: Pair(-39, Id(70000, core::marker::PhantomData)), mac: *b"abcdef",
    wide: -1, access: Access::BOTH, open: Declared(9), name: [104, 105], pad: [-2] }`;
  const samples = [
    [
      "Packet",
      packet,
      {
        type: "B",
        pair: { 0: -39, 1: 70000 },
        mac: new TextEncoder().encode("abcdef"),
        wide: new Uint8Array(16).fill(255),
        access: types.Access.values.BOTH,
        open: types.Declared.from(9),
        name: "hi",
        pad: [-2],
      },
    ],
    ["Either", "Either { number: 0x1234 }", { number: 0x1234, flag: 0x34 }],
    ["Event", "Event::Stop", { kind: "Stop" }],
    ["Event", "Event::Move { x: 1, y: 2 }", { kind: "Move", x: 1, y: 2 }],
    ["Event", "Event::Say(Small::Two)", { kind: "Say", 0: "Two" }],
    ["CEvent", "CEvent::Move { x: 1, y: 2 }", { kind: "Move", x: 1, y: 2 }],
  ];
  const lines = runRows(samples.map(([type, literal]) => dump(type, literal)).join(""));
  for (const [i, [type, , value]] of samples.entries()) {
    const bytes = Uint8Array.from(JSON.parse(lines[i]));
    expect({ ...types[type].decode(bytes), bytes: undefined }).toEqual(value);
    expect(types[type].encode(value)).toEqual(bytes);
  }
  expect([types.Id, types.Access.format(0x80000003)]).toEqual(["u32", "READ | TOP | BOTH | 0x2"]);
});

/** It cannot overflow, though it may wrap in a cast or a shift. */
function randomExpression(random, type, depth) {
  const inner = (other = type) => randomExpression(random, other, depth - 1);
  const other = random.pick(["u8", "i8", "u16", "i32", "u32", "i64", "u64"]);
  const small = () => 1 + random.below(7);
  if (depth === 0)
    return random.pick([
      `${random.below(128)}`,
      `0x7_f${type}`,
      `${type}::MAX`,
      `${type}::MIN`,
      "0b101",
    ]);
  return random.pick([
    () => `${inner()} ${random.pick(["|", "&", "^"])} ${inner()}`,
    () => `(${inner()}) ${random.pick(["<<", ">>", "/", "%"])} ${small()}`,
    () => `(${inner(other)} | 0${other}) as ${type}`,
    () => `${small()} + ${other}::MAX as ${type} % 8 * ${small()} << 1`,
    () => `(${small()} << 29) as ${type}`,
    () => `!0 as ${type} >> ${small()}`,
    () => `!(${inner()})`,
  ])();
}

test("500 constant expressions come to rustc's values", async () => {
  const random = seeded(37);
  const enums = Array.from({ length: 500 }, (_, i) => {
    const type = random.pick(["u8", "i16", "i32", "u32", "i64", "u64"]);
    return `#[repr(${type})] enum E${i} { A = ${randomExpression(random, type, 3)} }`;
  });
  const types = await typesOf({ "constants.rs": enums.join("\n") });
  const lines = run(
    enums.join("\n"),
    enums.map((_, i) => `println!("{}", E${i}::A as i128);`).join(""),
  );
  expect(enums.map((line, i) => `${line} ${types[`E${i}`].values.A}`)).toEqual(
    enums.map((line, i) => `${line} ${lines[i]}`),
  );
});
