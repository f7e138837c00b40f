// A message with no size is passed over again each time that it could be whole. So that this takes linear
// time, its long parts note how far they have got, and go on from there.

import { remember } from "../base/collections.js";
import type { Checkpoint, Checkpoints, Read } from "../field/node.js";

/** A shorter part is passed again in the time that its checkpoint would take. */
const MIN_NOTED_BYTES = 256;

export class AwaitedMessage implements Checkpoints {
  /** Where in the input it starts, and where it ends at the least. */
  readonly start: number;
  end = 0;
  /** Where it starts in the bytes at hand, which may have moved since the last pass. */
  origin = 0;
  private noted: Map<Read, Map<number, Checkpoint>> | undefined = undefined;

  constructor(start: number) {
    this.start = start;
  }

  find(reader: Read, at: number): Checkpoint | undefined {
    return this.noted?.get(reader)?.get(at - this.origin);
  }

  note(reader: Read, at: number, length: number, count = 0, value?: unknown): void {
    if (length < MIN_NOTED_BYTES) return;
    this.noted ??= new Map();
    remember(this.noted, reader, () => new Map()).set(at - this.origin, { length, count, value });
  }
}
