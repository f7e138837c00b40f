// The command's options and files.

import { readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { version } from "../../package.json";
import {
  enumwire,
  failure,
  folderWith,
  generate,
  load,
  typeErrorsOf,
  typesOf,
} from "../support/generate.js";

const FILES = {
  "a.rs": `#[repr(u8)] #[non_exhaustive] enum Kind { A = 1 }
    #[repr(u8)] enum Shut { B = 2 }
    bitflags! { struct Flags: u8 { const ON = 1; } }
    #[repr(C)] struct Inner { code: u8 }
    #[repr(C)] struct Outer { wide: i16, bits: u16, list: [u8; 2], inner: Inner, other: Inner }
    #[repr(u8)] enum Event { Set(u8) }
    struct Loose(u8);`,
};

test("--help names every option, and --version is the package's", () => {
  const { stdout } = enumwire(".", "--help");
  expect(stdout.match(/(?<=^ +(-\w, )?)--\w+/gm).join(" ")).toBe(
    "--output --type --check --field --target --cc --defines --help --version",
  );
  expect(enumwire(".", "generate", "--version")).toEqual({
    status: 0,
    stdout: `${version}\n`,
    errors: [],
  });
});

test("--type gives only those types, and what they need", async () => {
  const module = await typesOf(FILES, "--type", "Outer", "--type", "Kind");
  expect(Object.keys(module).sort()).toEqual(["Inner", "Kind", "Outer"]);
});

test("--field gives an enum or flags to a field, a list, a nested field and a variant's", async () => {
  const fields = [
    "Outer.wide=Kind",
    "Outer.bits=Flags",
    "Outer.list=Kind",
    "Outer.inner.code=Shut",
    "Event.Set.0=Shut",
  ];
  const { stdout } = generate(FILES, ...fields.flatMap((field) => ["--field", field]));
  const { Outer, Event, Kind } = await load(stdout);
  const bytes = Uint8Array.of(0xd9, 0xff, 1, 0x80, 1, 7, 2, 2);
  const { wide, bits, ...rest } = Outer.decode(bytes);
  expect([Kind.format(rest.list[1]), rest.list[0], rest.inner, rest.other]).toEqual([
    "Unknown (7)",
    "A",
    { code: "B" },
    { code: 2 },
  ]);
  // These hold more than their enum's repr does.
  expect([Outer.fields.wide.type.format(wide), Outer.fields.bits.type.format(bits)]).toEqual([
    "Unknown (-39)",
    "ON | 0x8000",
  ]);
  expect(Outer.encode({ wide, bits, ...rest })).toEqual(bytes);
  expect(Event.decode(Uint8Array.of(0, 2))[0]).toBe("B");
  expect(typeErrorsOf("fields", [stdout])).toBe("");
});

test("-o writes the file whole or not at all, and --check compares it", () => {
  const cwd = folderWith(FILES);
  const run = (type, ...more) =>
    enumwire(cwd, "generate", "a.rs", "--type", type, "-o", "link.ts", ...more);
  const quiet = { status: 0, stdout: "", errors: [] };
  expect(run("Kind", "--check")).toEqual(failure("Cannot read link.ts: no such file or directory"));
  writeFileSync(join(cwd, "out.ts"), "");
  symlinkSync("out.ts", join(cwd, "link.ts"));
  expect([run("Kind"), run("Kind", "--check")]).toEqual([quiet, quiet]);
  expect([run("Loose").status, run("Shut", "--check")]).toEqual([
    1,
    failure("link.ts:3: the module is out of date; run the command without --check"),
  ]);
  const written = readFileSync(join(cwd, "out.ts"), "utf8");
  expect([written, readdirSync(cwd).sort()]).toEqual([
    generate(FILES, "--type", "Kind").stdout,
    ["a.rs", "link.ts", "out.ts"],
  ]);
  // As Git checks it out on Windows.
  writeFileSync(join(cwd, "out.ts"), written.replaceAll("\n", "\r\n"));
  expect(run("Kind", "--check")).toEqual(quiet);
});

test.each([
  ["", "Usage: enumwire generate FILE... See enumwire --help"],
  ["generate", "Give a file to read. See enumwire --help"],
  ["generate gone.rs", "Cannot read gone.rs: no such file or directory"],
  ["generate .", "Cannot read .: illegal operation on a directory"],
  ["generate a.txt", "a.txt is not an ELF file, and its name does not end in .rs, .h or .c"],
  ["generate a.rs a.h", "a.rs is Rust and a.h is C; generate a module for each"],
  [
    "generate a.h -Iinclude",
    "Unknown option '-I'. A compiler's flags go after --. See enumwire --help",
  ],
  ["generate a.h --target avr-none", "--target is for Rust; use --cc, or flags after --"],
  [
    "generate a.rs --defines A_",
    "--cc, --defines and flags after -- are for C source, not for Rust",
  ],
  [
    "generate a.rs --target cortex-m4",
    "The layout of cortex-m4 is not known; --target takes one of rustc's triples",
  ],
  ["generate a.rs --check", "--check needs -o, for the file to compare"],
  ["generate a.rs --type kind", "No type is named kind; did you mean Kind?"],
  [
    "generate a.rs --type Loose",
    "a.rs:7: Loose has no repr(C), so rustc may lay it out in any way",
  ],
  ["generate a.rs --type Kind -o ./a.rs", "-o would overwrite the source ./a.rs"],
  ["generate a.rs --type Kind -o gone/a.ts", "Cannot write gone/a.ts: no such file or directory"],
  ["generate a.rs --type Kind -o a.h/a.ts", "Cannot write a.h/a.ts: not a directory"],
  ["generate a.rs --field Inner=Kind", "--field takes TYPE.FIELD=ENUM, got Inner=Kind"],
  ["generate a.rs --field Inner.cod=Kind", "--field Inner.cod=Kind: cod is none of code"],
  ["generate a.rs --field Outer.inner=Kind", "--field Outer.inner=Kind: inner is no plain integer"],
  [
    "generate a.rs --field Inner.code=Outer",
    "--field Inner.code=Outer: Outer is no enum and no flag set",
  ],
  ["generate cut.elf", "cut.elf is damaged: it ends at byte 6, but a part of it at 64"],
])("enumwire %s", (command, line) => {
  const cwd = folderWith({ ...FILES, "a.h": "", "a.txt": "", "cut.elf": "\x7fELF\x02\x01" });
  expect(enumwire(cwd, ...command.split(" ").filter(Boolean))).toEqual(failure(line));
});
