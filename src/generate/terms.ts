// The JavaScript expression that defines each type. It is both printed and run.

import { closedEnum, flagSet, messageType, openEnum, recordType } from "enumwire";
import type { Definition, Enum, Field, Range, Struct, Tagged, Type, Variant } from "./model.js";
import { integer, isEnum, reprName } from "./model.js";
import { cached, type Refusal, refuse } from "./refusal.js";

const FACTORIES = { closedEnum, openEnum, flagSet, recordType, messageType };

export type Factory = keyof typeof FACTORIES;

export interface Entry {
  readonly key: string;
  readonly term: Term;
  readonly doc?: string | undefined;
}

export type Term =
  | { readonly form: "literal"; readonly value: unknown; readonly text: string }
  | { readonly form: "array"; readonly items: readonly Term[] }
  | { readonly form: "object"; readonly entries: readonly Entry[] }
  | { readonly form: "call"; readonly factory: Factory; readonly items: readonly Term[] }
  | { readonly form: "name" | "values"; readonly definition: Definition };

type Options = Record<string, Term | string | number | undefined>;

function object(options: Options): Term {
  const entries = Object.entries(options).flatMap(([key, value]): Entry[] => {
    if (value === undefined) return [];
    return [{ key, term: typeof value === "object" ? value : literal(value) }];
  });
  return { form: "object", entries };
}

const objectIfAny = (entries: readonly Entry[]): Term | undefined =>
  entries.length > 0 ? { form: "object", entries } : undefined;

function literal(value: string | number): Term {
  return { form: "literal", value, text: JSON.stringify(value) };
}

export class Terms {
  private readonly built = new Map<Definition, unknown | Refusal>();

  constructor(private readonly isBigEndian: boolean) {}

  /** The call of the library that makes a definition. */
  callOf(definition: Definition): Term {
    if (isEnum(definition)) return enumCall(definition);
    return definition.kind === "struct" ? this.structCall(definition) : this.taggedCall(definition);
  }

  /** A type as a field of a sequence has it. */
  fieldOf(type: Type): Term {
    const term = object(this.optionsOf(type));
    return term.form === "object" && term.entries.length === 1 ? term.entries[0].term : term;
  }

  /** Has the library check the type, so that no module is written that throws when it is imported. */
  run(term: Term): unknown {
    switch (term.form) {
      case "literal":
        return term.value;
      case "array":
        return term.items.map((item) => this.run(item));
      case "object":
        return Object.fromEntries(term.entries.map(({ key, term }) => [key, this.run(term)]));
      case "name":
        return cached(this.built, term.definition, () => this.run(this.callOf(term.definition)));
      case "values":
        return (this.run({ ...term, form: "name" }) as { values: unknown }).values;
      case "call":
        return callLibrary(
          term.factory,
          term.items.map((item) => this.run(item)),
        );
    }
  }

  /** For when a definition has been changed. */
  forgetChecks(): void {
    this.built.clear();
  }

  private get endian(): string {
    return this.isBigEndian ? "big" : "little";
  }

  private structCall({ name, size, fields, isInline }: Struct): Term {
    const options = { name, stride: size, endian: isInline ? undefined : this.endian };
    const table = this.tableOf(fields, endOfSequence(fields, 0) === size);
    return { form: "call", factory: "recordType", items: [table, object(options)] };
  }

  private taggedCall({ name, size, tag, cases }: Tagged): Term {
    const entries = cases.map(({ name, fields }) => ({
      key: name,
      term: this.tableOf(fields, endOfSequence(fields, tag.size) !== undefined),
    }));
    const options = { name, size, endian: this.endian, tag: "kind", cases: objectIfAny(entries) };
    const items = [object({ kind: enumCall(tag) }), object(options)];
    return { form: "call", factory: "messageType", items };
  }

  private tableOf(fields: readonly Field[], isSequence: boolean): Term {
    const entries = fields.map((field): Entry => {
      const type = field.isInUnion ? tolerant(field.type) : field.type;
      const term = isSequence ? this.fieldOf(type) : this.placed({ ...field, type });
      return { key: field.name, term, doc: field.doc };
    });
    return { form: "object", entries };
  }

  private placed({ type, offset, bits }: Field): Term {
    const options = { ...this.optionsOf(type, bits?.size), fieldOffset: offset };
    return object({ ...options, bitOffset: bits?.offset, bitWidth: bits?.width });
  }

