// The fields of a message type as queries see them: the common ones, and those that `only` has added.

import { listChoices } from "../base/messages.js";
import { remember } from "../base/remember.js";
import { rowForm } from "../base/rows.js";
import type { Engine } from "../engine/engine.js";
import type { Variant } from "../enum/scalar.js";
import type { PlanField } from "../plan/field.js";
import type { QueryField, Wheres } from "../plan/schema.js";
import type { Answering, QueryRun } from "../read/run.js";
import { RowSchema, type StoredField } from "../record/row-schema.js";
import { type Probe, probeOf } from "../stream/probes.js";
import type { FieldSet, MessageDefinition } from "./definition.js";
import type { Framer } from "./framer.js";
import { MessageReader } from "./reader.js";
import { messageField, sharedFields } from "./shared-fields.js";
import { MessageBytes, MessageObjects, type Shapes } from "./sinks.js";

/** Bounds the cache, for a program that generates its sets of cases. */
const MAX_CHOICES = 256;

/** What all the schemas of one message type share. */
interface Family {
  readonly def: MessageDefinition;
  readonly common: readonly StoredField[];
  /** By the names that were chosen. */
  readonly schemas: Map<string, MessageSchema>;
  shapes: Shapes | undefined;
}

const schemas = new WeakMap<MessageDefinition, MessageSchema>();

export function messageSchemaOf(def: MessageDefinition): MessageSchema {
  return remember(schemas, def, () => {
    const common = def.fields.map(messageField);
    return new MessageSchema({ def, common, schemas: new Map(), shapes: undefined }, undefined);
  });
}

export class MessageSchema extends RowSchema<Framer, MessageReader> {
  readonly def: MessageDefinition;
  private readonly family: Family;
  /** The variants that `only` has left. It is undefined before any `only`. */
  private readonly chosen: ReadonlySet<Variant> | undefined;
  private lastProbe: { readonly size: number; readonly probe: Probe | undefined } | undefined =
    undefined;

  constructor(family: Family, chosen: ReadonlySet<Variant> | undefined) {
    super([...family.common, ...(chosen ? fieldsOfChosen(family.def, chosen) : [])]);
    this.def = family.def;
    this.family = family;
    this.chosen = chosen;
  }

  /** The schema of the messages that have one of these tags. */
  only(wanted: ReadonlySet<Variant>): MessageSchema {
    const { family } = this;
    const chosen = [...wanted].filter((variant) => this.chosen?.has(variant) ?? true);
    if (family.schemas.size > MAX_CHOICES) family.schemas.clear();
    const key = chosen
      .map((variant) => (typeof variant === "string" ? JSON.stringify(variant) : variant))
      .join();
    return remember(family.schemas, key, () => new MessageSchema(family, new Set(chosen)));
  }

  /** Passes the chosen messages only if they have `size` bytes. Undefined if the tag is wider than a byte. */
  probeOfTag(size: number): Probe | undefined {
    const { chosen, def, fields } = this;
    if (this.lastProbe?.size !== size) {
      const { stored } = fields.get(def.tag?.name as string) as StoredField;
      this.lastProbe = { size, probe: probeOf(stored, (tag) => (chosen?.has(tag) ? size : 0)) };
    }
    return this.lastProbe.probe;
  }

  fixFor(name: unknown): string | undefined {
    if (typeof name !== "string") return undefined;
    const owners = [...this.def.cases]
      .filter(([, { given }]) => name in given)
      .map(([owner]) => owner);
    if (owners.length === 0) return undefined;
    return `it is a field of ${listChoices(owners)}, so use only to choose cases that all have it, with one type.`;
  }

  override start(
    framer: Framer,
    engine: Engine,
    wheres: Wheres,
    outputs: readonly QueryField[],
    outputBytes?: number,
  ): QueryRun & { readonly reader: MessageReader } {
    const started = super.start(framer, engine, wheres, outputs, outputBytes);
    const tag = this.def.tag && this.fields.get(this.def.tag.name);
    started.reader.tag = tag && started.run.sourceOf(tag.stored);
    return started;
  }

  startObjects(framer: Framer, engine: Engine, wheres: Wheres): Answering<object[]> {
    const { family } = this;
    family.shapes ??= shapesOf(family.def);
    const { common, shapes } = family;
    const { run, sources, reader } = this.start(framer, engine, wheres, common, shapes.widestLane);
    return { run, sink: new MessageObjects(reader, sources, shapes) };
  }

  startCopy(framer: Framer, engine: Engine, wheres: Wheres): Answering<Uint8Array> {
    const { run, reader } = this.start(framer, engine, wheres, []);
    return { run, sink: new MessageBytes(reader) };
  }

  protected createReader(framer: Framer): MessageReader {
    return new MessageReader(this.def, framer);
  }
}

function indexOf({ tag }: MessageDefinition, name: string): number {
  return tag?.def.indexByName.get(name) as number;
}

function fieldsOfChosen(def: MessageDefinition, chosen: ReadonlySet<Variant>): StoredField[] {
  const cases = [...def.cases].filter(([name]) => chosen.has(name));
  if (cases.length < chosen.size) return [];
  return sharedFields(
    new Map(cases.map(([name, set]) => [indexOf(def, name), set])),
    def.fields.length,
  );
}

function shapesOf(def: MessageDefinition): Shapes {
  const byCase = <T>(make: (set: FieldSet) => T): Map<number, T> =>
    new Map(Array.from(def.cases, ([name, set]) => [indexOf(def, name), make(set)]));
  const formWith = (...sets: FieldSet[]) =>
    rowForm([...sets.flatMap(({ fields }) => fields.map(({ name }) => name)), "bytes"]);
  const caseFields = byCase(({ fields }): PlanField[] =>
    fields.map((field, i) => messageField(field, i).stored),
  );
  return {
    caseFields,
    widestLane: [...caseFields.values()]
      .flat()
      .reduce((most, { laneBytes }) => Math.max(most, laneBytes), 0),
    ofCase: byCase((set) => formWith(def, set)),
    ofOthers: formWith(def),
  };
}
