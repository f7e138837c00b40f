// The sections of an ELF file, as the System V ABI lays them out.

import { inflateSync } from "node:zlib";
import { openEnum, recordType } from "enumwire";
import { Failure } from "../refusal.js";

/** Whatever contradicts the format. Only the caller knows the file's name. */
export class Damage extends Error {}

export interface Section {
  readonly name: string;
  readonly bytes: Buffer;
  readonly isBigEndian: boolean;
  /** Gives the offset that an object file means by the one that is stored at `at`. */
  relocate(at: number, stored: number): number;
}

const Machine = openEnum(
  {
    SPARC: 2,
    i386: 3,
    m68k: 4,
    MIPS: 8,
    PowerPC: 20,
    PowerPC64: 21,
    "IBM Z": 22,
    ARM: 40,
    SPARC64: 43,
    TriCore: 44,
    "x86-64": 62,
    AVR: 83,
    Xtensa: 94,
    MSP430: 105,
    C2000: 141,
    AArch64: 183,
    "RISC-V": 243,
    BPF: 247,
    LoongArch: 258,
  },
  { repr: "u16" },
);
const SectionType = openEnum({ Rela: 4, NoBits: 8, Rel: 9 }, { repr: "u32" });
const OBJECT_FILE = 1;
const IN_GROUP = 0x200;
const COMPRESSED = 0x800;
const ZLIB = 1;
/** With too many sections for the header, the first section holds their count and this index. */
const INDEX_ELSEWHERE = 0xffff;

function layoutsOf(is64: boolean, endian: "big" | "little") {
  const word = is64 ? "u64" : "u32";
  return {
    Header: recordType(
      {
        type: { type: "u16", skip: 16 },
        machine: Machine,
        sectionsAt: { type: word, skip: is64 ? 20 : 12 },
        sectionSize: { type: "u16", skip: 10 },
        sectionCount: "u16",
        namesIndex: "u16",
      },
      { endian },
    ),
    SectionHeader: recordType(
      {
        name: "u32",
        type: SectionType,
        flags: word,
        address: word,
        offset: word,
        size: word,
        link: "u32",
        info: "u32",
      },
      { endian },
    ),
    Compression: recordType(
      { type: "u32", size: { type: word, skip: is64 ? 4 : 0 }, alignment: word },
      { endian },
    ),
    SymbolEntry: recordType(
      { value: { type: word, fieldOffset: is64 ? 8 : 4 } },
      { endian, stride: is64 ? 24 : 16 },
    ),
    Rel: recordType({ offset: word, info: word }, { endian }),
    Rela: recordType({ offset: word, info: word, addend: is64 ? "i64" : "i32" }, { endian }),
  };
}

type Layouts = ReturnType<typeof layoutsOf>;
type SectionHeader = ReturnType<Layouts["SectionHeader"]["decode"]>;

export function isElf(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, 4)) === "\x7fELF";
}

export class ElfFile {
  readonly target: string;
  readonly isBigEndian: boolean;
  private readonly is64: boolean;
  private readonly layouts: Layouts;
  private readonly header: ReturnType<Layouts["Header"]["decode"]>;
  private readonly sections: SectionHeader[] = [];
  private readonly indexByName = new Map<string, number>();

  constructor(private readonly bytes: Buffer) {
    const [wordSize, order] = bytes.subarray(4, 6);
    if (![1, 2].includes(wordSize) || ![1, 2].includes(order))
      throw new Damage("its header has no word size or no byte order");
    this.is64 = wordSize === 2;
    this.isBigEndian = order === 2;
    const endian = this.isBigEndian ? "big" : "little";
    this.layouts = layoutsOf(this.is64, endian);
    this.header = this.layouts.Header.decode(this.slice(0, this.is64 ? 64 : 52));
    const { machine } = this.header;
    if (machine === "C2000")
      throw new Failure("A C2000 has bytes of 16 bits, which enumwire lacks");
    const name = Machine.isKnown(machine) ? machine : `ELF machine ${Machine.toValue(machine)}`;
    this.target = `${name} (ELF${this.is64 ? 64 : 32}, ${endian}-endian)`;
    if (this.header.sectionsAt > 0) this.readSectionHeaders();
  }

