// C's types, from the entries in which the compiler describes them.

import { placeIn } from "../files.js";
import type { Declaration, Definition, Enum, Type } from "../model.js";
import { arrayOf, integer, isDefinition, wrap } from "../model.js";
import { about, cached, type Refusal, refuse } from "../refusal.js";
import type { Entry } from "./dwarf.js";
import { bitField, checkApart, type Member, wholeMember } from "./members.js";

const QUALIFIERS = new Set<Entry["tag"]>(["const", "volatile", "restrict"]);
const DEFINITIONS = new Set<Entry["tag"]>(["struct", "class", "union", "enum"]);

/** DWARF's encodings of base types, by their numbers. */
const ENCODINGS: Record<number, "bool" | "float" | "signed" | "unsigned"> = {
  2: "bool",
  4: "float",
  5: "signed",
  6: "signed",
  7: "unsigned",
  8: "unsigned",
  16: "unsigned",
};

export class Types {
  /** The types at file scope. */
  readonly entries: readonly Entry[];
  /** A struct with no tag takes the name of its first typedef. */
  private readonly typedefs = new Map<Entry, Entry>();
  private readonly defined = new Map<Entry, Type | Refusal>();
  /** Each unit of a program describes the types of its headers again. */
  private readonly byShape = new Map<string, Definition>();
  private readonly ids = new Map<unknown, number>();

  constructor(
    roots: readonly Entry[],
    private readonly isBigEndian: boolean,
    private readonly fallbackPlace: string,
  ) {
    this.entries = roots.flatMap(atFileScope);
    for (const entry of this.entries.filter(({ tag }) => tag === "typedef")) {
      const named = unqualified(entry.type);
      if (named && DEFINITIONS.has(named.tag) && !named.name && !this.typedefs.has(named))
        this.typedefs.set(named, entry);
    }
  }

  declarationOf(entry: Entry): Declaration | undefined {
    const { name, tag, values } = entry;
    if (!name || values.declaration || (tag !== "typedef" && !DEFINITIONS.has(tag)))
      return undefined;
    const named = tag === "typedef" ? unqualified(entry.type) : undefined;
    const isAlias = tag === "typedef" && !(named && this.typedefs.get(named) === entry);
    return { name, place: this.placeOf(entry), isAlias, define: () => this.typeOf(entry, name) };
  }

  placeOf(entry: Entry): string {
    const { file } = entry;
    return file ? placeIn(file, entry.number("decl_line")) : this.fallbackPlace;
  }

  /** `user` names a type that has no name of its own. */
  typeOf(given: Entry | undefined, user: string): Type {
    const entry = unqualified(given) ?? refuse("is void");
    if (entry.values.endianity) refuse("has a byte order other than its target's");
    switch (entry.tag) {
      case "base":
        return baseType(entry);
      case "typedef":
        return this.typeOf(entry.type, user);
      case "atomic": {
        const type = this.typeOf(entry.type, user);
        return Number.isInteger(Math.log2(type.size))
          ? type
          : refuse("is atomic, and may be padded");
      }
      case "array":
        return this.arrayType(entry, user);
      case "pointer":
      case "reference":
        return refuse("is a pointer");
      case "function":
        return refuse("is a function");
      default:
        return DEFINITIONS.has(entry.tag)
          ? this.definition(entry, user)
          : refuse("is no type of C");
    }
  }

  private arrayType(entry: Entry, user: string): Type {
    const counts = entry.children.map(
      (range) => range.number("count") ?? (range.number("upper_bound") ?? -1) + 1,
    );
    const type = counts.reduceRight(arrayOf, this.typeOf(entry.type, user));
    const size = entry.number("byte_size") ?? type.size;
    return size === type.size ? type : refuse("is a vector with padding");
  }

  private definition(entry: Entry, user: string): Type {
    const name = entry.name ?? this.typedefs.get(entry)?.name;
    if (entry.values.declaration) refuse(`is ${name}, which is declared but not defined`);
    if (name === undefined) return { ...this.define(entry, user), isInline: true };
    const subject = { name, place: this.placeOf(entry) };
    return cached(this.defined, entry, () =>
      about(subject, () => this.interned(this.define(entry, name))),
    );
  }

