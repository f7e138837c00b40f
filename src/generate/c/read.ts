// The types of C, from an ELF file or from source that is compiled to one.

import { resolve } from "node:path";
import type { Declaration, Enum, Source, Type, Variant } from "../model.js";
import { attempt, Failure, Refusal, refuse, settle } from "../refusal.js";
import { type Build, preprocess, systemHeadersIn } from "./compiler.js";
import { compileWithProbes, declarationOfDefines, macrosIn, PROBE } from "./defines.js";
import { Dwarf, type Entry } from "./dwarf.js";
import { ElfFile, isElf } from "./elf.js";
import { Types } from "./types.js";

export function readElf(file: string, bytes: Buffer): Source {
  const { elf, types, hasDebugInfo } = open(file, bytes);
  if (!hasDebugInfo)
    throw new Failure(`${file} has no debug information; compile it with -g, and do not strip it`);
  return sourceOf(elf, declarationsOf(file, types, types.entries), []);
}

export function readC(build: Build & { readonly defines?: readonly string[] }): Source {
  const { cc, files, defines: prefixes = [] } = build;
  const preprocessed = preprocess(build);
  const macros = macrosIn(preprocessed, prefixes);
  const object = compileWithProbes(build, macros);
  if (!isElf(object)) {
    const fix = "use clang, and name the target, as in: --cc clang -- --target=aarch64-none-elf";
    throw new Failure(`The compiler "${cc}" makes no ELF files; ${fix}`);
  }
  const { elf, types } = open(files[0], object);
  const probes = new Map(types.entries.map((entry) => [entry.name, entry]));
  const variants: Variant[] = [];
  const remarks: string[] = [];
  for (const [i, { name, place }] of macros.entries()) {
    const probe = attempt(() => types.typeOf(probes.get(`${PROBE}${i}`), name) as Enum);
    if (probe instanceof Refusal) remarks.push(`${place}: ${name} is no integer of up to 64 bits`);
    else variants.push({ name, value: probe.variants[0].value });
  }
  const entries = types.entries.filter(({ name }) => !name?.startsWith(PROBE));
  const isOwn = ownTest(preprocessed, files, entries);
  const declarations = [
    ...[...new Set(prefixes)].map((prefix) => declarationOfDefines(prefix, variants)),
    ...declarationsOf(files[0], types, entries, isOwn),
  ];
  return sourceOf(elf, declarations, remarks);
}

function sourceOf(elf: ElfFile, declarations: Declaration[], remarks: string[]): Source {
  return { target: elf.target, isBigEndian: elf.isBigEndian, declarations, remarks };
}

/** Files that only include system headers stand for those. */
function ownTest(
  preprocessed: string,
  files: readonly string[],
  entries: readonly Entry[],
): (entry: Entry) => boolean {
  const system = systemHeadersIn(preprocessed);
  for (const file of files) system.delete(resolve(file));
  const isInFile = ({ file }: Entry): boolean => !!file && !file.endsWith("<built-in>");
  const isOwn = (entry: Entry): boolean => isInFile(entry) && !system.has(entry.file as string);
  return entries.some(isOwn) ? isOwn : isInFile;
}

function open(file: string, bytes: Buffer): { elf: ElfFile; types: Types; hasDebugInfo: boolean } {
  return guarded(file, () => {
    const elf = new ElfFile(bytes);
    const info = elf.section(".debug_info");
    const roots = info ? new Dwarf(elf, info).roots : [];
    return {
      elf,
      types: new Types(roots, elf.isBigEndian, file),
      hasDebugInfo: info !== undefined,
    };
  });
}

function declarationsOf(
  file: string,
  types: Types,
  entries: readonly Entry[],
  isOwn = (_entry: Entry): boolean => true,
): Declaration[] {
  return guarded(file, () => {
    const used = new Set(entries.flatMap(typesUsedBy));
    return entries.flatMap((entry): Declaration[] => {
      const isNameless = entry.tag === "enum" && !entry.name && !used.has(entry);
      const found = isNameless ? namelessEnum(entry, types) : types.declarationOf(entry);
      if (!found) return [];
      const define = (): Type => settle(guarded(file, () => attempt(found.define)));
      return [{ ...found, isForeign: !isOwn(entry), define }];
    });
  });
}

function typesUsedBy(entry: Entry): (Entry | undefined)[] {
  return [entry.type, ...entry.children.flatMap(typesUsedBy)];
}

function namelessEnum(entry: Entry, types: Types): Declaration {
  const define = (): never => refuse("has no name; give it a tag or a typedef");
  return { name: `The enum of ${entry.children[0]?.name}`, place: types.placeOf(entry), define };
}

/** A damaged file can trip the library or zlib too, and not just our own checks. */
function guarded<T>(file: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    const { message } = error as Error;
    throw new Failure(
      error instanceof Failure ? `${file}: ${message}` : `${file} is damaged: ${message}`,
    );
  }
}
