// Walks an input of messages: finds where each starts, and skips junk.

import { cutInHeader, MalformedInputError, throwAny } from "../base/errors.js";
import { NO_BYTES } from "../base/stored-bits.js";
import { heap } from "../engine/heap.js";
import type { Feed } from "../read/feed.js";
import { AwaitedMessage } from "./awaited.js";
import { ANY } from "./checksum.js";
import type { MessageNode } from "./definition.js";
import { type Framing, hasCheck } from "./framing.js";
import type { MessagePlace } from "./inspector.js";
import {
  BAD_SIZE,
  cutShort,
  describePlace,
  errorIn,
  faultAt,
  hasSync,
  Inspector,
  NOT_VALID,
  WAIT,
} from "./inspector.js";
import type { Listing } from "./plain-rule.js";

/** The checked options of a query of messages. */
export interface Course {
  readonly byteOffset: number;
  readonly count: number | undefined;
  readonly onJunk: ((byteOffset: number, byteLength: number) => void) | undefined;
}

const NO_JUNK = -1;

/** Copying a chunk of this size takes less time than a batch for just the message that it completes. */
const MAX_JOINED_BYTES = 4096;
/** Of a larger chunk, this much is joined to the held bytes at first. */
const MIN_SEAM_BYTES = 256;

export class Framer {
  /** The bytes at hand, and where in the input those start. */
  bytes: Uint8Array = NO_BYTES;
  base = 0;
  /** Where in the input the next message starts, or the search for it goes on. */
  next: number;
  /** How many messages came before it. */
  position = 0;
  readonly inspector: Inspector;
  private readonly feed: Feed;
  private readonly def: MessageNode;
  private readonly framing: Framing;
  private readonly course: Course;
  /** Whether messages have a checksum, or `isValid`. */
  private readonly isValidated: boolean;
  /** Where the junk starts that has yet to be reported. */
  private junkStart = NO_JUNK;
  /** Whether `next` is only the next offset to try. */
  private isSearching = false;
  /** The size of the message at `next`, if that has been rejected. */
  private rejectedSize = 0;
  /** The message at `next`, if it ends after its fields and those are not all there. */
  private awaited: AwaitedMessage | undefined = undefined;
  private readonly budget = new JunkBudget();
  /** So that `isValid` is not asked twice: where the messages end that it has passed, and where it last said no. */
  private validEnd = 0;
  private invalidAt = -1;
  private invalidVerdict = NOT_VALID;
  /** What a callback threw about the next message. The messages before it are read first. */
  private thrown: { readonly error: unknown } | undefined = undefined;

  constructor(feed: Feed, def: MessageNode, course: Course) {
    const { framing } = def;
    this.feed = feed;
    this.def = def;
    this.framing = framing;
    this.course = course;
    this.isValidated = (framing.isValid ?? framing.checksum) !== undefined;
    this.inspector = new Inspector(framing);
    this.next = course.byteOffset;
  }

  /** How many more messages are asked for. */
  get wanted(): number {
    return (this.course.count ?? Number.POSITIVE_INFINITY) - this.position;
  }

  get takesJunk(): boolean {
    return this.course.onJunk !== undefined;
  }

  /** Whether it is passing over junk, so that `next` may be no message's start. */
  get isInJunk(): boolean {
    return this.junkStart !== NO_JUNK;
  }

  /** Starts on what the feed has at hand. */
  open(): void {
    this.show(this.feed.chunk.base + MIN_SEAM_BYTES);
  }

  /** Lets go of the bytes at hand, and returns the first that is still needed. */
  leave(): number {
    this.bytes = NO_BYTES;
    return this.wanted > 0 ? this.next : Number.POSITIVE_INFINITY;
  }

  /** Moves `next` to a message, and returns its size. It is 0 if the bytes so far have no more. */
  seek(): number {
    if (this.thrown) throw this.thrown.error;
    while (this.wanted > 0) {
      const verdict = this.judgeNext();
      this.feed.requireUnchanged();
      if (verdict > 0) {
        this.isSearching = false;
        return verdict;
      }
      if (verdict === WAIT && this.showMore()) continue;
      const isCutShort = this.feed.isLast && this.next < this.feed.received;
      if (verdict === WAIT && !(isCutShort && this.takesJunk)) break;
      this.passFault(verdict);
    }
    return 0;
  }

