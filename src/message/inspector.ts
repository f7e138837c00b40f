// Judges one message at a time. The kernel and the plain rule are quicker, but take only messages with no fault.

import { MalformedInputError } from "../base/errors.js";
import { numberIn } from "../base/stored-bits.js";
import { sentences, show, showBytes, tagOf } from "../base/wording.js";
import { describeOwner, type Flaw, isFlaw, locationOf, subjectAt } from "../codec/flaw.js";
import { showValue } from "../enum/table.js";
import type { Checkpoints } from "../field/node.js";
import { checksumOf, storedChecksum } from "./checksum.js";
import type { MessageNode } from "./definition.js";
import type { Framing, Sync } from "./framing.js";
import { describeLeast, hasCheck, headerBytesOf, needsRoom, sizeAt, storedAt } from "./framing.js";
import { type PlainRule, plainRuleOf, plainSize } from "./plain-rule.js";

/** A verdict is the size of a message that has no fault, or one of these. */
export const WAIT = 0;
const WRONG_SYNC = -1;
export const BAD_SIZE = -2;
export const NOT_VALID = -3;
const WRONG_CHECKSUM = -4;

export function hasSync({ bytes: sync, offset }: Sync, bytes: Uint8Array, at: number): boolean {
  for (let i = 0; i < sync.length; i++) if (bytes[at + offset + i] !== sync[i]) return false;
  return true;
}

export class Inspector {
  readonly rule: PlainRule | undefined;
  /** If the last verdict came from a `read` that found no size: how many bytes that may have looked at. */
  searched = 0;
  /** If it came from the fields or a varint: what is wrong with those, or what they still need. */
  flaw: Flaw | undefined = undefined;
  private readonly framing: Framing;
  private readonly headerBytes: number;
  /** What the last `BAD_SIZE` was about. */
  private badSize = 0;

  constructor(framing: Framing) {
    this.rule = plainRuleOf(framing);
    this.framing = framing;
    this.headerBytes = headerBytesOf(framing.sizing);
  }

  /**
   * The verdict of every check but the checksum and `isValid`. More bytes change only a `WAIT`, so it does not
   * depend on chunking.
   */
  measure(
    bytes: Uint8Array,
    at: number,
    end: number = bytes.length,
    checkpoints?: Checkpoints,
  ): number {
    const { rule } = this;
    const room = end - at;
    const size = rule && room >= rule.minSize ? plainSize(rule, bytes, at) : 0;
    if (size === 0) return this.examine(bytes, at, room, checkpoints);
    return size <= room ? size : WAIT;
  }

  private examine(bytes: Uint8Array, at: number, room: number, checkpoints?: Checkpoints): number {
    const { sync, minSize, maxSize } = this.framing;
    this.searched = 0;
    this.flaw = undefined;
    if (sync && room < sync.end) return WAIT;
    if (sync && !hasSync(sync, bytes, at)) return WRONG_SYNC;
    if (room < this.headerBytes) return WAIT;
    const given = this.sizeAt(bytes, at, checkpoints);
    if (given === undefined) this.searched = Math.min(room, maxSize);
    if (given === undefined && room < maxSize) return WAIT;
    const size = given ?? Number.POSITIVE_INFINITY;
    if (this.flaw && size <= maxSize) return WAIT;
    if (size >= minSize && size <= maxSize && Number.isInteger(size))
      return size <= room ? size : WAIT;
    this.badSize = size;
    return BAD_SIZE;
  }

  private sizeAt(bytes: Uint8Array, at: number, checkpoints?: Checkpoints): number | undefined {
    try {
      return sizeAt(this.framing.sizing, bytes, at, checkpoints);
    } catch (error) {
      if (!isFlaw(error)) throw error;
      this.flaw = error;
      this.searched = error.at - at;
      return error.needs === 0 ? Number.NaN : error.needs + error.following - at;
    }
  }

  /** The verdict on a message that has been measured. */
  validate(bytes: Uint8Array, at: number, size: number): number {
    const { isValid, checksum, trailer } = this.framing;
    const end = at + size - trailer;
    if (
      checksum &&
      checksumOf(checksum, bytes, at, end, checksum.extraAt(bytes, at)) !==
        storedChecksum(checksum, bytes, end)
    )
      return WRONG_CHECKSUM;
    if (!isValid) return size;
    const answer = isValid(bytes.subarray(at, at + size));
    if (typeof answer === "object" && tagOf(answer) === "Promise") {
      // It is truthy, so every message would pass.
      throw new TypeError("isValid must answer at once, so it cannot return a promise");
    }
    return answer ? size : NOT_VALID;
  }