  /** `size` is that of the stored integer. */
  private optionsOf(type: Type, size = type.size): Options {
    const wireUnless = (usual: string, isSigned: boolean): string | undefined =>
      reprName({ size, isSigned }) === usual ? undefined : reprName({ size, isSigned });
    switch (type.kind) {
      case "integer": {
        if (size > 8) return { type: "bytes", byteLength: size };
        const name = reprName(integer(2 ** Math.ceil(Math.log2(type.size)), type.isSigned));
        return { type: name, wire: wireUnless(name, type.isSigned) };
      }
      case "float":
        return { type: `f${8 * size}` };
      case "bool":
        return { type: "bool", wire: wireUnless("u8", false) };
      case "text":
      case "bytes":
        return { type: type.kind, byteLength: size };
      case "list":
        return { ...this.optionsOf(asItem(type.item)), count: type.count };
      case "struct":
      case "tagged":
        return { type: this.termOf(type) };
      default: {
        const enumeration = type.kind === "coded" ? type.enumeration : type;
        const wire = wireUnless(reprName(enumeration), type.isSigned);
        return { type: this.termOf(enumeration), wire };
      }
    }
  }

  private termOf(definition: Definition): Term {
    return definition.isInline ? this.callOf(definition) : { form: "name", definition };
  }
}

function callLibrary(factory: Factory, [table, options]: readonly unknown[]): unknown {
  try {
    return (FACTORIES[factory] as (table: unknown, options: unknown) => unknown)(table, options);
  } catch (error) {
    return refuse(`cannot be a ${factory}: ${(error as Error).message}`);
  }
}

/** Where the fields end, if each follows the last with no gap. */
function endOfSequence(fields: readonly Field[], start: number): number | undefined {
  let end = start;
  for (const { offset, type, bits } of fields) {
    if (bits || offset !== end) return undefined;
    end += type.size;
  }
  return end;
}

/** The library has no list of lists, so each inner one is a record. */
function asItem(type: Type): Type {
  if (type.kind !== "list") return type;
  const fields = [{ name: "items", type, offset: 0 }];
  return { kind: "struct", name: "Row", size: type.size, fields, isInline: true };
}

/** Every member of a union is read, whichever was written. So each must take any bytes, and give them back. */
function tolerant(type: Type): Type {
  switch (type.kind) {
    case "text":
    case "tagged":
      return { kind: "bytes", size: type.size };
    case "bool":
      return integer(type.size, false);
    case "closedEnum":
    case "openEnum":
      return tolerantEnum(type);
    case "coded": {
      const enumeration = tolerantEnum(type.enumeration);
      return enumeration === type.enumeration ? type : { ...type, enumeration };
    }
    case "list": {
      const item = tolerant(type.item);
      return item === type.item ? type : { ...type, item };
    }
    case "struct": {
      const fields = type.fields.map((field) => ({ ...field, type: tolerant(field.type) }));
      const isSame = fields.every((field, i) => field.type === type.fields[i].type);
      return isSame ? type : { ...type, fields, isInline: true };
    }
    default:
      return type;
  }
}

function tolerantEnum(type: Enum): Enum {
  const isLossy = type.variants.some(({ alternatives }) => alternatives?.length);
  if (type.kind !== "closedEnum" && !isLossy) return type;
  const variants = type.variants.map(({ name, value }) => ({ name, value }));
  return { ...type, kind: "openEnum", variants, base: type.base ?? type, isInline: true };
}

function enumCall(definition: Enum): Term {
  const { kind, name, variants, base } = definition;
  const number = numberWriter(definition);
  const range = ([low, high]: Range): Term =>
    low === high ? number(low) : { form: "array", items: [number(low), number(high)] };
  const entries = variants.map(({ name, value, doc }) => ({ key: name, term: number(value), doc }));
  const alternatives = variants.flatMap(({ name, alternatives = [] }): Entry[] =>
    alternatives.length > 0
      ? [{ key: name, term: { form: "array", items: alternatives.map(range) } }]
      : [],
  );
  const options = object({
    name,
    repr: reprName(definition),
    aliases: kind === "flagSet" ? undefined : objectIfAny(aliasesOf(variants)),
    alternatives: objectIfAny(alternatives),
  });
  const table: Term = base ? { form: "values", definition: base } : { form: "object", entries };
  return { form: "call", factory: kind, items: [table, options] };
}

/** Of the names for one value, the first is the variant. */
function aliasesOf(variants: readonly Variant[]): Entry[] {
  const firsts = new Map(variants.toReversed().map(({ value, name }) => [value, name]));
  return variants
    .filter(({ name, value }) => firsts.get(value) !== name)
    .map(({ name, value }) => ({ key: name, term: literal(firsts.get(value) as string) }));
}

function numberWriter({ kind, size, variants, isHex }: Enum): (value: bigint) => Term {
  const isLarge = variants.some(({ value }) => value > 0xffffn);
  const inHex = kind === "flagSet" || (isHex ?? isLarge);
  return (value) => {
    const digits = inHex && value >= 0n ? `0x${value.toString(16)}` : `${value}`;
    return { form: "literal", value, text: size < 8 ? digits : `${digits}n` };
  };
}

export function partsOf(term: Term): readonly Term[] {
  if (term.form === "object") return term.entries.map((entry) => entry.term);
  return "items" in term ? term.items : [];
}
