// `--field TYPE.FIELD=ENUM`, which gives an integer field an enum or a flag set.

import type { Catalogue } from "./catalogue.js";
import type { Case, Coded, Enum, Field, Integer, Type } from "./model.js";
import { arrayOf, fits, integer, integerFor, isEnum, rangeOf } from "./model.js";
import { attempt, Failure, refuse } from "./refusal.js";

/** Changes the type's definition, so that all who use it see the enum. */
export function applyField(option: string, catalogue: Catalogue): void {
  const [, owner, path, name] = /^([^.=]+)\.([^=]+)=(.+)$/.exec(option) ?? [];
  if (!owner) throw new Failure(`--field takes TYPE.FIELD=ENUM, got ${option}`);
  const [{ type }, { type: enumeration }] = [owner, name].map((each) => catalogue.require(each));
  const refusal = attempt(() => {
    if (!isEnum(enumeration)) refuse(`${name} is no enum and no flag set`);
    const [first, ...rest] = path.split(".");
    if (type.kind === "struct") type.fields = inFields(type.fields, [first, ...rest], enumeration);
    else if (type.kind !== "tagged") refuse(`${owner} has no fields`);
    else if (rest.length === 0) refuse(`expected ${owner}.VARIANT.FIELD`);
    else
      type.cases = changed(type.cases, first, ({ fields }) => ({
        fields: inFields(fields, rest, enumeration),
      }));
  });
  if (refusal) throw new Failure(`--field ${option}: ${refusal.message}`);
}

function changed<T extends Field | Case>(
  all: readonly T[],
  name: string,
  change: (one: T) => Partial<T>,
): T[] {
  const names = all.map((one) => one.name);
  if (!names.includes(name)) refuse(`${name} is none of ${names.join(", ")}`);
  return all.map((one) => (one.name === name ? { ...one, ...change(one) } : one));
}

function inFields(fields: readonly Field[], path: readonly string[], enumeration: Enum): Field[] {
  return changed(fields, path[0], ({ type }) => ({ type: inType(type, path, enumeration) }));
}

/** A nested struct is copied, since other fields may have it too. */
function inType(type: Type, path: readonly string[], enumeration: Enum): Type {
  const [name, ...rest] = path;
  if (type.kind === "list") return { ...type, item: inType(type.item, path, enumeration) };
  if (rest.length > 0) {
    if (type.kind !== "struct") refuse(`${name} has no fields`);
    return { ...type, fields: inFields(type.fields, rest, enumeration), isInline: true };
  }
  if (type.kind === "integer" && type.size <= 8) return coded(type, enumeration);
  if (type.kind !== "bytes" && type.kind !== "text") refuse(`${name} is no plain integer`);
  return arrayOf(coded(integer(1, false), enumeration), type.size);
}

/** To keep whatever the field may hold, an open enum or a flag set can need a wider repr. */
function coded({ size, isSigned }: Integer, base: Enum): Coded {
  const range = rangeOf({ size, isSigned });
  const type = { kind: "coded", size, isSigned } as const;
  if (base.kind === "closedEnum" || range.every((end) => fits(end, base)))
    return { ...type, enumeration: base };
  const repr = integerFor([...range, ...base.variants.map(({ value }) => value)], 1);
  const enumeration = { ...base, size: repr.size, isSigned: repr.isSigned, base, isInline: true };
  return { ...type, enumeration };
}
