// What the command makes of Rust, as far as no compiler is needed to tell.

import { expect, test } from "vitest";
import {
  enumwire,
  failure,
  folderWith,
  generate,
  load,
  typeErrorsOf,
  typesOf,
} from "../support/generate.js";

test("the module reads as if a person wrote it", () => {
  const source = `
    /// What a point is.
    #[repr(u8)]
    #[non_exhaustive]
    pub enum Class {
        /// Bare earth.
        ///
        /// Or a road.
        Ground = 2,
        // No doc comment.
        Water = 9,
    }
    #[repr(C)]
    pub struct Point { /** In millimetres. */ pub z: i32, #[doc = "Its class."] class: Class }
    #[repr(C)]
    struct Pair(u16, [u8; 2]);
    type Couple = Pair;`;
  expect(generate({ "a.rs": source }).stdout).toBe(`\
// Made by \`enumwire generate\`, with the layout of x86-64. Do not edit it.

import { openEnum, recordType } from "enumwire";

/** What a point is. */
export const Class = openEnum(
  {
    /**
     * Bare earth.
     *
     * Or a road.
     */
    Ground: 2,
    Water: 9,
  },
  { name: "Class", repr: "u8" },
);

export const Point = recordType(
  {
    /** In millimetres. */
    z: { type: "i32", fieldOffset: 0 },
    /** Its class. */
    class: { type: Class, fieldOffset: 4 },
  },
  { name: "Point", stride: 8, endian: "little" },
);

export const Pair = recordType(
  { 0: "u16", 1: { type: "bytes", byteLength: 2 } },
  { name: "Pair", stride: 4, endian: "little" },
);

export const Couple = Pair;
`);
});

test("names and comments stay text", async () => {
  const source = String.raw`
    /// */ throw 1; /* @ts-expect-error
    #[doc = "\u{2028}throw 2; **/ \\"]
    #[repr(u8)] enum class { __proto__, constructor, r#fn, Größe }
    #[repr(C)] struct recordType { __proto__: class, toString: u8, r#type: u8, 温度: u8 }
    #[repr(C)] struct class_(recordType);
    #[repr(C)] struct default(class_);
    #[repr(transparent)] struct Object([u8; 2]);
    /// @ts-expect-error
    #[repr(u8)] enum undefined { new(default), __proto__(u8) }`;
  const { stdout, errors } = generate({ "a.rs": source });
  const module = await load(stdout);
  expect([errors, Object.keys(module).sort().join()]).toEqual([
    [],
    "Object,class,class_,default,recordType,undefined",
  ]);
  expect(module.class.names).toEqual(["__proto__", "constructor", "fn", "Größe"]);
  const inner = module.undefined.decode(Uint8Array.of(0, 3, 2, 1, 9))[0][0][0];
  expect(Object.entries(inner).join(" ")).toBe("__proto__,Größe toString,2 type,1 温度,9");
  expect(typeErrorsOf("names", [stdout])).toBe("");
});

test("sources as people save them give the same module", () => {
  const source = `/** One,\n * two. */\n#[repr(u8)]\nenum A {\n    /// Three.\n    B = 1,\n}\nbitflags! {\n    /// Four.\n    struct F: u8 {\n        const C = 2;\n    }\n}\nstruct G;\n`;
  const forms = [
    source,
    `\ufeff${source}`,
    source.replaceAll("\n", "\r\n"),
    source.replace(/ +/g, (all) => (all.length > 1 ? "\t" : all)),
  ];
  const [clean, ...others] = forms.map((text) => generate({ "a.rs": text }));
  expect([clean.stdout, others]).toEqual([
    expect.stringContaining("/** Four. */"),
    [clean, clean, clean],
  ]);
  expect(generate({ "a.rs": source.replaceAll("\n", "\r") })).toEqual(
    failure("a.rs ends its lines with CR; save it with LF"),
  );
  expect(generate({ "a.rs": Buffer.from(`\ufeff${source}`, "utf16le") })).toEqual(
    failure("a.rs is not in UTF-8; save it as that"),
  );
});

