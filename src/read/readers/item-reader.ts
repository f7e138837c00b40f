// The rows of `each`. To the run of the records or messages, the items are a sink. For each of its batches,
// that sink lists them, and has a run of its own read them.

import { type Fault, throwAny } from "../../base/errors.js";
import { inRoom, within } from "../../codec/flaw.js";
import { type StoredInteger, WINDOW_BYTES } from "../../engine/engine.js";
import { copyInteger } from "../../engine/js/gather.js";
import { allocate } from "../../engine/stack.js";
import {
  type Codec,
  type Field,
  type Found,
  isStrictText,
  type Read,
  type Route,
} from "../../field/node.js";
import type { Batch } from "../batch.js";
import type { Filter } from "../filter.js";
import { type RowSpan, visitRows } from "../found.js";
import { bareOf, isListed } from "../paths.js";
import { type Reader, RowReader } from "../reader.js";
import { type Answer, Run } from "../run.js";
import type { Source } from "../source.js";

/** Each run takes a share of the one stack. */
const MAX_ROWS = 2048;

export class ItemReader extends RowReader implements Reader {
  readonly rowBytes: number = 8;
  bytesRead = 0;
  /** The number of the first item that is listed, among all those of the piece. */
  first = 0;
  readonly outer: RowReader;
  private readonly lists: readonly string[];
  private readonly route: Route;
  private readonly readList: Read;
  /** For each item: where it lies, the row of the outer batch that holds it, and its index in that list. */
  private items: (RowSpan & { row: number; index: number })[] = [];
  /** The first item of the batch at hand. */
  private from = 0;
  /** The last outer row that was asked for. Its items get the same span, and so share what is read from it. */
  private last: { row: number; level: number; span: RowSpan } | undefined = undefined;
  private row = 0;

  /** `lists` ends with this one. */
  constructor(outer: RowReader, list: Field, lists: readonly string[]) {
    super(outer.feed, outer.engine);
    this.outer = outer;
    this.lists = lists;
    this.route = list.route as Route;
    this.readList = this.route.found.reader((target) => this.listerOf(target));
  }

  /** Lists the items of the selected rows. */
  list(batch: Batch): void {
    this.items = [];
    this.last = undefined;
    visitRows(batch, this.outer, this.route.level, (span, row) => {
      this.row = row;
      this.readList(span.bytes, span.start, span);
    });
  }

  /** Goes on to the items of the rows that are still selected, and returns where they end. */
  open(batch?: Batch): number {
    const { items } = this;
    while (items.length > 0 && !batch?.isSelected(items[items.length - 1].row)) items.pop();
    return this.first + items.length;
  }

  advance({ first }: Batch, most: number): number {
    this.from = first - this.first;
    for (const integer of this.integers) integer.address = 0;
    return Math.min(most, MAX_ROWS);
  }

  finish(): undefined {}

  integersOf({ count }: Batch, source: Source): number {
    const integer = source.integer as StoredInteger;
    if (integer.address !== 0) return integer.address;
    const { offset, size } = integer;
    const dst = allocate(count * size);
    for (let row = 0; row < count; row++) {
      const { bytes, start } = this.items[this.from + row];
      copyInteger(bytes, start + offset, size, dst + row * size);
    }
    integer.address = dst;
    return dst;
  }

  spanOf(row: number, level: number): RowSpan {
    const item = this.items[this.from + row];
    if (level === this.lists.length) return item;
    if (this.last?.row !== item.row || this.last.level !== level)
      this.last = { row: item.row, level, span: this.outer.spanOf(item.row, level) };
    return this.last.span;
  }

  /** The fault is that of the outer row. */
  faultOf(thrown: unknown, row: number, level: number): Fault {
    const { lists, route } = this;
    const item = this.items[this.from + row];
    if (level < lists.length) return this.outer.faultOf(thrown, item.row, level);
    const name = lists[level - 1].slice(route.level === 0 ? 0 : lists[route.level - 1].length + 1);
    return this.outer.faultOf(
      within(within(inRoom(thrown), item.index), name),
      item.row,
      route.level,
    );
  }

  outerRowOf(row: number): number {
    return this.items[this.from + row].row;
  }

  private listerOf({ list }: Codec): Read {
    const { item, each } = list as NonNullable<Codec["list"]>;
    let [start, end, index] = [-1, 0, 0];
    const pass = (item.find() as Found).reader((bare) => (bytes, at, cursor) => {
      start = at;
      end = cursor.end;
      return bare.pass(bytes, at, cursor);
    });
    const bare = bareOf(item);
    const readList = each((bytes, at, cursor, row) => {
      start = -1;
      pass(bytes, at, cursor, row);
      this.items.push({ bytes, start, at: start, end, item: bare, row: this.row, index: index++ });
    });
    return (bytes, at, cursor, row) => {
      index = 0;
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
  const unit =
    (outer as RowReader & Reader).bytesRead === undefined
      ? (outer as RowReader & Reader).rowBytes
      : 1;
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
      const fault = canFail && run.readRows(undefined, reader.first, reader.open(batch));
      if (fault) batch.fail(reader.outerRowOf(run.batch.badRow), fault);
    },
    take(batch) {
      const end = reader.open(batch);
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
