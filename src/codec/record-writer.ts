// Writes the members of a record, or of one kind of message.

import type { Row } from "../base/collections.js";
import { memberOf } from "../base/options.js";
import { NO_BYTES } from "../base/stored-bits.js";
import { listChoices, show } from "../base/wording.js";
import type { Codec, Draft, Member, Old, Read, Write } from "../field/node.js";
import { extend, isAbsent, isSame, keep, rewrite } from "./draft.js";
import { refused, within } from "./flaw.js";
import { setLength } from "./length.js";
import { namesOf, sharedByte, startOfMember, walkOver } from "./members.js";

/** A member, and what its writer needs to know of the others. */
interface Step extends Member {
  /** Whether it holds a length, a size or a sync, and so is left blank at first. */
  readonly isBlank: boolean;
  /** The names of the members with which it shares a bit. */
  readonly partners: readonly string[];
}

/** `size` is the record's, if that is fixed. */
export function recordWriter(members: readonly Member[], size: number | undefined): Write {
  const holders = new Set<unknown>(members.flatMap(({ codec }) => codec.lengthFields));
  const isBlank = ({ name, isFilled }: Member): boolean =>
    name === undefined || isFilled || holders.has(name);
  const valued = members.filter((member) => !isBlank(member));
  const steps = members.map((member): Step => {
    const partners = valued.filter((other) => other !== member && sharedByte(member, other) >= 0);
    return { ...member, isBlank: isBlank(member), partners: namesOf(partners) };
  });
  const shared = steps.filter((step) => !step.isBlank && step.partners.length > 0);
  const oldPartsOf = oldPartsReader(members);
  return (draft, at, value, _lengths, old) => {
    if (typeof value !== "object" || value === null || Array.isArray(value))
      throw refused(at, value, "expected an object", false);
    const given = value as Row;
    extend(draft, at + (size ?? 0));
    const held = holders.size > 0 ? { lengths: Object.create(null), starts: [] } : undefined;
    const end = writeSteps(steps, draft, at, given, held, old && oldPartsOf(old));
    if (shared.length > 0) settleSharedBits(shared, draft, at, given);
    return size === undefined
      ? end + (held ? fillLengths(steps, draft, given, held) : 0)
      : at + size;
  };
}

/** The lengths that fields must say, by their names, and where each member was written. */
interface Held {
  readonly lengths: Row;
  readonly starts: number[];
}

/** Every object has a `constructor` and the like, which are no values of fields. */
function valueIn(given: Row, name: string): unknown {
  const value = given[name];
  return typeof value === "function" || name === "__proto__" ? memberOf(given, name) : value;
}

function writeSteps(
  steps: readonly Step[],
  draft: Draft,
  at: number,
  given: Row,
  held?: Held,
  olds?: readonly OldMember[],
): number {
  let [origin, end] = [at, at];
  let leftOut: string | undefined;
  for (let i = 0; i < steps.length; i++) {
    const step = steps[i];
    const { name } = step;
    const start = startOfMember(step, at, origin, end);
    const value = name === undefined ? undefined : valueIn(given, name);
    if (step.isExtension && isAbsent(value) && !isImplied(steps, i, given, olds))
      leftOut ??= name ?? "";
    if (leftOut !== undefined && (step.isBlank || isAbsent(value))) continue;
    try {
      if (leftOut !== undefined)
        throw refused(start, value, `it follows the extension ${show(leftOut)}, which is left out`);
      const old = olds?.[i];
      extend(draft, start);
      if (old) keepBefore(step, draft, start, end, old);
      if (held) held.starts[i] = start;
      end = Math.max(end, writeStep(step, draft, start, value, given, held, old));
    } catch (error) {
      throw within(error, name);
    }
    if (name === undefined) origin = end;
  }
  return end;
}

/** Whether an extension that is left out must still be written, as a blank, as absent or by its partners. */
function isImplied(
  steps: readonly Step[],
  index: number,
  given: Row,
  olds?: readonly OldMember[],
): boolean {
  const { name, isBlank, codec, partners } = steps[index];
  const isGiven = (each: string): boolean => !isAbsent(valueIn(given, each));
  if (name === undefined || partners.some(isGiven)) return true;
  const mayBeAbsent = codec.find()?.mayBeAbsent;
  if (mayBeAbsent && olds?.[index]) return true;
  return (isBlank || mayBeAbsent === true) && namesOf(steps.slice(index + 1)).some(isGiven);
}

