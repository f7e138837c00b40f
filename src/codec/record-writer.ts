// Writes the members of a record, or of one kind of message.

import { newRow, type Row, rowForm } from "../base/collections.js";
import { memberOf } from "../base/options.js";
import { listChoices, show } from "../base/wording.js";
import type { Codec, Cursor, Draft, Found, Member, Old, Read, Write } from "../field/node.js";
import { closeDraft, extend, isAbsent, isSame, keep, openDraft, rewrite } from "./draft.js";
import { refused, within } from "./flaw.js";
import { setLength } from "./length.js";
import { isBlank, namesOf, sharedBits, startOfMember, walkOver } from "./members.js";
import { requireObject } from "./plain-writer.js";

/** A member, and what its writer needs to know of the others. */
interface Step extends Member {
  readonly index: number;
  /** Whether it holds a length, a size or a sync, and so is left blank at first. */
  readonly isBlank: boolean;
  /** The names of the members with which it shares a bit. */
  readonly partners: string[];
  /** Whether it takes its room even as an extension that is left out. */
  readonly takesRoom: boolean;
}

/** In a trimmed message, an extension that is left out is zeros. */
export function recordWriter(members: readonly Member[], isTrimmed: boolean): Write {
  const holders = new Set<unknown>(members.flatMap(({ codec }) => codec.lengthFields));
  const steps = members.map((member, index): Step => {
    const { name, codec, offset, skip, align, isExtension } = member;
    // Copies of the members would have many shapes, which takes twice as long.
    return {
      name,
      codec,
      offset,
      skip,
      align,
      isExtension,
      index,
      isBlank: isBlank(member) || holders.has(name),
      takesRoom: isTrimmed,
      partners: [],
    };
  });
  for (const [a, b] of sharedBits(steps.filter(({ isBlank }) => !isBlank))) {
    a.partners.push(b.name as string);
    b.partners.push(a.name as string);
  }
  const lengthsForm = rowForm([...holders] as string[]);
  const shared = steps.filter(({ partners }) => partners.length > 0);
  const oldMembersOf = oldMemberReader(members);
  return (draft, at, value, _lengths, old) => {
    requireObject(value, at);
    const held = holders.size > 0 ? { lengths: newRow(lengthsForm), starts: [] } : undefined;
    const job = { draft, given: value, held, olds: old && oldMembersOf(old) };
    const end = writeSteps(steps, job, at);
    extend(draft, end);
    if (shared.length > 0) settleSharedBits(shared, job, at);
    return held ? end + fillLengths(steps, draft, held) : end;
  };
}

