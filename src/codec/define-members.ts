// Gives each field of a list its place.

import { flag, forbidOptions, type Options, optionalIn } from "../base/options.js";
import { show, suggestName } from "../base/wording.js";
import { fail, type Named } from "../enum/table.js";
import { aboutField, fieldOffsetIn } from "../field/define.js";
import type { Field, Member } from "../field/node.js";
import { roundUp } from "./codec.js";
import { type Context, defineField, hasPlace, needsPlace } from "./define-field.js";
import { MAX_SIZE } from "./length.js";
import { namesOf } from "./members.js";
import { finderIn } from "./record.js";

const MAX_FIELDS = 4096;
const MAX_DEPTH = 64;

export type FieldTable = Readonly<Record<string, Options>>;

export const isPlaced = (fields: FieldTable): boolean => Object.values(fields).some(hasPlace);

export function defineMembers(
  owner: Named,
  fields: FieldTable,
  context: Context,
  pack = 1,
): Member[] {
  const names = Object.keys(fields);
  if (names.length > MAX_FIELDS)
    fail(owner, names[MAX_FIELDS], `is past the limit of ${MAX_FIELDS} fields`);
  const arePlaced = isPlaced(fields);
  if (arePlaced) checkPlaced(owner, fields);
  else checkSequence(owner, names);
  let end: number | undefined = 0;
  const memberOf = (name: string, options: Options): Member => {
    const codec = defineField(options, context);
    if (arePlaced) forbidOptions(options, ["skip"], "a placed field; add it to fieldOffset");
    if (arePlaced && end === undefined)
      throw new TypeError("A placed field of varying size must be the last");
    const skip = optionalIn(options.skip, "skip", 0, MAX_SIZE) ?? 0;
    const isExtension = flag(options.extension, "extension") ?? false;
    const align = Math.min(pack, codec.align);
    const following = end === undefined ? end : roundUp(end + skip, align);
    const offset = arePlaced ? fieldOffsetIn(options) : following;
    end = offset === undefined || codec.size === undefined ? undefined : offset + codec.size;
    return { name, codec, offset, skip, align, isExtension };
  };
  return names.map((name) => aboutField(owner, name, () => memberOf(name, fields[name])));
}

function checkPlaced(owner: Named, fields: FieldTable): void {
  const [, second] = Object.keys(fields).filter((name) => !hasPlace(fields[name]));
  if (second !== undefined) throw needsPlace(owner, second);
}

function checkSequence(owner: Named, names: readonly string[]): void {
  const indices = names.filter((name) => /^(0|[1-9]\d*)$/.test(name));
  if (indices.length === 0 || indices.length === names.length) return;
  const problem = "has an integer for a name, so JavaScript moves it before the other fields";
  fail(owner, indices[0], `${problem}; rename it, or give each a fieldOffset`, TypeError);
}

/** Checks what the members of one record or message ask of each other. Each one after an extension becomes one. */
export function joined(owner: Named, given: readonly Member[], context: Context): Member[] {
  const first = given.findIndex(({ isExtension }) => isExtension);
  const members = given.map((member, i) =>
    first >= 0 && i > first ? { ...member, isExtension: true } : member,
  );
  const find = finderIn(members);
  let open: Member | undefined;
  for (const [i, member] of members.entries()) {
    const { name, codec } = member;
    if (name === undefined) continue;
    const refuse = (problem: string): never => fail(owner, name, problem, TypeError);
    if (open)
      refuse(`follows ${show(open.name)}, which takes all that is left; give that a length`);
    if (codec.depth >= MAX_DEPTH) refuse(`has types that are nested over ${MAX_DEPTH} deep`);
    if (context.isTrimmed && codec.size === undefined)
      refuse("varies in size, which no field of a trimmed message may");
    if (find(name, true)) refuse("is also the path of a nested field; rename one");
    for (const field of codec.lengthFields) {
      const problem = problemOfHolder(field, members, i);
      if (problem) refuse(`takes its length from ${show(field)}, which ${problem}`);
    }
    if (codec.needsEnd) open = member;
  }
  return members;
}

/** For the field that says the length of the member at `index`. */
function problemOfHolder(
  name: string,
  members: readonly Member[],
  index: number,
): string | undefined {
  const integers = members.slice(0, index).filter(({ codec }) => isPlainInteger(codec.field));
  const holder = integers.find((member) => member.name === name);
  if (!holder)
    return `is no earlier field of plain integers; ${suggestName(name, namesOf(integers))}`;
  const mayMove = holder.codec.size === undefined && members.some(({ align }) => align > 1);
  return mayMove ? "cannot be a varint where fields are aligned" : undefined;
}

function isPlainInteger(field: Field | undefined): boolean {
  return field?.kind === "number" && !(field.type.isFloat || field.scale || field.isBool);
}