  /** What is wrong with the message that got the last verdict. */
  describe(verdict: number, bytes: Uint8Array, at: number): string {
    const { sync } = this.framing;
    if (verdict === NOT_VALID) return "does not pass isValid";
    if (verdict === WRONG_CHECKSUM) return "has a wrong checksum";
    if (verdict === BAD_SIZE || !sync) return this.describeSize(bytes, at);
    return `has ${showBytes(bytes.subarray(at + sync.offset, at + sync.end))} in place of the sync ${showBytes(sync.bytes)}`;
  }

  private describeSize(bytes: Uint8Array, at: number): string {
    const { sizing, minSize, maxSize } = this.framing;
    const size = this.badSize;
    if (sizing.kind === "byTag") {
      const tag = numberIn(sizing.field.stored, storedAt(sizing, bytes, at));
      return `has the tag ${showValue(sizing.field.def, tag)}, which has no size in byTag`;
    }
    if (size > maxSize) {
      // In chunks, `read` may not get to see the end of such a message.
      const isKnown = sizing.kind === "stored" && Number.isSafeInteger(size);
      return `has ${isKnown ? `a size of ${size} bytes, which is ` : ""}more than the maxSize of ${maxSize}`;
    }
    const cause =
      size < minSize ? `but ${describeLeast(this.framing)}` : "which is no whole number";
    return `has a size of ${show(size)}, ${cause}`;
  }
}

// The errors for an input that breaks the format of its messages.

/** The message that a fault is about. */
export interface MessagePlace {
  readonly byteOffset: number;
  readonly position: number;
  readonly field?: string;
}

/** A fault among the first messages may be a mistake of the caller's, which a remedy for damage would hide. */
export function faultAt(
  framing: Framing,
  place: MessagePlace,
  ...parts: (string | undefined)[]
): MalformedInputError {
  // The wrong format seldom passes a check, but almost any bytes pass for a size.
  const isEarly = place.position < (hasCheck(framing) ? 4 : 100);
  const doubt = isEarly ? "The format or the byteOffset may be wrong" : undefined;
  return new MalformedInputError(sentences(doubt, ...parts), place);
}

export function describePlace({ position, byteOffset }: MessagePlace): string {
  return `message at position ${position} (byte ${byteOffset})`;
}

/** For an input of `length` bytes that ends inside the message at `place`, or before `count` of them. */
export function cutShort(
  framing: Framing,
  length: number,
  place: MessagePlace,
  count: number | undefined,
): MalformedInputError {
  const { byteOffset, position } = place;
  const end = `The input ends at byte ${length}`;
  if (byteOffset >= length) {
    const message = `${end}, after ${position} messages; expected a count of ${count}`;
    return new MalformedInputError(message, place);
  }
  const fix = `To read only the whole messages, set count: ${position}`;
  return faultAt(framing, place, `${end}, inside the ${describePlace(place)}`, fix);
}

/** For what a codec has found in a message of `size` bytes. It has read bytes in which that starts at `start`. */
export function errorIn(
  def: MessageNode,
  flaw: Flaw,
  place: MessagePlace,
  start: number,
  size = 0,
): Error {
  const { framing } = def;
  const location = locationOf(flaw, place.byteOffset - start);
  if (flaw.problem === undefined) return flaw.error({ position: place.position, ...location }, def);
  const { field } = location;
  const isShort = size > 0 && flaw.needs > 0 && field !== undefined;
  return faultAt(
    framing,
    field === undefined ? place : { byteOffset: place.byteOffset, field, position: place.position },
    isShort
      ? `The ${describePlace(place)} has ${size} bytes, but the field ${show(field)} ${needsRoom(flaw.needs - start, framing.trailer)}`
      : `The ${describePlace(place)} is broken. ${subjectAt(location)} ${flaw.problem}`,
    describeOwner(def, flaw),
    size > 0 || hasCheck(framing) ? "To pass over such messages, set onJunk" : undefined,
  );
}