const REFUSALS = [
  ["enum # { A }", "# has no repr, so rustc may lay it out in any way"],
  ["#[repr(packed)] struct # { a: u8 }", "# has no repr(C), so rustc may lay it out in any way"],
  ['#[repr(u8)] enum # { #[cfg(feature = "a")] A, B }', "#.A is under a cfg"],
  ["#[repr(C)] struct # { #[cfg(unix)] a: u8, b: u8 }", "#.a is under a cfg"],
  ["bitflags! { struct #: u8 { #[cfg(unix)] const A = 1; } }", "#.A is under a cfg"],
  ["#[repr(C)] #[cfg_attr(unix, repr(packed))] struct # { a: u8 }", "# has repr under a cfg_attr"],
  ["#[repr(u8)] enum # { A = code(1) }", "#.A calls the const fn code"],
  [
    "#[repr(u8)] enum # { A = if true { 1 } else { 2 } }",
    "#.A has if true { 1 } else { 2 }, which only rustc can work out",
  ],
  ["#[repr(u8)] enum # { A = 255, B }", "#.B comes to 256, which is no u8"],
  ["#[repr(u8)] enum # { A = 1 / 0 }", "#.A divides by zero"],
  ["#[repr(u8)] enum # { A = Self::A as u8 }", "#.A depends on itself"],
  ["#[repr(u128)] enum # { A }", "# has a repr of over 64 bits"],
  ["#[repr(u8, align(4))] enum # { A }", "# is an enum with padding, from its align"],
  ["#[repr(C)] struct #<T> { a: T }", "# is generic"],
  ["#[repr(C)] struct # { a: Option<u8> }", "#.a has the generic type Option"],
  ["#[repr(C)] struct # { a: *const u8 }", "#.a is a pointer"],
  ["#[repr(C)] struct # { a: &'static u8 }", "#.a is a reference, which is a pointer"],
  ["#[repr(C)] struct # { a: (u8, u32) }", "#.a is a tuple, which rustc may lay out in any way"],
  ["#[repr(C)] struct # { a: [u8] }", "#.a is a slice, which has no fixed size"],
  ["#[repr(C)] struct # { a: String }", "#.a uses String, which none of the given files defines"],
  ["#[repr(C)] struct # { a: [u8; N] }", "#.a uses N, which none of the given files defines"],
  ["#[repr(C)] struct # { a: [Self; 2] }", "#.a depends on itself"],
  ["#[repr(C)] struct # { a: [u8; 0] }", "# holds no data"],
  [
    "#[repr(C)] struct # { a: usize }",
    "#.a has a usize, whose size depends on the target; name that with --target",
  ],
  [
    "#[repr(C)] enum # { A }",
    "# has repr(C) as an enum, whose size depends on the target; name that with --target",
  ],
  ["#[bitflags] #[repr(u8)] enum # { A, B, C }", "# is rewritten by #[bitflags]"],
  ["wrap! { #[repr(C)] struct # { a: u8 } }", "# is inside wrap!, which is not expanded"],
  ["#[repr(C)] struct # { a: u8 b: u8 }", "# cannot be parsed, on line @"],
  [
    "#[repr(u8)] enum # { A { kind: u8 } }",
    expect.stringMatching(/cannot be a messageType: .*"kind"/),
  ],
  ...[
    ["0 => Self::A, _ => Self::A", "has an impl From that makes A of any other value"],
    [
      "0 if on() => Self::A, n => Self::B(n)",
      "has an impl From that is more than a match on constants",
    ],
    [
      "0 => Self::A, n => Self::B(n + 1)",
      "has an impl From that is more than a match on constants",
    ],
    [
      "0..=5 => Self::B(n), 3 => Self::A, _ => Self::B(n)",
      "has an impl From with arms that overlap",
    ],
    ["n => Self::B(n)", "has no value for A in its impl From"],
  ].map(([arms, cause]) => [
    `enum # { A, B(u8) } impl From<u8> for # { fn from(n: u8) -> Self { match n { ${arms} } } }`,
    `# ${cause}`,
  ]),
];

