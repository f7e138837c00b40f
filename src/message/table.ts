// Messages as queries see them: the common fields, and those that `only` has added.

import { type Row, remember } from "../base/collections.js";
import { listChoices, shorten } from "../base/wording.js";
import { namesOf } from "../codec/members.js";
import type { Variant, Wanted } from "../enum/scalar.js";
import { type Codec, endOfField, type Field, type Found, isStrictText } from "../field/node.js";
import { parseWhere } from "../query/conditions.js";
import type { QueryTable } from "../query/create-query.js";
import { Paths, valueField } from "../read/paths.js";
import type { Answer } from "../read/run.js";
import { valueColumn } from "../read/sinks/columns.js";
import { Output } from "../read/sinks/output.js";
import type { Source } from "../read/source.js";
import { type LookAhead, lookAheadBy, probeOf, type RowRules, testsOf } from "../stream/stream.js";
import type { MessageNode } from "./definition.js";
import { copySelected, sizeOf } from "./frames.js";
import { findInKinds, type Kinds } from "./payload.js";
import type { MessageReader } from "./reader.js";

export type MessageTable = QueryTable<MessageReader>;

/** `chosen` is the kinds that `only` has left. */
export function tableOfMessages(def: MessageNode, payload: Codec, chosen?: Kinds): MessageTable {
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
    objects: (reader) => messageObjects(reader, payload),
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
      return { table: tableOfMessages(def, payload, kinds), where };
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

/** An object for each selected message, with the common fields, those of its case, and its bytes. */
function messageObjects(reader: MessageReader, payload: Codec): Answer<Row[]> {
  const source = reader.sourceOf(valueField(payload));
  if (!reader.def.isSized) return valueColumn(source);
  reader.copiesWhole = true;
  return valueColumn<Row>(source, (batch, objects) => {
    const { frames } = reader;
    // A fault leaves only the rows before it, so the selected ones are the first.
    let length = 0;
    for (let row = 0; row < objects.length; row++) length += sizeOf(frames, row);
    // They share one new buffer, since a buffer takes far longer to make than a view.
    const output = new Output(Uint8Array);
    output.open(length, length);
    copySelected(batch, frames, output, 0);
    const { buffer } = output.finish();
    for (let row = 0, at = 0; row < objects.length; row++) {
      const size = sizeOf(frames, row);
      objects[row].bytes = new Uint8Array(buffer, at, size);
      at += size;
    }
  });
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
