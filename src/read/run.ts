// A plan at work. One call feeds it one piece of input, and a stream feeds it many.
//
//     piece -> readers -> batch -> filters -> checks -> sink

import { remember } from "../base/remember.js";
import { earlier, type Fault, inField } from "../cursor/fault.js";
import type { Engine } from "../engine/engine.js";
import { enter, leave, mark, release } from "../engine/stack.js";
import type { Variant } from "../enum/scalar.js";
import type { PlanField } from "../plan/field.js";
import type { Filter, FilterField, Predicate, RangeTest } from "../plan/filter.js";
import type { Plan } from "../plan/plan.js";
import { type BadValue, Batch } from "./batch.js";
import { check, errorFor } from "./check.js";
import { type FilterStep, runFilter, type StepTest } from "./filter-step.js";
import { Membership, Verdicts } from "./keys/answers.js";
import { KeyTable } from "./keys/key-table.js";
import { type Reader, Source } from "./source.js";

/** Takes the selected rows of each batch, and keeps what its answer needs. */
export interface Sink {
  /** For an answer that grows with the selected rows: about how many bytes each adds. */
  readonly rowBytes?: number;
  /**
   * Called before each piece of at most `rows`. `selected` is how many the sink will get, if that
   * is known.
   */
  open?(rows: number, selected: number | undefined): void;
  /** For an answer that reads fields which are not in the plan: fails the first row that is bad in those. */
  check?(batch: Batch): void;
  take(batch: Batch): void;
}

/** A run that has not started, and its source for each field that the answer names. */
export interface QueryRun {
  readonly run: Run;
  readonly sources: readonly Source[];
  readonly engine: Engine;
}

/** A run that has not started, and the sink that makes its answer for each piece. */
export interface Answering<Answer> {
  readonly run: Run;
  readonly sink: Sink & { finish(): Answer };
}

/** The answer for an input that is one piece. */
export function answerOf<Answer>({ run, sink }: Answering<Answer>, length: number): Answer {
  run.feed(sink, length);
  return sink.finish();
}

/** An answer of unknown size may grow to this. A larger one is counted first, and allocated once. */
const MAX_GROWN_BYTES = 6 * 2 ** 20;

/** Each callback has its own for each type of integers. */
type VerdictsByCallback = Map<Predicate, Map<string, Verdicts>>;

/** Between the pieces of a stream, a callback's answers are kept for up to this many unknowns. */
const MAX_KEPT_VERDICTS = 2 ** 16;

function trimVerdicts(all: VerdictsByCallback): void {
  for (const byType of all.values())
    for (const verdicts of byType.values()) verdicts.forgetUnknownsPast(MAX_KEPT_VERDICTS);
}

export const NO_FILTERS: readonly Filter[] = [];

export class Run {
  /** The source of each of the plan's outputs. */
  readonly outputs: readonly Source[];
  /** Whether the rows are messages. A piece's length is then in bytes, and its rows are not known ahead. */
  readonly isFramed: boolean;
  /** How many rows of the piece at hand have been read. */
  rows = 0;
  private readonly plan: Plan;
  private readonly readers: readonly Reader[];
  private readonly sources: readonly Source[];
  private readonly steps: readonly FilterStep[];
  private readonly batch = new Batch();
  private rowsFed = 0;
  /** How many rows of the piece at hand have been selected. */
  private selected = 0;
  private onlyCounts = false;
  private isStream = false;
  /** One callback may serve several fields, and is still asked once about each variant. */
  private verdicts: VerdictsByCallback | undefined = undefined;

  /** There is one reader for all of the plan's fields, or one for each. */
  constructor(plan: Plan, filters: readonly Filter[], readers: readonly Reader[], engine: Engine) {
    this.plan = plan;
    this.batch.engine = engine;
    this.readers = readers;
    this.isFramed = readers[0]?.bytesRead !== undefined;
    const isShared = readers.length === 1;
    this.sources = plan.fields.map((field, i) =>
      isShared
        ? new Source(field, readers[0], plan.integerOf[i])
        : new Source(field, readers[i], 0),
    );
    this.outputs =
      plan.outputs === plan.fields
        ? this.sources
        : plan.outputs.map((field) => this.sourceOf(field));
    this.steps = filters.map((filter) => this.bind(filter));
  }

  /** The fields that the run reads. Undefined if any condition is a callback. */
  get quietFields(): readonly PlanField[] | undefined {
    return this.verdicts ? undefined : this.plan.fields;
  }

  sourceOf(field: PlanField): Source {
    return this.sources[this.plan.indexOf?.get(field) ?? 0];
  }

  /** Makes it the run of a stream. When `feed` then throws, the sink has had every row before the fault. */
  asStream(): this {
    this.isStream = true;
    return this;
  }

