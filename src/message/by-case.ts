// A field that several cases have, each in its own way.

import type { Fault } from "../base/errors.js";
import type { Value } from "../base/int-type.js";
import { wholeBits, wireName, wireOf } from "../base/stored-bits.js";
import { encoded, writeCodes } from "../base/text.js";
import { indexSizeOf, type Lanes, type StoredInteger } from "../engine/engine.js";
import { heap, numbersIn, unsigned } from "../engine/heap.js";
import { allBits, allocate, copyBits, push } from "../engine/stack.js";
import { indexOfVariant, type Variant, valueOfVariant } from "../enum/scalar.js";
import { type Read, valueReader } from "../field/codec.js";
import type { Location } from "../field/errors.js";
import {
  type ByCase,
  type EnumField,
  endOfField,
  type Field,
  hasMarksByCase,
  isStrictText,
  type RecordNode,
  type TextField,
  textBits,
} from "../field/node.js";
import { enumField } from "../field/variants.js";
import { isMark } from "../layout/no-data.js";
import type { Batch } from "../read/batch.js";
import { lanesIn } from "../read/reader.js";
import type { Loader, Source } from "../read/source.js";
import type { MessageNode } from "./definition.js";
import { type Frames, messageIn, sizeOf, startOf } from "./frames.js";

/** The fields that all of some cases have, under one name and one type. They are by the index of their variant. */
export function sharedFields(cases: readonly (readonly [number, RecordNode])[]): Field[] {
  const names = [...(cases[0]?.[1].fields.keys() ?? [])];
  return names.flatMap((name) => {
    const parts = cases.flatMap(([, { fields }]) => fields.get(name) ?? []);
    if (parts.length < cases.length || !agreeIn(parts, typeOf)) return [];
    const areAlike = agreeIn(parts, storageOf);
    if (areAlike && agreeIn(parts, ({ offset }) => offset)) return parts[0];
    const byCase = { fields: new Map(cases.map(([index], i) => [index, parts[i]])), areAlike };
    const offset = parts.reduce((least, { offset }) => Math.min(least, offset), Infinity);
    return { ...(areAlike ? parts[0] : plainFieldFor(parts)), offset, byCase };
  });
}

function agreeIn(parts: readonly Field[], traitOf: (field: Field) => unknown): boolean {
  return parts.length === 1 || new Set(parts.map(traitOf)).size === 1;
}

function typeOf(field: Field): unknown {
  if (field.kind === "number") return field.flags ?? wireName(field.type);
  return field.kind === "enum" ? field.enumeration : field.kind;
}

/** All that says how a field of some type is read, but its offset. */
function storageOf(field: Field): string {
  const { stored } = field;
  const rules =
    field.kind === "text"
      ? [field.encoding, field.isLossy]
      : field.kind === "enum"
        ? [field.policy, field.noData?.name, ...(field.noData?.marks ?? [])]
        : [...(field.marks ?? [])];
  return JSON.stringify([{ ...stored, lane: stored.lane.name }, rules.map(String)]);
}

/** A field of the type that they all have, which can hold the value of any. */
function plainFieldFor(parts: readonly Field[]): Field {
  const [first] = parts;
  if (first.kind === "number") return { ...first, stored: wholeBits(first.type), marks: undefined };
  if (first.kind === "enum")
    return enumField(first, first.enumeration, wholeBits(wireOf(first.def.type)), {
      policy: "keep",
    });
  const texts = parts as TextField[];
  const encoding = texts.every((text) => text.encoding === "latin1") ? "latin1" : "utf-8";
  // In UTF-8, a byte that is not UTF-8 already becomes up to three.
  const widthOf = (text: TextField): number =>
    encoding === "latin1" || isStrictText(text) ? 1 : 3;
  const byteLength = texts.reduce(
    (most, text) => Math.max(most, text.stored.size * widthOf(text)),
    0,
  );
  // It is lossy, since each case checks its own.
  return { ...first, stored: textBits(byteLength), byteLength, encoding, isLossy: true };
}

/** What it needs of the reader of messages. */
export interface Messages {
  readonly def: MessageNode;
  readonly frames: Frames;
  sourceOf(field: Field): Source;
  gather(batch: Batch, frames: Frames, integer: StoredInteger): number;
  locate(batch: Batch, source: Pick<Source, "field">, row: number): Location;
  faultIn(batch: Batch, field: Field, row: number): Fault | undefined;
}

/** The field of one case. */
interface CasePart {
  readonly field: Field;
  /** The least size of a message that holds it. */
  readonly needed: number;
  readonly read: Read;
}

/** Where only the offsets differ, the kernels gather the field as any other. Otherwise it is read row by row. */
export class ByCaseLoader implements Loader {
  private readonly reader: Messages;
  private readonly byCase: ByCase;
  private readonly tag: Source;
  /** By the index of their kind. */
  private readonly parts: CasePart[] = [];
  /** A bit for each row of the last batch but those whose number is missing. */
  private present = 0;

