// The tree of DWARF's entries, with the attributes that describe types.

import { resolve } from "node:path";
import { type NameOf, openEnum } from "enumwire";
import { Failure, refuse } from "../refusal.js";
import { Damage, type ElfFile, type Section } from "./elf.js";
import { Cursor, Form, type Sizes, type Value } from "./forms.js";

// biome-ignore format: a table from the standard
const Tag = openEnum({
  array: 0x01, class: 0x02, enum: 0x04, member: 0x0d, pointer: 0x0f, reference: 0x10, struct: 0x13,
  function: 0x15, typedef: 0x16, union: 0x17, inheritance: 0x1c, subrange: 0x21, base: 0x24, const: 0x26,
  enumerator: 0x28, variants: 0x33, volatile: 0x35, restrict: 0x37, namespace: 0x39, atomic: 0x47,
}, { repr: "u32" });

// biome-ignore format: a table from the standard
const Attribute = openEnum({
  name: 0x03, byte_size: 0x0b, bit_offset: 0x0c, bit_size: 0x0d, stmt_list: 0x10, comp_dir: 0x1b,
  const_value: 0x1c, upper_bound: 0x2f, count: 0x37, data_member_location: 0x38, decl_file: 0x3a,
  decl_line: 0x3b, declaration: 0x3c, encoding: 0x3e, type: 0x49, endianity: 0x65, signature: 0x69,
  data_bit_offset: 0x6b, str_offsets_base: 0x72, GNU_dwo_name: 0x2130,
}, { repr: "u32" });

type AttributeName = NameOf<typeof Attribute>;

interface Abbreviation {
  readonly tag: NameOf<typeof Tag> | undefined;
  readonly hasChildren: boolean;
  readonly attributes: readonly (Value & { readonly name: AttributeName | undefined })[];
}

const SPLIT = "The debug information is in .dwo files; compile without -gsplit-dwarf";
const PLUS_CONSTANT = 0x23;

export class Entry {
  readonly children: Entry[] = [];
  readonly values: { [Name in AttributeName]?: Value } = {};

  constructor(
    readonly tag: Abbreviation["tag"],
    private readonly unit: Unit,
  ) {}

  get name(): string | undefined {
    return this.values.name && this.unit.text(this.values.name);
  }

  /** The absolute path of the file that declares it, if that is known. */
  get file(): string | undefined {
    return this.unit.files[this.number("decl_file") ?? -1];
  }

  /** Undefined for `void`. */
  get type(): Entry | undefined {
    return this.values.type && this.unit.entry(this.values.type);
  }

  number(name: AttributeName): number | undefined {
    const value = this.values[name];
    if (!value) return undefined;
    const { form, raw } = value;
    // DWARF 2 gives a member's offset as a program of one step.
    if (name === "data_member_location" && typeof raw === "object" && raw[0] === PLUS_CONSTANT)
      return new Cursor({ ...this.unit.info, bytes: raw }, 1).count();
    if (typeof raw === "object" || String(form).startsWith("ref"))
      refuse("has a size or a place that is only known at run time");
    return Number(form === "data8" ? BigInt.asIntN(64, raw as bigint) : raw);
  }
}

/** What one source file was compiled to. */
class Unit implements Sizes {
  readonly end: number;
  readonly version: number;
  readonly offsetSize: number;
  readonly addressSize: number;
  readonly root: Entry;
  readonly files: readonly (string | undefined)[];

  constructor(
    private readonly dwarf: Dwarf,
    readonly info: Section,
    private readonly start: number,
  ) {
    const cursor = new Cursor(info, start);
    ({ end: this.end, offsetSize: this.offsetSize } = cursor.unitLength());
    this.version = cursor.unsigned(2);
    if (this.version < 2 || this.version > 5) throw cursor.damage("the version is not 2 to 5");
    const type = this.version < 5 ? "compile" : UNIT_TYPES[cursor.unsigned(1)];
    if (type === "skeleton") throw new Failure(SPLIT);
    if (type === undefined) throw cursor.damage("a unit is of no known type");
    this.addressSize = this.version < 5 ? 0 : cursor.unsigned(1);
    const abbreviations = dwarf.abbreviationsAt(cursor.offset(this.offsetSize));
    if (this.version < 5) this.addressSize = cursor.unsigned(1);
    if (type === "type") cursor.bytes(8 + this.offsetSize);
    this.root = this.readTree(cursor, abbreviations);
    if (this.root.values.GNU_dwo_name) throw new Failure(SPLIT);
    this.files = this.readFiles();
  }

  text({ form, raw }: Value): string {
    if (typeof raw === "string") return raw;
    if (form === "line_strp") return this.dwarf.cursor(".debug_line_str", Number(raw)).text();
    if (form === "strp") return this.dwarf.cursor(".debug_str", Number(raw)).text();
    if (!String(form).startsWith("strx")) throw new Damage("a name is no text");
    const at = (this.root.number("str_offsets_base") ?? NaN) + Number(raw) * this.offsetSize;
    const offset = this.dwarf.cursor(".debug_str_offsets", at).offset(this.offsetSize);
    return this.text({ form: "strp", raw: offset });
  }

  entry({ form, raw }: Value): Entry {
    if (form === "ref_sig8") throw new Failure(TYPE_UNITS);
    const at = Number(raw) + (form === "ref_addr" ? 0 : this.start);
    const entry = this.dwarf.entries.get(at);
    if (!entry) throw new Damage(`no type is at byte ${at} of .debug_info`);
    return entry;
  }

