// Tells Rust, C and ELF apart, and has each read.

import { extname, resolve } from "node:path";
import { isElf } from "./c/elf.js";
import { readC, readElf } from "./c/read.js";
import { readBytes, textOf } from "./files.js";
import type { Source } from "./model.js";
import type { Options } from "./options.js";
import { Failure } from "./refusal.js";
import { readRust } from "./rust/read.js";

type Kind = "Rust" | "C" | "ELF";

export function readSource(options: Options): Source {
  const files = [...new Map(options.files.map((file) => [resolve(file), file])).values()];
  if (files.length === 0) throw new Failure("Give a file to read. See enumwire --help");
  const contents = files.map(readBytes);
  const kinds = files.map((file, i) => kindOf(file, contents[i]));
  const [kind] = kinds;
  const other = kinds.findIndex((each, i) => each !== kind || (kind === "ELF" && i > 0));
  if (other > 0) {
    const pair = `${files[0]} is ${kind} and ${files[other]} is ${kinds[other]}`;
    throw new Failure(`${pair}; generate a module for each`);
  }
  checkOptionsFor(kind, options);
  if (kind === "ELF") return readElf(files[0], contents[0]);
  if (kind === "C") return readC({ ...options, files, cc: options.cc ?? "cc" });
  const texts = new Map(files.map((file, i) => [file, textOf(file, contents[i])]));
  // To rustc, the first comment would be all the rest of such a file.
  for (const [file, text] of texts)
    if (/^[^\n]*\r/.test(text))
      throw new Failure(`${file} ends its lines with CR; save it with LF`);
  return readRust(texts, options.target);
}

function kindOf(file: string, bytes: Uint8Array): Kind {
  const extension = extname(file).toLowerCase();
  if (isElf(bytes)) return "ELF";
  if (extension === ".rs") return "Rust";
  if (extension === ".h" || extension === ".c") return "C";
  throw new Failure(`${file} is not an ELF file, and its name does not end in .rs, .h or .c`);
}

function checkOptionsFor(kind: Kind, { target, cc, defines, flags }: Options): void {
  if (target !== undefined && kind !== "Rust") {
    const fix = kind === "C" ? "use --cc, or flags after --" : "an ELF file names its own";
    throw new Failure(`--target is for Rust; ${fix}`);
  }
  if (kind !== "C" && (cc !== undefined || defines || flags.length > 0))
    throw new Failure(`--cc, --defines and flags after -- are for C source, not for ${kind}`);
}
