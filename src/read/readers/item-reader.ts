// The rows of `each`. To the run of the records or messages, the items are a sink. For each of its batches,
// that sink lists them, and has a run of its own read them.

import { countBelow } from "../../base/arrays.js";
import { type Fault, throwAny } from "../../base/errors.js";
import { inRoom, within } from "../../codec/flaw.js";
import { type StoredInteger, WINDOW_BYTES } from "../../engine/engine.js";
import { copyInteger } from "../../engine/js/gather.js";
import { allocate } from "../../engine/stack.js";
import { MAX_COPIED_STRIDE } from "../../engine/wasm/fields.js";
import type { Codec, Field, Found, Items, Read, Route } from "../../field/node.js";
import { isStrictText } from "../../field/node.js";
import { doubled } from "../../layout/input.js";
import type { Batch } from "../batch.js";
import type { Filter } from "../filter.js";
import type { RowSpan } from "../found.js";
import { bareOf, isListed } from "../paths.js";
import { type Reader, RowReader } from "../reader.js";
import { type Answer, Run } from "../run.js";
import type { Source } from "../source.js";

/** Each run takes a share of the one stack. */
const MAX_ROWS = 2048;

/** The list of one outer row. */
interface OuterList {
  readonly bytes: Uint8Array;
  readonly at: number;
  readonly item: Codec;
  readonly row: number;
  /** For plain items of one size, which start at `at` and have their room up to `end`. For others it is 0. */
  readonly stride: number;
  readonly end: number;
  /** The last span of that row that was asked for. Its items share it, and so what is read from it. */
  shared?: { readonly level: number; readonly span: RowSpan };
}

/** The start of an item that is absent. */
const ABSENT = 2 ** 32 - 1;

export class ItemReader extends RowReader implements Reader {
  readonly rowBytes: number = 8;
  bytesRead = 0;
  /** The number of the first item that is listed, among all those of the piece. */
  first = 0;
  readonly outer: RowReader & Reader;
  private readonly names: readonly string[];
  private readonly route: Route;
  private readonly readList: Read;
  /** The lists of the outer batch, and the index of the first item of each. */
  private lists: OuterList[] = [];
  private firsts: number[] = [];
  /** For each item with no stride: where it starts and where its room ends, from the start of its list. */
  private bounds = new Uint32Array(64);
  private count = 0;
  /** The first item of the batch at hand, and the outer row that is being listed. */
  private from = 0;
  private row = 0;

  /** `names` are those of the lists that `each` has gone into, up to this one. */
  constructor(outer: RowReader & Reader, list: Field, names: readonly string[]) {
    super(outer.feed, outer.engine);
    this.outer = outer;
    this.names = names;
    this.route = list.route as Route;
    this.readList = this.route.found.reader(({ list }) => this.listerOf(list as Items));
  }

  /** Lists the items of the selected rows. */
  list(batch: Batch): void {
    [this.lists, this.firsts, this.count] = [[], [], 0];
    const { outer, route } = this;
    try {
      for (let i = 0; i < batch.selected; i++) {
        this.row = batch.rowOf(i);
        const span = outer.spanOf(this.row, route.level);
        if (span.start >= 0) this.readList(span.bytes, span.start, span);
      }
    } catch (error) {
      batch.fail(this.row, outer.faultOf(error, this.row, route.level));
    }
    this.cutAtFault(batch);
  }

  /** After a fault in the outer batch, it keeps only the items of the rows before that. */
  cutAtFault({ bad, badRow }: Batch): void {
    const cut = bad ? this.lists.findIndex(({ row }) => row >= badRow) : -1;
    this.count = this.firsts[cut] ?? this.count;
  }

  /** Returns where the items end. */
  open(): number {
    return this.first + this.count;
  }

  advance({ first }: Batch, most: number): number {
    this.from = first - this.first;
    for (const integer of this.integers) integer.address = 0;
    return Math.min(most, MAX_ROWS);
  }

  finish(): undefined {}

  integersOf({ engine, count }: Batch, source: Source): number {
    const integer = source.integer as StoredInteger;
    if (integer.address !== 0) return integer.address;
    const { offset, size } = integer;
    const { lists, firsts, bounds, from } = this;
    const integers = [integer];
    integer.address = allocate(count * size);
    for (let row = 0, list = this.listOf(0); row < count; list++) {
      const { bytes, at, stride } = lists[list];
      const end = list + 1 < firsts.length ? Math.min(count, firsts[list + 1] - from) : count;
      const first = at + offset + (from + row - firsts[list]) * stride;
      const dst = integer.address + row * size;
      // A trimmed message lacks bytes, which read as zeros.
      if (
        stride > 0 &&
        stride <= MAX_COPIED_STRIDE &&
        first + (end - row) * stride <= bytes.length
      ) {
        engine.gather({ stride, integers }, bytes, first - offset, row, end - row);
      } else {
        for (let i = 0; i < end - row; i++)
          copyInteger(
            bytes,
            first + (stride > 0 ? i * stride : bounds[2 * (from + row + i)]),
            size,
            dst + i * size,
          );
      }
      row = end;
    }
    return integer.address;
  }