  constructor(reader: Messages, byCase: ByCase) {
    const tag = reader.def.tag as EnumField;
    this.reader = reader;
    this.byCase = byCase;
    this.tag = reader.sourceOf(tag);
    for (const [index, field] of byCase.fields) {
      const needed = endOfField(field) + reader.def.framing.trailer;
      this.parts[index] = { field, needed, read: valueReader(field) };
    }
  }

  lanes(batch: Batch, source: Source, mayNarrow: boolean): Lanes {
    return lanesIn(batch, source, this.integersOf(batch, source), mayNarrow);
  }

  integersOf(batch: Batch, source: Source): number {
    const integer = source.integer as StoredInteger;
    integer.address ||= this.byCase.areAlike
      ? this.gather(batch, source)
      : this.readEach(batch, source);
    return integer.address;
  }

  /** Gathering is what checks each row. */
  checkPresence(batch: Batch, source: Source): void {
    this.integersOf(batch, source);
  }

  locate(batch: Batch, _source: Source, row: number): Location {
    return this.reader.locate(batch, this.partsIn(batch)(row), row);
  }

  rowsWithNumber(batch: Batch): number | undefined {
    if (this.present === 0) return undefined;
    const bits = copyBits(batch.bits(), batch.count);
    batch.engine.keep(bits, this.present, false, batch.count);
    return bits;
  }

  /** Gives the field of each selected row. Its tag has been checked. */
  private partsIn(batch: Batch): (row: number) => CasePart {
    const { tag, parts } = this;
    const { def } = tag.field as EnumField;
    const size = indexSizeOf(def);
    const [indices, first] = [unsigned(size), tag.indices(batch).address >> (size >> 1)];
    // `onUnknown` or `noData` may give a name to a tag that the look-up has missed.
    const indexOfMiss = (row: number): number =>
      indexOfVariant(def, tag.meaning.variantOf(tag.laneAt(batch, row)));
    return (row) => parts[indices[first + row]] ?? parts[indexOfMiss(row)];
  }

  /** Moves the start of each message on, so that its field lies where the lowest of them does. */
  private gather(batch: Batch, { field, integer }: Source): number {
    const { reader } = this;
    const { frames, def } = reader;
    const { u32 } = heap;
    const partAt = this.partsIn(batch);
    const [starts, sizes] = [frames.starts, frames.sizes].map((list) =>
      push(heap.u8, list, 4 * batch.count),
    );
    for (let i = 0; i < batch.selected; i++) {
      const row = batch.rowOf(i);
      const part = partAt(row);
      const size = sizeOf(frames, row);
      if (!def.isTrimmed && part.needed > size)
        batch.fail(row, reader.faultIn(batch, part.field, row) as Fault);
      const shift = Math.min(part.field.offset - field.offset, size);
      u32[(starts >> 2) + row] += shift;
      u32[(sizes >> 2) + row] -= shift;
    }
    return reader.gather(
      batch,
      { stretch: frames.stretch, starts, sizes },
      integer as StoredInteger,
    );
  }

  private readEach(batch: Batch, { field, laneBytes }: Source): number {
    const { reader } = this;
    const { frames, def } = reader;
    const { bytes, at } = frames.stretch;
    const store = laneWriter(field);
    const partAt = this.partsIn(batch);
    const dst = allocate(batch.count * laneBytes);
    heap.u8.fill(0, dst, dst + batch.count * laneBytes);
    if (hasMarksByCase(field)) this.present = allBits(batch.count);
    for (let i = 0; i < batch.selected; i++) {
      const row = batch.rowOf(i);
      const part = partAt(row);
      const isWhole = part.needed <= sizeOf(frames, row);
      const short =
        isWhole || !def.isTrimmed ? undefined : messageIn(frames, row, def.framing.trailer);
      const value = isWhole
        ? part.read(bytes, at + startOf(frames, row))
        : short && part.read(short, 0);
      if (value === undefined) batch.fail(row, reader.faultIn(batch, part.field, row) as Fault);
      else store(value as Variant, dst + row * laneBytes);
      if (part.field.kind === "number" && isMark(part.field.marks, value))
        heap.u8[this.present + (row >> 3)] &= ~(1 << (row & 7));
    }
    return dst;
  }
}

function laneWriter(field: Field): (value: Variant, address: number) => void {
  if (field.kind === "text")
    return (text, address) => writeCodes(encoded(text as string, field.encoding), heap.u8, address);
  const [lanes, { size }] = [numbersIn(field.stored), field.stored];
  return (value, address) => {
    lanes[address / size] =
      field.kind === "enum" ? valueOfVariant(field.def, value) : (value as Value);
  };
}
