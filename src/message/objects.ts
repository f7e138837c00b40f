// The answer of `toArray`: an object for each message, with the common fields, those of its case, and its bytes.

import { appended, type Row } from "../base/collections.js";
import { NO_BYTES } from "../base/stored-bits.js";
import { copyBytes } from "../engine/heap.js";
import type { Codec, Read } from "../field/node.js";
import { valueField } from "../read/paths.js";
import type { Answer } from "../read/run.js";
import { selectedValues } from "../read/sinks/columns.js";
import { type Frames, sizeOf, startOf } from "./frames.js";
import { chosenReader, type Kinds } from "./payload.js";
import type { MessageReader } from "./reader.js";

/** The kinds that `only` has left, and how many of a query's filters are calls of it. */
export interface Choice {
  readonly kinds: Kinds;
  readonly filters: number;
}

/** In a longer piece, the kernels gain more than a batch takes to start. With a checksum, they gain sooner. */
const MAX_ALONE = 2048;
const MAX_CHECKED_ALONE = 512;

export function messageObjects(
  reader: MessageReader,
  payload: Codec,
  choice?: Choice,
): Answer<Row[]> {
  const { isSized, framing } = reader.def;
  const source = reader.sourceOf(valueField(payload));
  const shelf = isSized ? new Shelf() : undefined;
  const read = choice ? chosenReader(reader.def, choice.kinds) : payload.read;
  const own = choice?.filters ?? 0;
  const most = framing.checksum ? MAX_CHECKED_ALONE : MAX_ALONE;
  let all: Row[] = [];
  return {
    sources: [source],
    takeAlone: (length, filters) =>
      length <= most && filters === own && read !== undefined && readEach(reader, read, shelf, all),
    take(batch) {
      const objects = selectedValues(batch, source) as Row[];
      if (shelf) addBytes(reader.frames, objects, shelf);
      all = appended(all, objects);
    },
    finish() {
      const found = all;
      all = [];
      return found;
    },
  };
}

/** It adds to the objects. At a message that it cannot read, it returns false, and a batch then finds the fault. */
function readEach(
  { def, framer }: MessageReader,
  read: Read,
  shelf: Shelf | undefined,
  objects: Row[],
): boolean {
  const { trailer } = def.framing;
  const cursor = { at: 0, end: 0 };
  for (let size = framer.seek(); size > 0; size = framer.seek()) {
    const { bytes } = framer;
    try {
      for (; size > 0; size = framer.measureNext()) {
        const at = framer.next - framer.base;
        let object: Row | undefined;
        cursor.end = at + size - trailer;
        try {
          object = read(bytes, at, cursor) as Row | undefined;
        } catch {
          framer.trustNext();
          return false;
        }
        framer.pass(size);
        if (object === undefined) continue;
        if (shelf !== undefined) object.bytes = shelf.add(bytes, at, size, bytes.length);
        // V8 does not inline a `push` to an array that starts empty.
        objects[objects.length] = object;
      }
    } finally {
      shelf?.fill();
    }
  }
  return true;
}

function addBytes(frames: Frames, objects: readonly Row[], shelf: Shelf): void {
  const { bytes, at, listing } = frames.stretch;
  // A fault leaves only the rows before it, so the selected ones are the first.
  for (let row = 0; row < objects.length; row++)
    objects[row].bytes = shelf.add(
      bytes,
      at + startOf(frames, row),
      sizeOf(frames, row),
      at + listing.length,
    );
  shelf.fill();
}

/** The buffers of small chunks grow to the first, so that a short stream takes little memory. */
const MAX_GROWN_BYTES = 8192;
const MAX_SHELF_BYTES = 65_536;
/** Messages that are this near are copied in one piece, with the bytes between them. An object takes more. */
const MAX_GAP = 128;

/** The `bytes` of messages share buffers, from one chunk to the next too. A buffer takes as long to make as 40 views. */
class Shelf {
  /** That of `bytes`, which takes longer to ask for than a view takes to make. */
  private buffer: ArrayBufferLike = NO_BYTES.buffer;
  private bytes: Uint8Array = NO_BYTES;
  private used = 0;
  /** The bytes that have yet to be copied, to where the used ones end. */
  private source: Uint8Array = NO_BYTES;
  private start = 0;
  private end = 0;

  /** Gives the view that will have these bytes once `fill` has been called. More may follow them, up to `limit`. */
  add(source: Uint8Array, at: number, size: number, limit: number): Uint8Array {
    const isNear = source === this.source && at - this.end <= MAX_GAP;
    if (!isNear || this.used + at + size - this.start > this.bytes.length)
      this.startAt(source, at, size, limit);
    this.end = at + size;
    return new Uint8Array(this.buffer, this.used + at - this.start, size);
  }

  fill(): void {
    if (this.source === NO_BYTES) return;
    copyBytes(this.source, this.start, this.end - this.start, this.bytes, this.used);
    this.used += this.end - this.start;
    this.source = NO_BYTES;
  }

  /** A buffer that has been transferred has no room. */
  private startAt(source: Uint8Array, at: number, size: number, limit: number): void {
    this.fill();
    this.source = source;
    this.start = at;
    if (this.used + size <= this.bytes.length) return;
    const grown = Math.min(2 * this.bytes.length, MAX_GROWN_BYTES);
    this.buffer = new ArrayBuffer(Math.max(size, grown, Math.min(limit - at, MAX_SHELF_BYTES)));
    this.bytes = new Uint8Array(this.buffer);
    this.used = 0;
  }
}