/** One record that is being written. */
interface Job {
  readonly draft: Draft;
  readonly given: Row;
  readonly held: Held | undefined;
  readonly olds: readonly OldMember[] | undefined;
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

function writeSteps(steps: readonly Step[], job: Job, at: number): number {
  let origin = at;
  let end = at;
  let leftOut: string | undefined;
  for (let i = 0; i < steps.length; i++) {
    const step = steps[i];
    const { name } = step;
    const start = startOfMember(step, at, origin, end);
    const value = name === undefined ? undefined : valueIn(job.given, name);
    if (step.isExtension && isAbsent(value) && !isImplied(steps, i, job)) leftOut ??= name;
    if (leftOut === undefined) {
      end = Math.max(end, writeMember(step, job, start, end, value));
    } else if (!step.isBlank && !isAbsent(value)) {
      const problem = `it follows the extension ${show(leftOut)}, which is left out`;
      throw within(refused(start, value, problem), name);
    } else if (step.takesRoom) {
      end = Math.max(end, start + step.codec.least);
    }
    if (name === undefined) origin = end;
  }
  return end;
}

function isAnyGiven({ given }: Job, names: readonly string[]): boolean {
  return names.some((name) => !isAbsent(valueIn(given, name)));
}

/** Whether an extension that is left out must still be written: as a blank, as absent or by its partners. */
function isImplied(steps: readonly Step[], index: number, job: Job): boolean {
  const { name, isBlank, codec, partners } = steps[index];
  const { mayBeAbsent } = codec.find() as Found;
  if (name === undefined || isAnyGiven(job, partners) || (mayBeAbsent && job.olds?.[index]))
    return true;
  return (isBlank || mayBeAbsent) && isAnyGiven(job, namesOf(steps.slice(index + 1)));
}

/** The members before it end at `end`. */
function writeMember(step: Step, job: Job, at: number, end: number, value: unknown): number {
  const { codec, isBlank, index } = step;
  const { draft, held } = job;
  const old = job.olds?.[index];
  extend(draft, at + (codec.size ?? Number(isBlank)));
  if (old) keepBefore(step, draft, at, end, old);
  if (held) held.starts[index] = at;
  try {
    if (codec.size === undefined) {
      // The only blank that varies is a varint.
      if (isBlank) return old ? keep(draft, at, old, old.at, old.end) : at + 1;
      return rewrite(codec, draft, at, value, held?.lengths, old);
    }
    const isKept = isAbsent(value)
      ? isAnyGiven(job, step.partners)
      : old && isSame(value, old.value);
    return isBlank || isKept ? at + codec.size : codec.write(draft, at, value, undefined, old);
  } catch (error) {
    throw within(error, step.name);
  }
}

/** A member in the old bytes, and where the members before it ended. */
interface OldMember extends Old {
  readonly gap: number;
}

function oldMemberReader(members: readonly Member[]): (old: Old) => OldMember[] {
  const readers = members.map(
    ({ codec }): Read =>
      (bytes, at, cursor, row) => {
        const { at: gap, found } = cursor as Cursor & { found: OldMember[] };
        const value = codec.read(bytes, at, cursor, row);
        found.push({ bytes, gap, at, end: cursor.at, value, row });
        return value;
      },
  );
  const walk = walkOver(members, readers);
  return ({ bytes, at, end }) => {
    const cursor = { at, end, found: [] };
    walk(bytes, at, cursor, Object.create(null));
    return cursor.found;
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
function settleSharedBits(shared: readonly Step[], { draft, given }: Job, at: number): void {
  const readAt = (
    { read }: Codec,
    bytes: Uint8Array,
    start: number,
    end = bytes.length,
  ): unknown => {
    try {
      return read(bytes, start, { at: start, end });
    } catch (error) {
      return error;
    }
  };
  for (const isLastRound of [false, true]) {
    for (const { name = "", codec, offset = 0, partners } of shared) {
      const value = valueIn(given, name);
      if (isAbsent(value) || codec.lengthFields.length > 0) continue;
      const found = readAt(codec, draft.bytes, at + offset, draft.length);
      if (isSame(value, found)) continue;
      const alone = openDraft();
      codec.write(alone, 0, value);
      if (isSame(found, readAt(codec, closeDraft(alone), 0))) continue;
      const problem = `it shares bits with ${listChoices(partners)}, and they do not agree; leave one out`;
      if (isLastRound) throw within(refused(at + offset, value, problem), name);
      codec.write(draft, at + offset, value);
    }
  }
}

/** Goes backwards, since a varint that grows moves all that follows it. Returns by how much they have grown. */
function fillLengths(steps: readonly Step[], draft: Draft, { lengths, starts }: Held): number {
  let growth = 0;
  for (let i = starts.length - 1; i >= 0; i--) {
    const { name, codec } = steps[i];
    const length = steps[i].isBlank && name !== undefined ? lengths[name] : undefined;
    if (typeof length !== "number") continue;
    const before = codec.read(draft.bytes, starts[i], { at: 0, end: draft.length });
    try {
      if (Number(before) !== length) growth += setLength(codec, draft, starts[i], length);
    } catch (error) {
      throw within(error, name);
    }
  }
  return growth;
}