  /** Reads the piece that the readers have been given. It has at most `length` rows. */
  feed(sink: Sink, length: number): void {
    const isFiltered = this.steps.length > 0;
    sink.open?.(length, isFiltered || this.isFramed ? undefined : length);
    // Messages are read only once, since framing them calls the caller's functions.
    const mayCount = isFiltered && !this.isFramed;
    const most = mayCount && sink.rowBytes ? MAX_GROWN_BYTES / sink.rowBytes : Infinity;
    this.read(sink, length, most);
    if (this.onlyCounts && (this.isStream || !this.batch.bad)) {
      // Growing a large answer would take twice its memory. So the rest was only counted.
      for (const reader of this.readers) reader.rewind?.();
      sink.open?.(length, this.selected);
      this.batch.bad = undefined;
      this.read(sink, length, Infinity);
    }
    if (this.isStream && this.verdicts) trimVerdicts(this.verdicts);
    if (this.batch.bad) throw errorFor(this.batch.bad);
  }

  /** Checks the piece with no sink, and stops at its first bad value. */
  findBadValue(length: number): BadValue | undefined {
    this.read(undefined, length, 0);
    return this.batch.bad;
  }

  /** The sink gets no more batches once the piece looks like having over `most` selected rows. */
  private read(sink: Sink | undefined, length: number, most: number): void {
    const { batch } = this;
    this.rowsFed += length;
    batch.expected = this.isFramed ? 0 : this.rowsFed;
    this.rows = 0;
    this.selected = 0;
    this.onlyCounts = false;
    const frame = enter();
    try {
      const isComplete = this.readBatches(sink, length, most);
      // A bad value comes before any fault at the end of the input.
      if (!batch.bad) this.finishReaders(isComplete);
    } finally {
      leave(frame);
    }
  }

  /** Throws for the input that is cut short or damaged first. */
  private finishReaders(isComplete: boolean): void {
    const { batch, readers, plan } = this;
    let first: Fault | undefined;
    for (let i = 0; i < readers.length; i++) {
      const fault = readers[i].finish?.(batch, isComplete);
      if (fault) first = earlier(first, inField(fault, plan.fields[i].name));
    }
    if (first) throw first.error;
  }

  /** Returns false at a bad value, or if an input ends early. */
  private readBatches(sink: Sink | undefined, length: number, most: number): boolean {
    const { batch, readers } = this;
    const mustLineUp = readers.length > 1;
    const start = mark();
    while (this.rows < length) {
      const first = this.rows;
      const wanted = Math.min(this.plan.capacity, length - first);
      let count = wanted;
      batch.moveTo(first);
      for (let i = 0; i < readers.length && count > 0; i++) {
        count = readers[i].advance(batch, count, mustLineUp);
      }
      batch.seen = readers[0]?.bytesRead ?? first + count;
      batch.selectAll(count);
      this.select(sink);
      this.rows += readers[0]?.settle?.(batch) ?? count;
      if (batch.bad && !this.isStream) return false;
      this.selected += batch.selected;
      // The estimate waits for an eighth of the limit, since the first rows say little about the rest.
      this.onlyCounts ||= 8 * this.selected > most && this.selected * length > most * this.rows;
      if (batch.selected > 0 && !this.onlyCounts) sink?.take(batch);
      release(start);
      if (batch.bad || count === 0 || (mustLineUp && count < wanted)) return false;
    }
    return true;
  }

  private select(sink: Sink | undefined): void {
    const { batch, steps, outputs } = this;
    for (let i = 0; i < steps.length && batch.selected > 0; i++) runFilter(batch, steps[i]);
    if (outputs.length > 0) this.readers[0].dropUnselected?.(batch);
    for (let i = 0; i < outputs.length && batch.selected > 0; i++) check(batch, outputs[i]);
    if (batch.selected > 0) sink?.check?.(batch);
  }

  private bind({ fields, tests, exclusions }: Filter): FilterStep {
    const bindTest = (test: RangeTest): StepTest => ({ source: this.sourceOf(test.field), test });
    return {
      fields: fields.map(({ field, choice, isNegated }) => {
        const source = this.sourceOf(field);
        const table = choice && new KeyTable(source, Uint8Array, this.answersFor(field, choice));
        return { source, table, isNegated };
      }),
      tests: tests.map(bindTest),
      exclusions: exclusions.map((all) => all.map(bindTest)),
    };
  }

  private answersFor(
    field: PlanField,
    choice: NonNullable<FilterField["choice"]>,
  ): Membership | Verdicts {
    if (typeof choice !== "function") return new Membership(choice as ReadonlySet<Variant>);
    this.verdicts ??= new Map();
    const { type } = field.meaning;
    const byType = remember(this.verdicts, choice, () => new Map());
    return remember(byType, type.name, () => new Verdicts(choice));
  }
}
