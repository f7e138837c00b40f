// Messages as queries see them: the common fields, and those that `only` has added.

import type { Row } from "../base/collections.js";
import { listChoices, shorten } from "../base/wording.js";
import { indexOfVariant, type Variant } from "../enum/scalar.js";
import { formReader } from "../field/codec.js";
import { type EnumField, endOfField, isStrictText } from "../field/node.js";
import { parseWhere } from "../query/conditions.js";
import type { QueryTable } from "../query/create-query.js";
import type { Batch } from "../read/batch.js";
import type { Answer } from "../read/run.js";
import { Output } from "../read/sinks/output.js";
import { rowObjects } from "../read/sinks/rows.js";
import type { Source } from "../read/source.js";
import { type LookAhead, lookAheadBy, probeOf, type RowRules, testsOf } from "../stream/stream.js";
import { sharedFields } from "./by-case.js";
import type { MessageNode } from "./definition.js";
import { copySelected, type Frames, sizeOf } from "./frames.js";
import type { MessageReader } from "./reader.js";

/** `chosen` is the kinds that `only` has left. */
export function tableOfMessages(
  def: MessageNode,
  chosen?: ReadonlySet<Variant>,
): QueryTable<MessageReader> {
  const cases = Array.from(chosen ? def.cases : [])
    .filter(([kind]) => chosen?.has(kind))
    .map(([kind, own]) => [indexOfVariant((def.tag as EnumField).def, kind), own] as const);
  const shared = cases.length === chosen?.size ? sharedFields(cases) : [];
  const added = shared.map((field) => [field.name as string, field] as const);
  const fields = added.length > 0 ? new Map([...def.common.fields, ...added]) : def.common.fields;
  return {
    fields,
    fixFor(name) {
      const owners = [...def.cases]
        .filter(([, own]) => own.fields.has(name as string))
        .map(([kind]) => kind);
      if (owners.length === 0) return undefined;
      return `it is a field of ${listChoices(owners)}, so use only to choose cases that all have it, with one type.`;
    },
    objects: messageObjects,
    bytes: messageCopies,
    lookAhead: (reader, sources) => lookAheadFor(reader, sources, chosen),
    only(names) {
      const { name, tag } = def;
      if (!tag)
        throw new TypeError(
          `only needs a tag, and ${shorten(name)} has none; use where, or give it a tag`,
        );
      const where = parseWhere({ fields }, { [tag.name as string]: names });
      const kinds = [...(where[0].criterion as ReadonlySet<Variant>)].filter(
        (kind) => chosen?.has(kind) ?? true,
      );
      return { table: tableOfMessages(def, new Set(kinds)), where };
    },
  };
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
function messageObjects(reader: MessageReader): Answer<Row[]> {
  const { def } = reader;
  const readForm = formReader(def);
  const { trailer } = def.framing;
  // The tag may be missing too, so it is read again.
  const readShort = (row: number): Row | undefined => {
    const payload = reader.payloadOf(row);
    return def.isTrimmed ? readForm(payload, 0).read(payload, 0) : undefined;
  };
  reader.copiesWhole = true;
  const readAll = (batch: Batch, objects: Row[]): number => {
    reader.dropUnselected(batch);
    const { frames } = reader;
    const bytes = copyOfAll(batch, frames);
    const { buffer } = bytes;
    for (let row = 0, at = 0; row < objects.length; row++) {
      const size = sizeOf(frames, row);
      const form = readForm(bytes, at);
      const object = form.size + trailer <= size ? form.read(bytes, at) : readShort(row);
      if (!object) return row;
      object.bytes = new Uint8Array(buffer, at, size);
      objects[row] = object;
      at += size;
    }
    return objects.length;
  };
  return rowObjects(readAll, (batch, row) =>
    readForm(reader.payloadOf(row), 0).fields.map((field) => reader.faultIn(batch, field, row)),
  );
}

/** The messages of a batch share one new buffer, since a buffer takes far longer to make than a view. */
function copyOfAll(batch: Batch, frames: Frames): Uint8Array {
  let length = 0;
  for (let row = 0; row < batch.count; row++) length += sizeOf(frames, row);
  const output = new Output(Uint8Array);
  output.open(length, length);
  copySelected(batch, frames, output, 0);
  return output.finish();
}

function lookAheadFor(
  reader: MessageReader,
  sources: readonly Source[],
  chosen: ReadonlySet<Variant> | undefined,
): LookAhead | undefined {
  const { def, framer } = reader;
  const { sizing, isValid, trailer } = def.framing;
  const tests = testsOf(sources);
  const fields = sources.map(({ field }) => field);
  if (!tests || isValid || sizing.kind === "read" || fields.some(({ byCase }) => byCase))
    return undefined;
  const sizeAt: RowRules["sizeAt"] = (bytes, at, end) =>
    framer.isInJunk ? -1 : framer.inspector.measure(bytes, at, end);
  // The bytes that a trimmed message lacks read as zeros, and not as what a probe finds there.
  if (def.isTrimmed)
    return tests.probes.length > 0 ? undefined : lookAheadBy({ ...tests, sizeAt, trailer });
  const common = fields.filter(({ name }) => def.common.fields.has(name as string));
  const [ofAll, ofChosen] = [common, fields].map((some) =>
    some.reduce((size, field) => Math.max(size, endOfField(field) + trailer), 0),
  );
  // With a tag of one byte, only the chosen kinds need the fields of their case.
  const tag = common.length < fields.length ? reader.sourceOf(def.tag as EnumField) : undefined;
  const byTag = tag && probeOf(tag, (kind) => (chosen?.has(kind) ? ofChosen : 0));
  return lookAheadBy({
    sizeAt,
    trailer,
    texts: tests.texts,
    probes: byTag && ofChosen > ofAll ? [...tests.probes, byTag] : tests.probes,
    leastSize: byTag ? ofAll : ofChosen,
    hasTexts: common.some(isStrictText) ? undefined : byTag,
  });
}
