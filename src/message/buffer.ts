import type { Layout } from "../layout/layout.js";
import { endOfField } from "../layout/offsets.js";
import type { PlanField } from "../plan/field.js";
import { ChunkBuffer } from "../stream/chunk-buffer.js";
import { type Probe, passes, probesOfValues } from "../stream/probes.js";
import type { RowFeed } from "../stream/row-feed.js";
import type { Framing } from "./framing.js";
import { Inspector, WAIT } from "./inspector.js";
import { isMerged } from "./merge.js";
import type { MessageSchema } from "./schema.js";

/** For a summary that reads these fields. Undefined if its chunks can never wait. */
export function messageBuffer(
  feed: RowFeed,
  schema: MessageSchema,
  fields: readonly PlanField[],
): ChunkBuffer | undefined {
  const { def } = schema;
  const { sizing, isValid } = def.framing;
  const probes = probesOfValues(fields);
  if (!probes || isValid || sizing.kind === "read" || fields.some(isMerged)) return undefined;
  // The bytes that a trimmed message lacks read as zeros, and not as what a probe finds there.
  if (def.isTrimmed)
    return probes.length > 0 ? undefined : new MessageBuffer(feed, def.framing, 0, []);
  const leastSize = (some: readonly PlanField[]): number =>
    some.reduce(
      (size, { layout }) => Math.max(size, endOfField(layout as Layout) + def.trailer),
      0,
    );
  const ofAll = leastSize(fields.filter(({ name }) => (name as string) in def.given));
  const ofChosen = leastSize(fields);
  const byTag = ofChosen > ofAll ? schema.probeOfTag(ofChosen) : undefined;
  return byTag
    ? new MessageBuffer(feed, def.framing, ofAll, [...probes, byTag])
    : new MessageBuffer(feed, def.framing, ofChosen, probes);
}

class MessageBuffer extends ChunkBuffer {
  private readonly inspector: Inspector;
  private readonly leastSize: number;
  private readonly probes: readonly Probe[];

  constructor(feed: RowFeed, framing: Framing, leastSize: number, probes: readonly Probe[]) {
    super(feed);
    this.inspector = new Inspector(framing);
    this.leastSize = leastSize;
    this.probes = probes;
  }

  protected take(chunk: Uint8Array, end: number): boolean {
    const { store, inspector, leastSize, probes } = this;
    store.set(chunk, this.length);
    for (let at = this.next; ; ) {
      const size = inspector.measure(store, at, end);
      if (size === WAIT) {
        this.next = at;
        return true;
      }
      // A fault is below 0.
      if (size < leastSize || !passes(probes, store, at, size)) return false;
      at += size;
    }
  }
}