function writeStep(
  step: Step,
  draft: Draft,
  at: number,
  value: unknown,
  given: Row,
  held?: Held,
  old?: Old,
): number {
  const { codec, partners } = step;
  const { size } = codec;
  if (step.isBlank && (size !== undefined || codec.field || step.name === undefined)) {
    if (old && size === undefined) return keep(draft, at, old, old.at, old.end);
    extend(draft, at + codec.least);
    return at + codec.least;
  }
  if (size === undefined || !(old || isAbsent(value)))
    return rewrite(codec, draft, at, value, held?.lengths, old);
  const isKept = isAbsent(value)
    ? partners.some((name) => !isAbsent(valueIn(given, name)))
    : isSame(value, old?.value);
  if (!isKept) return codec.write(draft, at, value, undefined, old);
  extend(draft, at + size);
  return at + size;
}

/** A member in the old bytes, and where the members before it ended. */
interface OldMember extends Old {
  readonly gap: number;
}

function oldPartsReader(members: readonly Member[]): (old: Old) => OldMember[] {
  let spans: Omit<OldMember, "bytes" | "value" | "row">[] = [];
  const walk = walkOver(
    members,
    members.map(
      ({ codec, name }): Read =>
        (bytes, at, cursor, row) => {
          const [gap, own] = [cursor.at, spans];
          const value = codec.read(bytes, at, cursor, row);
          own.push({ gap, at, end: cursor.at });
          spans = own;
          return name === undefined ? undefined : value;
        },
    ),
  );
  return ({ bytes, at, end }) => {
    const row = Object.create(null);
    spans = [];
    walk(bytes, at, { at, end }, row, 0);
    return spans.map((span, i) => ({ ...span, bytes, row, value: row[members[i].name as string] }));
  };
}

/** Keeps the old gap before a member. One of a fixed size starts from its old bytes, since other bits may lie in them. */
function keepBefore(
  { codec }: Member,
  draft: Draft,
  start: number,
  end: number,
  old: OldMember,
): void {
  keep(draft, end, old, old.gap, Math.min(old.at, old.gap + start - end));
  const written = Math.max(0, end - start);
  if (codec.size !== undefined) keep(draft, start + written, old, old.at + written, old.end);
}

/**
 * Each given field that shares bits must read as if it alone had been written. One that does not is written again,
 * since a text or a NaN has many forms.
 */
function settleSharedBits(shared: readonly Step[], draft: Draft, at: number, given: Row): void {
  const readAt = ({ read }: Codec, { bytes, length }: Draft, start: number): unknown => {
    try {
      return read(bytes, start, { at: start, end: length });
    } catch (error) {
      return error;
    }
  };
  for (const isLastRound of [false, true]) {
    for (const { name = "", codec, offset = 0, partners } of shared) {
      const value = valueIn(given, name);
      if (isAbsent(value) || codec.lengthFields.length > 0) continue;
      const found = readAt(codec, draft, at + offset);
      if (isSame(value, found)) continue;
      const alone = { bytes: NO_BYTES, length: 0 };
      codec.write(alone, 0, value);
      if (isSame(found, readAt(codec, alone, 0))) continue;
      const problem = `it shares bits with ${listChoices(partners)}, and they do not agree; leave one out`;
      if (isLastRound) throw within(refused(at + offset, value, problem), name);
      codec.write(draft, at + offset, value);
    }
  }
}

/** Goes backwards, since a varint that grows moves all that follows it. Returns by how much they have grown. */
function fillLengths(
  steps: readonly Step[],
  draft: Draft,
  given: Row,
  { lengths, starts }: Held,
): number {
  let growth = 0;
  for (let i = starts.length - 1; i >= 0; i--) {
    const { name, codec, isBlank, isFilled } = steps[i];
    if (!isBlank || name === undefined || starts[i] === undefined) continue;
    // With no field to take it from, the length is as given.
    const length = lengths[name] ?? (isFilled ? undefined : valueIn(given, name));
    try {
      const isSet =
        isAbsent(length) ||
        Number(codec.read(draft.bytes, starts[i], { at: 0, end: draft.length })) === length;
      if (!isSet) growth += setLength(codec, draft, starts[i], length as number);
    } catch (error) {
      throw within(error, name);
    }
  }
  return growth;
}