  private define(entry: Entry, name: string): Definition {
    if (entry.tag === "enum") return this.enumOf(entry, name);
    if (name.includes("<")) refuse("is generic");
    const all = this.fieldsOf(entry, name, 0, false);
    checkApart(all);
    const fields = all.filter(({ type }) => type.size > 0);
    const size = entry.number("byte_size") ?? 0;
    if (size > 0 && all.length === 0) refuse("has no member with a name");
    const doc = all
      .filter(({ type }) => type.size === 0 && !isDefinition(type))
      .map(({ name, offset }) => `\`${name}\` starts at byte ${offset}, and has no fixed length.`);
    return { kind: "struct", name, size, fields, doc: doc.join("\n") };
  }

  /** As in C, the members of a member with no name are those of its struct. */
  private fieldsOf(entry: Entry, owner: string, start: number, inUnion: boolean): Member[] {
    const isInUnion = inUnion || entry.tag === "union";
    return entry.children.flatMap((member): Member[] => {
      if (member.tag === "variants") refuse("is a Rust enum with fields; give its source instead");
      const isMember = member.tag === "member" || member.tag === "inheritance";
      if (!isMember || member.values.declaration) return [];
      const { name } = member;
      const offset = start + (member.number("data_member_location") ?? 0);
      if (name === undefined) {
        const inner = underlying(member.type);
        if (inner?.values.declaration) refuse(`has the base ${inner.name}, which is not defined`);
        return inner && !member.values.bit_size
          ? this.fieldsOf(inner, owner, offset, isInUnion)
          : [];
      }
      const place = this.placeOf(member.file ? member : entry);
      const subject = { name: `${owner}.${name}`, place };
      return about(subject, () => {
        const field = { name, type: this.typeOf(member.type, subject.name), offset, isInUnion };
        const limit = start + (entry.number("byte_size") ?? 0);
        const isBitField = member.values.bit_size !== undefined;
        return [isBitField ? bitField(member, field, limit, this.isBigEndian) : wholeMember(field)];
      });
    });
  }

  private enumOf(entry: Entry, name: string): Enum {
    const size = entry.number("byte_size") ?? 0;
    if (![1, 2, 4, 8].includes(size)) refuse(`is an enum of ${8 * size} bits`);
    const enumerators = entry.children.filter(({ tag }) => tag === "enumerator");
    const stored = enumerators.map(({ values }) => {
      const raw = values.const_value?.raw;
      return typeof raw === "number" || typeof raw === "bigint"
        ? BigInt(raw)
        : refuse("has no values");
    });
    const encoding = (underlying(entry.type) ?? entry).number("encoding");
    const isSigned = encoding
      ? ENCODINGS[encoding] === "signed"
      : stored.some((value) => value < 0n);
    const variants = enumerators.map(({ name = "" }, i) => ({
      name,
      value: wrap(stored[i], { size, isSigned }),
    }));
    return { kind: "openEnum", name, size, isSigned, variants };
  }

  private interned(definition: Definition): Definition {
    const shape = JSON.stringify(definition, (_key, value) =>
      typeof value === "bigint" ? `${value}` : (this.ids.get(value) ?? value),
    );
    const known = this.byShape.get(shape);
    if (known) return known;
    this.byShape.set(shape, definition);
    this.ids.set(definition, this.ids.size);
    return definition;
  }
}

function atFileScope({ children }: Entry): Entry[] {
  return children.flatMap((entry) => (entry.tag === "namespace" ? atFileScope(entry) : [entry]));
}

function unqualified(entry: Entry | undefined): Entry | undefined {
  return entry && QUALIFIERS.has(entry.tag) ? unqualified(entry.type) : entry;
}

function underlying(given: Entry | undefined): Entry | undefined {
  const entry = unqualified(given);
  return entry?.tag === "typedef" ? underlying(entry.type) : entry;
}

function baseType(entry: Entry): Type {
  const { name = "" } = entry;
  const size = entry.number("byte_size") ?? 0;
  const kind = ENCODINGS[entry.number("encoding") ?? 0];
  if (kind === "bool" || (kind === "float" && (size === 4 || size === 8))) return { kind, size };
  const isInteger = kind === "signed" || kind === "unsigned";
  // The bits of a `_BitInt` past its width may hold anything.
  if (!isInteger || !(size > 0) || /_(Bit|Ext)Int/.test(name))
    refuse(`is a ${name}, which enumwire lacks`);
  return { ...integer(size, kind === "signed"), isChar: name === "char" && size === 1 };
}