  spanOf(row: number, level: number): RowSpan {
    const index = this.listOf(row);
    const list = this.lists[index];
    if (level < this.names.length) {
      if (list.shared?.level !== level)
        list.shared = { level, span: this.outer.spanOf(list.row, level) };
      return list.shared.span;
    }
    const { bytes, at, item, stride } = list;
    if (stride > 0)
      return {
        bytes,
        start: at + (this.from + row - this.firsts[index]) * stride,
        at,
        end: list.end,
        item,
      };
    const offset = this.bounds[2 * (this.from + row)];
    const end = at + this.bounds[2 * (this.from + row) + 1];
    return { bytes, start: offset === ABSENT ? -1 : at + offset, at, end, item };
  }

  /** The fault is that of the outer row. */
  faultOf(thrown: unknown, row: number, level: number): Fault {
    const { names, route, outer } = this;
    if (level < names.length) return outer.faultOf(thrown, this.outerRowOf(row), level);
    const name = names[level - 1].slice(route.level === 0 ? 0 : names[route.level - 1].length + 1);
    const index = this.from + row - this.firsts[this.listOf(row)];
    within(within(inRoom(thrown), index), name);
    return outer.faultOf(thrown, this.outerRowOf(row), route.level);
  }

  outerRowOf(row: number): number {
    return this.lists[this.listOf(row)].row;
  }

  private listOf(row: number): number {
    return countBelow(this.firsts, this.from + row + 1) - 1;
  }

  private listerOf(list: Items): Read {
    const { item, count } = list;
    if (!count || bareOf(item) !== item) return this.listerOfEach(list);
    const stride = item.size as number;
    return (bytes, at, cursor, row) => {
      const items = count(bytes, at, cursor, row) ?? 0;
      this.lists.push({
        bytes,
        at: cursor.at - items * stride,
        item,
        row: this.row,
        stride,
        end: cursor.end,
      });
      this.firsts.push(this.count);
      this.count += items;
    };
  }

  private listerOfEach({ item, each }: Items): Read {
    let origin = 0;
    const pass = (item.find() as Found).reader((bare) => (bytes, at, cursor) => {
      this.bounds[2 * this.count] = at - origin;
      this.bounds[2 * this.count + 1] = Math.min(cursor.end - origin, ABSENT);
      return bare.pass(bytes, at, cursor);
    });
    const readList = each((bytes, at, cursor, row) => {
      while (2 * this.count + 2 > this.bounds.length) this.bounds = doubled(this.bounds);
      this.bounds[2 * this.count] = ABSENT;
      pass(bytes, at, cursor, row);
      this.count++;
    });
    const bare = bareOf(item);
    return (bytes, at, cursor, row) => {
      origin = at;
      this.lists.push({ bytes, at, item: bare, row: this.row, stride: 0, end: 0 });
      this.firsts.push(this.count);
      return readList(bytes, at, cursor, row);
    };
  }
}

/** A sink of the outer rows, which gives `sink` the items that pass the filters. */
export function eachItem<T>(
  reader: ItemReader,
  sink: Answer<T>,
  filters: readonly Filter[],
): Answer<T> {
  const run = new Run(reader, sink, filters, true);
  const { outer } = reader;
  // The length of a piece is now in bytes, since each item takes at least one.
  const unit = outer.bytesRead === undefined ? outer.rowBytes : 1;
  const hasCallback = filters.some(({ fields }) => fields.some(({ table }) => table));
  const canFail = sink.check || hasCallback || !run.sources.every(cannotFail);
  return {
    filters: [...filters, ...(sink.filters ?? [])],
    stackBytes: Math.min(WINDOW_BYTES, Math.max(32, unit)),
    open(rows) {
      reader.first = 0;
      sink.open?.(rows * unit, undefined);
    },
    // A row with a bad item gives none of its items, so all are checked before any is taken.
    check(batch) {
      reader.list(batch);
      const fault = canFail && run.readRows(undefined, reader.first, reader.open());
      if (fault) batch.fail(reader.outerRowOf(run.batch.badRow), fault);
      reader.cutAtFault(batch);
    },
    take(batch) {
      const end = reader.open();
      reader.bytesRead = batch.seen * unit;
      throwAny(run.readRows(sink, reader.first, end));
      reader.first = end;
    },
    finish: () => sink.finish(reader.first),
  };
}

function cannotFail({ field, meaning }: Source): boolean {
  return (
    field.route?.isFixed === true && !meaning.canFail && !isStrictText(field) && !isListed(field)
  );
}
