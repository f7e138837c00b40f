import type { Layout } from "../layout/layout.js";
import { endOfField } from "../layout/offsets.js";
import type { PlanField } from "../plan/field.js";
import { ChunkBuffer } from "../stream/chunk-buffer.js";
import {
  isGoodText,
  type Probe,
  passes,
  probesOfValues,
  strictTexts,
  type TextPlace,
} from "../stream/probes.js";
import type { RowFeed } from "../stream/row-feed.js";
import type { Framing } from "./framing.js";
import { Inspector, WAIT } from "./inspector.js";
import { isMerged } from "./merge.js";
import type { MessageSchema } from "./schema.js";

/** What a message must pass to wait. */
interface Checks {
  readonly leastSize: number;
  readonly probes: readonly Probe[];
  readonly texts: readonly TextPlace[];
  /** If the texts are read only in the chosen kinds: a probe that has a size above 0 for just those. */
  readonly textKinds: Probe | undefined;
}

/** For a summary that reads these fields. Undefined if its chunks can never wait. */
export function messageBuffer(
  feed: RowFeed,
  schema: MessageSchema,
  fields: readonly PlanField[],
): ChunkBuffer | undefined {
  const { def } = schema;
  const { framing } = def;
  const { sizing, isValid, trailer } = framing;
  const probes = probesOfValues(fields);
  if (!probes || isValid || sizing.kind === "read" || fields.some(isMerged)) return undefined;
  const texts = strictTexts(fields);
  // The bytes that a trimmed message lacks read as zeros, and not as what a probe finds there.
  if (def.isTrimmed) {
    const checks = { leastSize: 0, probes, texts, textKinds: undefined };
    return probes.length > 0 ? undefined : new MessageBuffer(feed, framing, checks);
  }
  const common = fields.filter(({ name }) => (name as string) in def.given);
  const [ofAll, ofChosen] = [common, fields].map((some) =>
    some.reduce((size, { layout }) => Math.max(size, endOfField(layout as Layout) + trailer), 0),
  );
  const byTag = common.length < fields.length ? schema.probeOfTag(ofChosen) : undefined;
  return new MessageBuffer(feed, framing, {
    leastSize: byTag ? ofAll : ofChosen,
    probes: byTag && ofChosen > ofAll ? [...probes, byTag] : probes,
    texts,
    textKinds: strictTexts(common).length === 0 ? byTag : undefined,
  });
}

class MessageBuffer extends ChunkBuffer {
  private readonly inspector: Inspector;
  private readonly trailer: number;
  private readonly checks: Checks;

  constructor(feed: RowFeed, framing: Framing, checks: Checks) {
    super(feed);
    this.inspector = new Inspector(framing);
    this.trailer = framing.trailer;
    this.checks = checks;
  }

  protected take(chunk: Uint8Array, end: number): boolean {
    const { store, inspector } = this;
    const { leastSize, probes, texts } = this.checks;
    store.set(chunk, this.length);
    for (let at = this.next; ; ) {
      const size = inspector.measure(store, at, end);
      if (size === WAIT) {
        this.next = at;
        return true;
      }
      // A fault is below 0.
      if (size < leastSize || !passes(probes, store, at, size)) return false;
      if (texts.length > 0 && !this.passesTexts(at, size)) return false;
      at += size;
    }
  }

  private passesTexts(at: number, size: number): boolean {
    const { store, view, trailer } = this;
    const { texts, textKinds } = this.checks;
    if (textKinds && textKinds.leastSizes[store[at + textKinds.offset]] === 0) return true;
    for (let i = 0; i < texts.length; i++) {
      const { start, length } = texts[i];
      const end = Math.min(start + length, size - trailer);
      if (!isGoodText(store, view, at + start, at + end)) return false;
    }
    return true;
  }
}