  section(name: string): Section | undefined {
    const index = this.indexByName.get(name);
    if (index === undefined) return undefined;
    const { isBigEndian } = this;
    const bytes = this.contentsOf(this.sections[index]);
    return { name, bytes, isBigEndian, relocate: this.relocatorOf(index) };
  }

  private readSectionHeaders(): void {
    const { sectionsAt, sectionSize, sectionCount, namesIndex } = this.header;
    const { SectionHeader } = this.layouts;
    if (sectionSize < SectionHeader.stride) throw new Damage("its section headers are too short");
    const headerAt = (index: number): SectionHeader =>
      SectionHeader.decode(this.slice(Number(sectionsAt) + index * sectionSize, sectionSize));
    const count = sectionCount || Number(headerAt(0).size);
    for (let index = 0; index < count; index++) this.sections.push(headerAt(index));
    const names = this.contentsAt(namesIndex === INDEX_ELSEWHERE ? headerAt(0).link : namesIndex);
    for (const [index, { name, type, flags }] of this.sections.entries()) {
      // A group has sections of the same names, for a type unit.
      if (type === "NoBits" || Number(flags) & IN_GROUP) continue;
      this.indexByName.set(names.toString("utf8", name, names.indexOf(0, name)), index);
    }
  }

  private slice(offset: number, size: number): Buffer {
    if (offset + size <= this.bytes.length) return this.bytes.subarray(offset, offset + size);
    throw new Damage(`it ends at byte ${this.bytes.length}, but a part of it at ${offset + size}`);
  }

  private contentsAt(index: number): Buffer {
    if (index >= this.sections.length) throw new Damage(`it has no section ${index}`);
    return this.contentsOf(this.sections[index]);
  }

  private contentsOf({ offset, size, flags }: SectionHeader): Buffer {
    const bytes = this.slice(Number(offset), Number(size));
    if (!(Number(flags) & COMPRESSED)) return bytes;
    const { Compression } = this.layouts;
    if (Compression.decode(bytes).type === ZLIB)
      return inflateSync(bytes.subarray(Compression.stride));
    throw new Failure("Only zlib is read; run objcopy --decompress-debug-sections on the file");
  }

  /**
   * An offset into another debug section is a symbol plus an addend on every processor. Only such places are
   * asked about, so the type of a relocation does not matter.
   */
  private relocatorOf(index: number): Section["relocate"] {
    const table = this.sections.find(
      ({ type, info }) => (type === "Rel" || type === "Rela") && info === index,
    );
    if (!table || this.header.type !== OBJECT_FILE) return (_at, stored) => stored;
    const { Rel, Rela, SymbolEntry } = this.layouts;
    const [entries, symbols] = [this.contentsOf(table), this.contentsAt(table.link)];
    const hasAddends = table.type === "Rela";
    const Entry = hasAddends ? Rela : Rel;
    const values = new Map<number, number>();
    for (let at = 0; at < entries.length; at += Entry.stride) {
      const entry = Entry.decode(entries.subarray(at));
      const symbolAt = this.symbolIn(BigInt(entry.info)) * SymbolEntry.stride;
      const { value } = SymbolEntry.decode(symbols.subarray(symbolAt));
      const addend = "addend" in entry ? Number(entry.addend) : 0;
      values.set(Number(entry.offset), Number(value) + addend);
    }
    return (at, stored) =>
      hasAddends ? (values.get(at) ?? stored) : (values.get(at) ?? 0) + stored;
  }

  private symbolIn(info: bigint): number {
    if (!this.is64) return Number(info >> 8n);
    // MIPS has the symbol in the first four bytes, in either byte order.
    const isLow = this.header.machine === "MIPS" && !this.isBigEndian;
    return Number(isLow ? BigInt.asUintN(32, info) : info >> 32n);
  }
}
