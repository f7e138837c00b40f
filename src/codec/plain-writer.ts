// Writes a new record whose members know nothing of each other, as most do. That takes half the time of
// record-writer.ts, which knows of lengths in other fields, extensions, shared bits and old bytes.

import type { Row } from "../base/collections.js";
import { readWord, writeInteger } from "../base/stored-bits.js";
import type { Draft, Member, Write } from "../field/node.js";
import { extend } from "./draft.js";
import { refused, within } from "./flaw.js";
import { endOfMembers, isBlank, isFixedMember, sharedBits } from "./members.js";
import { NO_SLOT, slotOf, storeNumber } from "./slot.js";

export function requireObject(value: unknown, at: number): asserts value is Row {
  if (typeof value !== "object" || value === null || Array.isArray(value))
    throw refused(at, value, "expected an object", false);
}

export function arePlain(members: readonly Member[]): boolean {
  const standsAlone = (member: Member): boolean => {
    const { name = "", codec, offset, align, isExtension } = member;
    if (isExtension || codec.lengthFields.length > 0 || name in Object.prototype) return false;
    return (offset !== undefined || align === 1) && !(isBlank(member) && codec.size === undefined);
  };
  return (
    members.every(standsAlone) &&
    sharedBits(members.filter((member) => !isBlank(member))).next().done === true
  );
}

interface Step {
  readonly name: string;
  readonly write: Write;
  /** Below 0 if it follows the others, after `skip` bytes. */
  readonly offset: number;
  readonly skip: number;
  readonly slot: number;
  /** For an enum of whole bytes at a fixed offset: how many, up to four. Otherwise 0. */
  readonly nameBytes: number;
  /** The name that it wrote last, and those bytes. The tag of a case never has another. */
  lastName: string | undefined;
  lastWord: number;
}

function stepOf({ name = "", codec, offset = -1, skip }: Member): Step {
  const { field, size = 0 } = codec;
  const isName =
    field?.kind === "enum" && offset >= 0 && size <= 4 && field.stored.bitWidth === 8 * size;
  return {
    name,
    write: codec.write,
    offset,
    skip,
    slot: offset < 0 ? NO_SLOT : slotOf(field),
    nameBytes: isName ? size : 0,
    lastName: undefined,
    lastWord: 0,
  };
}

/** For members that `arePlain`. It leaves an edit to `rewrite`. */
export function plainWriter(members: readonly Member[], rewrite: Write): Write {
  const headSize = endOfMembers(members.filter(isFixedMember)) as number;
  const steps = members
    .filter((member) => !isBlank(member) || member.offset === undefined)
    .map(stepOf);
  return (draft, at, value, lengths, old) => {
    if (old !== undefined) return rewrite(draft, at, value, lengths, old);
    requireObject(value, at);
    let end = at + headSize;
    extend(draft, end);
    let i = 0;
    try {
      // Keys mostly come in the order of the fields, and V8 then gets their values with no look-up.
      for (const key in value) {
        if (i === steps.length || key !== steps[i].name) break;
        end = writeStep(steps[i], draft, at, end, value[key]);
        i++;
      }
      for (; i < steps.length; i++) end = writeStep(steps[i], draft, at, end, value[steps[i].name]);
    } catch (error) {
      throw within(error, steps[i].name);
    }
    if (end > draft.length) extend(draft, end);
    return end;
  };
}

/** The members before it end at `end`. Returns where they end with it. */
function writeStep(step: Step, draft: Draft, at: number, end: number, value: unknown): number {
  const { offset } = step;
  if (typeof value === "number" && storeNumber(step.slot, draft.view, at + offset, value))
    return end;
  if (step.nameBytes > 0 && typeof value === "string") {
    writeName(step, draft, at + offset, value);
    return end;
  }
  const next = step.write(draft, offset < 0 ? end + step.skip : at + offset, value);
  // `Math.max` would go through floats.
  if (next > end) return next;
  return end;
}

function writeName(step: Step, draft: Draft, at: number, name: string): void {
  if (name === step.lastName) {
    writeInteger(draft.bytes, at, step.nameBytes, false, step.lastWord);
  } else {
    step.write(draft, at, name);
    step.lastName = name;
    step.lastWord = readWord(draft.bytes, at, step.nameBytes, true, false);
  }
}