  private readTree(cursor: Cursor, abbreviations: ReadonlyMap<number, Abbreviation>): Entry {
    const top = new Entry(undefined, this);
    const parents = [top];
    while (cursor.at < this.end) {
      const { at } = cursor;
      const code = cursor.count();
      if (code === 0) {
        if (parents.length > 1) parents.pop();
        continue;
      }
      const abbreviation = abbreviations.get(code);
      if (!abbreviation) throw cursor.damage("an entry has no abbreviation");
      const entry = this.readEntry(cursor, abbreviation);
      // Functions and variables are most of a program's entries, and are not kept.
      if (entry.tag || parents.length === 1) parents[parents.length - 1].children.push(entry);
      this.dwarf.entries.set(at, entry.tag ? entry : top);
      if (abbreviation.hasChildren) parents.push(entry);
    }
    if (cursor.at > this.end || top.children.length !== 1) throw cursor.damage("a unit is no tree");
    return top.children[0];
  }

  private readEntry(cursor: Cursor, { tag, attributes }: Abbreviation): Entry {
    const entry = new Entry(tag, this);
    for (const attribute of attributes) {
      const { name, form } = attribute;
      const value = form === "implicit_const" ? attribute : cursor.value(form, this);
      if (name) entry.values[name] = value;
    }
    if (entry.values.signature) throw new Failure(TYPE_UNITS);
    return entry;
  }

  /** From the header of the line table. Before version 5, files and folders count from 1. */
  private readFiles(): (string | undefined)[] {
    const { stmt_list, comp_dir } = this.root.values;
    if (!stmt_list) return [];
    const cursor = this.dwarf.cursor(".debug_line", Number(stmt_list.raw));
    const { offsetSize } = cursor.unitLength();
    const version = cursor.unsigned(2);
    cursor.bytes((version < 5 ? 0 : 2) + offsetSize + (version < 4 ? 4 : 5));
    cursor.bytes(Math.max(0, cursor.unsigned(1) - 1));
    const sizes = { version, offsetSize, addressSize: this.addressSize };
    const [folders, files] =
      version < 5 ? readOldPaths(cursor) : [0, 1].map(() => this.readPaths(cursor, sizes));
    const base = comp_dir ? this.text(comp_dir) : "";
    return files.map(({ path, folder }) =>
      path === "" ? undefined : resolve(base, folders[folder]?.path ?? "", path),
    );
  }

  private readPaths(cursor: Cursor, sizes: Sizes): Path[] {
    const formats = Array.from({ length: cursor.unsigned(1) }, () => ({
      content: cursor.count(),
      form: Form.from(cursor.count()),
    }));
    const paths: Path[] = [];
    for (let left = cursor.count(); left > 0; left--) {
      const values = new Map(
        formats.map(({ content, form }) => [content, cursor.value(form, sizes)]),
      );
      const [path, folder] = [values.get(1), values.get(2)];
      if (!path) throw cursor.damage("a file has no name");
      paths.push({ path: this.text(path), folder: Number(folder?.raw) });
    }
    return paths;
  }
}

const UNIT_TYPES = [undefined, "compile", "type", "partial", "skeleton"] as const;
const TYPE_UNITS = "The types are in type units; compile without -fdebug-types-section";

interface Path {
  readonly path: string;
  readonly folder: number;
}

function readOldPaths(cursor: Cursor): Path[][] {
  const [folders, files] = [[{ path: "", folder: 0 }], [{ path: "", folder: 0 }]];
  for (let path = cursor.text(); path !== ""; path = cursor.text())
    folders.push({ path, folder: 0 });
  for (let path = cursor.text(); path !== ""; path = cursor.text()) {
    const [folder] = [cursor.count(), cursor.count(), cursor.count()];
    files.push({ path, folder });
  }
  return [folders, files];
}

export class Dwarf {
  /** By their offsets. */
  readonly entries = new Map<number, Entry>();
  /** The top entry of each unit. */
  readonly roots: Entry[] = [];
  private readonly sections = new Map<string, Section | undefined>();

  constructor(
    private readonly elf: ElfFile,
    info: Section,
  ) {
    for (let at = 0; at < info.bytes.length; ) {
      const unit = new Unit(this, info, at);
      this.roots.push(unit.root);
      at = unit.end;
    }
  }

  cursor(name: string, at: number): Cursor {
    if (!this.sections.has(name)) this.sections.set(name, this.elf.section(name));
    const section = this.sections.get(name);
    if (!section) throw new Damage(`it has no section ${name}`);
    return new Cursor(section, at);
  }

  abbreviationsAt(at: number): Map<number, Abbreviation> {
    const cursor = this.cursor(".debug_abbrev", at);
    const abbreviations = new Map<number, Abbreviation>();
    for (let code = cursor.count(); code !== 0; code = cursor.count()) {
      const tag = Tag.tryFrom(cursor.count());
      const hasChildren = cursor.unsigned(1) !== 0;
      const attributes = [];
      for (;;) {
        const [name, formCode] = [cursor.count(), cursor.count()];
        if (name === 0) break;
        const form = Form.from(formCode);
        const raw = form === "implicit_const" ? cursor.leb128(true) : 0;
        attributes.push({ name: Attribute.tryFrom(name), form, raw });
      }
      abbreviations.set(code, { tag, hasChildren, attributes });
    }
    return abbreviations;
  }
}
