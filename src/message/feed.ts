import { NO_BYTES } from "../base/bytes.js";
import { recordBytes } from "../base/views.js";
import { copyBytes, heap } from "../engine/heap.js";
import { inputChanged } from "../plan/meaning.js";
import { HeldBytes } from "../stream/held-bytes.js";
import type { RowFeed } from "../stream/row-feed.js";
import { Framer } from "./framer.js";

/** Copying a chunk of this size takes less time than a batch for just the message that it completes. */
const MAX_JOINED_BYTES = 4096;
/** Of a larger chunk, this much is joined at first. */
const MIN_SEAM_BYTES = 256;

/**
 * Frames messages that arrive in chunks. A chunk is read where it is, unless the last one left some bytes.
 * Those are then joined with the chunk's start, in a seam that grows until the framer is past them.
 */
export class MessageFeed extends Framer implements RowFeed {
  private readonly held = new HeldBytes();
  private chunk: Uint8Array = NO_BYTES;
  /** Where the chunk starts in the input. */
  private chunkBase = 0;

  takeRows(given: unknown): number {
    this.chunk = recordBytes(given, "A chunk");
    this.chunkBase = this.received;
    this.received += this.chunk.length;
    if (this.held.length === 0) this.show(this.chunk, this.chunkBase);
    else this.growSeam(this.next);
    return this.beginPiece();
  }

  keepRest(): void {
    const { held, bytes } = this;
    const used = this.wanted > 0 ? Math.min(this.next - this.base, bytes.length) : bytes.length;
    if (held.length > 0) held.drop(used);
    else if (used < bytes.length) held.add(bytes, used, bytes.length - used);
    this.chunk = NO_BYTES;
    this.chunkBase = this.received;
    this.show(NO_BYTES, this.received);
  }

  unfinished(): Uint8Array | undefined {
    return this.isInStep ? this.held.view() : undefined;
  }

  takeRest(): number {
    const { held, received } = this;
    this.isLast = true;
    this.show(held.view(), received - held.length);
    return this.beginPiece();
  }

  /** It goes on from the seam into the chunk, so that the kernels take both in one batch. */
  override copyAhead(length: number, dst: number): void {
    const { chunk, chunkBase, next } = this;
    const held = Math.min(length, Math.max(0, chunkBase - next));
    if (chunkBase + chunk.length < next + length && held < length) throw inputChanged();
    super.copyAhead(held, dst);
    copyBytes(chunk, next + held - chunkBase, length - held, heap.u8, dst + held);
  }

  protected override showMore(): boolean {
    const { held, base } = this;
    if (held.length === 0 || base + held.length === this.received) return false;
    if (this.next < this.chunkBase) {
      this.growSeam(base);
    } else {
      held.drop(held.length);
      this.show(this.chunk, this.chunkBase, this.received - this.chunkBase);
    }
    return true;
  }

  private beginPiece(): number {
    this.origin = this.next;
    return this.wanted > 0 ? Math.max(0, this.received - this.next) : 0;
  }

  /** The held bytes start at `base`. They grow by a share, since the size that they need may be unknown. */
  private growSeam(base: number): void {
    const { held, chunk } = this;
    const end = base + held.length;
    const rest = this.received - end;
    const share = Math.max(MIN_SEAM_BYTES, Math.ceil(held.length / 4));
    const length = rest <= MAX_JOINED_BYTES ? rest : Math.min(rest, share);
    if (this.chunkBase + chunk.length < this.received) throw inputChanged();
    held.add(chunk, end - this.chunkBase, length);
    this.show(held.view(), base);
  }
}