test("each refusal is a line with the name, the place and the cause, and the rest is written", async () => {
  const named = (text, i) => text.replace(/#(?!\[)/g, `T${i}`).replace("@", i + 1);
  const lines = [...REFUSALS.map(([source], i) => named(source, i)), "#[repr(u8)] enum Good { A }"];
  const { status, stdout, errors } = generate({ "a.rs": lines.join("\n") });
  expect(errors).toEqual(
    REFUSALS.map(([, cause], i) =>
      typeof cause === "string" ? `a.rs:${i + 1}: ${named(cause, i)}` : cause,
    ),
  );
  expect([status, Object.keys(await load(stdout))]).toEqual([0, ["Good"]]);
});

test("an enum with a catch-all is no field, since it has a tag in memory", () => {
  const source = `#[repr(u8)] enum Kind { A, #[num_enum(catch_all)] Other(u8) }\n#[repr(C)] struct S { kind: Kind }`;
  expect(generate({ "a.rs": source }, "--type", "S")).toEqual(
    failure("a.rs:2: S.kind is Kind, whose catch-all makes it more than an integer in memory"),
  );
});

const SIZED = (name, size) => `#[repr(C)] pub struct ${name}([u8; ${size}]);`;

test("a name means what it does in Rust, across modules and files", async () => {
  const files = {
    "src/lib.rs": `mod net; mod sizes; #[path = "moved.rs"] mod old; pub use sizes::FIVE as V; const N: usize = 1;`,
    "src/sizes.rs": "pub const FIVE: usize = 5; pub const N: usize = 2; const HIDDEN: usize = 99;",
    "src/moved.rs": "pub const HIDDEN: usize = 7;",
    "src/net/mod.rs": `mod frame; use crate::{old::*, sizes::{self, *}}; const N: usize = 3;
      ${SIZED("Own", "N")} ${SIZED("Scoped", "sizes::N")} ${SIZED("Globbed", "FIVE")} ${SIZED("Visible", "HIDDEN")}
      #[cfg(test)] mod tests { ${SIZED("Own", 9)} }`,
    "src/net/frame.rs": `${SIZED("Root", "super::super::N")} ${SIZED("Renamed", "crate::V")}
      mod inner { use super::super::*; ${SIZED("Inner", "N + Self::MORE")} impl Inner { const MORE: usize = 8; } }`,
  };
  const strides = Object.entries(await typesOf(files)).map(([name, { stride }]) => [name, stride]);
  expect(Object.fromEntries(strides)).toEqual({
    Own: 3,
    Scoped: 2,
    Globbed: 5,
    Visible: 7,
    Root: 1,
    Renamed: 5,
    Inner: 11,
  });
});

test("loose files are one crate", async () => {
  const files = {
    "a.rs": "pub const N: usize = 4;",
    "b.rs": `${SIZED("A", "crate::a::N")} ${SIZED("B", "super::N")} ${SIZED("C", "N")}`,
  };
  expect(Object.values(await typesOf(files)).map(({ stride }) => stride)).toEqual([4, 4, 4]);
});

test("a file is a crate of its own unless the root beside it declares it", async () => {
  const cwd = folderWith({
    "main.rs": "mod other;",
    "a.rs": `const N: usize = 2; ${SIZED("A", "crate::N")}`,
  });
  expect((await load(enumwire(cwd, "generate", "a.rs").stdout)).A.stride).toBe(2);
});

test("a name from elsewhere is not taken for one of the given files", () => {
  const cwd = folderWith({
    "lib.rs": "mod a; mod b; mod c; const N: usize = 1;",
    "a.rs": "pub const N: usize = 2; pub const M: usize = 3;",
    "b.rs": `use other::M; use crate::a::*;\n${SIZED("A", "crate::N")}\n${SIZED("B", "M")}\n${SIZED("C", "crate::c::N")}
      choose! { const N: usize = 4; } ${SIZED("D", "N")}`,
  });
  expect(enumwire(cwd, "generate", "a.rs", "b.rs").errors).toEqual([
    "b.rs:2: A.0 uses crate::N, which none of the given files defines",
    "b.rs:3: B.0 uses M, which none of the given files defines",
    "b.rs:4: C.0 uses crate::c::N, which none of the given files defines",
    "b.rs:5: D needs N (b.rs:5), which is inside choose!, which is not expanded",
    "There is no type to write in a.rs, b.rs",
  ]);
});

test("a name that is there twice is refused, unless a path says which is meant", async () => {
  const source = `mod v1 { ${SIZED("Head", 1)} }\nmod v2 { ${SIZED("Head", 2)} }
    #[repr(C)] struct Both(v1::Head, v2::Head);
    #[cfg(unix)] const N: usize = 1;\n#[cfg(not(unix))] const N: usize = 2;\n${SIZED("Either", "N")}`;
  const { stdout, errors } = generate({ "a.rs": source });
  expect(errors).toEqual([
    "a.rs:1: Head is defined twice, at a.rs:1 and at a.rs:2; choose one, as in --type v2::Head",
    "a.rs:6: Either.0 uses N, which is defined twice: at a.rs:4 and at a.rs:5",
  ]);
  expect(Object.entries(await load(stdout)).map(([name, { stride }]) => [name, stride])).toEqual([
    ["Both", 3],
  ]);
  expect((await typesOf({ "a.rs": source }, "--type", "v2::Head")).Head.stride).toBe(2);
});

test("flags for a struct outside the macro, and flags with no name", async () => {
  const source = `#[repr(transparent)] pub struct Mode(u16);
    bitflags! { impl Mode: u16 { const A = 0x100; const _ = !0; } }
    #[repr(C)] struct File { mode: Mode }`;
  const { Mode, File } = await typesOf({ "a.rs": source });
  expect([{ ...Mode.values }, File.fields.mode.type]).toEqual([{ A: 256 }, Mode]);
});

test("code that cannot be parsed is reported, and hides nothing in silence", () => {
  const { stdout, errors } = generate({
    "a.rs": `${SIZED("A", 1)}\nfn open() { {\n${SIZED("B", 1)}\n}`,
  });
  expect([stdout.match(/const \w+/g), errors]).toEqual([
    ["const A"],
    [expect.stringMatching(/^a\.rs:\d: this cannot be parsed/)],
  ]);
});
