// Judges one message at a time. The kernel and the plain rule are quicker, but take only messages with no fault.

import { numberIn } from "../base/stored-bits.js";
import { show, showBytes, tagOf } from "../base/wording.js";
import { showValue } from "../enum/ascii.js";
import { describeLeast, type Framing, type Sync } from "./framing.js";
import { type PlainRule, plainRuleOf, plainSize } from "./plain-rule.js";
import { headerBytesOf, sizeAt, storedAt } from "./sizing.js";

/** A verdict is the size of a message that has no fault, or one of these. */
export const WAIT = 0;
const WRONG_SYNC = -1;
export const BAD_SIZE = -2;
export const NOT_VALID = -3;

export function hasSync({ bytes: sync, offset }: Sync, bytes: Uint8Array, at: number): boolean {
  for (let i = 0; i < sync.length; i++) if (bytes[at + offset + i] !== sync[i]) return false;
  return true;
}

export class Inspector {
  readonly rule: PlainRule | undefined;
  /** If the last verdict came from a `read` that found no size: how many bytes that may have looked at. */
  searched = 0;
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
   * The verdict of every check but `isValid`. More bytes change only a `WAIT`, so it does not
   * depend on chunking.
   */
  measure(bytes: Uint8Array, at: number, end: number = bytes.length): number {
    const { rule } = this;
    const room = end - at;
    const size = rule && room >= rule.minSize ? plainSize(rule, bytes, at) : 0;
    if (size === 0) return this.examine(bytes, at, room);
    return size <= room ? size : WAIT;
  }

  private examine(bytes: Uint8Array, at: number, room: number): number {
    const { sizing, sync, minSize, maxSize } = this.framing;
    this.searched = 0;
    if (sync && room < sync.end) return WAIT;
    if (sync && !hasSync(sync, bytes, at)) return WRONG_SYNC;
    if (room < this.headerBytes) return WAIT;
    const given = sizeAt(sizing, bytes, at);
    if (given === undefined) this.searched = Math.min(room, maxSize);
    if (given === undefined && room < maxSize) return WAIT;
    const size = given ?? Number.POSITIVE_INFINITY;
    if (size >= minSize && size <= maxSize && Number.isInteger(size))
      return size <= room ? size : WAIT;
    this.badSize = size;
    return BAD_SIZE;
  }

  /** The verdict on a message that has been measured. */
  validate(bytes: Uint8Array, at: number, size: number): number {
    const { isValid } = this.framing;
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
