// Walks an input of messages: finds where each starts, and skips junk.

import { NO_BYTES } from "../base/bytes.js";
import { sentences } from "../base/messages.js";
import { cutInHeader } from "../cursor/fault.js";
import { MalformedInputError } from "../cursor/malformed-input-error.js";
import { copyBytes, heap } from "../engine/heap.js";
import { inputChanged } from "../plan/meaning.js";
import type { Framing } from "./framing.js";
import { hasSync, Inspector, NOT_VALID, WAIT } from "./inspector.js";
import { type Listing, listPlain } from "./plain-rule.js";

/** The checked options of a query of messages. */
export interface Course {
  readonly byteOffset: number;
  readonly count: number | undefined;
  readonly onJunk: ((byteOffset: number, byteLength: number) => void) | undefined;
}

const NO_JUNK = -1;

export class Framer {
  /** The bytes at hand, and where in the input those start. */
  bytes: Uint8Array = NO_BYTES;
  base = 0;
  /** Where in the input the next message starts, or the search for it goes on. */
  next: number;
  /** How many messages came before it. */
  position = 0;
  /** What `next` was when the piece at hand began. */
  origin: number;
  /** Whether the input came whole. It then ends with its one piece. */
  isWhole = false;
  readonly inspector: Inspector;
  protected received = 0;
  /** Whether no more bytes will come. */
  protected isLast = false;
  private readonly framing: Framing;
  private readonly course: Course;
  private length = 0;
  private junkStart = NO_JUNK;
  /** Where `isValid` last said no, so that it is not asked again. */
  private invalidAt = -1;
  /** What a callback threw about the next message. The messages before it are read first. */
  private thrown: { readonly error: unknown } | undefined = undefined;

  constructor(framing: Framing, course: Course) {
    this.framing = framing;
    this.course = course;
    this.inspector = new Inspector(framing);
    this.next = course.byteOffset;
    this.origin = course.byteOffset;
  }

  /** How many more messages are asked for. */
  get wanted(): number {
    return (this.course.count ?? Number.POSITIVE_INFINITY) - this.position;
  }

  /** Whether a message starts at `next`, as far as is known, and is wanted. */
  protected get isInStep(): boolean {
    return this.junkStart === NO_JUNK && this.next <= this.received && this.wanted > 0;
  }

  takeWhole(bytes: Uint8Array, length: number): this {
    this.show(bytes, 0, length);
    this.received = length;
    this.isWhole = true;
    this.isLast = true;
    return this;
  }

  /** How many bytes have been received from `next` on. */
  get ahead(): number {
    return this.received - this.next;
  }

  /** Copies `length` bytes from `next` on to the heap. */
  copyAhead(length: number, dst: number): void {
    copyBytes(this.bytes, this.next - this.base, length, heap.u8, dst);
  }

  /** Moves `next` to a message, and returns its size. It is 0 if the bytes so far have no more. */
  seek(): number {
    if (this.thrown) throw this.thrown.error;
    while (this.wanted > 0) {
      const verdict = this.junkStart === NO_JUNK ? this.judge() : this.search();
      this.requireUnchanged();
      if (verdict > 0) {
        this.reportJunk();
        return verdict;
      }
      if (verdict === WAIT && this.showMore()) continue;
      const isCutShort = this.isLast && this.next < this.received;
      if (verdict === WAIT && !(isCutShort && this.course.onJunk)) break;
      if (!this.course.onJunk) throw this.faultAtNext(verdict);
      if (this.junkStart === NO_JUNK) this.junkStart = this.next;
      this.next++;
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
    if (inspector.rule && !this.framing.isValid)
      listPlain(inspector.rule, bytes, first, Math.min(bytes.length, first + limit), listing, most);
    let { count, length } = listing;
    try {
      while (count < most) {
        const size = inspector.measure(bytes, first + length);
        if (size <= 0 || length + size > limit) break;
        if (inspector.validate(bytes, first + length, size) === NOT_VALID) {
          this.invalidAt = next + length;
          break;
        }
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

  /** Throws unless the input may end here. Every message that it has must have been read. */
  end(): void {
    const { received, position, next } = this;
    const { byteOffset, count } = this.course;
    const fault = cutInHeader(received, byteOffset);
    if (fault) throw fault.error;
    if (this.wanted === 0) return;
    this.reportJunk();
    const isInside = next < received;
    if (!isInside && count === undefined) return;
    const where = isInside
      ? `inside the message at position ${position} (byte ${next})`
      : `after ${position} messages; expected a count of ${count}`;
    const fix = isInside ? `To read only the whole messages, set count: ${position}` : undefined;
    const message = sentences(`The input ends at byte ${received}, ${where}`, fix);
    throw new MalformedInputError(message, { byteOffset: next, position });
  }

  /** Throws if a callback has detached or shrunk the bytes. */
  requireUnchanged(): void {
    if (this.bytes.length < this.length) throw inputChanged();
  }

  protected show(bytes: Uint8Array, base: number, length: number = bytes.length): void {
    this.bytes = bytes;
    this.base = base;
    this.length = length;
  }

  /** Makes later bytes the current ones, if any have been received. Returns whether it did. */
  protected showMore(): boolean {
    return false;
  }

  private judge(): number {
    if (this.invalidAt === this.next) return NOT_VALID;
    const { bytes, inspector } = this;
    const at = this.next - this.base;
    const size = inspector.measure(bytes, at);
    return size > 0 ? inspector.validate(bytes, at, size) : size;
  }

  /** Moves to the next offset at which the sync's first byte fits, and judges the message there. */
  private search(): number {
    const { bytes, base } = this;
    const { sync, sizing, isValid } = this.framing;
    const found = sync ? bytes.indexOf(sync.bytes[0], this.next - base + sync.offset) : -1;
    const start = (found < 0 ? this.length : found) - (sync?.offset ?? 0);
    this.next = Math.max(this.next, base + start);
    const size = this.judge();
    if (size <= 0 || !sync || sizing.kind !== "fixed" || isValid) return size;
    // Nothing else tells such a message from junk that happens to have the sync.
    const following = this.next - base + size;
    if (following + sync.end > this.length) return this.isLast ? size : WAIT;
    return hasSync(sync, bytes, following) ? size : NOT_VALID;
  }

  private reportJunk(): void {
    const { junkStart } = this;
    const { onJunk } = this.course;
    if (junkStart === NO_JUNK) return;
    this.junkStart = NO_JUNK;
    onJunk?.(junkStart, this.next - junkStart);
  }

  private faultAtNext(verdict: number): MalformedInputError {
    const { position, next: byteOffset } = this;
    const problem = this.inspector.describe(verdict, this.bytes, byteOffset - this.base);
    const fix = this.framing.sync && "To pass over damaged input, set onJunk";
    const message = sentences(
      `The message at position ${position} (byte ${byteOffset}) ${problem}`,
      fix,
    );
    return new MalformedInputError(message, { byteOffset, position });
  }
}
