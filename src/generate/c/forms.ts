// How DWARF stores a value: chapter 7 of the standard, versions 2 to 5.

import { openEnum, type VariantOf } from "enumwire";
import { Failure } from "../refusal.js";
import { Damage, type Section } from "./elf.js";

// biome-ignore format: a table from the standard
export const Form = openEnum({
  addr: 0x01, block2: 0x03, block4: 0x04, data2: 0x05, data4: 0x06, data8: 0x07, string: 0x08, block: 0x09,
  block1: 0x0a, data1: 0x0b, flag: 0x0c, sdata: 0x0d, strp: 0x0e, udata: 0x0f, ref_addr: 0x10, ref1: 0x11,
  ref2: 0x12, ref4: 0x13, ref8: 0x14, ref_udata: 0x15, indirect: 0x16, sec_offset: 0x17, exprloc: 0x18,
  flag_present: 0x19, strx: 0x1a, addrx: 0x1b, ref_sup4: 0x1c, strp_sup: 0x1d, data16: 0x1e, line_strp: 0x1f,
  ref_sig8: 0x20, implicit_const: 0x21, loclistx: 0x22, rnglistx: 0x23, ref_sup8: 0x24, strx1: 0x25,
  strx2: 0x26, strx3: 0x27, strx4: 0x28, addrx1: 0x29, addrx2: 0x2a, addrx3: 0x2b, addrx4: 0x2c,
  GNU_ref_alt: 0x1f20, GNU_strp_alt: 0x1f21,
}, { repr: "u32" });

/** What a value is depends on its form. Offsets, indices and constants are all integers. */
export interface Value {
  readonly form: VariantOf<typeof Form>;
  readonly raw: number | bigint | string | Buffer;
}

/** What the sizes of some forms depend on. */
export interface Sizes {
  readonly version: number;
  readonly offsetSize: number;
  readonly addressSize: number;
}

export class Cursor {
  constructor(
    readonly section: Section,
    public at = 0,
  ) {}

  bytes(size: number): Buffer {
    const start = this.pass(size);
    return this.section.bytes.subarray(start, this.at);
  }

  /** Of up to eight bytes. Past 2^53 it is rounded, which does no harm to an offset. */
  unsigned(size: number): number {
    if (size > 6) return Number(this.wide());
    const { bytes, isBigEndian } = this.section;
    const at = this.pass(size);
    return isBigEndian ? bytes.readUIntBE(at, size) : bytes.readUIntLE(at, size);
  }

  wide(): bigint {
    const { bytes, isBigEndian } = this.section;
    const at = this.pass(8);
    return isBigEndian ? bytes.readBigUInt64BE(at) : bytes.readBigUInt64LE(at);
  }

  /** Into a debug section. */
  offset(size: number): number {
    return this.section.relocate(this.at, this.unsigned(size));
  }

  leb128(isSigned: boolean): bigint {
    let value = 0n;
    for (let bits = 7; bits < 140; bits += 7) {
      const byte = this.unsigned(1);
      value |= BigInt(byte & 0x7f) << BigInt(bits - 7);
      if (byte < 0x80) return isSigned ? BigInt.asIntN(bits, value) : value;
    }
    throw this.damage("a number does not end");
  }

  count(): number {
    return this.section.bytes[this.at] < 0x80 ? this.unsigned(1) : Number(this.leb128(false));
  }

  text(): string {
    const end = this.section.bytes.indexOf(0, this.at);
    if (end < 0) throw this.damage("a name does not end");
    return this.section.bytes.toString("utf8", this.pass(end + 1 - this.at), end);
  }

  /** The length that starts a unit. All ones announce the 64-bit format. */
  unitLength(): { end: number; offsetSize: number } {
    const short = this.unsigned(4);
    const [length, offsetSize] = short === 0xffffffff ? [this.unsigned(8), 8] : [short, 4];
    return { end: this.at + length, offsetSize };
  }

  value(form: Value["form"], sizes: Sizes): Value {
    if (form === "indirect") return this.value(Form.from(this.count()), sizes);
    return { form, raw: this.raw(form, sizes) };
  }

  damage(problem: string): Damage {
    return new Damage(`${problem}, at byte ${this.at} of ${this.section.name}`);
  }

  private raw(form: Value["form"], { version, offsetSize, addressSize }: Sizes): Value["raw"] {
    // biome-ignore format: a line for each way to store a value
    switch (form) {
      case "flag_present": return 1;
      case "data1": case "ref1": case "flag": case "strx1": case "addrx1": return this.unsigned(1);
      case "data2": case "ref2": case "strx2": case "addrx2": return this.unsigned(2);
      case "strx3": case "addrx3": return this.unsigned(3);
      case "data4": case "ref4": case "strx4": case "addrx4": return this.offset(4);
      case "data8": case "ref8": case "ref_sig8": return this.wide();
      case "sdata": case "udata": return this.leb128(form === "sdata");
      case "ref_udata": case "strx": case "addrx": case "loclistx": case "rnglistx": return this.count();
      case "strp": case "line_strp": case "sec_offset": return this.offset(offsetSize);
      case "ref_addr": return this.offset(version > 2 ? offsetSize : addressSize);
      case "string": return this.text();
      case "addr": return this.bytes(addressSize);
      case "data16": return this.bytes(16);
      case "block1": return this.bytes(this.unsigned(1));
      case "block2": return this.bytes(this.unsigned(2));
      case "block4": return this.bytes(this.unsigned(4));
      case "block": case "exprloc": return this.bytes(this.count());
      case "ref_sup4": case "ref_sup8": case "strp_sup": case "GNU_ref_alt": case "GNU_strp_alt":
        throw new Failure("A part of the debug information is in another file, as dwz leaves it");
      default: throw this.damage(`a value has the form ${Form.format(form)}`);
    }
  }

  /** Gives where the bytes start. */
  private pass(size: number): number {
    if (!(this.at >= 0 && this.at + size <= this.section.bytes.length))
      throw this.damage("a value lies past the end");
    this.at += size;
    return this.at - size;
  }
}
