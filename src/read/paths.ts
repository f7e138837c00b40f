// The fields that a query of records or messages can name, by their paths.

import { remember } from "../base/collections.js";
import { type StoredBits, wholeBits, wireNamed, wireOf } from "../base/stored-bits.js";
import { MAX_TEXT_BYTES } from "../base/text.js";
import { show } from "../base/wording.js";
import { foundBy, foundInAny } from "../codec/codec.js";
import type {
  Codec,
  Field,
  FieldMap,
  Found,
  NumberField,
  Place,
  Read,
  Route,
  Rules,
  TextField,
  ValueField,
} from "../field/node.js";
import { ALONE, numberField } from "../field/node.js";
import { enumField } from "../field/variants.js";
import type { RowSpan } from "./found.js";

type Find = (path: string) => Found | undefined;

export class Paths {
  /** Those that `select` gives if it is given no name. */
  readonly fields: FieldMap;
  /** The names of the lists that `each` has gone into. */
  readonly lists: readonly string[];
  private readonly find: Find;
  private readonly outer: Paths | undefined;
  private readonly known = new Map<string, Field | undefined>();

  /** With `outer`, these are the paths after `each(list)`. */
  constructor(names: readonly string[], find: Find, outer?: Paths, list?: string) {
    this.find = find;
    this.outer = outer;
    this.lists = outer ? [...outer.lists, list as string] : [];
    const fields = names.flatMap((name) => this.fieldAt(name) ?? []);
    this.fields = new Map(fields.map((field) => [field.name as string, field]));
  }

  fieldAt(name: string): Field | undefined {
    return remember(this.known, name, () => {
      const found = this.find(name);
      if (found) return fieldOf(name, { found, level: this.lists.length, isFixed: true });
      const field = this.outer?.fieldAt(name);
      return field && fieldOf(name, { ...(field.route as Route), isFixed: false });
    });
  }

  /** The paths with a row for each item of a list. */
  each(list: Field): Paths {
    const name = list.name as string;
    const { targets } = (list.route as Route).found;
    const items = [...new Set(targets.flatMap((target) => target.list?.item ?? []))];
    if (!targets.every((target) => target.list) || !findInItems(items, undefined))
      throw new TypeError(`each needs a list, with items of one type, but ${show(name)} is none`);
    const find: Find = (path) => {
      const isPart = path.startsWith(`${name}.`) && !this.fields.has(path);
      const rest = isPart ? path.slice(name.length + 1) : undefined;
      const found = isPart || path === name ? findInItems(items, rest) : undefined;
      return found && { ...found, order: list.order + found.order / (found.order + 1) / 2 ** 20 };
    };
    return new Paths([...this.fields.keys(), name], find, this, name);
  }
}

/** An item without any length before it. Rows of `each` start there. */
export const bareOf = (item: Codec): Codec => item.find()?.targets[0] as Codec;

/** Each case may have items of its own, so a row's span says which it is. */
function findInItems(items: readonly Codec[], path: string | undefined): Found | undefined {
  const parts = new Map<unknown, Found | undefined>();
  for (const item of items) {
    const { mayBeAbsent } = item.find() as Found;
    const way = { offset: mayBeAbsent ? undefined : 0, mayBeAbsent, around: (read: Read) => read };
    parts.set(bareOf(item), foundBy(way, bareOf(item).find(path)));
  }
  const found = foundInAny(parts, (readers) => (bytes, at, cursor) => {
    return readers.get((cursor as RowSpan).item)?.(bytes, at, cursor);
  });
  return [...parts.values()].includes(undefined) ? undefined : found;
}

/** Lanes that number values as they come. */
const NUMBERED: StoredBits = /* @__PURE__ */ wholeBits(/* @__PURE__ */ wireNamed("u32"));

/** The values that a codec reads, whatever they are. */
export function valueField(codec: Codec): ValueField {
  const route = { found: codec.find() as Found, level: 0, isFixed: false };
  return { kind: "value", ...ALONE, stored: NUMBERED, route };
}

export function asValues({ name, order, offset, route: given }: Field): ValueField {
  const route = { ...(given as Route), isFixed: false };
  return { kind: "value", name, order, offset, stored: NUMBERED, route };
}

/** Whether `select` gives a field as a plain array, where its kind would have a column or a typed array. */
export function isListed(field: Field): boolean {
  return (
    field.route?.found.mayBeAbsent === true || (field.kind === "number" && field.isBool === true)
  );
}

function fieldOf(name: string, given: Route): Field {
  const { targets, offsets, order } = given.found;
  const offset = offsets ? Math.min(...(offsets.values() as Iterable<number>)) : given.found.offset;
  const leaves = targets.flatMap(({ field }) => field ?? []);
  const isFixed = given.isFixed && offset !== undefined && haveLanes(leaves);
  const place = { name, order, offset: offset ?? 0, route: { ...given, isFixed } };
  const field = { ...(isFixed ? leaves[0] : plainField(leaves[0])), ...place };
  if (field.kind !== "number" || !field.scale) return field;
  const floats = numberField(place, wireNamed("f64"), field.stored);
  return { ...floats, route: field.route, unscaled: field };
}

/** Whether kernels can read them all in one way. */
function haveLanes(leaves: readonly Field[]): boolean {
  const { encoding, size = 0 } = leaves[0]?.stored ?? {};
  if (encoding !== "fixed" || size === 0 || size > MAX_TEXT_BYTES) return false;
  return leaves.length === 1 || new Set(leaves.map(storageOf)).size === 1;
}

/** All that says how a field of some type is read. */
function storageOf(field: Field): string {
  const { stored, encoding, isLossy, policy, noData, marks } = field as Field &
    Partial<Omit<TextField, "kind"> & Rules & Pick<NumberField, "marks">>;
  const rules = [encoding, isLossy, policy, noData?.name, ...(noData?.marks ?? marks ?? [])];
  return [...Object.values({ ...stored, lane: stored.lane.name }), ...rules].join();
}

/** A field of the same type, for values that the codec has read and checked. */
function plainField(leaf: Field | undefined): Field {
  if (leaf?.kind === "number") return { ...leaf, stored: wholeBits(leaf.type), marks: undefined };
  if (leaf?.kind === "enum")
    return enumField(leaf, leaf.enumeration, wholeBits(wireOf(leaf.def.type)), { policy: "keep" });
  return leaf ? stringField(ALONE) : { kind: "value", ...ALONE, stored: NUMBERED };
}

/** Strings of any length. */
export function stringField(place: Place): TextField {
  return {
    kind: "text",
    ...place,
    stored: NUMBERED,
    byteLength: undefined,
    encoding: "utf-8",
    isLossy: true,
    pad: 0,
  };
}
