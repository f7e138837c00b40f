// Messages as queries see them: the common fields, and those that `only` has added.

import { remember } from "../base/collections.js";
import { listChoices, shorten } from "../base/wording.js";
import { namesOf } from "../codec/members.js";
import type { Variant, Wanted } from "../enum/scalar.js";
import { type Codec, endOfField, type Field, type Found, isStrictText } from "../field/node.js";
import { parseWhere } from "../query/conditions.js";
import type { QueryTable } from "../query/create-query.js";
import { Paths } from "../read/paths.js";
import type { Answer } from "../read/run.js";
import { Output } from "../read/sinks/output.js";
import type { Source } from "../read/source.js";
import { type LookAhead, lookAheadBy, probeOf, type RowRules, testsOf } from "../stream/stream.js";
import type { MessageNode } from "./definition.js";
import { copySelected } from "./frames.js";
import { type Choice, messageObjects } from "./objects.js";
import { findInKinds, type Kinds } from "./payload.js";
import type { MessageReader } from "./reader.js";

export type MessageTable = QueryTable<MessageReader>;

export function tableOfMessages(def: MessageNode, payload: Codec, choice?: Choice): MessageTable {
  const chosen = choice?.kinds;
  const paths = pathsOfKinds(def, chosen ?? []);
  return {
    fields: paths.fields,
    paths,
    fixFor(name) {
      const owners = [...def.cases.keys()].filter((kind) =>
        def.cases.get(kind)?.find(String(name)),
      );
      if (owners.length === 0) return undefined;
      return `it is a field of ${listChoices(owners)}, so use only to choose cases that all have it, with one type.`;
    },
    objects: (reader) => messageObjects(reader, payload, choice),
    bytes: messageCopies,
    lookAhead: (reader, sources) => lookAheadFor(reader, sources, chosen),
    only(names) {
      const { name, tag } = def;
      const fix = "use where, or give it a tag";
      if (!tag) throw new TypeError(`only needs a tag, and ${shorten(name)} has none; ${fix}`);
      const where = parseWhere(paths, { [tag.name as string]: names });
      const kinds = [...(where[0].criterion as Wanted)].filter(
        (kind) => chosen?.includes(kind) ?? true,
      );
      const filters = (choice?.filters ?? 0) + 1;
      return { table: tableOfMessages(def, payload, { kinds, filters }), where };
    },
  };
}

/** Finding the fields takes as long as reading 1,000 messages, so a type keeps those of this many choices. */
const MAX_CHOICES = 256;
const pathsByChoice = new WeakMap<MessageNode, Map<string, Paths>>();

function pathsOfKinds(def: MessageNode, kinds: Kinds): Paths {
  const known = remember(pathsByChoice, def, () => new Map<string, Paths>());
  if (known.size > MAX_CHOICES) known.clear();
  // Kinds with no name all have the same fields.
  const choice = JSON.stringify(kinds.map((kind) => typeof kind === "string" && kind));
  const { members = [] } = def.cases.get(kinds[0]) ?? def.common;
  const find = (path: string): Found | undefined => findInKinds(def, path, kinds);
  return remember(known, choice, () => new Paths(namesOf(members), find));
}

/** The selected messages, as they were stored. */
function messageCopies(reader: MessageReader): Answer<Uint8Array> {
  const output = new Output(Uint8Array);
  reader.copiesWhole = true;
  return {
    open: (length) => output.open(length),
    take(batch) {
      const frames = reader.frames;
      copySelected(batch, frames, output, batch.seen - frames.stretch.listing.length);
    },
    finish: () => output.finish(),
  };
}

function lookAheadFor(
  reader: MessageReader,
  sources: readonly Source[],
  chosen: readonly Variant[] | undefined,
): LookAhead | undefined {
  const { def, framer } = reader;
  const { sizing, isValid, checksum, trailer } = def.framing;
  const tests = testsOf(sources);
  const fields = sources.map(({ field }) => field);
  if (!tests || isValid || checksum || sizing.kind === "read") return undefined;
  const sizeAt: RowRules["sizeAt"] = (bytes, at, end) =>
    framer.isInJunk ? -1 : framer.inspector.measure(bytes, at, end);
  // The bytes that a trimmed message lacks read as zeros, and not as what a probe finds there.
  if (def.isTrimmed)
    return tests.probes.length > 0 ? undefined : lookAheadBy({ ...tests, sizeAt, trailer });
  const common = fields.filter(({ name }) => def.common.find(name));
  const sizeFor = (some: Field[]): number =>
    Math.max(0, ...some.map((field) => endOfField(field) + trailer));
  const [ofAll, ofChosen] = [sizeFor(common), sizeFor(fields)];
  // With a tag of one byte, only the chosen kinds need the fields of their case.
  const hasOwn = common.length < fields.length;
  const tag = hasOwn ? sources.find(({ field }) => field.name === def.tag?.name) : undefined;
  const byTag = tag && probeOf(tag, (kind) => (chosen?.includes(kind) ? ofChosen : 0));
  return lookAheadBy({
    sizeAt,
    trailer,
    texts: tests.texts,
    probes: byTag && ofChosen > ofAll ? [...tests.probes, byTag] : tests.probes,
    leastSize: byTag ? ofAll : ofChosen,
    hasTexts: common.some(isStrictText) ? undefined : byTag,
  });
}