  /**
   * Adds to a listing that starts at `next`, up to `most` messages in `limit` bytes, and moves past it.
   * It stops at any fault, which `seek` then deals with.
   */
  list(listing: Listing, most: number, limit: number): void {
    const { bytes, inspector, next } = this;
    const first = next - this.base;
    const { u32 } = heap;
    let { count, length } = listing;
    try {
      while (count < most) {
        const size = inspector.measure(bytes, first + length);
        if (size <= 0 || length + size > limit) break;
        if (this.validate(next + length, size) < 0) break;
        u32[(listing.starts >> 2) + count] = length;
        u32[(listing.sizes >> 2) + count++] = size;
        length += size;
      }
    } catch (error) {
      this.thrown = { error };
    }
    listing.count = count;
    listing.length = length;
    this.next += length;
    this.position += count;
  }

  /** Moves past the message at `next`, once it has been read. */
  pass(size: number): void {
    if (this.isInJunk) this.reportJunk(this.next);
    this.next += size;
    this.position++;
  }

  /** As `seek` after `pass`, but it gives no size unless the bytes at hand have a sound message right there. */
  measureNext(): number {
    if (this.position === this.course.count) return 0;
    const size = this.inspector.measure(this.bytes, this.next - this.base);
    return size > 0 && this.isValidated ? this.validate(this.next, size) : size;
  }

  /** The message at `next` has passed, and will be sought again. */
  trustNext(): void {
    this.validEnd = Math.max(this.validEnd, this.next + 1);
  }

  /** Takes a message of the last listing for junk, and goes back to it. */
  reject({ byteOffset, position }: MessagePlace, size: number): void {
    if (this.junkStart === NO_JUNK) this.junkStart = byteOffset;
    this.validEnd = Math.max(this.validEnd, this.next);
    this.thrown = undefined;
    this.rejectedSize = size;
    this.next = byteOffset;
    this.position = position;
  }

  /** Reports any junk before a message that is sure to stay one, or before the end. */
  reportJunk(end: number): void {
    const { junkStart } = this;
    const { onJunk } = this.course;
    if (junkStart === NO_JUNK) return;
    this.junkStart = NO_JUNK;
    onJunk?.(junkStart, end - junkStart);
  }

  /** Throws unless the input may end here. Every message that it has must have been read. */
  end(): void {
    const { position, next } = this;
    const { received } = this.feed;
    const { byteOffset, count } = this.course;
    throwAny(cutInHeader(received, byteOffset));
    if (this.wanted === 0) return;
    this.reportJunk(next);
    if (next < received || count !== undefined)
      throw cutShort(this.framing, received, { byteOffset: next, position }, count);
  }

  /** Makes the bytes from `next` on the ones at hand, at least up to `end`. */
  private show(end: number): void {
    const { feed } = this;
    const isShort = feed.received - end <= MAX_JOINED_BYTES;
    const piece = feed.pieceFrom(this.next, isShort ? feed.received : end);
    this.bytes = piece.bytes;
    this.base = piece.base;
  }

  /** Returns false if no more have come. They grow by a share, since the size that is needed may be unknown. */
  private showMore(): boolean {
    const end = this.base + this.bytes.length;
    if (end >= this.feed.received) return false;
    this.show(end + Math.max(MIN_SEAM_BYTES, Math.ceil((end - this.next) / 4)));
    return true;
  }

  private judgeNext(): number {
    if (this.isSearching) return this.search();
    if (this.rejectedSize === 0) return this.judge();
    // With another message right behind it, a rejected one is passed whole. Otherwise it may be noise.
    const verdict = this.judgeByFollower(this.rejectedSize);
    if (verdict <= 0) return verdict;
    this.next += verdict;
    this.rejectedSize = 0;
    return this.judge();
  }

  private judge(): number {
    const { inspector, next, base, bytes } = this;
    const awaited = this.awaited?.start === next ? this.awaited : undefined;
    if (awaited && !this.feed.isLast && base + bytes.length < awaited.end) return WAIT;
    if (awaited) awaited.origin = next - base;
    const size = inspector.measure(bytes, next - base, bytes.length, awaited);
    const { flaw } = inspector;
    this.awaited = size === WAIT && flaw ? (awaited ?? new AwaitedMessage(next)) : undefined;
    if (this.awaited && flaw) this.awaited.end = base + flaw.needs + flaw.following;
    if (size > 0) return this.validate(next, size);
    if (size === BAD_SIZE || this.feed.isLast) this.budget.charge(next, inspector.searched);
    return size;
  }

  private validate(byteOffset: number, size: number): number {
    if (byteOffset < this.validEnd) return size;
    if (byteOffset === this.invalidAt) return this.invalidVerdict;
    const verdict = this.inspector.validate(this.bytes, byteOffset - this.base, size);
    if (verdict > 0) return size;
    this.invalidAt = byteOffset;
    this.invalidVerdict = verdict;
    this.budget.charge(byteOffset, size);
    return verdict;
  }

  /** The message at `next` passes unless the one after it lacks the sync. */
  private judgeByFollower(size: number): number {
    const { sync } = this.framing;
    const following = this.next - this.base + size;
    if (!sync) return size;
    if (following + sync.end > this.bytes.length) return this.feed.isLast ? size : WAIT;
    return hasSync(sync, this.bytes, following) ? size : NOT_VALID;
  }

  /** Moves to the next offset at which the sync's first byte fits, and judges the message there. */
  private search(): number {
    const { bytes, base } = this;
    const { sync, sizing, isValid, checksum } = this.framing;
    if (sync) {
      const found = bytes.indexOf(sync.bytes[0], this.next - base + sync.offset);
      this.next = Math.max(this.next, base + (found < 0 ? this.bytes.length : found) - sync.offset);
    }
    const size = this.judge();
    if (size <= 0) return size;
    // Nothing else tells these from junk that happens to have the sync.
    const isUnsure = checksum
      ? checksum.extraAt(bytes, this.next - base) === ANY
      : sizing.kind === "fixed" && !isValid;
    return isUnsure ? this.judgeByFollower(size) : size;
  }

  /** Goes on after the fault at `next`, or throws. */
  private passFault(verdict: number): void {
    const canSearch = hasCheck(this.framing);
    if (!this.takesJunk || (!canSearch && !this.feed.isLast))
      throw this.faultAtNext(verdict, canSearch);
    if (this.junkStart === NO_JUNK) this.junkStart = this.next;
    if (this.isValidated) this.budget.charge(this.next, this.rejectedSize);
    if (this.budget.isSpent) throw this.overBudget();
    this.isSearching = true;
    this.rejectedSize = 0;
    this.validEnd = 0;
    this.next = canSearch ? this.next + 1 : this.feed.received;
  }

  private faultAtNext(verdict: number, canSearch: boolean): Error {
    const place = { byteOffset: this.next, position: this.position };
    const { flaw } = this.inspector;
    this.reportJunk(this.next);
    if (flaw && verdict === BAD_SIZE && flaw.needs === 0)
      return errorIn(this.def, flaw, place, this.next - this.base);
    const problem = this.inspector.describe(verdict, this.bytes, this.next - this.base);
    const fix = canSearch
      ? "To pass over damaged input, set onJunk"
      : this.takesJunk
        ? "With no sync, no checksum and no isValid, onJunk could never find the next message"
        : undefined;
    return faultAt(this.framing, place, `The ${describePlace(place)} ${problem}`, fix);
  }

  private overBudget(): MalformedInputError {
    const { junkStart: byteOffset, position } = this;
    return new MalformedInputError(
      `The search through the junk from byte ${byteOffset} on has checked over ${BYTES_PER_BYTE} bytes for each byte of input; set maxSize to the largest size that the format allows`,
      { byteOffset, position },
    );
  }
}

/** The bytes that may be checked in vain: this many at first, and more for each byte of input. */
const FREE_BYTES = 2 ** 24;
const BYTES_PER_BYTE = 1024;

/**
 * Counts the bytes that checks have looked at in junk. Each offset there can claim a message of
 * `maxSize` bytes, so with no limit the time would be quadratic.
 */
class JunkBudget {
  private spent = 0;
  /** Where the furthest of those bytes ends. Unlike the bytes received, it does not depend on the chunks. */
  private reach = 0;

  get isSpent(): boolean {
    return this.spent > FREE_BYTES + BYTES_PER_BYTE * this.reach;
  }

  charge(byteOffset: number, length: number): void {
    this.spent += length;
    this.reach = Math.max(this.reach, byteOffset + length);
  }
}
